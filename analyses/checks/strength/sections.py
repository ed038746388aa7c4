"""Each section's wall, pressure, collapse and supports, new and at the end of its life."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from analyses.case import Case
from analyses.checking import DAYS_IN_YEAR, Facts, Outcome, Subject, stretch_key
from analyses.checks.strength import pipe_inputs as pipe
from analyses.checks.strength.pipe_inputs import EMPTY, HYDROTEST, NEW, OPERATING
from analyses.methods.notices import Notice, _
from analyses.methods.strength.codes import WARM_C
from analyses.models import Run
from analyses.verdicts import Verdict
from assets.models import Finding, Status

TOPIC = Notice("strength_topic", "{topic_label}")
TOPICS = {
    "wall": _("Wall thickness"),
    "pressure": _("Pressure limits"),
    "buckling": _("Collapse and buckle propagation"),
    "supports": _("Span between supports"),
}
KEPT = ("max_operating_pressure_pa", "collapse_pressure_pa", "propagation_pressure_pa", "allowable_span_m")
FLUIDS = {"gas": "gas", "oil": "light_crude", "fuel": "light_crude", "condensate": "light_crude"}

ABANDONED = Notice("strength_abandoned", _("The line is abandoned, and holds no pressure."))
LAYING = Notice("strength_laying", _("Pipe laying"))
FROM_SAGBEND = Notice("strength_from_sagbend", _("The strain in the sagbend"))
USUAL_TEST = Notice("strength_usual_test", _("{ratio} times the design pressure"))
API_FOR_ASME = Notice("strength_api_for_asme", _("ASME gives no formula for collapse, so API RP 1111 is used"))
SAME_BORE = Notice("strength_arrestor_fit", _("From the pipe's diameter and the arrestor's wall"))
EXPANDED_PIPE = Notice("strength_expanded_pipe", _("Cold-expanded pipe, the weakest kind, as the make is not given"))
ON_SEABED = Notice("strength_zone_a", _("On the seabed"))
ONLY_WHEN_CORRODED = Notice(
    "strength_fails_when_corroded", _("The new pipe passes. It fails once its corrosion allowance is used up.")
)
OUTLIVED = Notice(
    "strength_outlived", _("The corrosion allowance is for a life that has ended. Review both, and enter the new ones.")
)


class Conditions(Subject):
    def conclude(self, run: Run, outcomes: Any) -> None:
        def corroded(outcome: Outcome) -> bool:
            return pipe.CORRODED() in outcome.case.label

        new = [outcome.verdict for outcome in outcomes if not corroded(outcome)]
        if run.verdict == Verdict.FAIL:
            run.valid_until_on = None
            if new and set(new) == {Verdict.PASS}:
                run.add_note(ONLY_WHEN_CORRODED())
        elif run.valid_until_on and run.valid_until_on < run.as_of_on:
            run.valid_until_on = None
            run.add_note(OUTLIVED(), Verdict.NOT_ASSESSABLE)


def subjects(facts: Facts) -> Iterator[Subject]:
    line = facts.asset
    if line.status_on(facts.day) == Status.ABANDONED:
        yield Subject("asset", verdict=Verdict.NOT_APPLICABLE.value, notes=[ABANDONED()])
        return
    sections = list(line.sections.all())
    if pipe.lacks_sections(sections, line.length_m or 0):
        yield Subject.lacking("asset", "wall_thickness", line, "sections")
    readings = pipe.thinnest_readings(facts)
    for section in sections:
        stretch, thinnest = (section.kp_start_m, section.kp_end_m), readings.get(section)
        whole = Conditions(stretch_key(*stretch), pipe.section_label(section), stretch=stretch, keep=KEPT)
        topics = {
            "wall": [_wall(facts, section)],
            "pressure": list(_pressure(facts, section, thinnest)),
            "buckling": list(_buckling(facts, section, thinnest)) if pipe.is_offshore(section) else [],
            "supports": list(_supports(facts, section, thinnest)) if section.support_spacing_m else [],
        }
        everything = [case for cases in topics.values() for case in cases]
        if not any(case.runnable for case in everything):
            # One row names all that is missing.
            first = everything[0]
            first.gaps += [gap for case in everything for gap in case.gaps]
            first.gaps = list({tuple(gap.values()): gap for gap in first.gaps}.values())
            yield replace(whole, cases=[first])
            continue
        whole.valid_until_on = _end_of_design_life(line) if section.corrosion_allowance_m else None
        for topic, cases in topics.items():
            if cases:
                label = [TOPIC(topic_label=TOPICS[topic]), *whole.label]
                yield replace(whole, key=f"{whole.key} {topic}", label=label, cases=cases)


def _end_of_design_life(line: Any) -> date | None:
    if line.installed_on and line.design_life_years and line.installed_on.year < 9000:
        return line.installed_on + timedelta(int(line.design_life_years * DAYS_IN_YEAR))
    return None


def _is_planned(facts: Facts) -> bool:
    return facts.asset.status_on(facts.day) == Status.PLANNED


def _wall(facts: Facts, section: Any) -> Case:
    line = facts.asset
    case = pipe.steel_case("wall_thickness", line, section)
    case.need(section, "design_pressure_pa")
    case.want(section, "corrosion_allowance_m")
    if _is_planned(facts):
        weld = case.branch(method="weld_strength")
        weld.put("weld_type", "butt")
        case.beside = [weld, *_category(line)]
    pipe.add_code(case, line, section)
    pipe.add_heads(case, line, section)
    if pipe.design_code(line) not in ("asme_b31_4", "arevalo"):
        case.want(section, "temperature_c")
    elif (section.temperature_c or 0) > WARM_C:
        case.take(section, "temperature_c")
    return case


def _category(line: Any) -> Iterator[Case]:
    if line.product in FLUIDS and line.flow_rate_m3_s is not None:
        case = Case("line_category")
        case.take(line, "flow_rate_m3_s")
        case.put("fluid", FLUIDS[line.product], uses=[(line, "product")])
        case.put("zone", "A", ON_SEABED())
        yield case


def _pressure(facts: Facts, section: Any, thinnest: Finding | None) -> Iterator[Case]:
    line, code = facts.asset, pipe.design_code(facts.asset)
    base = pipe.steel_case("pressure_limits", line, section)
    pipe.add_code(base, line, section)
    if section.test_pressure_pa or (_is_planned(facts) and section.design_pressure_pa):
        test = base.branch(HYDROTEST(), NEW())
        _add_test_pressure(test, line, section, "test_pressure_pa")
        yield test
    pressure = pipe.add_operating_pressure(base, facts, section)
    pipe.add_heads(base, line, section)
    base.want(section, "temperature_c")
    key = "effective_tension_n" if code == "api_rp_1111" else "axial_stress_pa"
    for case in (base.branch(OPERATING(), NEW()), pipe.at_end_of_life(base, section, thinnest, OPERATING())):
        if code != "dnv_st_f101":
            if pipe.runs_cold(section):
                chilled = case.branch(pipe.CHILLED())
                pipe.add_restraint(chilled, section, key, pressure, cold=True)
                yield chilled
            pipe.add_restraint(case, section, key, pressure)
        yield case


def _add_test_pressure(case: Case, line: Any, section: Any, key: str) -> None:
    if section.test_pressure_pa:
        case.need(section, **{key: "test_pressure_pa"})
    elif section.design_pressure_pa is None:
        case.lack(section, "design_pressure_pa")
    else:
        ratio = 1.155 if line.design_code == "dnv_st_f101" else 1.25
        uses = [(section, "design_pressure_pa")]
        case.put(key, ratio * section.design_pressure_pa, USUAL_TEST(ratio=ratio), uses, stand_in=True)


def _buckling(facts: Facts, section: Any, thinnest: Finding | None) -> Iterator[Case]:
    line = facts.asset
    base = pipe.steel_case("buckling", line, section)
    base.need(section, "water_depth_m")
    base.take(section, "youngs_modulus_pa", "poisson_ratio", "ovality")
    pipe.add_sea_density(base, line)
    if pipe.design_code(line).startswith("asme"):
        base.put("code", "api_rp_1111", API_FOR_ASME())
    else:
        base.take(line, code="design_code")
    if line.design_code == "dnv_st_f101":
        pipe.add_safety_class(base, line)
        _add_factor(base, section, "fabrication_factor", 0.85)
    elif line.design_code == "arevalo":
        base.take(section, "collapse_factor")
    else:
        _add_factor(base, section, "collapse_factor", 0.6)
    if section.arrestor_type:
        _add_arrestor(base, section)
    yield base.branch(EMPTY(), NEW())
    corroded = pipe.at_end_of_life(base, section, thinnest, EMPTY())
    if line.design_code == "dnv_st_f101":
        corroded.want(section, "temperature_c")
    yield corroded

    lay = facts.runs.get("laying", {}).get(stretch_key(section.kp_start_m, section.kp_end_m))
    if lay and "sagbend_strain" in lay.outputs and base.values["code"] == "api_rp_1111":
        bent = base.branch(LAYING(), NEW())
        bent.put("bending_strain", lay.outputs["sagbend_strain"], FROM_SAGBEND(), run=lay)
        yield bent


def _add_factor(case: Case, section: Any, column: str, weakest: float) -> None:
    if getattr(section, column) is None:
        case.put(column, weakest, EXPANDED_PIPE(), stand_in=True)
    else:
        case.take(section, column)


def _add_arrestor(case: Case, section: Any) -> None:
    columns = {"type": "arrestor_type", "wall_thickness_m": "arrestor_thickness_m", "length_m": "arrestor_length_m"}
    case.need(section, "smys_pa", at="arrestor", **columns)
    if case.runnable:
        proud_m = section.arrestor_thickness_m - section.wall_thickness_m * (section.arrestor_type == "integral")
        case.put("arrestor.outer_diameter_m", section.outer_diameter_m + 2 * proud_m, SAME_BORE())


def _supports(facts: Facts, section: Any, thinnest: Finding | None) -> Iterator[Case]:
    base = pipe.steel_case("support_span", facts.asset, section)
    base.need(section, span_length_m="support_spacing_m")
    base.take(section, "design_factor")
    pipe.add_weights(base, facts.asset, section)
    base.put("submerged", pipe.is_offshore(section), uses=[(section, "placement")])
    test = base.branch(HYDROTEST(), NEW())
    test.put("content_density_kg_m3", 1025.0, pipe.FULL_OF_WATER())
    _add_test_pressure(test, facts.asset, section, "design_pressure_pa")
    yield test
    corroded = pipe.at_end_of_life(base, section, thinnest, OPERATING())
    corroded.need(section, "design_pressure_pa")
    pipe.raise_to_rating(corroded, facts, section)
    corroded.want(section, "content_density_kg_m3")
    yield corroded
