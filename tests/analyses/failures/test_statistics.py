from datetime import date

import pytest
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import poisson

from analyses.failures import Selection, failure_statistics
from analyses.failures.classes import nominal_inches
from analyses.failures.rates import poisson_limits
from assets.models import (
    DamageRecord,
    DamageTally,
    Field,
    Pipeline,
    Platform,
    Profile,
    Riser,
    Section,
    ServiceChange,
    Storm,
    TallyCount,
)
from assets.units.display import using_units

DECADE = {"from_year": 2001, "to_year": 2010}
# 3,652 days, in years of 365.25.
TEN_YEARS = 3652 / 365.25


def damage(**values):
    return DamageRecord.objects.create(**values)


def line(code, **values):
    return Pipeline.objects.create(code=code, **{"length_m": 100_000, "installed_on": date(1990, 1, 1), **values})


def statistics(user=None, **filters):
    return failure_statistics(user, Selection(**filters))


def counts(name, **filters):
    return {row.code: row.total.failures for row in statistics(**filters).breakdowns[name].rows if row.total.failures}


def cells(name):
    table = statistics().cross_tables[name]
    return {
        (row.code, column.code): count
        for row, values in zip(table.rows, table.cells, strict=True)
        for column, count in zip(table.columns, values, strict=True)
        if count
    }


@pytest.mark.parametrize(
    ("count", "lower", "upper"), [(0, 0, 3.689), (1, 0.0253, 5.572), (10, 4.795, 18.39), (50, 37.11, 65.92)]
)
def test_limits_are_those_of_the_published_95_percent_table(count, lower, upper):
    assert poisson_limits(count) == pytest.approx((lower, upper), rel=1e-3)


@given(st.integers(1, 100_000))
def test_each_limit_leaves_two_and_a_half_percent_in_its_tail(count):
    lower, upper = poisson_limits(count)
    assert (poisson.sf(count - 1, lower), poisson.cdf(count, upper)) == pytest.approx((0.025, 0.025))


@pytest.mark.parametrize(
    ("metres", "inches"), [(0.2191, 8), (0.2032, 8), (0.1683, 6), (0.0635, 2.5), (0.0762, 3), (0.2718, 10), (0.508, 20)]
)
def test_outside_and_nominal_diameters_fall_in_one_size(metres, inches):
    assert nominal_inches(metres) == inches


@pytest.mark.django_db
class TestBreakdowns:
    def test_no_records_give_no_figures(self):
        found = statistics()
        assert (found.total.failures, found.total.cost_usd, found.rates.overall, found.tallies) == (0, None, None, [])
        assert not any(each.rows for each in (*found.breakdowns.values(), *found.cross_tables.values()))

    def test_a_record_with_nothing_known_is_unknown_everywhere(self):
        damage()
        for name, breakdown in statistics().breakdowns.items():
            expected = ("none", "No named storm") if name == "storm" else (None, "Unknown")
            assert [(row.code, row.label, row.total.failures) for row in breakdown.rows] == [(*expected, 1)]

    def test_a_group_counts_each_line_and_its_cost_once(self):
        damage(line_count=30, cost_usd=300_000, storm=Storm.objects.create(code="S"))
        damage(cause="unknown")
        total = statistics().total
        assert (total.records, total.failures, total.storm_failures) == (2, 31, 30)
        assert (total.cost_usd, total.records_with_cost, total.affected_length_m) == (300_000, 1, None)
        assert counts("cause") == counts("cause", cause="unknown") == {None: 31}

    def test_a_date_known_to_the_year_has_no_month(self):
        damage(occurred_on=date(2005, 1, 1), date_precision="year")
        damage(occurred_on=date(2005, 8, 1), date_precision="month")
        assert (counts("year"), counts("month")) == ({2005: 2}, {8: 1, None: 1})
        assert len(statistics().breakdowns["month"].rows) == 13

    def test_age_runs_from_the_hydrotest_and_leaves_out_platform_damage(self):
        asset = line("A")
        damage(asset=asset, occurred_on=date(2005, 6, 1))
        damage(asset=asset, occurred_on=date(2005, 6, 1), hydrotested_on=date(2003, 1, 1))
        damage(asset=asset, occurred_on=date(2005, 6, 1), cause="platform_damage")
        damage(asset=asset, occurred_on=date(1989, 6, 1))
        assert counts("age") == {0: 1, 11: 1, None: 1}

    def test_the_asset_fills_gaps_only_where_it_has_one_answer(self):
        asset = line("A", product="gas")
        for start, diameter, depth in ((0, 0.2191, 20), (1000, 0.508, 70)):
            Section.objects.create(
                pipeline=asset, kp_start_m=start, kp_end_m=start + 1000, outer_diameter_m=diameter, water_depth_m=depth
            )
        platform = Platform.objects.create(code="P", water_depth_m=130)
        damage(asset=Riser.objects.create(code="R", on_platform=platform, outer_diameter_m=0.1683, product="oil"))
        damage(asset=asset, kp_m=1500)
        damage(asset=asset)
        damage(asset=asset, kp_m=10, water_depth_m=0, product="water")
        assert counts("diameter") == {6: 1, 8: 1, 20: 1, None: 1}
        assert counts("size_class") == {"small": 1, "medium": 1, "large": 1, None: 1}
        assert counts("depth") == {0: 1, 60: 1, 120: 1, None: 1}
        assert counts("product") == {"gas": 2, "oil": 1, "water": 1}

    def test_an_unknown_spill_is_not_no_spill(self):
        for values in ({}, {"spill": False}, {"spill": True}, {"spill_volume_m3": 0}, {"spill_volume_m3": 10}):
            damage(product="oil", **values)
        assert cells("product_by_spill") == {
            ("oil", None): 1,
            ("oil", "none"): 2,
            ("oil", "unmeasured"): 1,
            ("oil", 10): 1,
        }

    def test_displaced_lines_are_sorted_by_their_axis(self):
        for bearing in (10, 190, 350, 100):
            damage(damage=["displacement", "leak"], bearing_deg=bearing, nominal_diameter_m=0.508)
        damage(damage=["leak"], bearing_deg=10, burial_after_ratio=0.4)
        assert cells("displaced") == {(20, "n_s"): 3, (20, "e_w"): 1}
        assert counts("damage") == {"leak": 5, "displacement": 4}
        assert counts("burial") == {"exposed": 1, None: 4}

    def test_each_filter_leaves_out_the_others_and_the_unknown(self):
        field, storm = Field.objects.create(name="F"), Storm.objects.create(code="S")
        asset = line("A", field=field)
        shared = {"storm": storm, "cause": "anchor", "part": "riser", "product": "gas", "offshore": True}
        damage(asset=asset, occurred_on=date(2005, 1, 1), line_count=7, **shared)
        damage()
        for name, value in {**shared, "field": field, "asset": asset, "from_year": 2005, "to_year": 2005}.items():
            assert statistics(**{name: value}).total.failures == 7, name
        assert statistics(from_year=2006).total.failures == statistics(offshore=False).total.failures == 0

    def test_examples_count_only_when_asked_for(self):
        example = line("X", is_example=True)
        damage(asset=example)
        assert (statistics().total.failures, statistics(**DECADE).rates.overall) == (0, None)
        assert statistics(asset=example).total.failures == 1

    def test_labels_follow_the_readers_units(self):
        damage(water_depth_m=10)
        with using_units("us"):
            assert statistics().breakdowns["depth"].rows[0].label == "Under 49.2\N{NO-BREAK SPACE}ft"


@pytest.mark.django_db
class TestRates:
    def test_only_failures_on_lines_of_known_exposure_count(self):
        known = line("A", product="gas")
        line("B", product="oil", length_m=300_000)
        line("PLAN", status="planned")
        for asset in (known, Riser.objects.create(code="R", of_pipeline=known)):
            damage(asset=asset, occurred_on=date(2005, 1, 1), cause="anchor")
        for asset in (None, line("C", installed_on=None), line("D", length_m=None), line("E", status="abandoned")):
            damage(asset=asset, occurred_on=date(2005, 1, 1))
        rates = statistics(**DECADE).rates
        assert (rates.lines, rates.lines_left_out, rates.failures_left_out) == (2, 3, 4)
        overall = rates.overall
        assert overall.exposure_km_years == pytest.approx(400 * TEN_YEARS)
        assert (overall.rate, overall.lower, overall.upper) == pytest.approx((0.5, 0.2422 / 4, 7.225 / 4), rel=1e-3)
        by_product = {row.code: row.rate.rate for row in rates.tables["product"].rows}
        assert by_product == pytest.approx({"gas": 2, "oil": 0}, rel=1e-3)
        for name in ("product", "size_class", "year"):
            rows = rates.tables[name].rows
            assert sum(row.rate.exposure_km_years for row in rows) == pytest.approx(overall.exposure_km_years)
            assert sum(row.rate.failures for row in rows) == 2

    def test_exposure_runs_from_installation_to_removal_or_abandonment(self):
        late = line("LATE", installed_on=date(2009, 1, 1))
        line("GONE", removed_on=date(2001, 12, 31), status="removed")
        ServiceChange.objects.create(asset=line("LEFT"), effective_on=date(2003, 12, 31), status="abandoned")
        damage(asset=late, occurred_on=date(2005, 1, 1))
        rates = statistics(**DECADE).rates
        assert rates.overall.exposure_km_years == pytest.approx(100 * (2 + 1 + 3), rel=1e-3)
        assert (rates.overall.failures, rates.failures_left_out) == (0, 1)

    def test_the_period_starts_with_the_first_record_whatever_the_filter(self):
        asset = line("A")
        assert statistics().rates.overall is None
        damage(asset=asset, occurred_on=date(2001, 6, 1), cause="anchor")
        damage(asset=asset, occurred_on=date(2009, 6, 1), cause="fishing")
        rates = statistics(cause="fishing", to_year=2010).rates
        assert (rates.began_on, rates.ended_on, rates.overall.failures) == (date(2001, 1, 1), date(2010, 12, 31), 1)

    def test_failures_on_lines_of_unknown_age_start_no_period_for_the_rest(self):
        line("A")
        damage(asset=line("B", installed_on=None), occurred_on=date(1995, 10, 1))
        assert statistics().rates.overall is None

    def test_a_filter_on_lines_narrows_the_exposure_but_not_the_period(self):
        for code, diameter_m, year in (("A", 0.1683, 2001), ("B", 0.508, 2009)):
            asset = line(code, assumed=["installed_on"] if code == "A" else [])
            Section.objects.create(pipeline=asset, kp_start_m=0, kp_end_m=100, outer_diameter_m=diameter_m)
            damage(asset=asset, occurred_on=date(year, 6, 1))
        found = statistics(size_class="large", to_year=2010)
        assert (found.total.failures, found.rates.overall.failures, found.rates.failures_left_out) == (1, 1, 0)
        assert found.rates.overall.exposure_km_years == pytest.approx(100 * TEN_YEARS)
        assert (found.rates.indicative, statistics().rates.indicative) == (False, True)

    def test_years_to_come_add_no_exposure(self):
        line("A")
        assert statistics(from_year=2001, to_year=2999).rates == statistics(from_year=2001).rates
        assert statistics(from_year=2999).rates.overall is None


@pytest.mark.django_db
class TestTallies:
    @pytest.fixture
    def tally(self):
        tally = DamageTally.objects.create(
            name="T",
            began_on=date(2001, 1, 1),
            ended_on=date(2010, 12, 31),
            exposed_length_m=1e6,
            exposed_line_count=50,
        )
        TallyCount.objects.create(tally=tally, name="Corrosion", failure_count=7)
        TallyCount.objects.create(tally=tally, name="Mud", failure_count=3, storm=Storm.objects.create(code="S"))
        return tally

    def test_a_tally_has_its_own_rate_and_joins_no_other_figure(self, tally):
        damage()
        found = statistics()
        (only,) = found.tallies
        assert (found.total.failures, only.failures, only.storm_failures) == (1, 10, 3)
        assert [row.by_storm for row in only.rows] == [[7, None], [None, 3]]
        assert (only.rate.rate, only.failures_per_100_lines) == pytest.approx((10 / TEN_YEARS, 20))

    def test_a_tally_is_never_cut_by_a_filter_that_it_cannot_answer(self, tally):
        assert statistics(from_year=2002).tallies == statistics(cause="corrosion").tallies == []
        assert statistics(**DECADE).tallies[0].failures == 10
        assert statistics(storm=Storm.objects.get()).tallies[0].failures == 3

    @pytest.mark.parametrize("values", [{"name": "Corrosion", "failure_count": 1}, {"name": "Empty"}])
    def test_a_repeated_or_empty_count_is_refused(self, tally, values):
        with pytest.raises(ValidationError):
            TallyCount(tally=tally, **values).full_clean()


@pytest.mark.django_db
def test_a_record_that_contradicts_itself_is_refused_by_column():
    asset, other = line("A"), Field.objects.create(name="Other")
    for column, values in {
        "line_count": {"line_count": 0},
        "spill": {"spill": False, "spill_volume_m3": 2},
        "field": {"asset": asset, "field": other},
        "occurred_on": {"occurred_on": date(2999, 1, 1)},
    }.items():
        with pytest.raises(ValidationError) as refusal:
            DamageRecord(**values).full_clean()
        assert list(refusal.value.message_dict) == [column]


@pytest.mark.django_db
def test_a_limited_user_counts_only_their_fields():
    mine, other = Field.objects.create(name="Mine"), Field.objects.create(name="Other")
    user = User.objects.create_user("limited")
    Profile.objects.create(user=user, limited=True).fields.add(mine)
    for field in (mine, other, None):
        damage(asset=line(str(field), field=field), occurred_on=date(2005, 1, 1))
        damage(field=field, occurred_on=date(2005, 1, 1))
        tally = DamageTally.objects.create(name=str(field), field=field)
        TallyCount.objects.create(tally=tally, name="All", failure_count=1)
    found = statistics(user)
    assert (found.total.failures, found.rates.lines, [each.name for each in found.tallies]) == (2, 1, ["Mine"])
    assert statistics(user, field=other).total.failures == 0


@pytest.mark.django_db
@pytest.mark.parametrize("size", [1, 12])
def test_the_number_of_queries_is_fixed(size, django_assert_num_queries):
    for number in map(str, range(size)):
        storm = Storm.objects.create(code=number)
        damage(asset=line(number), storm=storm, occurred_on=date(2005, 1, 1))
        TallyCount.objects.create(tally=DamageTally.objects.create(name=number), name="A", storm=storm, failure_count=1)
    with django_assert_num_queries(5):
        statistics()
