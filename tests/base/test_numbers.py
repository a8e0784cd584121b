from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refbelts import InputError, gaussian_interval, poisson_interval
from refbelts._base.numbers import Reading, parse_number, readings


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1D-3", "1/1000"),
        ("−1.5", "-3/2"),
        ("–2.5e−1", "-1/4"),
        ("１２．５", "25/2"),
        (" +.5 ", "1/2"),
        ("5.", "5"),
        ("-9/10", "-9/10"),
    ],
)
def test_an_argument_a_cell_and_an_answer_are_read_alike(text, value):
    [cell] = readings(text)
    assert Fraction(cell.text) == Fraction(parse_number(text, fortran=True)) == Fraction(value)
    assert gaussian_interval(text) == gaussian_interval(Fraction(value))


@pytest.mark.parametrize(
    "text", ["", ".", "e5", "1e", "1e1.5", "10²", "1_000", "٣", "0x10", "--1", "1/2/3", "3C273"]
)
def test_no_option_reads_what_is_not_a_number(text):
    assert parse_number(text, decimal_fractions=True, fortran=True) is None
    assert readings(text) == []


@pytest.mark.parametrize(
    ("text", "option", "standard"),
    [
        ("0.23-100", "fortran", "0.23e-100"),
        ("2Q1", "fortran", "2e1"),
        ("1.5 / −2e3", "decimal_fractions", "1.5/-2e3"),
    ],
)
def test_a_form_that_could_be_a_name_or_a_range_needs_its_option(text, option, standard):
    assert parse_number(text, **{option: True}) == standard
    assert parse_number(text) is None
    assert readings(text) == []


def test_a_separator_before_three_digits_has_two_readings():
    assert readings("1,234") == [Reading("1234", None, ","), Reading("1.234", ",", None)]
    assert readings("1'234.5") == [Reading("1234.5", ".", "'")]
    assert readings("0,234") == [Reading("0.234", ",", None)]
    assert parse_number("1,234") is None


def test_infinity_and_nan_have_one_spelling():
    texts = "Infinity", "+inf", "∞", "−INF", "-NaN"
    assert list(map(parse_number, texts)) == ["inf", "inf", "inf", "-inf", "nan"]


@given(st.text("0123456789+-.eE", max_size=7))
def test_plain_decimals_are_those_that_python_reads(text):
    try:
        expected = float(text)
    except ValueError:
        assert parse_number(text) is None
    else:
        assert float(Decimal(parse_number(text))) == expected


@pytest.mark.parametrize("unit", ["1", ",000", ".", " ", "1/"])
def test_a_million_characters_that_are_no_number_are_refused(unit):
    text = "1" + unit * (10**6 // len(unit)) + "x"
    assert parse_number(text, decimal_fractions=True, fortran=True) is None
    assert readings(text) == []


def test_a_level_that_is_too_long_is_not_called_malformed_for_the_words_in_it():
    with pytest.raises(InputError, match="is too long"):
        poisson_interval(0, cl="is not" + "9" * 30_000)
