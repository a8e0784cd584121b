import decimal
import math
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refbelts.validate._arithmetic import BINARY64
from refbelts.validate._judge import compare, errs_inward
from refbelts.validate._tolerance import Tolerance


def tolerance(rtol="1e-9", atol="0", doubles=True):
    return Tolerance(Decimal(rtol), Decimal(atol), BINARY64 if doubles else None)


def test_pass_or_fail_is_decided_far_below_a_doubles_last_place():
    exact = tolerance(doubles=False)
    assert compare("3.000000003", "3", exact).passed
    assert not compare("3.000000003" + "0" * 60 + "1", "3", exact).passed
    assert compare("1/3", "0." + "3" * 50, tolerance("1e-49", doubles=False)).digits == 49


decimals = st.builds("{}e{}".format, st.integers(-(10**25), 10**25), st.integers(-30, 5))


@given(decimals, st.integers(-2000, 2000), st.sampled_from(["0", "1e-12", "0.001"]))
def test_the_verdict_is_that_of_rational_arithmetic(true, parts, atol):
    with decimal.localcontext(prec=100):
        got = str(Decimal(true) * (1 + Decimal(parts) / 10**12))
    allowed = Fraction(atol) + abs(Fraction(true)) / 10**9
    with decimal.localcontext(prec=2, traps=[decimal.Inexact, decimal.FloatOperation]):
        found = compare(got, true, tolerance(atol=atol, doubles=False))
    assert found.passed == (abs(Fraction(got) - Fraction(true)) <= allowed)


@given(st.floats(1e-300, 1e300), st.integers(0, 40), st.sampled_from(["{!r}", "{:.17g}"]))
def test_a_printed_double_is_as_many_ulps_off_as_it_has_steps(true, steps, form):
    got = true + steps * math.ulp(true)
    expected = (Fraction(got) - Fraction(true)) / Fraction(math.ulp(true))
    assert compare(form.format(got), str(Decimal(true)), tolerance()).ulps == expected


def test_the_ulp_just_below_a_power_of_two_is_the_smaller_one():
    assert compare("0.9999999999999999", "0." + "9" * 30, tolerance()).ulps == 1


@pytest.mark.parametrize("got", ["−1.5", "-0.15D+1", "-15Q-1", "-0.15+001", "-3/2"])
def test_an_answer_may_be_written_as_any_input_may_or_as_fortran_prints_it(got):
    assert compare(got, "-1.5", tolerance(rtol="0")).passed


def test_digits_are_never_rounded_up():
    assert compare("1.0010000001", "1", tolerance()).digits == 2.99
    assert compare("-50", "1", tolerance()).digits == 0


@pytest.mark.parametrize(
    ("got", "atol", "passed"),
    [("0", 0, True), ("-0.0", 0, True), ("5e-324", 0, False), ("-1e-12", "1e-11", True)],
)
def test_a_true_zero_allows_only_atol(got, atol, passed):
    assert compare(got, "0", tolerance("0.5", atol)).passed == passed


@pytest.mark.parametrize(
    ("got", "true"), [("0", "1E-400"), ("1e-323", "1.1E-323"), ("inf", "1E+400")]
)
def test_only_a_double_code_may_underflow_or_overflow(got, true):
    found = compare(got, true, tolerance())
    assert (found.passed, found.digits) == (True, None)
    assert not compare(got, true, tolerance(doubles=False)).passed


@pytest.mark.parametrize(
    ("got", "true"), [("0", "1E-300"), ("0", "1E-310"), ("-inf", "1E+400"), ("inf", "1E+308")]
)
def test_a_value_that_doubles_can_hold_may_not_be_lost(got, true):
    assert not compare(got, true, tolerance()).passed


@pytest.mark.parametrize(
    "got", ["", "nan", "1_0", "0xA", "١٠", "10/0", "1e" + "9" * 30, "1e-" + "9" * 30]
)
def test_what_is_no_number_meets_no_tolerance(got):
    assert not compare(got, "10", tolerance("1e100", "1e100")).passed


@pytest.mark.parametrize(
    ("name", "got", "inward"),
    [
        ("lower", "2.1", True),
        ("lower", "1.9", False),
        ("upper", "1.9", True),
        ("upper", "2.1", False),
        ("upper", "1.9999999999999", False),
        ("coverage", "1.9", False),
    ],
)
def test_an_end_errs_inward_if_it_fails_and_shortens_the_interval(name, got, inward):
    assert errs_inward(name, compare(got, "2", tolerance())) == inward
