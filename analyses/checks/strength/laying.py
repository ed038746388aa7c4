"""The laying of each offshore section of a planned line."""

from collections.abc import Iterator

from analyses.case import Case
from analyses.checking import Facts, Subject, stretch_key
from analyses.checks.strength import pipe_inputs as pipe
from analyses.methods.notices import Notice, _
from assets.models import Status

ANY_DEPTH = Notice("laying_any_depth", _("The model that holds at any depth"))


def subjects(facts: Facts) -> Iterator[Subject]:
    line = facts.asset
    if line.status_on(facts.day) != Status.PLANNED:
        return
    for section in filter(pipe.is_offshore, line.sections.all()):
        case = Case("pipe_lay")
        case.need(section, "outer_diameter_m", "wall_thickness_m", "smys_pa", "water_depth_m")
        pipe.add_weights(case, line, section)
        case.want(line, "stinger_radius_m")
        case.take(line, horizontal_tension_n="lay_tension_n")
        case.put("sagbend_model", "stiffened_catenary", ANY_DEPTH())
        stretch = section.kp_start_m, section.kp_end_m
        yield Subject(stretch_key(*stretch), pipe.section_label(section), [case], stretch=stretch)
