"""The 14 Spars of Romero Galindo 2007, Tables I.1, VI.3, VI.5, VI.7 and VI.26, all in the Gulf of Mexico."""

from typing import NamedTuple

from analyses.methods.notices import _

SPAR_TYPES = {"classic": _("Classic"), "truss": _("Truss"), "cell": _("Cell")}


class BuiltSpar(NamedTuple):
    name: str
    spar_type: str
    water_depth_m: float
    diameter_m: float
    draft_m: float
    # Deck and equipment together.
    topsides_kg: float | None


FLEET = (
    BuiltSpar("Neptune", "classic", 588.2, 21.9, 198.1, 9800e3),
    BuiltSpar("Medusa", "truss", 677.5, 28.6, 163.4, 15800e3),
    BuiltSpar("Genesis", "classic", 792.1, 37.2, 198.1, 29450e3),
    BuiltSpar("Gunnison", "truss", 960, 29.9, 152.1, 16470e3),
    BuiltSpar("Front Runner", "truss", 1014.9, 28.6, 150.4, None),
    BuiltSpar("Boomvang", "truss", 1052.4, 27.4, 150.2, 14150e3),
    BuiltSpar("Nansen", "truss", 1121, 27.4, 150.2, 14090e3),
    # The draft is as printed, and doubtful: it is about the length of the hard tank.
    BuiltSpar("Holstein", "truss", 1324, 45.5, 88.4, 43805e3),
    BuiltSpar("Mad Dog", "truss", 1347.1, 39, 180.3, None),
    BuiltSpar("Hoover-Diana", "classic", 1463, 37.2, 198.1, 43710e3),
    BuiltSpar("Constitution", "truss", 1515, 29.87, 153.6, 16670e3),
    BuiltSpar("Red Hawk", "cell", 1615.4, 19.5, 158.5, 8400e3),
    BuiltSpar("Horn Mountain", "truss", 1652.8, 32.3, 153.9, 15400e3),
    BuiltSpar("Devil's Tower", "truss", 1709.8, 28.65, 163.4, 12310e3),
)
