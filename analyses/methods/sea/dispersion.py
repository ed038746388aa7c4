"""The dispersion relation of linear waves."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analyses.methods.method import GRAVITY_M_S2


def relative_depth(deep_water_kd: ArrayLike) -> NDArray[np.float64]:
    """The kd that solves kd·tanh(kd) = y, where y = ω²·d/g is above zero.

    The start (Fenton and McKee 1990) is within 2 % everywhere, so three Newton steps reach rounding error.
    """
    y = np.asarray(deep_water_kd, dtype=np.float64)
    kd = y / np.tanh(y**0.75) ** (2 / 3)
    for _ in range(3):
        tanh = np.tanh(kd)
        kd = kd - (kd * tanh - y) / (tanh + kd * (1 - tanh**2))
    return kd


def wave_number(period_s: ArrayLike, depth_m: ArrayLike) -> NDArray[np.float64]:
    """The wave number k in rad/m, from ω² = g·k·tanh(kd). Period and depth are finite and above zero."""
    depth = np.asarray(depth_m, dtype=np.float64)
    omega = 2 * np.pi / np.asarray(period_s, dtype=np.float64)
    return relative_depth(omega**2 * depth / GRAVITY_M_S2) / depth
