"""The S-N curves that an input can name."""

import math
from typing import Literal

import numpy as np
from pydantic import Field

from analyses.methods.fatigue.sn_curve import MPA, Curve
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import REQUIRED, Flag, Number, Positive, Schema

KSI_MPA = 6.894757
STEEL_MODULUS_PA = 2.034e11

WeldClass = Literal["B1", "B2", "C", "C1", "C2", "D", "E", "F", "F1", "F3", "G", "W1", "W2", "W3"]

# DNV-RP-C203 (2016): m₁; log a₁ in air and with cathodic protection; log a₂; log a in free corrosion; k; k when free.
_DNV_C203 = {
    "B1": (4, 15.117, 14.917, 17.146, 12.436, 0.0, 0.0),
    "B2": (4, 14.885, 14.685, 16.856, 12.262, 0.0, 0.0),
    "C": (3, 12.592, 12.192, 16.320, 12.115, 0.05, 0.15),
    "C1": (3, 12.449, 12.049, 16.081, 11.972, 0.10, 0.15),
    "C2": (3, 12.301, 11.901, 15.835, 11.824, 0.15, 0.15),
    "D": (3, 12.164, 11.764, 15.606, 11.687, 0.20, 0.20),
    "E": (3, 12.010, 11.610, 15.350, 11.533, 0.20, 0.20),
    "F": (3, 11.855, 11.455, 15.091, 11.378, 0.25, 0.25),
    "F1": (3, 11.699, 11.299, 14.832, 11.222, 0.25, 0.25),
    "F3": (3, 11.546, 11.146, 14.576, 11.068, 0.25, 0.25),
    "G": (3, 11.398, 10.998, 14.330, 10.921, 0.25, 0.25),
    "W1": (3, 11.261, 10.861, 14.101, 10.784, 0.25, 0.25),
    "W2": (3, 11.107, 10.707, 13.845, 10.630, 0.25, 0.25),
    "W3": (3, 10.970, 10.570, 13.617, 10.493, 0.25, 0.25),
}
# API RP 2A: the range in ksi at two million cycles, the slope, and the reference thickness in metres.
_API = {"api_x": (14.5, 4.38, 0.025), "api_x_prime": (11.4, 3.74, 0.016)}
# ASME VIII-2, appendix 5, carbon steel.
_ASME_CYCLES = (10, 20, 50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 2e4, 5e4, 1e5, 2e5, 5e5, 1e6)
_ASME_AMPLITUDES_KSI = (580, 410, 275, 205, 155, 105, 83, 64, 48, 38, 31, 23, 20, 16.5, 13.5, 12.5)

# Each curve's required keys, then its optional ones.
_KEYS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "api_x": ((), ("endurance_limit",)),
    "api_x_prime": ((), ("endurance_limit",)),
    "dnv_1977": ((), ()),
    "dnv_c203": (("environment",), ("weld_class",)),
    "asme_viii": ((), ()),
    "wohler": (("smts_pa", "endurance_limit_pa"), ("surface_factor", "notch_factor", "other_factor", "temperature_c")),
    "strain_life": (("smts_pa", "fracture_strain"), ("youngs_modulus_pa",)),
    "custom": (("m1", "log_a1"), ("m2", "knee_cycles")),
}

RISING_CURVE = Notice(
    "sn_curve_rises", _("The endurance limit, with its factors, must be below the strength at a thousand cycles.")
)

CURVE_CHOICES = {
    "api_x": _("API X"),
    "api_x_prime": _("API X′"),
    "dnv_1977": _("DNV 1977"),
    "dnv_c203": _("DNV-RP-C203"),
    "asme_viii": _("ASME VIII-2"),
    "wohler": _("Wöhler line"),
    "strain_life": _("Strain-life"),
    "custom": _("Custom curve"),
    "air": _("In air"),
    "seawater_cp": _("Seawater with cathodic protection"),
    "free_corrosion": _("Free corrosion"),
} | {name: name for name in _DNV_C203}

CURVES_UNCHECKED = (
    _("The DNV-RP-C203 and ASME VIII-2 curves have not been compared with their standards."),
    _("Nor have the thickness correction and the endurance limit of the API curves."),
)


class SnCurve(Schema):
    name: Literal["api_x", "api_x_prime", "dnv_1977", "dnv_c203", "asme_viii", "wohler", "strain_life", "custom"] = (
        Field(title=_("S-N curve"))
    )
    endurance_limit: Flag = Field(False, title=_("Apply the endurance limit"))
    weld_class: WeldClass | None = Field(None, alias="class", title=_("Weld class"))
    environment: Literal["air", "seawater_cp", "free_corrosion"] | None = Field(None, title=_("Environment"))
    smts_pa: Positive | None = Field(None, title=_("Tensile strength"))
    endurance_limit_pa: Positive | None = Field(None, title=_("Endurance limit, as an amplitude"))
    surface_factor: Positive = Field(1.0, title=_("Surface factor"))
    notch_factor: Positive = Field(1.0, title=_("Notch factor"))
    other_factor: Positive = Field(1.0, title=_("Factor for other effects"))
    temperature_c: Number = Field(20.0, gt=-273.15, le=550, title=_("Temperature"))
    fracture_strain: Positive | None = Field(None, title=_("Fracture strain"))
    youngs_modulus_pa: Positive = Field(STEEL_MODULUS_PA, title=_("Young's modulus"))
    m1: Positive | None = Field(None, le=100, title=_("First slope"))
    log_a1: Number | None = Field(None, ge=-300, le=300, title=_("Intercept log a of the first slope"))
    m2: Positive | None = Field(None, le=100, title=_("Second slope"))
    knee_cycles: Positive | None = Field(None, title=_("Cycles at the knee"))

    def check(self) -> None:
        super().check()
        if self.name == "dnv_c203" and self.weld_class is None:
            raise Refusal("class", REQUIRED())
        self.require(*_KEYS[self.name][0])
        if self.name == "custom" and (self.m2 is not None or self.knee_cycles is not None):
            self.require("m2", "knee_cycles")
        if self.name == "wohler":
            short_life, endurance = self._wohler_ranges_mpa()
            if endurance >= short_life:
                raise Refusal("endurance_limit_pa", RISING_CURVE())

    def unused(self) -> set[str]:
        required, optional = _KEYS[self.name]
        return set(type(self).model_fields) - {"name", *required, *optional}

    def curve(self) -> Curve:
        match self.name:
            case "api_x" | "api_x_prime":
                range_ksi, slope, reference_m = _API[self.name]
                log_a = math.log10(2e6) + slope * math.log10(range_ksi * KSI_MPA)
                limit = _range_at(2e8, slope, log_a) if self.endurance_limit else 0.0
                return Curve((limit,), (slope,), (log_a,), 0.25, reference_m)
            case "dnv_1977":
                return Curve((0.0,), (4.1,), (14.57,))
            case "dnv_c203":
                return self._dnv_c203()
            case "asme_viii":
                return Curve.through(_ASME_CYCLES, 2 * KSI_MPA * np.array(_ASME_AMPLITUDES_KSI), cut_off=False)
            case "wohler":
                return Curve.through((1e3, 1e6), self._wohler_ranges_mpa(), cut_off=True)
            case "strain_life":
                return self._strain_life()
        return self._custom()

    def _dnv_c203(self) -> Curve:
        assert self.weld_class is not None
        slope, air, protected, long_life, free, exponent, free_exponent = _DNV_C203[self.weld_class]
        if self.environment == "free_corrosion":
            return Curve((0.0,), (3.0,), (free,), free_exponent)
        log_a, knee_cycles = (air, 1e7) if self.environment == "air" else (protected, 1e6)
        return Curve((0.0, _range_at(knee_cycles, slope, log_a)), (5.0, float(slope)), (long_life, log_a), exponent)

    def _wohler_ranges_mpa(self) -> tuple[float, float]:
        """The ranges at a thousand and at a million cycles."""
        assert self.smts_pa is not None and self.endurance_limit_pa is not None
        heat = 1 - 0.0058 * max(self.temperature_c - 450, 0)
        factors = self.surface_factor * heat * self.other_factor / self.notch_factor
        return 1.8 * heat * self.smts_pa / MPA, 2 * factors * self.endurance_limit_pa / MPA

    def _strain_life(self) -> Curve:
        """Manson's universal slopes, in twenty chords a decade."""
        assert self.smts_pa is not None and self.fracture_strain is not None
        cycles = np.logspace(0, 12, 241)
        ranges_pa = 3.5 * self.smts_pa / cycles**0.12 + self.youngs_modulus_pa * (self.fracture_strain / cycles) ** 0.6
        return Curve.through(cycles, ranges_pa / MPA, cut_off=True)

    def _custom(self) -> Curve:
        assert self.m1 is not None and self.log_a1 is not None
        if self.m2 is None or self.knee_cycles is None:
            return Curve((0.0,), (self.m1,), (self.log_a1,))
        knee = _range_at(self.knee_cycles, self.m1, self.log_a1)
        log_a2 = math.log10(self.knee_cycles) + self.m2 * math.log10(knee)
        return Curve((0.0, knee), (self.m2, self.m1), (log_a2, self.log_a1))


def _range_at(cycles: float, slope: float, log_a: float) -> float:
    return 10 ** ((log_a - math.log10(cycles)) / slope)
