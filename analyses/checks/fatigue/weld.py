"""The weld at one place through the years: its stress factor and its S-N curve."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from analyses.checks.fatigue.condition import Episode, FrameHistory, episodes
from analyses.checks.fatigue.hot_spots import HotSpot
from assets.as_found import AsFound
from assets.models import Finding
from assets.models.finding_kinds import WELD_CLASSES

PROTECTION_KINDS = ("anode_loss", "cathodic_potential")
_SPENT_RATIO = 0.9
# Against silver/silver chloride. Steel that reads less negative is not protected.
_PROTECTED_V = -0.8


def is_unprotected(finding: Finding) -> bool:
    """A finding with no figure is taken at its worst."""
    if finding.kind == "anode_loss":
        return finding.loss_ratio is None or finding.loss_ratio >= _SPENT_RATIO
    return finding.potential_v is None or finding.potential_v > _PROTECTED_V


def unprotected_episodes(found: AsFound) -> list[Episode]:
    """A survey whose readings all showed protection found the riser sound, whatever it declared."""
    every = list(episodes(found, *PROTECTION_KINDS))
    lost = [each for each in every if is_unprotected(each.finding)]
    sound = {each.finding.inspected_on for each in every} - {each.finding.inspected_on for each in lost}
    return [
        replace(each, start=max([each.start, *(day for day in sound if day < each.finding.inspected_on)]))
        for each in lost
    ]


def weld_changes(
    spot: HotSpot, built: dict[str, Any], frames: FrameHistory, affecting: Sequence[Episode], today: date
) -> Iterator[tuple[date, dict[str, Any], list[Finding]]]:
    """Each day on which `scf` or `sn_curve` changes from `built`, with the new values and the findings behind them."""
    days = {*frames.states, *(day for each in affecting for day in (each.start, each.end) if day <= today)}
    before = built
    causes: list[Finding] = []
    for day in sorted(days):
        findings = [each.finding for each in affecting if each.holds_on(day)]
        # A lost clamp eases some places. Until it is seen to be lost, they get no credit for that.
        state = max(frames.possible_on(day), key=lambda each: spot.factors.get(each, 1.0))
        curve = dict(built["sn_curve"])
        if curve["name"] == "dnv_c203":
            classes = filter(None, (curve["class"], *(finding.weld_class for finding in findings)))
            curve["class"] = max(classes, key=WELD_CLASSES.index)
            if curve["environment"] == "seawater_cp" and any(each.kind in PROTECTION_KINDS for each in findings):
                curve["environment"] = "free_corrosion"
        scf = max([built["scf"], *(finding.scf or 0 for finding in findings)]) * spot.factors.get(state, 1.0)
        now, behind = {"scf": scf, "sn_curve": curve}, [*findings, *frames.on(day).findings]
        if changes := {key: value for key, value in now.items() if value != before[key]}:
            yield day, changes, behind or causes
        before, causes = now, behind
