"""The righting moment of a wall-sided hull."""

import math
from dataclasses import dataclass

from analyses.methods.spar.numerics import bisect


@dataclass(frozen=True)
class RightingCurve:
    """The wall-sided righting moment of a hull whose G lies `eccentricity_m` to one side of B. Angles in radians."""

    weight_n: float
    gm_m: float
    bm_m: float
    eccentricity_m: float
    limit: float

    def moment_nm(self, angle: float) -> float:
        lever = (self.gm_m + self.bm_m * math.tan(angle) ** 2 / 2) * math.sin(angle)
        return self.weight_n * (lever - self.eccentricity_m * math.cos(angle))

    def area_nm(self) -> float:
        cos, sin = math.cos(self.limit), math.sin(self.limit)
        lever = self.gm_m * (1 - cos) + self.bm_m * (1 - cos) ** 2 / (2 * cos)
        return self.weight_n * (lever - self.eccentricity_m * sin)

    def balance_deg(self, heeling_moment_nm: float) -> float | None:
        if self.gm_m <= 0 or self.moment_nm(self.limit) < heeling_moment_nm:
            return None
        return math.degrees(bisect(lambda angle: self.moment_nm(angle) - heeling_moment_nm, 0.0, self.limit))
