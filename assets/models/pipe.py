"""The columns that describe a length of pipe, on the seabed or up a platform."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.columns import Pairs, Quantity, Range, Text, positive, up_to
from assets.models.rules import Below, wall_within

PIPE_RULES = (
    wall_within(),
    Below(
        "corrosion_allowance_m", "wall_thickness_m", _("The allowance must be less than the wall."), blame_lower=True
    ),
    Below("smys_pa", "smts_pa", _("The tensile strength cannot be below the yield strength."), or_equal=True),
)


class Pipe(models.Model):
    outer_diameter_m = Quantity(_("outside diameter"), positive(5), _("Of the steel, not the nominal size."))
    wall_thickness_m = Quantity(_("wall thickness"), positive(0.5), _("Nominal, as built."))
    corrosion_allowance_m = Quantity(_("corrosion allowance"), up_to(0.1))
    steel_grade = Text(_("steel grade"), max_length=40)
    smys_pa = Quantity(_("yield strength (SMYS)"), Range(1e7, 2e9))
    smts_pa = Quantity(_("tensile strength (SMTS)"), Range(1e7, 3e9))
    steel_density_kg_m3 = Quantity(_("steel density"), Range(1000, 10_000))
    youngs_modulus_pa = Quantity(_("Young's modulus"), Range(1e9, 5e11))
    poisson_ratio = Quantity(_("Poisson's ratio"), up_to(0.5))
    coatings = Pairs(
        _("coatings"),
        {"thickness_m": positive(0.5), "density_kg_m3": positive(10_000)},
        _("Thickness @ density from the steel outwards, without the concrete: 3 mm @ 940 kg/m³. Or “none”."),
    )
    concrete_thickness_m = Quantity(_("concrete thickness"), up_to(0.5), _("0 if there is none."))
    concrete_density_kg_m3 = Quantity(_("concrete density"), Range(500, 6000))
    content_density_kg_m3 = Quantity(_("content density"), up_to(3000))
    design_pressure_pa = Quantity(_("design pressure"), up_to(2e8))
    operating_pressure_pa = Quantity(_("operating pressure"), up_to(2e8), _("The maximum allowed in operation."))
    temperature_c = Quantity(_("temperature"), Range(-200, 600))

    class Meta:
        abstract = True
