"""Whether each anchor pile holds the worst loads that the mooring check finds for its lines."""

from collections.abc import Iterator

from analyses.case import Case
from analyses.checking import Check, Facts, Subject
from analyses.checks.spar.chaining import MOORING, SparSubject, carry, is_spar, wait_for
from analyses.checks.spar.line_loads import LineLoad, line_loads
from analyses.methods.notices import Notice, _
from analyses.methods.spar.line import CHAINS
from assets.models import AnchorPile, MooringLine

METHOD = "anchor_pile"

CYCLIC = Notice("spar_cyclic_soil", _("Storm loads are cyclic"))
NO_PILE = Notice("spar_lines_without_pile", _("Lines with no pile on record"))
PILE = Notice("spar_pile", _("Pile {name}"))


def _pile_case(pile: AnchorPile) -> Case:
    case = Case(METHOD)
    case.need(pile, "outer_diameter_m", "wall_thickness_m", "length_m", "padeye_depth_m")
    case.want(pile, "smys_pa")
    case.take(pile, "cyclic", "displacement_limit_ratio", "stress_limit_ratio")
    if pile.cyclic is None:
        case.put("cyclic", True, CYCLIC(), stand_in=True)
    if not pile.soil_layers.all():
        case.lack(pile, "soil_layers")
    for index, layer in enumerate(pile.soil_layers.all()):
        at = f"soil_layers.{index}"
        case.need(layer, "kind", "thickness_m", "submerged_unit_weight_n_m3", at=at)
        case.take(layer, "bottom_submerged_unit_weight_n_m3", at=at)
        if layer.kind == "clay":
            case.need(layer, "undrained_shear_strength_pa", at=at)
            case.take(layer, "bottom_undrained_shear_strength_pa", "strain_50", "j_factor", at=at)
        elif layer.kind == "sand":
            case.need(layer, "friction_angle_deg", "subgrade_modulus_n_m3", at=at)
            case.need(layer, "shaft_friction_factor", "shaft_friction_limit_pa", at=at)
    return case


def _loaded(base: Case, pile: AnchorPile, line: MooringLine, load: LineLoad) -> Iterator[Case]:
    case = base.branch(*load.label)
    carry(case, "horizontal_load_n", load.worst["anchor_horizontal_n"], load.run)
    carry(case, "vertical_load_n", load.worst["anchor_uplift_n"], load.run)
    damaged = bool(load.worst["broken_lines"])
    case.put("condition", "damaged" if damaged else "intact")
    factors = ("axial_safety_factor", "lateral_safety_factor")
    case.take(pile, **{key: f"damaged_{key}" if damaged else key for key in factors})
    bottom = line.segments.all()[0]
    if pile.padeye_depth_m and bottom.kind not in CHAINS:
        # The rule for burial is for chain. Rope lies between it and no burial at all, so both are tried.
        yield case.branch()
    if pile.padeye_depth_m:
        case.want(bottom, chain_diameter_m="diameter_m")
    yield case


def subjects(facts: Facts) -> Iterator[Subject]:
    if not is_spar(facts):
        return
    lines = list(facts.asset.mooring_lines.all())
    for pile in facts.asset.anchor_piles.all():
        base = _pile_case(pile)
        cases: list[Case] = []
        for line in (line for line in lines if line.pile_id == pile.pk):
            for load in line_loads(facts, line):
                if load is None:
                    wait_for(waiting := base.branch(), MOORING)
                    cases += [] if any(not case.label for case in cases) else [waiting]
                else:
                    cases += _loaded(base, pile, line, load)
        if cases:
            keep = ("padeye_horizontal_n", "padeye_vertical_n")
            yield SparSubject(f"pile {pile.name}"[:200], [PILE(name=pile.name)], cases, keep=keep, facts=facts)
    if unanchored := [line for line in lines if line.pile_id is None]:
        case = Case(METHOD)
        for line in unanchored:
            case.lack(line, "pile")
        yield Subject("no pile", [NO_PILE()], [case])


CHECKS = (
    Check(
        "anchor_piles",
        _("Anchor piles"),
        ("platform",),
        (METHOD,),
        subjects,
        after=(MOORING,),
        own_rules=(_("Each line's greatest horizontal load in a storm is combined with its greatest uplift."),),
        results={
            "padeye_horizontal_n": _("Horizontal load at the padeye"),
            "padeye_vertical_n": _("Upward load at the padeye"),
        },
    ),
)
