import math
from contextlib import suppress

import pytest
from django.core.exceptions import ValidationError
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from assets.units.display import editable_quantity, format_number, format_quantity, using_units
from assets.units.measures import _BY_SUFFIX, SYSTEMS, measure_of
from assets.units.pairs import format_pairs, parse_pairs
from assets.units.parsing import decimal_mark_in, parse_quantity, split_quantity

KEYS = ["wall_thickness_m", "central_pressure_pa", "ovality", *(f"any{suffix}" for suffix in _BY_SUFFIX)]
SIZES = st.floats(1e-6, 1e12) | st.floats(-1e12, -1e-6) | st.just(0.0)


# The factors are those of NIST Special Publication 811 (2008), appendix B, which gives seven figures.
@pytest.mark.parametrize(
    ("text", "key", "expected"),
    [
        ("20 in", "kp_m", 0.508),
        ('8 5/8"', "kp_m", 0.219075),
        ("8-5/8 pulg.", "kp_m", 0.219075),
        ("8⅝″", "kp_m", 0.219075),
        ("-1/2 in", "z_m", -0.0127),
        ("12,5 mm", "kp_m", 0.0125),
        ("1 250,5 pies", "kp_m", 381.1524),
        ("1,234,567.5 ft", "kp_m", 376_296.174),
        ("1.234.567,5mm", "kp_m", 1234.5675),
        ("0,250", "kp_m", 0.25),
        ("−1.5E3 M", "z_m", -1500),
        ("10 mil", "kp_m", 2.54e-4),
        ("1 nmi", "kp_m", 1852),
        ("82 kg/cm2", "smys_pa", 82 * 98_066.5),
        ("1 psig", "smys_pa", 6894.757),
        ("1 ksi", "smys_pa", 6.894757e6),
        ("1 psf", "smys_pa", 47.88026),
        ("902 mb", "smys_pa", 90_200),
        ("2 barg", "smys_pa", 2e5),
        ("1 nudo", "wind_m_s", 0.5144444),
        ("1 mph", "wind_m_s", 0.44704),
        ("1 pcf", "density_kg_m3", 16.01846),
        ("1 lb/ft", "mass_kg_m", 1.488164),
        ("1 lb/ft", "weight_n_m", 14.59390),
        ("1 lbf/ft3", "weight_n_m3", 157.0875),
        ("1 kip", "tension_n", 4448.222),
        ("1 kip", "mass_kg", 453.5924),
        ("1 tonf", "tension_n", 9806.65),
        ("1 kip·ft", "moment_nm", 1355.818),
        ("1 bbl", "volume_m3", 0.1589873),
        ("1 gpm", "flow_m3_s", 6.309020e-5),
        ("212 °F", "temperature_c", 100),
        ("-40ºF", "temperature_c", -40),
        ("300 K", "temperature_c", 26.85),
        ("-850 mV", "potential_v", -0.85),
        ("25 años", "life_years", 25),
    ],
)
def test_typed_quantities_agree_with_published_factors(text, key, expected):
    assert parse_quantity(text, key) == pytest.approx(expected, rel=5e-7)


@pytest.mark.parametrize(
    "text",
    [*("", "mm", "nan", "inf", "1e999", "5 psi", "1 mt", "1/0", "1,2,3", "12,34.5", "1..2", "5-6", "5' 6\"", "(5)")],
)
def test_what_is_no_length_is_refused(text):
    with pytest.raises(ValidationError):
        parse_quantity(text, "kp_m")


def test_a_minus_after_the_number_is_not_lost():
    with pytest.raises(ValidationError):
        parse_quantity("92.5-", "longitude_deg")


def test_a_mark_before_three_digits_is_read_only_as_the_readers_own():
    assert (
        parse_quantity("1.250", "kp_m", decimal_mark=".") == parse_quantity("1,250", "kp_m", decimal_mark=",") == 1.25
    )
    for text, mark in (("1,250", "."), ("1.250", ","), ("1.250", None)):
        with pytest.raises(ValidationError, match="two ways"):
            parse_quantity(text, "kp_m", decimal_mark=mark)


@given(st.integers(-(10**11), 10**11), st.integers(0, 5), st.sampled_from([".", ",", ".,", ",.", ". ", ",\u202f"]))
def test_a_number_reads_back_however_it_is_grouped(digits, places, marks):
    value, mark = digits / 10**places, marks[0]
    text = f"{value:,.{places}f}".translate({ord("."): mark, ord(","): marks[1:]})
    assert split_quantity(text, mark, certain=True) == (value, "")
    assert decimal_mark_in(text) in (mark, None)
    # With no mark stated it may be refused, and is never misread.
    with suppress(ValidationError):
        assert split_quantity(text, None) == (value, "")


@given(st.integers(0, 60), st.integers(1, 63), st.sampled_from([" ", "-"]), st.sampled_from(['"', " in", "pulg"]))
def test_fractions_of_an_inch(whole, top, joint, unit):
    assert parse_quantity(f"{whole}{joint}{top}/64{unit}", "kp_m") == pytest.approx((whole + top / 64) * 0.0254)


@given(st.text('0123456789.,/ -+eE⅝²min"', max_size=14), st.sampled_from(KEYS))
def test_any_text_gives_a_finite_number_or_a_message(text, key):
    with suppress(ValidationError):
        assert math.isfinite(parse_quantity(text, key))


@given(SIZES)
def test_every_unit_converts_there_and_back(value):
    for key in KEYS:
        measure = measure_of(key)
        for symbol in measure.units:
            typed = f"{measure.from_si(value, symbol):.13e} {symbol}"
            assert parse_quantity(typed, key) == pytest.approx(value, rel=1e-11, abs=1e-10 * key.endswith("_c"))


@given(SIZES, st.sampled_from(SYSTEMS), st.sampled_from([("en", "."), ("es", ","), ("es-mx", ".")]))
def test_what_a_form_shows_reads_back(value, system, locale):
    with using_units(system), translation.override(locale[0]):
        for key in KEYS:
            read = parse_quantity(editable_quantity(key, value), key, decimal_mark=locale[1])
            assert read == pytest.approx(value, rel=1e-5, abs=1e-4 * key.endswith("_c"))


def test_each_system_shows_the_trades_units():
    shown = []
    for system in SYSTEMS:
        with using_units(system):
            shown.append([format_quantity(*pair) for pair in (("wall_thickness_m", 0.0127), ("smys_pa", 9_806_650))])
    assert [" ".join(" ".join(row).split()) for row in shown] == [
        "12.7 mm 9.807 MPa",
        "0.5 in 1422 psi",
        "0.5 in 100 kgf/cm²",
    ]


def test_numbers_keep_their_whole_digits_and_follow_the_language():
    assert [format_number(each) for each in (123_456.7, -0.012346, 2e-7)] == ["123\xa0457", "−0.01235", "2×10⁻⁷"]
    with translation.override("es"):
        assert format_number(1.25) == "1,25"


@given(st.lists(st.fixed_dictionaries({"z_m": SIZES, "density_kg_m3": SIZES}), max_size=4))
def test_pairs_read_back(pairs):
    keys = ("z_m", "density_kg_m3")
    assert parse_pairs(format_pairs(pairs, keys, lambda _key, value: repr(value)), keys, parse_quantity) == pairs
