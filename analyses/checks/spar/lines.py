"""A Spar's mooring lines as found, as the inputs that its methods share."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from analyses.case import Case
from analyses.checks.spar.places import Places, latest
from analyses.methods.notices import Notice, _
from analyses.methods.spar.line import CHAINS
from assets.models import Finding, LineSegment, MooringLine

_GEOMETRY = ("azimuth_deg", "fairlead_radius_m", "fairlead_z_m", "anchor_radius_m")
_PROPERTIES = ("submerged_weight_n_m", "axial_stiffness_n")
_OF_A_SEGMENT = ("kind", "length_m", "diameter_m", "grade", "breaking_load_n", *_PROPERTIES)

CATALOGUE_LINES = Notice("spar_catalogue_lines", _("Some line weights or stiffnesses are assumed, from a catalogue."))


def greatest(case: Case, findings: Sequence[Finding], column: str, path: str) -> None:
    """Put the greatest of some readings. A finding without its reading keeps the case from passing."""
    for finding in findings:
        if getattr(finding, column) is None:
            case.lack(finding, column, runnable=True)
    if read := [finding for finding in findings if getattr(finding, column) is not None]:
        case.put(path, max(getattr(finding, column) for finding in read), uses=[(each, column) for each in read])


def put_segments(case: Case, key: str, line: MooringLine, places: Places, strength: bool = True) -> None:
    """Without `strength`, only what weighs is put: no breaking load and no wear."""
    if not line.segments.all():
        case.lack(line, "segments")
    for index, segment in enumerate(line.segments.all()):
        at = f"{key}.{index}"
        from_catalogue = any(getattr(segment, column) is None for column in _PROPERTIES)
        needs_size = from_catalogue or segment in places.wear or segment in places.line_growth
        case.need(segment, "length_m", at=at)
        (case.need if needs_size else case.take)(segment, "kind", "diameter_m", at=at)
        case.take(segment, *_PROPERTIES, at=at)
        if strength and from_catalogue and CATALOGUE_LINES() not in case.notes:
            case.notes.append(CATALOGUE_LINES())
        greatest(case, places.line_growth.get(segment, ()), "thickness_m", f"{at}.marine_growth_thickness_m")
        if strength:
            graded = segment.kind in CHAINS and segment.grade and segment.diameter_m and not segment.breaking_load_n
            case.want(segment, "grade" if graded else "breaking_load_n", at=at)
            greatest(case, places.wear.get(segment, ()), "corrosion_loss_m", f"{at}.corrosion_loss_m")


def _build(line: MooringLine, places: Places, strength: bool) -> Any:
    """Equal for lines whose segments are alike, and have no findings."""

    def of(segment: LineSegment) -> Any:
        marked = (strength and segment in places.wear) or segment in places.line_growth
        return segment.pk if marked else (*(getattr(segment, name) for name in _OF_A_SEGMENT), *segment.assumed)

    return tuple(map(of, line.segments.all())) or line.pk


def put_lines(case: Case, spar: Any, lines: Sequence[MooringLine], places: Places, strength: bool = True) -> None:
    case.need(spar, "water_depth_m")
    if not lines:
        case.lack(spar, "mooring_lines")
        return
    builds = [_build(line, places, strength) for line in lines]
    common = Counter(builds).most_common(1)[0][0]
    put_segments(case, "line_defaults.segments", lines[builds.index(common)], places, strength)
    for index, line in enumerate(lines):
        at = f"lines.{index}"
        case.put(f"{at}.name", str(line.number))
        case.need(line, *_GEOMETRY, at=at)
        if line in places.tensions:
            greatest(case, latest(places.tensions[line]), "pretension_n", f"{at}.pretension_n")
        else:
            case.want(line, "pretension_n", at=at)
        if builds[index] != common:
            put_segments(case, f"{at}.segments", line, places, strength)
    places.flag_strays(case, "lost_line", "line_tension", "marine_growth", *(["chain_wear"] if strength else []))
