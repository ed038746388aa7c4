"""The as-found state: an asset's findings on a date, less what later surveys and repairs have removed."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from assets.models import Finding, Inspection, Repair
from assets.models.finding_kinds import FEATURES
from assets.models.pipeline import CHAINAGE_TOLERANCE_M
from assets.models.repair import REMOVES

Span = tuple[float, float]
Event = Inspection | Repair


@dataclass(frozen=True)
class Piece:
    """A part of a finding that still stands: along the line, or up a riser or hull."""

    start_m: float
    end_m: float
    finding: Finding


class AsFound:
    """One asset on one day. Only the dates of events count, so the order in which they were typed cannot."""

    def __init__(
        self, day: date, inspections: Iterable[Inspection], findings: Iterable[Finding], repairs: Iterable[Repair]
    ) -> None:
        self.day = day
        done = (each for each in inspections if each.inspected_on and each.inspected_on <= day)
        self.inspections = sorted(done, key=_in_time)
        self.repairs = sorted((each for each in repairs if each.repaired_on <= day), key=_in_time)
        # Every finding that ever counted, oldest first; `ended_by` says which no longer do, and why.
        self.history = sorted(
            (each for each in findings if not each.withdrawn_reason and each.inspected_on <= day),
            key=lambda finding: (finding.inspected_on, _extent(finding), finding.uid),
        )
        self.ended_by: dict[Finding, Event] = {}
        self._pieces: dict[Finding, list[Span]] = {}

        events: dict[str, list[Event]] = defaultdict(list)
        happened: list[Event] = [*self.inspections, *self.repairs]
        for event in sorted(happened, key=_in_time):
            for kind in REMOVES[event.kind] if isinstance(event, Repair) else event.covered_kinds:
                events[kind].append(event)
        self._events = events
        for finding in self.history:
            self._follow(finding, events[finding.kind])

    def standing(self, *kinds: str) -> list[Finding]:
        """The findings that hold on the day, of these kinds or of all."""
        return [finding for finding in self._pieces if not kinds or finding.kind in kinds]

    def pieces(self, kind: str) -> list[Piece]:
        """What stands of each finding of a kind. They overlap where a later survey declared nothing."""
        return [Piece(*span, finding) for finding in self.standing(kind) for span in self._pieces[finding]]

    def repaired(self, *kinds: str) -> dict[Finding, Repair]:
        return {
            finding: event
            for finding, event in self.ended_by.items()
            if isinstance(event, Repair) and (not kinds or finding.kind in kinds)
        }

    def last_clear_on(self, finding: Finding) -> date | None:
        """The last day before a finding on which a survey looked for its kind at its place, or a repair cleared it."""
        earlier = (event for event in self._events[finding.kind] if day_of(event) < finding.inspected_on)
        spans = ((day_of(event), _place(event, finding)) for event in earlier)
        return max((day for day, span in spans if span and not _without([_extent(finding)], span)), default=None)

    def cleared_by(self, inspection: Inspection, kinds: Iterable[str]) -> set[Finding]:
        """The findings of these kinds of which more would stand, had the survey not been made."""
        others = (each for each in self.inspections if each != inspection)
        without = AsFound(self.day, others, self.history, self.repairs)
        return {piece.finding for kind in kinds for piece in set(without.pieces(kind)) - set(self.pieces(kind))}

    def _follow(self, finding: Finding, events: Sequence[Event]) -> None:
        left = [_extent(finding)]
        for event in events:
            if _is_cut_out(event, finding, events):
                continue
            if (reach := _reach(event, finding)) and not (left := _without(left, reach)):
                self.ended_by[finding] = event
                return
        self._pieces[finding] = left


def load_as_found(asset_ids: Sequence[int], day: date, leave_out: Sequence[str] = ()) -> dict[int, AsFound]:
    """The state of many assets in three queries. Plain features, such as girth welds, are left out."""
    inspections = {each.pk: each for each in Inspection.objects.filter(asset__in=asset_ids, inspected_on__lte=day)}
    records: dict[int, tuple[list, list, list]] = {key: ([], [], []) for key in asset_ids}
    for inspection in inspections.values():
        records[inspection.asset_id][0].append(inspection)
    for finding in Finding.objects.filter(asset__in=asset_ids).exclude(kind__in=[*FEATURES, *leave_out]).order_by():
        if finding.inspection_id in inspections:
            finding.inspection = inspections[finding.inspection_id]
            records[finding.asset_id][1].append(finding)
    for repair in Repair.objects.filter(asset__in=asset_ids):
        records[repair.asset_id][2].append(repair)
    return {key: AsFound(day, *lists) for key, lists in records.items()}


def day_of(event: Event) -> date:
    return event.repaired_on if isinstance(event, Repair) else event.inspected_on


def _in_time(event: Event) -> tuple[date, bool, object]:
    return day_of(event), isinstance(event, Inspection), event.uid


EVERYWHERE = (-math.inf, math.inf)


def _extent(finding: Finding) -> Span:
    """A finding with no position could be anywhere, so only something that reaches everywhere removes it."""
    return finding.ends_m or EVERYWHERE


def _is_cut_out(event: Event, finding: Finding, events: Sequence[Event]) -> bool:
    """Whether `event` is a sleeve that went with the old pipe, before the finding was seen in the new."""
    if not isinstance(event, Repair) or event.kind != "sleeve" or event.finding_id == finding.pk:
        return False
    later = (each for each in events if event.repaired_on < day_of(each) <= finding.inspected_on)
    spans = (_place(each, finding) for each in later if isinstance(each, Repair) and each.kind == "replacement")
    start, end = _extent(finding)
    return any(span and span[0] <= end and start <= span[1] for span in spans)


def _reach(event: Event, finding: Finding) -> Span | None:
    """The span, on the finding's own axis, from which `event` removes it."""
    if isinstance(event, Repair) and event.finding_id is not None and event.finding_id == finding.pk:
        # One support under a long span leaves two spans, whichever finding it names.
        return event.stretch_along(finding) or EVERYWHERE
    # Nothing says which of two events on one day came first. A sleeve also covers what is seen under it later.
    is_sleeve = isinstance(event, Repair) and event.kind == "sleeve" and finding.kind in ("metal_loss", "dent")
    if day_of(event) <= finding.inspected_on and not is_sleeve:
        return None
    return _place(event, finding)


def _place(event: Event, finding: Finding) -> Span | None:
    along, up = _span(event.kp_start_m, event.kp_end_m), _span(event.bottom_z_m, event.top_z_m)
    if isinstance(event, Repair):
        if event.location and event.location.casefold() != finding.location.casefold():
            return None
        if along == up == EVERYWHERE and not event.location:
            return None
    if finding.z_m is not None:
        beside = along == EVERYWHERE or (finding.kp_m is not None and along[0] <= finding.kp_m <= along[1])
        return up if beside else None
    if up != EVERYWHERE or (finding.kp_m is None and along != EVERYWHERE):
        return None
    return along


def _span(low: float | None, high: float | None) -> Span:
    return -math.inf if low is None else low, math.inf if high is None else high


def _without(spans: list[Span], cut: Span) -> list[Span]:
    low, high = cut
    left = []
    for start, end in spans:
        if start < low - CHAINAGE_TOLERANCE_M:
            left.append((start, min(end, low)))
        if end > high + CHAINAGE_TOLERANCE_M:
            left.append((max(start, high), end))
    return left
