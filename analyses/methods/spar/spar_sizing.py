"""The first size of a classic Spar, from the averages of those built (Romero Galindo 2007, §V.2, corrected)."""

import math

from pydantic import Field

from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.method import Method, Result, case_by_case, judged, ratio
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import NonNegative, Number, Positive, Schema
from analyses.methods.spar.fleet import FLEET, SPAR_TYPES
from analyses.methods.spar.hull_inputs import check_well
from analyses.methods.working import Step, Working

OUTSIDE_FLEET = Notice(
    "spar_outside_fleet",
    _("The diameter, {diameter_m}, is outside those of the Spars behind the factors: {least_m} to {greatest_m}."),
    outside_validity=True,
)
TOO_SHALLOW = Notice("spar_too_shallow", _("Expected water deeper than the draft that this deck needs, {draft_m}."))
NO_ROOM_FOR_BALLAST = Notice("spar_no_room_for_ballast", _("The hull's steel would take up all the room for ballast."))


class SparSizing(Schema):
    deck_mass_kg: Positive = Field(le=1e10, title=_("Deck mass"))
    equipment_mass_kg: NonNegative = Field(le=1e10, title=_("Equipment mass"))
    deck_area_m2: Positive = Field(le=1e6, title=_("Deck area"))
    deck_height_m: NonNegative = Field(le=1000, title=_("Deck height"))
    wave_height_m: NonNegative = Field(le=100, title=_("Maximum wave height"))
    astronomical_tide_m: NonNegative = Field(le=100, title=_("Astronomical tide"))
    operating_surge_m: NonNegative = Field(le=100, title=_("Operating surge"))
    storm_surge_m: NonNegative = Field(le=100, title=_("Storm surge"))
    water_depth_m: Positive | None = Field(None, title=_("Water depth"))
    water_density_kg_m3: Positive = Field(1025.0, title=_("Water density"))
    well_side_m: NonNegative = Field(0.0, title=_("Side of the centre well"))
    fixed_ballast_kg: NonNegative = Field(0.0, title=_("Fixed ballast"))
    hull_mass_factor: Positive = Field(0.8781, title=_("Hull mass over topsides mass"))
    area_factor: Positive = Field(7.701, title=_("Deck area over hull area"))
    draft_factor: Number = Field(2.3401, ge=1, title=_("Draft over hard tank length"))
    mass_margin: NonNegative = Field(0.2, title=_("Mass margin"))
    deck_area_margin: NonNegative = Field(0.0, title=_("Deck area margin"))
    crest_ratio: NonNegative = Field(0.6, title=_("Crest height over wave height"))
    required_air_gap_m: NonNegative = Field(1.524, title=_("Required air gap"))
    steel_density_kg_m3: Positive = Field(7850.0, title=_("Steel density"))
    minimum_gm_m: NonNegative = Field(1.0, title=_("Minimum GM"))
    line_angle_deg: Positive = Field(25.0, le=90, title=_("Angle of the lines to the seabed"))

    def unused(self) -> set[str]:
        return set() if self.water_depth_m else {"line_angle_deg"}

    @property
    def topsides_kg(self) -> float:
        return self.deck_mass_kg + self.equipment_mass_kg


def size(case: SparSizing) -> Result:
    density, topsides = case.water_density_kg_m3, case.topsides_kg
    steel = case.hull_mass_factor * topsides
    gross_area = case.deck_area_m2 * (1 + case.deck_area_margin) / case.area_factor
    diameter = math.sqrt(4 * gross_area / math.pi)
    check_well(case.well_side_m, diameter)
    area = gross_area - case.well_side_m**2
    hard_tank = ((1 + case.mass_margin) * (topsides + steel) + case.fixed_ballast_kg) / (density * area)
    draft = case.draft_factor * hard_tank
    if case.water_depth_m is not None and draft >= case.water_depth_m:
        raise Refusal("water_depth_m", TOO_SHALLOW(draft_m=draft))

    clearance = (
        case.crest_ratio * case.wave_height_m + case.astronomical_tide_m + case.required_air_gap_m + 0.05 * hard_tank
    )
    surge = (
        case.storm_surge_m if clearance + case.operating_surge_m < 0.9 * case.wave_height_m else case.operating_surge_m
    )
    length, ballast_length = draft + clearance + surge, draft - hard_tank
    water = density * ballast_length * (area - steel / (length * case.steel_density_kg_m3))
    if water < 0:
        raise Refusal("steel_density_kg_m3", NO_ROOM_FOR_BALLAST())
    mass, volume = topsides + steel + water + case.fixed_ballast_kg, area * draft
    kg = (topsides * (length + case.deck_height_m / 2) + steel * length / 2 + water * ballast_length / 2) / mass
    inertia = math.pi * diameter**4 / 64 - case.well_side_m**4 / 12
    gm = draft / 2 + inertia / volume - kg
    outputs = {
        "hull_mass_kg": steel,
        "total_mass_kg": topsides + steel,
        "hull_area_m2": gross_area,
        "diameter_m": diameter,
        "hard_tank_length_m": hard_tank,
        "draft_m": draft,
        "ballast_length_m": ballast_length,
        "freeboard_m": clearance + surge,
        "hull_length_m": length,
        "ballast_water_kg": water,
        "displaced_volume_m3": volume,
        "spare_buoyancy_kg": density * volume - mass,
        "kg_m": kg,
        "fairlead_z_m": kg,
        "waterplane_inertia_m4": inertia,
        "kb_m": draft / 2,
        "bm_m": inertia / volume,
        "gm_m": gm,
    }
    if case.water_depth_m is not None:
        reach = (case.water_depth_m - draft + kg) / math.tan(math.radians(case.line_angle_deg))
        outputs["anchor_radius_m"] = diameter / 2 + reach

    least, greatest = (extreme(spar.diameter_m for spar in FLEET) for extreme in (min, max))
    notes = []
    if not least <= diameter <= greatest:
        notes.append(OUTSIDE_FLEET(diameter_m=diameter, least_m=least, greatest_m=greatest))
    steps = {"topsides_kg": topsides, "net_area_m2": area, "surge_m": surge, "mass_kg": mass}
    return Result(outputs | judged(gm=ratio(case.minimum_gm_m, gm)), steps, notes)


def pictures(case: SparSizing, result: Result) -> list[Chart]:
    ours = result.outputs | {"topsides_kg": case.topsides_kg}

    def among_fleet(title: str, x: Axis, y: Axis) -> Chart:
        series = []
        for spar_type, label in SPAR_TYPES.items():
            known = [spar for spar in FLEET if spar.spar_type == spar_type and getattr(spar, x.key) is not None]
            xs, ys = ([getattr(spar, axis.key) for spar in known] for axis in (x, y))
            series.append(Series(label, xs, ys, "points"))
        return Chart(title, x, y, [*series, Series(_("This size"), [ours[x.key]], [ours[y.key]], "mark")])

    diameter = Axis(_("Diameter"), "diameter_m")
    return [
        among_fleet(_("Draft against diameter"), diameter, Axis(_("Draft"), "draft_m")),
        among_fleet(_("Diameter against topsides mass"), Axis(_("Topsides mass"), "topsides_kg"), diameter),
    ]


WORKING = Working(
    title=_("First size of a classic Spar"),
    source=_("Romero Galindo 2007, §V.2 and §VI.3, with its hull mass factor, KG and BM corrected"),
    limits=(
        _("For screening only: the factors are averages of a few Spars in the Gulf of Mexico."),
        _("Lines, risers or ballast must still take up the spare buoyancy. Confirm the size with a stability check."),
    ),
    unchecked=(_("The minimum GM is from memory of the stability rules."),),
    symbols={
        "m_t": "topsides_kg",
        "m_h": "hull_mass_kg",
        "m_f": "fixed_ballast_kg",
        "m_w": "ballast_water_kg",
        "m": "mass_kg",
        "f_m": "hull_mass_factor",
        "f_A": "area_factor",
        "f_T": "draft_factor",
        "μ_m": "mass_margin",
        "μ_A": "deck_area_margin",
        "A_d": "deck_area_m2",
        "h_d": "deck_height_m",
        "A": "net_area_m2",
        "ρ": "water_density_kg_m3",
        "ρ_s": "steel_density_kg_m3",
        "h": "hard_tank_length_m",
        "T": "draft_m",
        "L": "hull_length_m",
        "L_b": "ballast_length_m",
        "c": "crest_ratio",
        "H": "wave_height_m",
        "η_a": "astronomical_tide_m",
        "η_s": "surge_m",
        "a": "required_air_gap_m",
        "I": "waterplane_inertia_m4",
        "KG": "kg_m",
        "GM": "gm_m",
        "GM_min": "minimum_gm_m",
    },
    steps=(
        Step(_("Hull mass"), "m_h", "{f_m}·{m_t}", "hull_mass_kg"),
        Step(_("Diameter"), "D", "√(4·{A_d}·(1 + {μ_A})/(π·{f_A}))", "diameter_m"),
        Step(_("Hard tank length"), "h", "((1 + {μ_m})·({m_t} + {m_h}) + {m_f})/({ρ}·{A})", "hard_tank_length_m"),
        Step(_("Draft"), "T", "{f_T}·{h}", "draft_m"),
        Step(_("Freeboard"), "f", "{c}·{H} + {η_a} + {η_s} + {a} + 0.05·{h}", "freeboard_m"),
        Step(_("Ballast water"), "m_w", "{ρ}·({A}·{L_b} − {m_h}·{L_b}/({L}·{ρ_s}))", "ballast_water_kg"),
        Step(_("Spare buoyancy"), "Δ_s", "{ρ}·{A}·{T} − {m}", "spare_buoyancy_kg"),
        Step(_("Centre of gravity"), "KG", "({m_t}·({L} + {h_d}/2) + {m_h}·{L}/2 + {m_w}·{L_b}/2)/{m}", "kg_m"),
        Step(_("Metacentric height"), "GM", "{T}/2 + {I}/({A}·{T}) − {KG}", "gm_m"),
        Step(_("Utilisation in GM"), "u", "{GM_min}/{GM}", "checks.gm.utilisation"),
    ),
    results={
        "diameter_m": _("Diameter"),
        "draft_m": _("Draft"),
        "freeboard_m": _("Freeboard"),
        "hard_tank_length_m": _("Hard tank length"),
        "hull_mass_kg": _("Hull mass"),
        "ballast_water_kg": _("Ballast water"),
        "spare_buoyancy_kg": _("Spare buoyancy"),
        "gm_m": _("Metacentric height"),
        "anchor_radius_m": _("Anchor radius"),
    },
    criteria={"gm": _("Metacentric height")},
)

METHOD = Method("spar_sizing", 1, SparSizing, case_by_case(size), WORKING, pictures)
