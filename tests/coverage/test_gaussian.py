from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from refbelts import InputError, gaussian_interval
from refbelts._models import MODELS
from refbelts.coverage import (
    conservative_coverage_bound,
    gaussian_conditional_coverage,
    gaussian_coverage,
    gaussian_coverage_bound,
    gaussian_coverage_range,
)
from tests.support import literal, oracle
from tests.support.oracle import floats
from tests.support.strategies import decimals, levels, measurements


@pytest.mark.parametrize(
    ("method", "least", "theta"),
    [
        ("shortest", "0.85908732085805424", "2.6703554722378734"),  # at 2x₀
        ("conservative", "0.89977257225915770", "1.6448536269514727"),  # at Φ⁻¹(0.95)
    ],
)
def test_the_least_gaussian_coverage_at_90_percent_is_the_known_value(method, least, theta):
    infimum = gaussian_coverage_range(method=method, digits=17).infimum.to_dict()
    assert infimum == {"coverage": least, "theta": theta, "attained": True, "side": None}


@pytest.mark.parametrize(("method", "cl"), [("shortest", 0.4), ("roe-woodroofe-1999", 0.9)])
def test_the_supremum_is_a_peak_to_its_last_digit(method, cl):
    supremum = gaussian_coverage_range(method=method, cl=cl, digits=12).supremum
    theta, step = Fraction(supremum.to_dict()["theta"]), Fraction(1, 10**12)
    others = [theta - step, theta + step, *(Fraction(k, 4) for k in range(14))]
    peak, *rest = (gaussian_coverage(t, method=method, cl=cl, digits=35) for t in [theta, *others])
    assert all(value < peak for value in rest)
    assert float(supremum.coverage) == pytest.approx(float(peak), abs=1e-12)


@pytest.mark.parametrize(
    ("options", "least", "most"),
    [
        ({"method": "central", "cl": 0.95, "digits": 1}, 1, 1),  # a tie, which goes to even
        ({"method": "upper", "max_theta": 1000, "cl": 0.85, "digits": 1}, 0.9, 1),
        ({"method": "feldman-cousins", "cl": 0.3}, 0.3, 0.5),
        ({"max_theta": 0, "cl": 0.4, "digits": 2}, 0.62, 0.62),  # 1/(1 + ε) = 0.625
    ],
)
def test_gaussian_coverage_ranges_equal_their_closed_forms(options, least, most):
    result = gaussian_coverage_range(**options)
    assert (float(result.infimum.coverage), float(result.supremum.coverage)) == (least, most)


@given(decimals(0.001, 9), decimals(0.01, 0.999), st.sampled_from(["feldman-cousins", "central"]))
def test_classical_coverage_equals_cl(theta, cl, method):
    with oracle.precision(300):
        value = gaussian_coverage(theta, cl=cl, method=method, digits=40)
        assert oracle.is_rounded(value, oracle.ball(cl), 40)


@given(measurements, levels)
def test_conditional_coverage_of_shortest_equals_cl(x, cl):
    with oracle.precision(300):
        assert oracle.is_rounded(
            gaussian_conditional_coverage(x, cl=cl, digits=50), oracle.ball(cl), 50
        )


def test_conditional_coverage_of_the_classical_methods_is_low_after_a_low_x():
    _, upper = floats(gaussian_interval(-2, method="feldman-cousins"))
    expected = 1 - literal.normal_cdf(-2 - upper) / literal.normal_cdf(-2)
    assert float(gaussian_conditional_coverage(-2, method="feldman-cousins")) == pytest.approx(
        expected
    )
    assert gaussian_conditional_coverage(-2, method="central") == 0


@settings(max_examples=12)
@given(decimals(0, 6), decimals(0.2, 0.999))
def test_the_appendix_bounds_hold(theta, cl):
    assert gaussian_coverage(theta, cl=cl) > gaussian_coverage_bound(cl=cl)
    assert gaussian_coverage(theta, cl=cl, method="conservative") == conservative_coverage_bound(
        theta, cl=cl
    )
    with oracle.precision(200):
        assert oracle.is_rounded(
            gaussian_coverage_bound(cl=cl), oracle.ball(cl) / (arb(2) - oracle.ball(cl)), 20
        )


def test_far_from_zero_the_coverage_rounds_as_a_value_just_below_cl():
    assert float(gaussian_coverage(1000, cl=0.95, digits=1)) == 0.9


def test_a_seeded_simulation_agrees():
    xs = np.arange(-2, 7.01, 0.1)
    lower, upper = np.array([floats(gaussian_interval(x, digits=6)) for x in xs]).T
    draws = np.random.default_rng(2).normal(2.5, 1, 200_000)
    covered = (np.interp(draws, xs, lower) <= 2.5) & (np.interp(draws, xs, upper) >= 2.5)
    assert float(gaussian_coverage(2.5)) == pytest.approx(covered.mean(), abs=0.003)


def test_a_range_past_the_limit_is_refused():
    with pytest.raises(InputError, match="1e-7 or more"):
        gaussian_coverage_range(method="roe-woodroofe-1999", alpha="1e-8")


@pytest.mark.parametrize("method", MODELS["gaussian"].methods)
@pytest.mark.parametrize("x", [0, 1000])
def test_conditional_coverage_at_or_just_above_a_tie_rounds_up(method, x):
    assert gaussian_conditional_coverage(x, cl=0.95, method=method, digits=1) == 1


def test_conditional_coverage_is_right_for_an_interval_too_narrow_to_subtract_tails():
    options = {"cl": 0.5, "method": "feldman-cousins"}
    with oracle.precision(300):
        width = oracle.ball(gaussian_interval(-1000, digits=40, **options).upper)
        density = arb(-500_000).exp() / (2 * arb.pi()).sqrt() / oracle.normal_cdf(-1000)
        assert oracle.is_rounded(
            gaussian_conditional_coverage(-1000, **options), width * density, 20
        )


def test_a_raised_end_that_meets_the_belt_exactly_at_x0_changes_no_extreme():
    raised = gaussian_coverage_range(cl=0.75, upper_cl=0.8, method="conservative", digits=8)
    assert raised.infimum == gaussian_coverage_range(cl=0.75, digits=8).infimum
