"""Which unit a key is in, which units may be typed for it, and which each system shows. Needs no Django."""

import re
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

SI = "si"
SYSTEMS = ("metric", "us", "mexican")


@dataclass(frozen=True, eq=False)
class Measure:
    """One kind of quantity. `units` is a closed list, SI first, of symbol → definition in pint's words."""

    units: dict[str, str]
    # The symbol that each of SYSTEMS shows; SI's if empty.
    shown: tuple[str, ...] = ()

    def symbol(self, system: str) -> str:
        return self.shown[SYSTEMS.index(system)] if self.shown and system != SI else next(iter(self.units))

    def find(self, typed: str) -> str | None:
        """The symbol that a typed unit stands for, if it is one of this measure's."""
        wanted = _folded(typed)
        wanted = _SPELLINGS.get(wanted, wanted)
        return next((symbol for symbol in self.units if _folded(symbol) == wanted), None)

    def to_si(self, value: float, symbol: str) -> float:
        return self._convert(value, symbol, self.symbol(SI))

    def from_si(self, value: float, symbol: str) -> float:
        return self._convert(value, self.symbol(SI), symbol)

    def _convert(self, value: float, source: str, target: str) -> float:
        if source == target:
            return value
        scale, offset = _factors(self.units[source], self.units[target])
        # Rounded, so that 2 in is 0.0508 m and not its neighbour.
        return float(f"{value * scale + offset:.13g}")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@cache
def _factors(source: str, target: str) -> tuple[float, float]:
    zero, many = (_registry().Quantity(value, source).to(target).magnitude for value in (0.0, 1024.0))
    return (many - zero) / 1024, zero


def _folded(unit: str) -> str:
    return re.sub(r"[\s^·*.\-°º]", "", unit.lower().translate(str.maketrans("²³⁴ñ", "234n")))


_SPELLINGS = {
    spelling: symbol
    for symbol, spellings in {
        "in": "\" '' ” ″ inch inches pulg plg pulgada pulgadas",
        "ft": "' ’ ′ foot feet pie pies",
        "m": "metre metres meter meters metro metros",
        "": "deg degree degrees decimaldegrees grado grados gradosdecimales",
        "kgf/cm2": "kg/cm2",
        "psi": "psig lb/in2 lb/pulg2",
        "psf": "lb/ft2 lb/pie2",
        "bar": "barg",
        "hpa": "mb mbar",
        "kt": "knot knots kts nudo nudos",
        "a": "y yr year years ano anos",
        "t": "tonne tonnes",
        "lb/ft3": "pcf lb/pie3",
        "usd": "$",
    }.items()
    for spelling in spellings.split()
}

NUMBER = Measure({"": ""})
LENGTH = Measure(
    {"m": "m", "mm": "mm", "cm": "cm", "km": "km", "in": "inch", "ft": "ft", "mil": "thou", "mi": "mile"}
    | {"nmi": "nautical_mile"},
    ("m", "ft", "m"),
)
PIPE_SIZE = replace(LENGTH, shown=("mm", "in", "in"))
PRESSURE = Measure(
    {
        **{"Pa": "Pa", "hPa": "hPa", "kPa": "kPa", "MPa": "MPa", "GPa": "GPa", "bar": "bar", "N/mm²": "MPa"},
        **{"psi": "psi", "ksi": "ksi", "psf": "lbf/ft**2", "kgf/cm²": "kgf/cm**2"},
    },
    ("MPa", "psi", "kgf/cm²"),
)
LINE_LOAD = Measure(
    {
        **{"N/m": "N/m", "kN/m": "kN/m", "lbf/ft": "lbf/ft", "lb/ft": "lbf/ft", "kip/ft": "kip/ft"},
        **{"kgf/m": "kgf/m", "tonf/m": "tf/m", "tonf/cm": "tf/cm"},
    },
    ("N/m", "lbf/ft", "kgf/m"),
)
PER_VOLUME = Measure(
    {
        **{"N/m³": "N/m**3", "kN/m³": "kN/m**3", "lbf/ft³": "lbf/ft**3", "lb/ft³": "lbf/ft**3", "tonf/m³": "tf/m**3"},
        **{"MPa/m": "MPa/m", "psi/ft": "psi/ft"},
    },
    ("kN/m³", "lbf/ft³", "tonf/m³"),
)

# A key's unit is its suffix. The first suffix that fits wins, so longer ones come first.
_BY_SUFFIX = {
    "_m_s2": Measure({"m/s²": "m/s**2", "ft/s²": "ft/s**2"}, ("m/s²", "ft/s²", "m/s²")),
    "_m3_s": Measure({"m³/s": "m**3/s", "m³/d": "m**3/day", "bbl/d": "oil_barrel/day", "gpm": "gallon/minute"}),
    "_m2_s": Measure({"m²/s": "m**2/s"}),
    "_rad_s": Measure({"rad/s": "rad/s"}),
    "_kg_m3": Measure(
        {"kg/m³": "kg/m**3", "t/m³": "t/m**3", "g/cm³": "g/cm**3", "lb/ft³": "lb/ft**3"}, ("kg/m³", "lb/ft³", "kg/m³")
    ),
    "_n_m3": PER_VOLUME,
    "_m_s": Measure(
        {"m/s": "m/s", "cm/s": "cm/s", "km/h": "km/h", "ft/s": "ft/s", "kt": "knot", "mph": "mph"},
        ("m/s", "ft/s", "m/s"),
    ),
    "_kg_m": Measure({"kg/m": "kg/m", "lb/ft": "lb/ft"}, ("kg/m", "lb/ft", "kg/m")),
    "_n_m": LINE_LOAD,
    "_per_k": Measure({"1/K": "1/K"}),
    "_m2": Measure({"m²": "m**2", "mm²": "mm**2", "ft²": "ft**2", "in²": "inch**2"}, ("m²", "ft²", "m²")),
    "_m3": Measure({"m³": "m**3", "L": "L", "ft³": "ft**3", "bbl": "oil_barrel"}, ("m³", "ft³", "m³")),
    "_m4": Measure({"m⁴": "m**4", "ft⁴": "ft**4", "in⁴": "inch**4"}, ("m⁴", "ft⁴", "m⁴")),
    "_kg": Measure({"kg": "kg", "t": "t", "lb": "lb", "kip": "kilopound"}, ("t", "kip", "t")),
    "_nm": Measure({"N·m": "N*m", "kN·m": "kN*m", "kip·ft": "kip*ft", "tonf·m": "tf*m"}, ("kN·m", "kip·ft", "tonf·m")),
    "_pa": PRESSURE,
    "_hz": Measure({"Hz": "Hz"}),
    "_deg": Measure({"°": "degree"}),
    "_years": Measure({"a": "year"}),
    "_usd": Measure({"USD": ""}),
    "_c": Measure({"°C": "degC", "°F": "degF", "K": "K"}, ("°C", "°F", "°C")),
    "_k": Measure({"K": "K"}),
    "_v": Measure({"V": "V", "mV": "mV"}),
    "_m": LENGTH,
    "_s": Measure({"s": "s", "min": "minute", "h": "hour"}),
    "_n": Measure(
        {"N": "N", "kN": "kN", "MN": "MN", "lbf": "lbf", "kip": "kip", "kgf": "kgf", "tonf": "tf"},
        ("kN", "kip", "tonf"),
    ),
}

# Quantities that the trade reads in another unit than their suffix's usual one.
_BY_NAME = (
    (
        r"(thickness|(outer|inner|hydrodynamic|nominal|chain|measured)_diameter|allowance|cutback|embedment|wall_loss"
        r"|depth_tolerance|(governing|allowable)_depth|governing_length|^(required_|selected_|min_|max_)?leg"
        r"|corrosion_loss|annual_\w+|(defect|dent)_(depth|length|width)|^radius|^wall)_m$",
        PIPE_SIZE,
    ),
    (r"(shear_strength|cohesion)_pa$", replace(PRESSURE, shown=("kPa", "psf", "kgf/cm²"))),
    (r"(closest_approach|limit_distance|radius_max_wind)_m$", replace(LENGTH, shown=("km", "nmi", "km"))),
    (r"central_pressure_pa$", replace(PRESSURE, shown=("hPa", "hPa", "hPa"))),
    (r"stiffness_n_m$", replace(LINE_LOAD, shown=("kN/m", "kip/ft", "tonf/m"))),
    (r"range_per_height_n_m3$", replace(PER_VOLUME, shown=("MPa/m", "psi/ft", "MPa/m"))),
)


def _name(key: str) -> str:
    """The last named part of a path: `design_velocities_m_s.3` is in m/s."""
    return next((part for part in reversed(key.split(".")) if not part.isdigit()), "")


@cache
def suffix_of(key: str) -> str:
    return next((suffix for suffix in _BY_SUFFIX if _name(key).endswith(suffix)), "")


@cache
def measure_of(key: str) -> Measure:
    special = (measure for pattern, measure in _BY_NAME if re.search(pattern, _name(key)))
    return next(special, _BY_SUFFIX.get(suffix_of(key), NUMBER))
