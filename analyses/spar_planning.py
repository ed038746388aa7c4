"""Stores a first size as a planned platform."""

import math
from typing import Any

from django.db import transaction
from django.utils import translation

from analyses.methods.notices import _
from analyses.methods.spar.spar_sizing import SparSizing
from assets.models import Field, HullSection, Platform, Status, Weight, WindArea

SOURCE = "spar_sizing (Romero Galindo 2007)"
NOTES = _("A first size from fleet averages. Lines, risers or ballast must still take up its spare buoyancy.")


@transaction.atomic
def save_planned(code: str, field: Field | None, case: SparSizing, size: dict[str, Any]) -> Platform:
    """The hull, weights and deck of a size, with a square deck and uniform parts. Raises `ValidationError`."""
    length, ballast_m, radius = size["hull_length_m"], size["ballast_length_m"], size["diameter_m"] / 2
    side_m, deck_centre_m = math.sqrt(case.deck_area_m2), length + case.deck_height_m / 2
    given: dict[str, Any] = {"water_depth_m": case.water_depth_m, "minimum_gm_m": case.minimum_gm_m or None}
    for column, language in (("notes", "en"), ("notes_es", "es")):
        with translation.override(language):
            given[column] = translation.gettext(NOTES)
    spar = _stored(
        Platform(
            code=code,
            field=field,
            status=Status.PLANNED,
            platform_type="spar",
            spar_type="classic",
            draft_m=size["draft_m"],
            fairlead_z_m=size["fairlead_z_m"],
            deck_z_m=length,
            deck_half_width_m=side_m / 2,
            required_air_gap_m=case.required_air_gap_m,
            assumed=["deck_half_width_m"],
            **given,
        )
    )
    _stored(
        HullSection(platform=spar, sequence=1, length_m=length, diameter_m=2 * radius, well_side_m=case.well_side_m)
    )
    # Each with the square of its radius of gyration: a box, a tube, a solid cylinder and a disc.
    for name, mass_kg, z_m, gyration_m2 in (
        (_("Deck and equipment"), case.topsides_kg, deck_centre_m, (side_m**2 + case.deck_height_m**2) / 12),
        (_("Hull steel"), size["hull_mass_kg"], length / 2, length**2 / 12 + radius**2 / 2),
        (_("Ballast water"), size["ballast_water_kg"], ballast_m / 2, ballast_m**2 / 12 + radius**2 / 4),
        (_("Fixed ballast"), case.fixed_ballast_kg, 0.0, radius**2 / 4),
    ):
        if mass_kg:
            place = {"z_m": z_m, "x_m": 0.0, "y_m": 0.0, "radius_of_gyration_m": math.sqrt(gyration_m2)}
            name = translation.gettext(name)
            _stored(Weight(platform=spar, name=name, mass_kg=mass_kg, assumed=["radius_of_gyration_m"], **place))
    if case.deck_height_m:
        area = {"area_m2": side_m * case.deck_height_m, "z_m": deck_centre_m, "shape_coefficient": 1.5}
        _stored(WindArea(platform=spar, name=translation.gettext("Deck"), assumed=list(area), **area))
    return spar


def _stored(record: Any) -> Any:
    record.source = SOURCE
    record.full_clean(exclude=["origin", "origin_row"])
    record.save()
    return record
