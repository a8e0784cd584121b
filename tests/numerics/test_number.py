"""A result's numbers work with NumPy and with format specifications."""

import math

import mpmath
import numpy as np
import pytest

from refbelts import InputError, poisson_interval, special
from refbelts._numerics.rounding import Rounded

UPPER = poisson_interval(0).upper
LN_10 = math.log(10)


@pytest.mark.parametrize(
    "function",
    [np.log10, np.log, np.exp, np.sqrt, np.isfinite, np.isnan, np.rint, np.round, np.arctan],
)
def test_a_numpy_function_of_a_result_is_that_of_its_double(function):
    assert float(function(UPPER)) == pytest.approx(float(function(LN_10)), rel=1e-15)


def test_numpy_takes_the_log_of_a_list_of_results():
    assert list(np.log10([UPPER, UPPER])) == pytest.approx([math.log10(LN_10)] * 2)


def test_arithmetic_with_an_array_keeps_the_callers_precision():
    with mpmath.workdps(20):
        [product] = np.array([2]) * UPPER
        assert abs(product - mpmath.log(100)) < 1e-19


def test_a_number_too_small_for_a_double_has_a_log_and_is_never_taken_for_zero():
    tiny = special.normal_cdf(-50)
    assert np.log10(tiny) == pytest.approx(float(mpmath.log10(mpmath.ncdf(-50))), rel=1e-15)
    assert np.log(tiny) == pytest.approx(float(mpmath.log(mpmath.ncdf(-50))), rel=1e-15)
    with pytest.raises(InputError, match="beyond the range of doubles"):
        np.cbrt(tiny)


@pytest.mark.parametrize(
    "spec",
    ["#.3g", "#.1g", "#.0f", "+#8.0f", "#08.0f", "*^#9.0f", "#<#6.0f", "#,.0f", "#.0%", "#.4f"],
)
@pytest.mark.parametrize("coefficient", [2_302_585, -2_000_000])
def test_the_alternate_format_is_that_of_a_float(coefficient, spec):
    assert format(Rounded(coefficient, -6).to_mpf(), spec) == format(coefficient / 10**6, spec)


def test_the_alternate_format_shows_no_digit_that_is_not_known():
    assert format(poisson_interval(0, digits=2).upper, "#.5g") == "2.3"
