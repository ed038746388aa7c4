"""What the findings say of a riser at each time in its life."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from analyses.case import Case
from analyses.checking import Facts
from analyses.checks.fatigue.frame_case import splash_zone_m
from analyses.methods.fatigue.frame.layout_inputs import clamp_names
from analyses.methods.notices import Note, Notice, _
from assets.as_found import AsFound, day_of
from assets.models import Finding

CLAMP_KINDS = ("loose_clamp", "lost_clamp")
FRAME_KINDS = (*CLAMP_KINDS, "marine_growth")
# How far from its level a finding is taken to hold.
REACH_M = 1.0
_ROUGH_DRAG = 1.05

AS_FOUND = Notice("riser_as_found", _("As found"))
CLAMP_STATE = Notice("riser_clamp_state", _("{kind} at {z_m}"))
GROWTH_STATE = Notice("riser_growth_state", _("Marine growth up to {thickness_m}"))
ROUGH = Notice("riser_rough_drag", _("Of a pipe with marine growth"))


@dataclass(frozen=True)
class Episode:
    """The time for which a finding counts: from when its place was last known to be sound, until it was put right."""

    finding: Finding
    start: date
    end: date

    def holds_on(self, day: date) -> bool:
        return self.start <= day < self.end


def episodes(found: AsFound, *kinds: str) -> Iterator[Episode]:
    ended_on: dict[Any, list[date]] = {}
    for finding in found.history:
        if finding.kind in kinds:
            # A repair that names only its finding still clears that place.
            earlier = ended_on.setdefault((finding.kind, finding.z_m, finding.extent_m, finding.location), [])
            cleared = [found.last_clear_on(finding), *(day for day in earlier if day < finding.inspected_on)]
            end = day_of(found.ended_by[finding]) if finding in found.ended_by else date.max
            earlier.append(end)
            yield Episode(finding, max(filter(None, cleared), default=date.min), end)


def clamp_of(riser: Any, finding: Finding) -> int | None:
    """The clamp's place from the top: by its name in the model, or else the nearest to the finding's level."""
    clamps = list(riser.clamps.all())
    names, name = clamp_names(len(clamps)), finding.location.casefold().replace(" ", "_")
    if name in names:
        return names.index(name)
    if finding.z_m is None:
        return None
    distance_m, index = min(((abs(clamp.z_m - finding.z_m), n) for n, clamp in enumerate(clamps)), default=(0, None))
    return index if distance_m <= REACH_M else None


def is_modelled(riser: Any, finding: Finding) -> bool:
    return clamp_of(riser, finding) is not None if finding.kind in CLAMP_KINDS else bool(finding.thickness_m)


@dataclass(frozen=True)
class State:
    """How the frame differs from the one built. States are equal if their frames are."""

    # Each clamp's place from the top, its kind of finding, and its stiffness if that was measured.
    clamps: tuple[tuple[int, str, float | None], ...] = ()
    # Each band's bottom, top and thickness.
    growth: tuple[tuple[float, float, float], ...] = ()
    # The finding behind each of the clamps, and then each of the bands.
    findings: tuple[Finding, ...] = field(default=(), compare=False)

    def __bool__(self) -> bool:
        return bool(self.clamps or self.growth)

    def label(self, riser: Any) -> list[Note]:
        clamps = list(riser.clamps.all())
        label = [CLAMP_STATE(kind=kind, z_m=clamps[index].z_m) for index, kind, _stiffness in self.clamps]
        return label + ([GROWTH_STATE(thickness_m=max(band[2] for band in self.growth))] if self.growth else [])

    def apply(self, case: Case) -> None:
        for (index, kind, stiffness_n_m), finding in zip(self.clamps, self.findings, strict=False):
            case.put(f"layout.clamps.{index}.condition", kind.removesuffix("_clamp"), AS_FOUND(), [(finding, "kind")])
            if stiffness_n_m:
                case.take(finding, "stiffness_n_m", at=f"layout.clamps.{index}")
        for index, (band, finding) in enumerate(zip(self.growth, self.findings[len(self.clamps) :], strict=True)):
            value = dict(zip(("bottom_z_m", "top_z_m", "thickness_m"), band, strict=True))
            case.put(f"layout.marine_growth.{index}", value, AS_FOUND(), [(finding, "thickness_m")])
        if self.growth:
            case.put("drag_coefficient", _ROUGH_DRAG, ROUGH())


class FrameHistory:
    """The frame from each day on which it changed: as it may already have been, and as it was then known to be."""

    def __init__(self, facts: Facts) -> None:
        self.riser, self.found = facts.asset, facts.found
        self.episodes = [each for each in episodes(self.found, *FRAME_KINDS) if is_modelled(self.riser, each.finding)]
        events = [*self.found.inspections, *self.found.repairs] if self.episodes else []
        self.states = {date.min: self._states(date.min)}
        for day in sorted({day_of(event) for event in events}):  # type: ignore[arg-type]
            if (states := self._states(day)) != self.possible_on(day):
                self.states[day] = states

    def possible_on(self, day: date) -> tuple[State, State]:
        return self.states[max(start for start in self.states if start <= day)]

    def on(self, day: date) -> State:
        """With all that may already have gone wrong."""
        return self.possible_on(day)[0]

    def changed(self) -> list[State]:
        """Each distinct state other than the one built, oldest first."""
        return list(dict.fromkeys(state for states in self.states.values() for state in states if state))

    def _states(self, day: date) -> tuple[State, State]:
        findings = [each.finding for each in self.episodes if each.holds_on(day)]
        return self._state(findings, day), self._state([each for each in findings if each.inspected_on <= day], day)

    def _state(self, findings: list[Finding], day: date) -> State:
        clamps: dict[Any, Finding] = {}
        bands: dict[tuple[float, float, float], Finding] = {}
        for finding in findings:
            if finding.kind in CLAMP_KINDS:
                index = clamp_of(self.riser, finding)
                clamps[index] = min(clamps.get(index, finding), finding, key=_grip)
            else:
                for span in self._spans(finding, day):
                    bands.setdefault((*span, finding.thickness_m), finding)
        kept = sorted(band for band in bands if not any(_hides(other, band) for other in bands))
        ordered = sorted(clamps.items())
        return State(
            tuple((index, finding.kind, finding.stiffness_n_m) for index, finding in ordered),
            tuple(kept),
            (*(finding for _index, finding in ordered), *(bands[band] for band in kept)),
        )

    def _spans(self, finding: Finding, day: date) -> list[tuple[float, float]]:
        """What is left of a growth on a day. With no length it may be anywhere under the splash zone's top."""
        if finding.z_m is None or not finding.length_m:
            return [(self.riser.bottom_bend_z_m or 0.0, splash_zone_m(self.riser)[1])]
        then = AsFound(max(day, finding.inspected_on), self.found.inspections, [finding], self.found.repairs)
        return [(piece.start_m, piece.end_m) for piece in then.pieces(finding.kind)]


def _grip(finding: Finding) -> tuple[bool, float]:
    return finding.kind == "loose_clamp", finding.stiffness_n_m or 0.0


def _hides(other: tuple[float, float, float], band: tuple[float, float, float]) -> bool:
    return other != band and other[0] <= band[0] and other[1] >= band[1] and other[2] >= band[2]
