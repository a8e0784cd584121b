"""Unusual arguments that random ones miss. Each would let a slightly different bound go wrong."""

import math
from contextlib import suppress

import pytest
from gmpy2 import mpq, mpz

from refbelts._numerics import contour, positive, roots, symmetric, trapezoid
from refbelts._numerics.ball import Ball, Undecided, integer_bits
from refbelts._numerics.conditional import ConditionalCount
from refbelts._numerics.contour import Factor, contour_moments
from refbelts._numerics.elementary import log_gamma
from refbelts._numerics.gamma import gamma_pdf
from refbelts._numerics.gamma_sums import descending_sum, poisson_run_sum
from refbelts._numerics.gamma_taylor import taylor_step, taylor_tail
from refbelts._numerics.negative_binomial import sf_by_series
from refbelts._numerics.polynomial import Polynomial
from refbelts._numerics.power_sums import power_sums
from refbelts._numerics.precision import shared_precision
from tests.support import oracle


def ball(value, prec=64):
    return Ball.of(mpq(value), prec)


def contains(x, value):
    low, _, high = oracle.members(x)
    return low <= value <= high


@pytest.mark.parametrize("a", [mpq(1, 2), mpq(3, 2)])
def test_a_gamma_density_over_a_ball_about_zero_is_enclosed_or_undecided(a):
    x = ball("1/1024").symmetric_hull
    with suppress(Undecided), oracle.precision(100):
        assert oracle.holds(gamma_pdf(a, x), oracle.gamma_pdf(a, mpq(1, 1024)))


JUST_OUTSIDE = {
    "a long Taylor step downwards": lambda: taylor_step(mpq(100), mpq(100), mpq(-26), 64),
    "a descending sum at a fractional x": lambda: descending_sum(mpq(100), ball("98.5")),
    "a run above a fractional peak": lambda: poisson_run_sum(0, 30, 40, ball("20.5")),
    "powers of a negative number": lambda: power_sums([mpz(-1), mpz(9)], [1, 1], 8),
    "a convolution at a negative signal": lambda: ConditionalCount(1, mpq(2), 64).pmf(2, ball(-1)),
    "a Taylor tail of order 1": lambda: taylor_tail(mpq(1), ball(10**9)),
    "a path towards a pole": lambda: contour_moments(ball(0), [Factor(mpq(1024), ball("1/16"))], 9),
    "a slowly falling factor": lambda: contour_moments(ball(30), [Factor(mpq(3), ball("-1/2"))], 1),
    "log-gamma at its pole": lambda: log_gamma(mpq(0), 30),
}


@pytest.mark.parametrize("name", JUST_OUTSIDE)
def test_a_bound_declines_just_outside_its_domain(name):
    with pytest.raises(Undecided):
        JUST_OUTSIDE[name]()


def test_a_run_may_start_at_the_first_of_two_equal_peaks():
    # At the mean 2, p(1) = p(2) = 2·p(0).
    assert contains(poisson_run_sum(0, 1, 2, ball(2)), mpq(5, 2))


def test_the_conditional_distribution_is_decided_up_to_n():
    # With n = 1, b = 2 and θ = 1, the probabilities of 0 and 1 events are e^−1/3 and e^−1.
    count, theta = ConditionalCount(1, mpq(2), 64), ball(1)
    assert math.isclose(float(count.pmf(0, theta)), 1 / 3 / math.e)
    assert math.isclose(float(count.cdf(0, theta)), 1 / 3 / math.e)
    assert math.isclose(float(count.sf(1, theta)), 1 - 4 / 3 / math.e)
    assert count.sf(2, ball(0)).is_zero


def test_a_tilt_that_is_too_low_gives_no_other_coefficient(monkeypatch):
    monkeypatch.setattr(symmetric, "_tilt", lambda *_: mpq(1, 1000))
    for m in range(1, 30):
        with suppress(Undecided):
            assert contains(symmetric.symmetric_tilted([mpq(1)] * 64, m, 30), math.comb(64, m))


@pytest.mark.parametrize("length", [0.0, -0.5, 0.1])
def test_a_contour_declines_steps_that_do_not_advance_or_do_not_add_up_exactly(monkeypatch, length):
    lengths = iter([length] * 3)
    monkeypatch.setattr(contour, "_step_length", lambda *_: next(lengths))
    with pytest.raises(Undecided):
        contour_moments(ball(0), [Factor(mpq(1600), ball("-1/40"))], 9)


def test_the_trapezoidal_rule_declines_a_strip_of_negative_width(monkeypatch):
    monkeypatch.setattr(trapezoid, "_step_and_strip", lambda *_: (0.5, -2.0))
    with pytest.raises(Undecided):
        trapezoid.trapezoid_moments(ball(0), [Factor(mpq(1600), ball("-1/40"))], 30)


@pytest.mark.parametrize(("low", "high"), [("2.999", "4"), ("2", "3.001")])
def test_a_root_whose_ball_reaches_outside_the_bracket_is_declined(low, high):
    def blurred(x):
        return x - 3 + ball("0.01").symmetric_hull, ball(1)

    assert contains(roots.solve_with_derivative(blurred, ball(3), ball(2), ball(4)), 3)
    with pytest.raises(Undecided):
        roots.solve_with_derivative(blurred, ball(3), ball(low), ball(high))


def test_newtons_method_gives_no_root_below_zero():
    with pytest.raises(Undecided):
        roots.newton(lambda x: x + mpq(1, 1000), lambda x: ball(1), ball("1/128"), 40)


def test_a_running_product_keeps_its_bits_after_a_tiny_ratio():
    man, exp = positive.running_products([(1, 3**200), (1, 7)], 30)[-1]
    assert abs(man * mpq(2) ** exp * 7 * 3**200 - 1) < 2 * mpq(2) ** (2 - 30)


def test_horners_rule_keeps_its_bits_at_a_power_of_two():
    coefficient = (2**40 // 3, -40)
    total = positive.horner([coefficient] * 30, ball(1), 0, 39)
    assert contains(total, 30 * mpq(coefficient[0], 2**40))


def test_horners_rule_allows_for_the_roundings_of_its_coefficients():
    width, count, operations = 40, 100, 300
    total = positive.horner([(1 << width, -width)] * count, ball(1), operations, width)
    assert contains(total, count * (1 + mpq(2) ** (2 - width)) ** operations)


def test_a_series_whose_terms_first_grow_has_no_geometric_bound():
    assert sf_by_series(0, ball("1.1"), ball("0.5"), ball(1)) is None


@pytest.mark.parametrize(
    ("values", "m", "expected"), [([], 0, 1), ([], 1, 0), ([2, 3], -1, 0), ([2, 3], 3, 0)]
)
def test_a_symmetric_polynomial_outside_its_degrees_is_zero_or_one(values, m, expected):
    assert symmetric.symmetric_exact([mpq(value) for value in values], m) == expected


def test_a_negligible_polynomial_keeps_one_coefficient():
    trimmed = Polynomial([mpz(1), mpz(-1), mpz(1)], mpz(1000), 30).trimmed()
    assert len(trimmed.coefficients) == 1
    assert trimmed.error >= 1002


@pytest.mark.parametrize("value", ["1/3", "-1e200", "22e-250", "1e-305"])
def test_a_long_ball_converts_to_a_double(value):
    assert math.isclose(float(ball(value, 3000)), float(mpq(value)), rel_tol=1e-15)


def test_a_ball_beyond_the_range_of_doubles_converts_without_overflow():
    assert 1e300 < float(ball(3**2000)) < math.inf


def test_a_truncated_ball_is_short_and_near():
    short = ball("1/3", 300).truncated(20)
    assert short.man.bit_length() <= 20
    assert abs(short.exact_mid() * 3 - 1) < mpq(1, 2**19)


@pytest.mark.parametrize(("value", "bits"), [(1000, 10), ("2001/2", 10), ("1/1000", 0), ("0", 0)])
def test_integer_bits_counts_the_bits_before_the_point(value, bits):
    exact = value if isinstance(value, int) else mpq(value)
    assert integer_bits(exact) == integer_bits(ball(value)) == bits


def test_a_shared_precision_is_the_next_multiple_of_32():
    assert [shared_precision(bits) for bits in (1, 32, 33, 100)] == [32, 32, 64, 128]
