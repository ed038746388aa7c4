"""The ways of sorting failures into classes. In each, the class None is “unknown”."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django.utils.dates import MONTHS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.models.asset import Product
from assets.models.damage import Cause, DamageKind, Part
from assets.units.display import format_quantity

if TYPE_CHECKING:
    from analyses.failures.selection import Failure

INCH_M = 0.0254
# Up to 12 in, a pipe's outside diameter exceeds its nominal size (ASME B36.10).
NOMINAL_BY_OUTSIDE_IN = {2.375: 2, 2.875: 2.5, 3.5: 3, 4.5: 4, 5.563: 5, 6.625: 6, 8.625: 8, 10.75: 10, 12.75: 12}
SIZE_CLASSES = {
    "small": _("Small (up to 6 in)"),
    "medium": _("Medium (8 to 16 in)"),
    "large": _("Large (18 in or more)"),
}
NO_STORM = "none"


@dataclass(frozen=True)
class Dimension:
    title: Any
    # A failure's class, or a list of them where it can be in several.
    classify: Callable[["Failure"], Any]
    word: Callable[[Any], Any] = str
    # Every class in its order, if the set is fixed.
    classes: Sequence[Any] = ()
    # Classes with no order of their own are listed most frequent first.
    ranked: bool = False

    def label(self, code: Any) -> str:
        return gettext("Unknown") if code is None else str(self.word(code))

    def of(self, failure: "Failure") -> list[Any]:
        found = self.classify(failure)
        return (list(dict.fromkeys(found)) or [None]) if isinstance(found, list) else [found]

    def in_order(self, counts: dict[Any, int]) -> list[Any]:
        known = [code for code in counts if code is not None]
        if self.ranked:
            known.sort(key=lambda code: (-counts[code], str(code)))
        else:
            known.sort(key=self.classes.index if self.classes else None)
        return [*known, None] if None in counts else known


def nominal_inches(diameter_m: float | None) -> float | None:
    """The nominal size of a pipe given by its outside or nominal diameter, to half an inch."""
    if diameter_m is None:
        return None
    inches = diameter_m / INCH_M
    standard = (size for outside, size in NOMINAL_BY_OUTSIDE_IN.items() if abs(inches - outside) < 0.11)
    return next(standard, max(round(2 * inches), 1) / 2)


def size_class(diameter_in: float | None) -> str | None:
    return None if diameter_in is None else "small" if diameter_in < 7 else "medium" if diameter_in < 17 else "large"


def _named(title: Any, classify: Callable[["Failure"], Any], names: Any, ranked: bool = False) -> Dimension:
    names = dict(names)
    return Dimension(title, classify, lambda code: names.get(code, code), tuple(names), ranked)


def _band(value: float | None, limits: Sequence[float]) -> float | None:
    """The lower limit of the band that holds `value`."""
    return None if value is None else limits[bisect_right(limits, value) - 1]


def _band_label(low: float, limits: Sequence[float], show: Callable[[float], str]) -> str:
    if low == limits[-1]:
        return gettext("%(low)s or more") % {"low": show(low)}
    high = show(limits[limits.index(low) + 1])
    if low == 0:
        return gettext("Under %(high)s") % {"high": high}
    return gettext("%(low)s to under %(high)s") % {"low": show(low), "high": high}


def _banded(title: Any, key: str, limits: Sequence[float]) -> Dimension:
    return Dimension(
        title,
        lambda failure: _band(getattr(failure, key), limits),
        lambda low: _band_label(low, limits, lambda value: format_quantity(key, value, 3)),
        limits,
    )


_AGES_YEARS = (0, 6, 11, 16, 21, 31)
_SPILLS_M3 = (0, 1, 10, 100)
_SPILLS_WITHOUT_SIZE = {"none": _("No spill"), "unmeasured": _("Spill of unknown size")}
_AXES = {"n_s": _("N–S"), "ne_sw": _("NE–SW"), "e_w": _("E–W"), "nw_se": _("NW–SE")}


def _age_label(low: int) -> str:
    if low == _AGES_YEARS[-1]:
        return gettext("%(low)s years or more") % {"low": low}
    return gettext("%(low)s to %(high)s years") % {"low": low, "high": _AGES_YEARS[_AGES_YEARS.index(low) + 1] - 1}


def _spill(failure: "Failure") -> Any:
    if failure.spill_volume_m3:
        return _band(failure.spill_volume_m3, _SPILLS_M3)
    if failure.spill:
        return "unmeasured"
    return None if failure.spill is None and failure.spill_volume_m3 is None else "none"


def _spill_label(code: Any) -> Any:
    if code in _SPILLS_WITHOUT_SIZE:
        return _SPILLS_WITHOUT_SIZE[code]
    return _band_label(code, _SPILLS_M3, lambda value: format_quantity("spill_volume_m3", value, 3))


def _burial(failure: "Failure") -> str | None:
    ratio = failure.burial_after_ratio
    return None if ratio is None else "buried" if ratio >= 1 else "half_buried" if ratio >= 0.5 else "exposed"


def _axis(failure: "Failure") -> str | None:
    return None if failure.bearing_deg is None else list(_AXES)[int((failure.bearing_deg + 22.5) % 180 // 45)]


def storm_label(storm: Any) -> str:
    return gettext("No named storm") if storm == NO_STORM else str(storm)


def code_of(code: Any) -> Any:
    """A class as a plain value, for programs."""
    return getattr(code, "code", code)


def counted(failures: Iterable["Failure"]) -> int:
    return sum(failure.count for failure in failures)


YEAR = Dimension(_("Year"), lambda failure: failure.year)
MONTH = _named(_("Month"), lambda failure: failure.month, MONTHS)
CAUSE = _named(_("Cause"), lambda failure: failure.cause, Cause.choices, ranked=True)
STORM = Dimension(_("Storm"), lambda failure: failure.storm or NO_STORM, storm_label, ranked=True)
DAMAGE = _named(_("Damage"), lambda failure: failure.damage, DamageKind.choices, ranked=True)
PART = _named(_("Part"), lambda failure: failure.part, Part.choices, ranked=True)
PRODUCT = _named(_("Product"), lambda failure: failure.product, Product.choices, ranked=True)
DIAMETER = Dimension(_("Nominal diameter"), lambda failure: failure.diameter_in, lambda inches: f"{inches:g} in")
SIZE = _named(_("Size class"), lambda failure: size_class(failure.diameter_in), SIZE_CLASSES)
AGE = Dimension(_("Age"), lambda failure: _band(failure.age_years, _AGES_YEARS), _age_label, _AGES_YEARS)
DEPTH = _banded(_("Water depth"), "water_depth_m", (0, 15, 30, 60, 120, 300))
SPILL = Dimension(_("Spill size"), _spill, _spill_label, ("none", *_SPILLS_M3, "unmeasured"))
BURIAL = _named(
    _("Burial afterwards"),
    _burial,
    {"buried": _("Buried"), "half_buried": _("Up to half exposed"), "exposed": _("More than half exposed")},
)
BEARING = _named(_("Bearing"), _axis, _AXES)
