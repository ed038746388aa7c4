"""What findings, repairs and storms do to the life of a riser."""

import pytest
from pytest import approx

from analyses.assessing import assess, load_facts
from analyses.methods import calculate
from assets.models import (
    Finding,
    Riser,
    RiserStorm,
)
from integrity.reports.words import worded
from tests.analyses.checks.risers.example import FOOT, STORM, WELD, Seen, at, found, mend, modulus, rate, rerun, survey
from tests.builders import saved

pytestmark = pytest.mark.django_db


class TestWall:
    def test_a_thinner_wall_raises_the_stress_and_goes_on_thinning(self, riser, built, no_frames):
        found(riser, 8, "wall_reading", z_m=-26, wall_thickness_m=0.01805)
        seen, point = Seen(riser), built.outputs["locations"][FOOT]
        assert seen[FOOT]["current_wall_thickness_m"] == approx(0.01705)
        factors = [modulus(0.4064, 0.01905) / modulus(0.4064 - 2 * lost, 0.01905 - lost) for lost in (0, 0.001, 0.002)]
        start, middle, end = (rate(built, scf=point["scf"] * factor) for factor in factors)
        assert seen[FOOT]["damage"] == approx(16 * (start + 4 * middle + end) / 6, rel=1e-3)
        assert seen["guide_4"]["stress_factor"] == 1
        assert seen.life.outputs["remaining_life_years"] < 0.1 / end

    def test_the_wall_that_the_pressure_needs_ends_the_life_anywhere(self, riser, no_frames):
        found(riser, 16, "wall_reading", z_m=-8, wall_thickness_m=0.01105)
        seen, least_m = Seen(riser), 5e6 * 0.4064 / (2 * 0.5 * 415e6)
        assert (seen.life.verdict, seen.life.outputs["governed_by"]) == ("fail", "wall")
        assert seen.life.outputs["remaining_life_years"] == approx((0.01105 - least_m) / 0.0005)
        assert (seen.life.utilisation, seen.life.unmet) == (approx(35 / (16 + (0.01105 - least_m) / 0.0005)), ["life"])
        hoop = seen.run("riser_stress", "operation").outputs["checks"]["hoop"]["utilisation"]
        assert hoop == approx(least_m / 0.01105)

    @pytest.mark.parametrize(("location", "lost_m"), [("bend_3", 0.007), ("guide_1", 0.00105)])
    def test_a_reading_with_no_level_may_be_in_a_thicker_line(self, riser, location, lost_m):
        Riser.objects.filter(pk=riser.pk).update(line_wall_thickness_m=0.025)
        found(riser, 8, "wall_reading", location=location, wall_thickness_m=0.018)
        (assessed,) = assess(load_facts([riser.pk], at(16), only={"riser_stress"}), compute=False)
        assert assessed.entries[0].subject.cases[0].values["layout.corrosion_allowance_m"] == approx(lost_m)

    def test_a_sleeve_restores_the_wall_but_not_the_life(self, riser, no_frames):
        found(riser, 8, "wall_reading", z_m=-26, wall_thickness_m=0.016)
        before = Seen(riser, 12)[FOOT]
        mend(riser, 12, "sleeve")
        after = Seen(riser, 12)[FOOT]
        assert (after["stress_factor"], after["damage"]) == (approx(1), approx(before["damage"], rel=1e-4))


@pytest.mark.usefixtures("no_frames")
class TestWeld:
    @pytest.mark.parametrize(
        ("kind", "values", "changes"),
        [
            ("metal_loss", {"scf": 1.5, "defect_depth_m": 0.003}, {"scf": 1.5}),
            ("weld_flaw", {"scf": 1.3}, {"scf": 1.3}),
            ("weld_flaw", {"weld_class": "W1"}, {"class": "W1"}),
            ("weld_flaw", {"weld_class": "C"}, {}),
            ("anode_loss", {"loss_ratio": 0.95}, {"environment": "free_corrosion"}),
            ("anode_loss", {"loss_ratio": 0.5}, {}),
            ("cathodic_potential", {"potential_v": -0.7}, {"environment": "free_corrosion"}),
            ("cathodic_potential", {"potential_v": -1.0}, {}),
        ],
    )
    def test_it_counts_from_the_last_sound_survey_until_its_repair(self, riser, built, kind, values, changes):
        survey(riser, 4, kind)
        found(riser, 8, kind, z_m=-26, **values)
        mend(riser, 12, "replacement")
        curve = built.outputs["locations"][FOOT]["sn_curve"]
        worse = rate(built, **(changes if "scf" in changes else {"sn_curve": curve | changes}))
        seen = Seen(riser)
        assert seen[FOOT]["damage"] == approx(8 * rate(built) + 8 * worse)
        assert seen[FOOT]["annual_damage"] == approx(rate(built))
        assert "riser_finding_not_counted" not in seen.codes

    def test_a_flaw_that_was_never_looked_for_counts_from_installation(self, riser, built):
        found(riser, 12, "weld_flaw", location="Guide 5", scf=1.3)
        seen = Seen(riser)
        assert seen[FOOT]["damage"] == approx(16 * rate(built, scf=1.3))
        assert seen["bend_2"]["damage"] == approx(16 * rate(built, "bend_2"))

    def test_a_crack_shows_no_life_until_it_is_repaired(self, riser):
        found(riser, 8, "crack", z_m=-26)
        mend(riser, 16, "replacement")
        life = Seen(riser, 12).life
        assert (life.verdict, life.outputs, life.end_of_life_on) == ("not_assessable", {}, None)
        assert "fracture assessment" in worded(life.notes[0])
        assert Seen(riser).life.verdict == "pass"

    @pytest.mark.parametrize(
        ("kind", "values"),
        [("lost_clamp", {"z_m": -7.5}), ("weld_flaw", {"z_m": -26}), ("marine_growth", {}), ("wall_reading", {})],
    )
    def test_a_finding_that_cannot_be_applied_keeps_the_life_from_passing(self, riser, kind, values):
        Finding.objects.create(inspection=survey(riser, 8), kind=kind, **values)
        seen = Seen(riser)
        assert (seen.life.verdict, seen.codes) == ("not_assessable", ["riser_finding_not_counted"])


class TestFrame:
    def test_a_lost_clamp_does_damage_that_its_repair_does_not_give_back(self, riser, built):
        survey(riser, 4, "lost_clamp")
        found(riser, 8, "lost_clamp", z_m=-4.3)
        lost, sound = rerun(built, {-4: {"condition": "lost"}})["guide_1"], rate(built, "guide_1")
        assert lost > 10 * sound
        before = Seen(riser, 12)
        assert before["guide_1"]["annual_damage"] == approx(lost, rel=2e-3)
        assert "guide_2" in before.outcomes
        storms = before.run("riser_stress", "design storms")
        assert (storms.verdict, storms.unmet) == ("fail", ["viv_cross_flow"])
        mend(riser, 12, "clamp")
        after = Seen(riser)
        assert after["guide_1"]["damage"] == approx(8 * sound + 8 * lost, rel=2e-3)
        assert after["guide_1"]["annual_damage"] == approx(sound)
        assert after.run("riser_stress", "design storms").verdict == "pass"

    def test_a_lost_clamp_eases_its_own_place_only_from_the_day_it_was_found(self, riser, built):
        found(riser, 12, "lost_clamp", location=FOOT)
        lost = rerun(built, {-26: {"condition": "lost"}})[FOOT]
        assert lost < rate(built) / 10
        assert Seen(riser)[FOOT]["damage"] == approx(12 * rate(built) + 4 * lost, rel=1e-3)

    @pytest.mark.parametrize(("z_m", "measured"), [(8, {}), (-18, {"stiffness_n_m": 2e5})])
    def test_a_loose_clamp_holds_as_a_guide_or_by_its_measured_stiffness(self, riser, built, z_m, measured):
        found(riser, 12, "loose_clamp", z_m=z_m, **measured)
        loose, seen = rerun(built, {z_m: {"condition": "loose", **measured}}), Seen(riser)
        assert loose[FOOT] != approx(rate(built), rel=0.05)
        assert {name: seen[name]["annual_damage"] for name in loose} == approx(loose, rel=2e-3, abs=1e-15)

    def test_marine_growth_counts_until_it_is_cleaned(self, riser, built):
        survey(riser, 4, "marine_growth")
        found(riser, 8, "marine_growth", z_m=-12, length_m=13, thickness_m=0.1)
        mend(riser, 12, "cleaning")
        band = {"bottom_z_m": -12, "top_z_m": 1, "thickness_m": 0.1}
        grown, sound = rerun(built, layout={"marine_growth": [band]}, drag_coefficient=1.05), rate(built, "guide_2")
        assert grown["guide_2"] > 2 * sound
        assert Seen(riser)["guide_2"]["damage"] == approx(8 * sound + 8 * grown["guide_2"], rel=2e-3, abs=0)


@pytest.mark.usefixtures("no_frames")
class TestStorms:
    @pytest.mark.parametrize(("heading_deg", "tried"), [(200, [180]), (None, [180, 270])])
    def test_a_storm_takes_the_nearest_heading_or_else_the_worst(self, riser, built, heading_deg, tried):
        saved(RiserStorm(riser=riser, occurred_on=at(8), wave_heading_deg=heading_deg, current_speed_m_s=0.3, **STORM))
        point, sea = built.outputs["locations"][FOOT], dict(STORM, probability=1)
        inputs = {"duration_s": sea.pop("duration_s"), "scatter": [sea], **{key: point[key] for key in WELD}}
        damage = max(
            calculate("fatigue_spectral", inputs | {"transfer_function": each["transfer_function"]})["damage"]
            for each in point["transfer_functions"]
            if each["heading_deg"] in tried
        )
        seen = Seen(riser)
        assert seen[FOOT]["damage"] == approx(16 * rate(built) + damage)
        largest = seen.run("riser_stress", f"storm {at(8)}")
        assert (largest.inputs["wave_height_m"], len(largest.cases)) == (approx(1.86 * 6), 1 if heading_deg else 8)
        assert Seen(riser, 4)[FOOT]["storm_damage"] == 0

    def test_a_sea_that_the_scatter_covers_is_not_counted_twice(self, riser):
        saved(RiserStorm(riser=riser, occurred_on=at(8), **STORM | {"significant_wave_height_m": 4}))
        seen = Seen(riser)
        assert (seen[FOOT]["storm_damage"], seen.codes) == (0, ["riser_storm_in_scatter"])
        assert seen.run("riser_stress", f"storm {at(8)}").verdict == "not_assessable"
