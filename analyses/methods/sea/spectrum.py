"""The wave spectrum."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def jonswap_shape(frequency_ratio: ArrayLike, peak_enhancement: ArrayLike = 1.0) -> NDArray[np.float64]:
    """The JONSWAP spectrum without its scale, at x = f/f_p: S(f) = H_s²·T_p·shape, and S(ω) = H_s²·shape/ω_p.

    shape = (5/16)·x⁻⁵·exp(−1.25·x⁻⁴)·(1 − 0.287·ln γ)·γ^exp(−½·((x − 1)/b)²), with b = 0.07 up to the peak and
    0.09 beyond. γ = 1 is the Bretschneider spectrum; the form is meant for γ from 1 to 7.
    """
    x = np.asarray(frequency_ratio, dtype=np.float64)
    gamma = np.asarray(peak_enhancement, dtype=np.float64)
    peak = np.exp(np.log(gamma) * np.exp(-0.5 * ((x - 1) / np.where(x <= 1, 0.07, 0.09)) ** 2))
    return 5 / 16 * x**-5 * np.exp(-1.25 * x**-4) * (1 - 0.287 * np.log(gamma)) * peak
