"""A pipeline's sections, cut wherever a survey or a repair changes what holds the pipe down."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise
from typing import Any

from assets.as_found import AsFound
from assets.models import Finding, Repair, Section
from assets.models.pipeline import CHAINAGE_TOLERANCE_M


@dataclass(frozen=True)
class Cover:
    """What one record says of the burial. Exposed with no embedment means that none was surveyed."""

    depth_m: float
    embedment_m: float | None
    record: Any

    @classmethod
    def of(cls, record: Section | Finding | Repair) -> "Cover":
        return cls(record.burial_depth_m or 0.0, getattr(record, "embedment_m", None), record)


@dataclass
class Stretch:
    """A part of a section in one state. Where several covers apply, the worst counts."""

    section: Section
    start_m: float
    end_m: float
    covers: list[Cover]
    mattresses: list[Repair] = field(default_factory=list)
    concrete_loss: Finding | None = None
    growth: Finding | None = None
    wall_reading: Finding | None = None
    findings: list[Finding] = field(default_factory=list)
    # A burial reading with no length has been taken to reach this far, for want of another.
    extent_assumed: bool = False

    @property
    def cover_m(self) -> float:
        return min(cover.depth_m for cover in self.covers)

    @property
    def exposures(self) -> list[Cover]:
        """One with no surveyed embedment and the least surveyed, since either can be the worse."""
        exposed = [cover for cover in self.covers if not cover.depth_m]
        surveyed = sorted((each for each in exposed if each.embedment_m is not None), key=lambda c: c.embedment_m or 0)
        return [*[cover for cover in exposed if cover.embedment_m is None][:1], *surveyed[:1]]

    @property
    def state(self) -> tuple[Any, ...]:
        if self.cover_m:
            return (self.section.pk,)
        loss, growth = self.concrete_loss and self.concrete_loss.loss_ratio, self.growth and self.growth.thickness_m
        return self.section.pk, [cover.embedment_m for cover in self.exposures], self.mattresses, loss, growth


@dataclass(frozen=True)
class _Reach:
    start_m: float
    end_m: float
    record: Any
    # Its extent is a guess, so it can make the state worse but not better.
    guessed: bool = False


def stretches_of(sections: Sequence[Section], found: AsFound) -> list[Stretch]:
    if not sections:
        return []
    reaches = [*_burial_reaches(sections, found), *_other_reaches(sections, found)]
    ends = [end for section in sections for end in (section.kp_start_m, section.kp_end_m)]
    edges = _edges(ends, [end for reach in reaches for end in (reach.start_m, reach.end_m)])
    middles = [(start + end) / 2 for start, end in pairwise(edges)]
    over: dict[int, list[_Reach]] = defaultdict(list)
    for reach in reaches:
        for cell in range(bisect_left(middles, reach.start_m), bisect_left(middles, reach.end_m)):
            over[cell].append(reach)

    readings = [each for each in found.standing("wall_reading") if each.wall_thickness_m]
    stretches: list[Stretch] = []
    for section in sections:
        its_readings = [each for each in readings if each.kp_m is None or _holds(section, each.kp_m)]
        thinnest = min(its_readings, key=lambda each: each.wall_thickness_m, default=None)
        for cell in range(bisect_left(middles, section.kp_start_m), bisect_left(middles, section.kp_end_m)):
            stretch = _stretch(section, edges[cell], edges[cell + 1], over[cell])
            stretch.wall_reading = thinnest
            if stretches and stretches[-1].state == stretch.state:
                last = stretches[-1]
                last.end_m = stretch.end_m
                last.covers += stretch.covers
                last.findings += stretch.findings
                last.extent_assumed |= stretch.extent_assumed
            else:
                stretches.append(stretch)
    for stretch in stretches:
        stretch.covers, stretch.findings = list(dict.fromkeys(stretch.covers)), list(dict.fromkeys(stretch.findings))
    return stretches


def _holds(section: Section, kp_m: float) -> bool:
    return section.kp_start_m - CHAINAGE_TOLERANCE_M <= kp_m <= section.kp_end_m + CHAINAGE_TOLERANCE_M


def _edges(section_ends: list[float], others: list[float]) -> list[float]:
    """All in order, without those of `others` that are within rounding of another."""
    fixed, added = sorted(set(section_ends)), [-math.inf]
    for edge in sorted(each for each in others if fixed[0] < each < fixed[-1]):
        after = bisect_left(fixed, edge)
        if min(edge - added[-1], edge - fixed[after - 1], fixed[after] - edge) > CHAINAGE_TOLERANCE_M:
            added.append(edge)
    return sorted([*fixed, *added[1:]])


def _has_length(finding: Finding) -> bool:
    # Anything shorter could fall between two edges, and be lost.
    return finding.kp_m is not None and (finding.length_m or 0) > 10 * CHAINAGE_TOLERANCE_M


def _around(sections: Sequence[Section], kp_m: float | None) -> tuple[float, float]:
    """The sections at a point; all of them if there is no point."""
    holding = [section for section in sections if kp_m is None or _holds(section, kp_m)]
    return (holding[0].kp_start_m, holding[-1].kp_end_m) if holding else (0.0, 0.0)


def _burial_reaches(sections: Sequence[Section], found: AsFound) -> Iterator[_Reach]:
    """A reading with no length reaches to its neighbours in its survey, or else to the ends of its section."""
    surveys = defaultdict(list)
    for piece in found.pieces("burial"):
        if piece.finding.kp_m is None:
            yield _Reach(-math.inf, math.inf, piece.finding, guessed=True)
        else:
            surveys[piece.finding.inspection_id].append(piece)
    for pieces in surveys.values():
        pieces.sort(key=lambda piece: piece.start_m)
        places = [piece.start_m for piece in pieces]
        for piece in pieces:
            finding, kp_m = piece.finding, piece.start_m
            if _has_length(finding):
                yield _Reach(kp_m, piece.end_m, finding)
                continue
            first, beyond = bisect_left(places, kp_m - CHAINAGE_TOLERANCE_M), bisect_left(places, kp_m + 0.01)
            before, after = pieces[first - 1] if first else None, pieces[beyond] if beyond < len(pieces) else None
            least_m, greatest_m = _around(sections, kp_m)
            if before and not _has_length(before.finding):
                yield _Reach(before.start_m, kp_m, finding)
            else:
                start_m = before.end_m if before and before.end_m < kp_m - CHAINAGE_TOLERANCE_M else least_m
                yield _Reach(max(start_m, least_m), kp_m, finding, guessed=True)
            if after and not _has_length(after.finding):
                yield _Reach(kp_m, after.start_m, finding)
            else:
                yield _Reach(kp_m, min(after.start_m if after else math.inf, greatest_m), finding, guessed=True)


def _other_reaches(sections: Sequence[Section], found: AsFound) -> Iterator[_Reach]:
    for piece in found.pieces("coating_loss"):
        if _has_length(piece.finding) and piece.finding.loss_ratio is not None:
            yield _Reach(piece.start_m, piece.end_m, piece.finding)
    for piece in found.pieces("marine_growth"):
        if piece.finding.thickness_m:
            span = (piece.start_m, piece.end_m) if _has_length(piece.finding) else _around(sections, piece.finding.kp_m)
            yield _Reach(*span, piece.finding)
    for repair in found.repairs:
        if repair.kind in ("burial", "mattress", "replacement") and None not in (repair.kp_start_m, repair.kp_end_m):
            yield _Reach(repair.kp_start_m, repair.kp_end_m, repair)


def _stretch(section: Section, start_m: float, end_m: float, reaches: list[_Reach]) -> Stretch:
    repairs = [reach.record for reach in reaches if isinstance(reach.record, Repair)]
    burials = [repair for repair in repairs if repair.kind == "burial"]
    seen: dict[str, list[_Reach]] = defaultdict(list)
    for reach in reaches:
        if isinstance(reach.record, Finding):
            seen[reach.record.kind].append(reach)
    readings = [each for each in seen["burial"] if not burials or each.record.inspected_on >= burials[-1].repaired_on]
    covers = [Cover.of(reach.record) for reach in readings]
    if all(reach.guessed for reach in readings):
        covers.append(Cover.of(burials[-1] if burials else section))
    # Mattresses must come off for the pipe under them to be replaced.
    laid_on = max((repair.repaired_on for repair in repairs if repair.kind == "replacement"), default=date.min)
    mattresses = [repair for repair in repairs if repair.kind == "mattress" and repair.repaired_on >= laid_on]
    stretch = Stretch(section, start_m, end_m, covers, mattresses)
    stretch.findings = [reach.record for reach in readings]
    if not stretch.cover_m:
        losses = [reach.record for reach in seen["coating_loss"] if section.concrete_thickness_m]
        growths = [reach.record for reach in seen["marine_growth"]]
        stretch.concrete_loss = max(losses, key=lambda each: each.loss_ratio, default=None)
        stretch.growth = max(growths, key=lambda each: each.thickness_m, default=None)
        stretch.findings += [*losses, *growths]
        stretch.extent_assumed = any(reach.guessed and not reach.record.burial_depth_m for reach in readings)
    return stretch
