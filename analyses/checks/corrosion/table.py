"""Every metal-loss finding and dent of one survey, rated as arrays."""

import re
from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np

from analyses.checks.corrosion.comparing import USUAL_TOLERANCE, Comparison, lengthening, tolerances
from analyses.checks.corrosion.other_surveys import OtherSurveys
from analyses.checks.corrosion.pipes import DEPTH_LIMIT, values_of
from analyses.methods.corrosion.corroded_pipe import DENT_METAL_LOSS_LIMIT, dent_checks
from analyses.methods.corrosion.grouping import Defects, assess, assess_singly
from analyses.methods.corrosion.growth import Growing, life_years
from analyses.methods.corrosion.matching import measured_growth
from analyses.methods.corrosion.rating import Rating
from analyses.methods.sea.columns import Floats, Mask, given_or, quotient
from assets.models import Finding

# The method takes no hole. This is as near to one as makes no difference.
DEEPEST_RATIO = 0.999
DENT_REACH_M, DENT_REACH_DEG = 0.15, 45.0
# Vendors' names for damage that is not blunt.
SHARP = re.compile(
    r"goug|groov|crack|arc.?(burn|strike)|seam.*anomal|selective|entalla|ranura|ray[oó]n|grieta|fisura|quemadura",
    re.IGNORECASE,
)


class DefectTable:
    """One row a finding, and NaN for what is unknown. Depths are shares of the wall."""

    # The pipes of the rows that are `rated`.
    rating: Rating | None

    def __init__(self, others: OtherSurveys, own: Sequence[Finding], comparison: Comparison | None) -> None:
        self.pipes = pipes = others.pipes
        self.inspection: Any = own[0].inspection
        # Other surveys' defects have rows while the groups are rated, and are then dropped.
        self.findings = findings = [*own, *others.neighbours(own)]
        self.position_m, self.angle_deg = values_of(findings, pipes.position), values_of(findings, "angle_deg")
        self.at, self.wall_m = pipes.locate(self.position_m), pipes.walls(findings)
        beside = others.readings_beside(findings)
        self.readings = {row: each for row, each in beside.items() if each.wall_thickness_m < self.wall_m[row]}
        self.wall_m[list(self.readings)] = values_of(list(self.readings.values()), "wall_thickness_m")
        self.is_dent = np.array([finding.kind == "dent" for finding in findings])
        self.length_m = values_of(findings, "defect_length_m")
        self.measured = values_of(findings, "defect_depth_m") / self.wall_m
        sharp = {name for name in {finding.feature_type for finding in findings} if SHARP.search(name)}
        self.sharp = np.array([finding.feature_type in sharp for finding in findings])

        self._read_surveys()
        self._read_dents()
        self.depth = np.minimum(self.measured + self.tolerance, DEEPEST_RATIO)

        self._rate()
        self._judge()
        self._read_growth(others, own, comparison)
        self._grow()
        self._keep_first(len(own))

    def _keep_first(self, count: int) -> None:
        vars(self).update({name: each[:count] for name, each in vars(self).items() if isinstance(each, np.ndarray)})
        self.findings = self.findings[:count]
        self.rating = self.rating and self.rating.take(slice(np.count_nonzero(self.rated)))

    def _read_surveys(self) -> None:
        self.tolerance, surveys = self._blank(), values_of(self.findings, "inspection_id")
        self.tolerance_assumed, self.groupable = np.zeros(len(surveys), dtype=bool), ~self.is_dent
        for key in np.unique(surveys):
            rows = np.flatnonzero(surveys == key)
            survey = self.findings[rows[0]].inspection
            stated = tolerances([self.findings[row] for row in rows.tolist()], self.wall_m[rows])
            in_line = survey.survey_type == "in_line"
            widest = np.nanmax(stated) if np.isfinite(stated).any() else USUAL_TOLERANCE
            self.tolerance[rows] = given_or(stated, widest if in_line else 0.0)
            self.tolerance_assumed[rows] = np.isnan(stated) & in_line
            # Two odometers would put a defect beside itself.
            if survey != self.inspection and self.pipes.is_run(survey) and self.pipes.is_run(self.inspection):
                self.groupable[rows] = False

    def _blank(self) -> Floats:
        return np.full(len(self.findings), np.nan)

    def _read_dents(self) -> None:
        """A dent takes the deepest corrosion in it, whether that is listed with it or apart."""
        count = len(self.findings)
        self.on_weld, self.gouged, self.gouge_unknown = np.zeros((3, count), dtype=bool)
        self.dent_depth_m = values_of(self.findings, "dent_depth_m")
        for row in np.flatnonzero(self.is_dent).tolist():
            dent, start = self.findings[row], self.position_m[row]
            low, high = start - DENT_REACH_M, start + np.nan_to_num(self.length_m[row]) + DENT_REACH_M
            inside = ~self.is_dent & (self.position_m <= high) & (self.position_m + np.nan_to_num(self.length_m) >= low)
            inside &= ~(np.abs((self.angle_deg - self.angle_deg[row] + 180) % 360 - 180) > DENT_REACH_DEG)
            inside[row] = bool(dent.defect_depth_m)
            if (rows := np.flatnonzero(inside & np.isfinite(self.measured))).size:
                deepest = rows[(self.measured + self.tolerance)[rows].argmax()]
                self.measured[row], self.tolerance[row] = self.measured[deepest], self.tolerance[deepest]
                self.length_m[row] = self.length_m[rows].max()
            elif not dent.defect_depth_m:
                self.measured[row], self.tolerance[row], self.tolerance_assumed[row] = 0.0, 0.0, False
                self.length_m[row] = dent.defect_length_m or DENT_REACH_M
            self.on_weld[row] = self._on_weld(dent, low, high)
            self.gouged[row] = self.sharp[inside].any() or self.sharp[row] if dent.has_gouge is None else dent.has_gouge
            self.gouge_unknown[row] = dent.has_gouge is None and self.inspection.survey_type != "in_line"

    def _on_weld(self, dent: Finding, low_m: float, high_m: float) -> bool:
        if dent.on_weld is not None:
            return dent.on_weld
        if self.pipes.is_riser or any(word in dent.feature_type.lower() for word in ("weld", "sold", "costura")):
            return True
        welds = self.pipes.welds_of(self.inspection)
        return not welds.size or not ((welds < low_m) | (welds > high_m)).all()

    def _rate(self) -> None:
        grade = values_of(self.findings, "smys_pa")
        # Grades are rounded when converted: 65 ksi is 448.2 MPa, and is listed as 448 or 450.
        grade = np.where(grade < 0.99 * self.pipes.recorded("smys_pa", self.at), grade, 0.0)
        # One case for each pipe and each weaker steel found in it; `steel` is a row's place among them.
        steels, self.steel = np.unique(self.at + 1j * grade, return_inverse=True)
        self.cases = [self.pipes.case(int(each.real), smys_pa=each.imag) for each in steels.tolist()]
        rated = {steel: pipe for steel, case in enumerate(self.cases) if (pipe := self.pipes.rating(case))}
        known = np.isfinite(self.position_m + self.length_m + self.depth + self.wall_m)
        diameters = self.pipes.recorded("outer_diameter_m", self.at)
        self.rated: Mask = known & np.isin(self.steel, list(rated)) & (self.wall_m < diameters / 2)
        self.diameter_m, rows = diameters, np.flatnonzero(self.rated)
        self.group = np.arange(len(self.findings)) + len(self.findings)
        self.outside = self.sharp & ~self.is_dent
        self.burst_pa, self.safe_pa, self.safe_as_measured_pa, self.net_pa, self.head_pa = (
            self._blank() for _ in range(5)
        )
        self.group_depth, self.group_length_m = self.depth.copy(), self.length_m.copy()
        self.rating = None
        if not rows.size:
            return
        ratings, heads, outside = zip(*rated.values(), strict=True)
        which = np.searchsorted(list(rated), self.steel[rows])
        self.rating = rating = Rating.joined(ratings).take(which).with_wall(self.wall_m[rows])
        self.head_pa[rows] = np.array(heads)[which]
        self.outside[rows] |= np.array(outside)[which]
        self.net_pa[rows] = rating.net_pressure_pa
        self.burst_pa[rows], self.safe_as_measured_pa[rows] = assess_singly(
            rating, self.measured[rows], self.length_m[rows]
        )
        self.safe_pa[rows] = assess_singly(rating, self.depth[rows], self.length_m[rows])[1]

        corroded = self.groupable[rows]
        rows, rating = rows[corroded], rating.take(corroded)
        rule = getattr(self.pipes.asset, "interaction_rule", "") or "3t"
        # A width that was not measured is taken to equal the length.
        width = given_or(values_of(self.findings, "defect_width_m"), self.length_m)
        as_measured, found = (
            assess(rating, Defects(self.position_m, self.length_m, depth, self.angle_deg, width).take(rows), rule)
            for depth in (self.measured, self.depth)
        )
        self.safe_as_measured_pa[rows], self.safe_pa[rows] = as_measured.safe_pressure_pa, found.safe_pressure_pa
        self.group[rows], self.group_depth[rows], self.group_length_m[rows] = (
            found.group,
            found.depth_ratio,
            found.length_m,
        )

    def _judge(self) -> None:
        self.group_size = np.bincount(self.group)[self.group]
        self.erf = quotient(np.maximum(self.net_pa, 0), self.safe_pa)
        self.erf_as_measured = quotient(np.maximum(self.net_pa, 0), self.safe_as_measured_pa)
        dents = SimpleNamespace(
            dent_depth_m=self.dent_depth_m, outer_diameter_m=self.diameter_m, dent_on_weld=self.on_weld
        )
        self.dent_utilisation = np.where(self.is_dent, np.fmax(*dent_checks(dents, self.depth).values()), np.nan)
        self.too_deep = np.round(self.depth / DEPTH_LIMIT, 12) > 1
        self.utilisation = np.fmax.reduce([self.erf, np.round(self.depth / DEPTH_LIMIT, 12), self.dent_utilisation])
        self.fails_at_any_pressure = self.too_deep | (self.dent_utilisation > 1) | self.gouged
        self.fails = self.fails_at_any_pressure | (self.erf > 1)
        self.age_years = self.pipes.ages_years(self.position_m, self.inspection)
        lacking = [steel for steel, case in enumerate(self.cases) if case.gaps]
        self.lacks = ~self.rated | np.isin(self.steel, lacking) | self.gouge_unknown
        self.lacks |= (self.is_dent & np.isnan(self.dent_depth_m)) | (np.isnan(self.age_years) & (self.measured > 0))
        states = ["fail", "not_assessable", "outside_validity"]
        self.state = np.select([self.fails, self.lacks, self.outside], states, "pass")

    def _read_growth(self, others: OtherSurveys, own: Sequence[Finding], comparison: Comparison | None) -> None:
        self.measured_growth, self.match_status = self._blank(), np.full(len(self.findings), "", dtype=object)
        gained_m = self._blank()
        if comparison and comparison.matches:
            places = {finding.pk: row for row, finding in enumerate(comparison.later.findings)}
            theirs = np.array([places.get(finding.pk, -1) for finding in self.findings])
            self.measured_growth = np.append(comparison.growth(), np.nan)[theirs]
            self.match_status = np.append(comparison.matches.status, "")[theirs]
            gained_m = np.append(comparison.lengthening(), np.nan)[theirs]
        rows, before, years = others.measured_before(own)
        if rows:
            wall = self.wall_m[rows]
            depth, tolerance = values_of(before, "defect_depth_m") / wall, given_or(tolerances(before, wall), 0.0)
            self.measured_growth[rows] = measured_growth(
                depth, self.measured[rows], years, tolerance, self.tolerance[rows]
            )
            gained_m[rows] = lengthening(values_of(before, "defect_length_m"), self.length_m[rows], years)
        self.lengthening_m = given_or(gained_m, 0.0)

    def _grow(self) -> None:
        """The rate is the greater of that between two surveys and that over the steel's whole life."""
        self.whole_life_growth = np.where(self.measured == 0, 0.0, self.measured / self.age_years)
        self.growth = np.where(
            np.isnan(self.whole_life_growth), np.nan, np.fmax(self.measured_growth, self.whole_life_growth)
        )
        self.group_growth, self.group_lengthening_m = map(self._fastest_in_group, (self.growth, self.lengthening_m))

        limit = np.where(self.is_dent, DENT_METAL_LOSS_LIMIT, DEPTH_LIMIT)
        self.depth_life_years = np.where(
            self.growth == 0, np.inf, np.round(quotient(limit - self.depth, self.growth), 7)
        )
        self.life_years = self._blank()
        if self.rating:
            bursts = life_years(self.rating, self._groups(), np.inf, halvings=24)[0]
            self.life_years[self.rated] = np.minimum(given_or(bursts, np.inf), self.depth_life_years[self.rated])
        self.life_years[self.fails] = 0.0

    def _fastest_in_group(self, rates: Floats) -> Floats:
        fastest = np.zeros(self.group.max() + 1)
        np.fmax.at(fastest, self.group, rates)
        return fastest[self.group]

    def _groups(self) -> Growing:
        groups = Growing(self.group_depth, self.group_length_m, self.group_growth, self.group_lengthening_m)
        return groups.take(self.rated)

    def by_urgency(self) -> Any:
        """Failures, worst first; then by life, with what could not be assessed before what lasts ten years."""
        worst = -np.nan_to_num(self.utilisation) - self.gouged
        life = given_or(self.life_years, 10.0)
        return np.lexsort((self.position_m, -np.nan_to_num(self.depth), worst, np.where(self.fails, -1, life)))

    def safe_pressures_after(self, years: Floats) -> Floats:
        """The highest operating pressure that every group allows, as they grow."""
        assert self.rating
        lowest = []
        for depth, length in map(self._groups().after, years):
            allowed = self.rating.pressures(depth, length)[1] - self.head_pa[self.rated]
            lowest.append(max(np.where(depth < 1, allowed, 0.0).min(), 0.0))
        return np.array(lowest)
