"""The made-up fields and assets of the large fleet: plausible, complete, and each with values of its own."""

import math
from collections.abc import Iterator
from datetime import date, timedelta
from random import Random
from typing import Any

from assets import models
from assets.models.asset import Consequence

DIAMETERS_M = (0.1683, 0.2191, 0.2731, 0.3239, 0.4064, 0.508, 0.6096, 0.762, 0.9144)
GRADES = {"X52": (359e6, 455e6), "X60": (414e6, 517e6), "X65": (448e6, 531e6)}
CONTENTS_KG_M3 = {"oil": 870, "gas": 60, "oil_and_gas": 500}
METRES_A_DEGREE = 111_200
WATER_KG_M3 = 1025


class Maker:
    def __init__(self, random: Random) -> None:
        self.random = random
        self.between = random.uniform

    def field(self, name: str) -> models.Field:
        return models.Field(
            name=name, water_density_kg_m3=WATER_KG_M3, required_safety_factor=1, minimum_specific_gravity=1.1
        )

    def soil(self, field: Any) -> models.Soil:
        values: dict[str, Any] = {"soil_type": "clay", "friction_coefficient": 0.2, "soil_unit_weight_n_m3": 17_000}
        values["undrained_shear_strength_pa"] = self.between(3000, 15_000)
        if self.random.random() < 0.4:
            values = {"soil_type": "sand", "friction_coefficient": 0.6, "friction_angle_deg": self.between(28, 36)}
        return models.Soil(field=field, name=field.name, submerged_unit_weight_n_m3=self.between(7000, 9500), **values)

    def design_storms(self, field: Any, depths_m: tuple[float, ...]) -> Iterator[models.DesignStorm]:
        for heading in (315, 0):
            height_m, period_s, current_m_s = self.between(7, 11), self.between(11.5, 14), self.between(0.3, 0.8)
            wind_m_s = self.between(25, 40)
            for depth_m in depths_m:
                local_m = min(height_m, 0.38 * depth_m)
                yield models.DesignStorm(
                    field=field, name=f"100 a, {heading}°", return_period_years=100, water_depth_m=depth_m,
                    significant_wave_height_m=local_m, wave_height_m=1.8 * local_m, peak_period_s=period_s,
                    peak_enhancement=2, wave_heading_deg=heading, spreading_sd_deg=25, current_speed_m_s=current_m_s,
                    current_reference_height_m=3, current_heading_deg=270, wind_speed_m_s=wind_m_s, tide_m=1.2,
                    current_profile=[
                        {"depth_m": 0, "speed_m_s": 2 * current_m_s}, {"depth_m": depth_m, "speed_m_s": current_m_s}
                    ],
                )  # fmt: skip

    def scatter(self, field: Any) -> Iterator[models.ScatterCell]:
        mean_m = self.between(0.8, 1.3)
        cells = [(0.5 + row, 3.5 + row + column) for row in range(6) for column in range(5)]
        weights = [math.exp(-height_m / mean_m) * self.between(0.5, 1) for height_m, _period in cells]
        for (height_m, period_s), weight in zip(cells, weights, strict=True):
            share = weight / sum(weights)
            yield models.ScatterCell(
                field=field, significant_wave_height_m=height_m, peak_period_s=period_s, probability=share
            )

    def wave_directions(self, field: Any) -> Iterator[models.WaveDirection]:
        weights = {heading: self.between(0.2, 1) for heading in range(0, 360, 45)}
        for heading, weight in weights.items():
            yield models.WaveDirection(field=field, heading_deg=heading, probability=weight / sum(weights.values()))

    def _asset(self, code: str, field: Any) -> dict[str, Any]:
        return {
            "code": code,
            "name": f"{field.name} {code}",
            "field": field,
            "operator": f"Operator {self.random.randrange(10)}",
            "status": "in_service",
            "installed_on": date(1990, 1, 1) + timedelta(self.random.randrange(9000)),
            "design_life_years": self.random.choice((40, 50, 60)),
            "consequence_class": self.random.choice(Consequence.values),
            "latitude_deg": self.between(26.5, 29),
            "longitude_deg": self.between(-96, -88.5),
        }

    def _pipe(self, product: str) -> dict[str, Any]:
        diameter_m, grade = self.random.choice(DIAMETERS_M), self.random.choice(list(GRADES))
        pressure_pa = self.between(4e6, 10e6)
        return {
            "outer_diameter_m": diameter_m,
            "wall_thickness_m": 0.008 + diameter_m * self.between(0.01, 0.025),
            "corrosion_allowance_m": 0.003,
            "steel_grade": grade,
            "smys_pa": GRADES[grade][0],
            "smts_pa": GRADES[grade][1],
            "coatings": [{"thickness_m": self.between(0.002, 0.005), "density_kg_m3": 1300}],
            "concrete_thickness_m": self.between(0.04, 0.13),
            "concrete_density_kg_m3": self.between(2400, 3100),
            "content_density_kg_m3": CONTENTS_KG_M3[product] * self.between(0.9, 1.1),
            "design_pressure_pa": 1.1 * pressure_pa,
            "operating_pressure_pa": pressure_pa,
            "temperature_c": self.between(15, 70),
        }

    def pipeline(self, number: int, field: Any) -> models.Pipeline:
        length_m = 500 + self.random.lognormvariate(7.6, 1)
        product = self.random.choice(list(CONTENTS_KG_M3))
        return models.Pipeline(**self._asset(f"PL-{number:05}", field), product=product, length_m=length_m)

    def route(self, line: Any) -> Iterator[models.RoutePoint]:
        bearing, reach_deg = self.between(0, math.tau), line.length_m / METRES_A_DEGREE
        north, east = math.cos(bearing), math.sin(bearing) / math.cos(math.radians(line.latitude_deg))
        for step in (0, 1):
            latitude, longitude = (
                line.latitude_deg + step * reach_deg * north,
                line.longitude_deg + step * reach_deg * east,
            )
            yield models.RoutePoint(pipeline=line, sequence=step + 1, latitude_deg=latitude, longitude_deg=longitude)

    def sections(self, line: Any, soil: Any, count: int) -> Iterator[models.Section]:
        pipe, depth_m, bearing = self._pipe(line.product), self.between(15, 200), self.between(0, 360)
        ends = [0, *(line.length_m * (step + self.between(-0.3, 0.3)) / count for step in range(1, count))]
        for start_m, end_m in zip(ends, [*ends[1:], line.length_m], strict=True):
            own = {key: pipe[key] * self.between(1, 1.1) for key in ("wall_thickness_m", "concrete_thickness_m")}
            yield models.Section(
                pipeline=line, kp_start_m=start_m, kp_end_m=end_m, **pipe | own, soil=soil, placement="offshore",
                cutback_m=0.35, joint_length_m=12.2, field_joint_density_kg_m3=1300,
                water_depth_m=depth_m * self.between(0.85, 1.15), bearing_deg=(bearing + self.between(-20, 20)) % 360,
                burial_depth_m=self.between(0.9, 2) if depth_m < 60 and self.random.random() < 0.5 else 0,
            )  # fmt: skip

    def platform(self, number: int, field: Any) -> models.Platform:
        depth_m, sway_m = self.between(25, 110), self.between(0.01, 0.03)
        return models.Platform(
            **self._asset(f"PF-{number:04}", field), platform_type="fixed", water_depth_m=depth_m,
            manned=self.random.random() < 0.2, platform_heading_deg=self.between(0, 360), reference_wave_height_m=7,
            sway_profile=[{"z_m": 10, "displacement_m": sway_m}, {"z_m": -depth_m, "displacement_m": 0.8 * sway_m}],
        )  # fmt: skip

    def riser(self, number: int, platform: Any, soil: Any) -> models.Riser:
        product = self.random.choice(list(CONTENTS_KG_M3))
        pipe = self._pipe(product)
        place = {"latitude_deg": platform.latitude_deg, "longitude_deg": platform.longitude_deg}
        return models.Riser(
            **self._asset(f"RS-{number:04}", platform.field) | place, **pipe, on_platform=platform, product=product,
            line_wall_thickness_m=pipe["wall_thickness_m"], installation_temperature_c=21, top_bend_z_m=7,
            bottom_bend_z_m=1 - platform.water_depth_m, batter_deg=self.between(6, 10), soil=soil, burial_depth_m=1,
            bend_radius_m=3 * pipe["outer_diameter_m"], loop_bearing_deg=self.between(0, 360), loop_turn="right",
            first_leg_m=self.between(30, 60), second_leg_m=self.between(40, 70), third_leg_m=self.between(40, 70),
            sn_curve="dnv_c203", weld_class="F1", scf=self.between(1, 1.3), design_fatigue_factor=10,
            minimum_wall_thickness_m=0.6 * pipe["wall_thickness_m"],
        )  # fmt: skip

    def clamps(self, riser: Any) -> Iterator[models.Clamp]:
        yield models.Clamp(riser=riser, kind="anchor", z_m=self.between(9, 10.5))
        z_m = self.between(-6, -4)
        while z_m > riser.bottom_bend_z_m + 4:
            yield models.Clamp(riser=riser, kind="guide", z_m=z_m)
            z_m -= self.between(9, 14)

    def stress_ranges(self, riser: Any, share: float) -> Iterator[models.StressRange]:
        """This share of the risers has stresses computed elsewhere."""
        for location in ("10", "20", "30") if self.random.random() < share else ():
            for case in range(1, 5):
                yield models.StressRange(
                    riser=riser, location=location, load_case=str(case), environment="seawater_cp",
                    stress_range_pa=case * self.between(2e6, 8e6), cycles=self.between(1e6, 3e6) / 6**case,
                )  # fmt: skip

    def spar(self, number: int, field: Any) -> models.Platform:
        draft_m = self.between(190, 205)
        return models.Platform(
            **self._asset(f"SP-{number:02}", field), platform_type="spar", spar_type="classic", manned=True,
            water_depth_m=self.between(600, 1600), platform_heading_deg=self.between(0, 360), draft_m=draft_m,
            deck_z_m=draft_m + 21, deck_half_width_m=27, fairlead_z_m=0.42 * draft_m, strakes=True,
            free_surface_inertia_m4=self.between(0, 200), drag_coefficient=0.9, inertia_coefficient=2,
            mooring_vertical_load_n=self.between(1.5e7, 2e7), mooring_surge_stiffness_n_m=self.between(4e5, 7e5),
            mooring_heave_stiffness_n_m=self.between(2e5, 3e5), heave_amplitude_m=self.between(1, 2),
        )  # fmt: skip

    @staticmethod
    def _hull_diameter_m(spar: Any) -> float:
        return spar.draft_m / 7

    def hull_sections(self, spar: Any) -> Iterator[models.HullSection]:
        diameter_m = self._hull_diameter_m(spar)
        yield models.HullSection(
            platform=spar, sequence=1, length_m=spar.deck_z_m, diameter_m=diameter_m, well_side_m=0
        )

    def weights(self, spar: Any) -> Iterator[models.Weight]:
        displaced_kg = WATER_KG_M3 * math.pi / 4 * self._hull_diameter_m(spar) ** 2 * spar.draft_m
        mass_kg, deck = displaced_kg - spar.mooring_vertical_load_n / 9.80665, self.between(0.1, 0.15)
        for name, share, z_m, radius_m in (
            ("deck", deck, spar.deck_z_m + 7, 16),
            ("hull steel", 0.2, spar.deck_z_m / 2, 63),
            ("ballast water", 0.7 - deck, 0.3 * spar.draft_m, 34),
            ("fixed ballast", 0.1, 3, 7),
        ):
            yield models.Weight(
                platform=spar, name=name, mass_kg=share * mass_kg, z_m=z_m, x_m=0, y_m=0, radius_of_gyration_m=radius_m
            )

    def wind_areas(self, spar: Any) -> Iterator[models.WindArea]:
        area_m2 = self.between(900, 1400)
        yield models.WindArea(
            platform=spar, name="deck", area_m2=area_m2, z_m=spar.deck_z_m + 12, shape_coefficient=1.5
        )

    def pile(self, spar: Any) -> models.AnchorPile:
        return models.AnchorPile(
            platform=spar, name="P1", outer_diameter_m=self.between(2.1, 3), wall_thickness_m=0.05,
            length_m=self.between(55, 70), padeye_depth_m=9, smys_pa=345e6,
        )  # fmt: skip

    def soil_layer(self, pile: Any) -> models.PileSoilLayer:
        return models.PileSoilLayer(
            pile=pile, sequence=1, kind="clay", thickness_m=80, submerged_unit_weight_n_m3=self.between(6000, 8000),
            undrained_shear_strength_pa=7000, bottom_undrained_shear_strength_pa=self.between(1.5e5, 2.2e5),
        )  # fmt: skip

    def compartments(self, spar: Any) -> Iterator[models.Compartment]:
        for level in range(4):
            bottom_m = spar.draft_m - 70 + 20 * level
            yield models.Compartment(
                platform=spar, name=f"Hard tank {level + 1}", bottom_z_m=bottom_m, top_z_m=bottom_m + 20,
                plan_area_m2=self.between(80, 120), x_m=8, y_m=0,
            )  # fmt: skip

    def mooring_lines(self, pile: Any) -> Iterator[models.MooringLine]:
        spar = pile.platform
        for number in range(9):
            yield models.MooringLine(
                platform=spar, number=number + 1, azimuth_deg=40 * number, pile=pile, fairlead_z_m=spar.fairlead_z_m,
                fairlead_radius_m=self._hull_diameter_m(spar) / 2, anchor_radius_m=1.8 * spar.water_depth_m,
                pretension_n=self.between(3.8e6, 4.2e6),
            )  # fmt: skip

    def segments(self, line: Any) -> Iterator[models.LineSegment]:
        spar = line.platform
        length_m = math.hypot(line.anchor_radius_m, spar.water_depth_m - spar.draft_m + spar.fairlead_z_m)
        for sequence, (kind, share) in enumerate((("studless", 0.28), ("spiral_strand", 0.66), ("studless", 0.06)), 1):
            yield models.LineSegment(
                line=line, sequence=sequence, kind=kind, length_m=share * length_m, diameter_m=0.13,
                breaking_load_n=self.between(1.4e7, 1.6e7), installed_on=spar.installed_on,
            )  # fmt: skip
