"""The pipes on which an asset's defects lie: a pipeline's sections, or the riser itself."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from analyses.case import Case
from analyses.checking import DAYS_IN_YEAR, Facts
from analyses.checks.strength import pipe_inputs
from analyses.methods import Refusal, get_method
from analyses.methods.corrosion.corroded_pipe import cautions
from analyses.methods.corrosion.rating import Rating
from analyses.methods.notices import Notice, _
from analyses.methods.sea.columns import Floats, Rows, given_or
from analyses.methods.strength.codes import HOOP_FACTORS
from analyses.methods.strength.line_pipe import pressure_values
from assets.models import Finding, Inspection

DEPTH_LIMIT = 0.80
NOWHERE = -1

RISER_FACTOR = Notice("corrosion_riser_factor", _("ASME's factor for a riser"))
WEAKER_STEEL = Notice("corrosion_weaker_steel", _("The survey's grade, which is below the section's"))
IN_PROPORTION = Notice("corrosion_in_proportion", _("Lowered in proportion to the yield strength"))
ANY_CODE = Notice("corrosion_any_code", _("The limit applied under every code"))


def values_of(records: Sequence[Any], column: str) -> Floats:
    return np.array([getattr(record, column) for record in records], dtype=np.float64)


class Pipes:
    def __init__(self, asset: Any) -> None:
        self.asset, self.is_riser = asset, asset.kind == "riser"
        self.records = [asset] if self.is_riser else list(asset.sections.all())
        self.position = "z_m" if self.is_riser else "kp_m"

    def locate(self, position_m: Floats) -> Rows:
        """Each position's place in `records`, or NOWHERE."""
        if self.is_riser or not self.records:
            return np.full(len(position_m), 0 if self.is_riser else NOWHERE)
        starts, ends = values_of(self.records, "kp_start_m"), values_of(self.records, "kp_end_m")
        at = np.searchsorted(starts, position_m, side="right") - 1
        return np.where((at >= 0) & (position_m <= ends[at]), at, NOWHERE)

    def recorded(self, column: str, at: Rows) -> Floats:
        return np.append(values_of(self.records, column), np.nan)[at]

    def walls(self, findings: Sequence[Finding]) -> Floats:
        """The wall that the survey gives at a defect wins over the section's."""
        own = values_of(findings, "wall_thickness_m")
        return given_or(own, self.recorded("wall_thickness_m", self.locate(values_of(findings, self.position))))

    @cached_property
    def welds(self) -> dict[int, Floats]:
        """The girth welds of each inspection."""
        found: dict[int, list[float]] = {}
        rows = Finding.objects.filter(asset=self.asset.pk, kind="girth_weld", withdrawn_reason="", kp_m__isnull=False)
        for inspection, kp_m in rows.order_by().values_list("inspection", "kp_m"):
            found.setdefault(inspection, []).append(kp_m)
        return {inspection: np.sort(places) for inspection, places in found.items()}

    def is_run(self, inspection: Inspection) -> bool:
        """Whether an in-line tool made the survey."""
        return not self.is_riser and (inspection.survey_type == "in_line" or inspection.pk in self.welds)

    def welds_of(self, inspection: Inspection) -> Floats:
        return self.welds.get(inspection.pk, np.empty(0))


class RatedPipes(Pipes):
    """The same on one day, under its pressure."""

    def __init__(self, facts: Facts) -> None:
        super().__init__(facts.asset)
        self.facts = facts

    def case(self, at: int, profile: bool = False, smys_pa: float = 0.0) -> Case:
        """All the inputs of `metal_loss` but the wall and the defect. `smys_pa` is a weaker steel found there."""
        asset, case = self.asset, Case("metal_loss")
        if at == NOWHERE:
            case.lack(asset, "sections")
            return case
        pipe = self.records[at]
        case.need(pipe, "outer_diameter_m", "smys_pa")
        case.take(pipe, "smts_pa", "temperature_c")
        if smys_pa:
            case.put("smys_pa", smys_pa, WEAKER_STEEL())
            if pipe.smts_pa:
                case.put("smts_pa", pipe.smts_pa * smys_pa / pipe.smys_pa, IN_PROPORTION(), stand_in=True)
        pipe_inputs.add_operating_pressure(case, self.facts, pipe)
        pipe_inputs.add_heads(case, asset, pipe)
        if self.is_riser:
            code = "asme_b31_4" if asset.product and not pipe_inputs.carries_gas(asset) else "asme_b31_8"
            case.put("design_factor", HOOP_FACTORS[code]["riser"], RISER_FACTOR(), [(asset, "product")])
        else:
            case.take(pipe, "design_factor")
        if profile:
            case.put("code", "effective_area")
        elif not self.is_riser:
            case.take(asset, code="corrosion_code")
        if case.values.get("code", "").startswith("dnv"):
            case.need(pipe, "smts_pa")
            case.want(pipe, "temperature_c")
            case.put("depth_limit", DEPTH_LIMIT, ANY_CODE())
        return case

    def rating(self, case: Case) -> tuple[Rating, float, bool] | None:
        """A case's pipe at a token wall, the head on it, and whether it is outside the code's range."""
        if not case.runnable:
            return None
        token = {"wall_thickness_m": case.values["outer_diameter_m"] / 50, "defect_depth_m": 0, "defect_length_m": 1}
        try:
            inputs = get_method("metal_loss").schema.read(case.inputs | token)
        except Refusal:
            return None
        outside = any(caution.where and caution.notice.outside_validity for caution in cautions(inputs))
        return Rating.of(inputs), pressure_values(inputs)["head_pa"], outside

    def ages_years(self, position_m: Floats, inspection: Any) -> Floats:
        """The age of the steel at each place when it was surveyed, at least a year; NaN if that is unknown."""
        since = self.asset.installed_on
        days = np.full(len(position_m), (inspection.inspected_on - since).days if since else np.nan, dtype=np.float64)
        for repair in self.facts.found.repairs:
            low, high = (repair.bottom_z_m, repair.top_z_m) if self.is_riser else (repair.kp_start_m, repair.kp_end_m)
            if repair.kind == "replacement" and low is not None and repair.repaired_on <= inspection.inspected_on:
                days[(position_m >= low) & (position_m <= high)] = (inspection.inspected_on - repair.repaired_on).days
        return np.maximum(days / DAYS_IN_YEAR, 1.0)
