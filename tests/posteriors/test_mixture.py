"""Mixtures of gamma densities: long polynomials, and the proof that there is only one peak."""

import random

import pytest
from flint import arb_poly, fmpq, fmpq_poly
from gmpy2 import fac, mpq, mpz

from refbelts._numerics.ball import Ball
from refbelts._posteriors import event_mixture
from refbelts._posteriors.event_mixture import Mixture
from tests.support import oracle


@pytest.fixture(autouse=True)
def _precision_and_patience(monkeypatch):
    # Near a double root, or with few bits, the proof would take seconds to give up.
    monkeypatch.setattr(event_mixture, "_MOST_OPERATIONS", 3000)
    with oracle.precision(400):
        yield


@pytest.mark.parametrize("prec", [3, 20])
def test_the_largest_terms_enclose_a_polynomial_over_a_wide_ball(prec):
    rng = random.Random(prec)
    for _ in range(150):
        sizes = rng.choices([0, 0, 1, 2, 9, 30, 90], k=rng.choice([1, 2, 9, 30]))
        exact = [rng.choice([0, 255, 255]) * mpq(2) ** -size for size in sizes]
        balls = [Ball.of(a, 300) for a in exact]
        # A coefficient that is known only by a bound still counts.
        balls[0] = rng.choice([balls[0], balls[0].symmetric_hull])
        theta = oracle.wide(rng, 2 ** rng.uniform(-9, 9), prec)
        assert theta.sign <= 0 or oracle.assert_encloses(
            lambda x, balls=balls: event_mixture._largest_terms(balls, x),
            lambda t, exact=exact: arb_poly(list(map(oracle.ball, exact)))(oracle.ball(t)),
            theta,
        )


@pytest.mark.parametrize("depth", range(18, 34))
def test_many_terms_that_are_each_negligible_are_all_in_the_radius(depth):
    # The coefficients have more bits than θ, so no rounding hides what is left out.
    small = mpq(255, 256) / 2**depth
    coefficients = [Ball.of(a, 300) for a in [1] + [small] * 62]
    ours = event_mixture._largest_terms(coefficients, Ball.of(1, 20))
    assert oracle.holds(ours, oracle.ball(1 + 62 * small))


@pytest.mark.parametrize("centre", [-3, 3, 900])
def test_a_long_polynomial_is_enclosed_at_and_near_zero(centre):
    coefficients = [Ball.of(3, 30)] * 300
    assert oracle.members(event_mixture._horner(coefficients, Ball.of(0, 30))) == [3, 3, 3]
    near_zero = Ball(mpz(centre), mpz(4), -12, 30)
    assert oracle.assert_encloses(
        lambda x: event_mixture._horner(coefficients, x),
        lambda t: arb_poly([3] * 300)(oracle.ball(t)),
        near_zero,
    )


def has_a_minimum(weights):
    """Whether the slope e^(−θ)·(P′ − P) turns from negative to positive, by its isolated roots."""
    terms = [mpq(w) / fac(m) for m, w in enumerate(weights)]
    polynomial = fmpq_poly([fmpq(int(a.numerator), int(a.denominator)) for a in terms])
    roots = (polynomial.derivative() - polynomial).complex_roots()
    # The slope ends negative, so its last change of sign is a peak and the one before a minimum.
    return sum(order % 2 for z, order in roots if z.imag.is_zero() and z.real > 0) > 1


def mixture(weights, prec=64):
    return Mixture([Ball.of(mpq(w) / fac(m), prec) for m, w in enumerate(weights)], prec)


def with_slope(roots):
    """Weights whose density has the slope −e^(−θ)·Π (θ − root)."""
    slope = fmpq_poly([-1])
    for root in roots:
        slope *= fmpq_poly([-fmpq(root), 1])
    polynomial = fmpq_poly([0])
    while slope != 0:
        polynomial, slope = polynomial - slope, slope.derivative()
    return [mpq(int(a.p), int(a.q)) * fac(m) for m, a in enumerate(polynomial.coeffs())]


def test_random_weights_are_mostly_proved_to_have_one_peak_if_they_do_and_never_otherwise():
    rng, answers = random.Random(1), {False: [], True: []}
    for _ in range(60):
        weights = [rng.choice([0, 1, 7, 9, 12, 40]) * mpq(rng.randint(90, 110)) for _ in range(8)]
        weights = [*weights[: rng.randint(1, 8)], rng.randint(1, 4000)]
        answers[has_a_minimum(weights)].append(mixture(weights).has_one_peak())
    assert len(answers[True]) > 10
    assert not any(answers[True])
    assert answers[False].count(False) < 3


@pytest.mark.parametrize("gap", ["1/3", "1/100", "1/1000000000000"])
@pytest.mark.parametrize("place", ["1/100000000000000000000000", "1/5000", "1/20", "1/2", "1"])
def test_a_minimum_is_never_missed_however_shallow_or_near_zero(place, gap):
    place, tried = fmpq(place), 0
    close = [place, place * (1 + fmpq(gap))]
    for others in ([], [-3], [place / 2], [place * (1 - fmpq(gap))], [-9, -2], [-1, place / 9]):
        weights = with_slope([*close, *others])
        if min(weights) >= 0:
            assert not mixture(weights).has_one_peak(), others
            tried += 1
    assert tried


@pytest.mark.parametrize("prec", [8, 12, 64])
def test_two_peaks_are_never_taken_for_one_at_any_precision(prec):
    rng = random.Random(prec)
    for weights in (
        [0, 9, 0, 0, 0, 0, 0, 9],
        [0, 1, 0, 0, 0, 0, 0, 0, 30],
        [10000, 9999, 10200],
        [10000, 10001, 9800, 13000],
        [1, *[0] * 11, mpq(1, 9)],
        [0, 0, 0, 5, *[0] * 20, 1],
    ):
        assert has_a_minimum(weights), weights
        for scale in (1, mpq(1, 2**60)):
            assert not mixture([w * scale for w in weights], prec).has_one_peak(), weights
        for wide in range(3):
            coefficients = [Ball.of(mpq(w) / fac(m), prec) for m, w in enumerate(weights)]
            coefficients[wide] = oracle.blurred(rng, coefficients[wide], 4)
            assert not Mixture(coefficients, prec).has_one_peak(), weights


def test_a_range_next_to_zero_is_not_passed_on_a_sign_that_is_unknown():
    # With a slope of 9999, the density has a minimum at θ = 0.0058.
    slope = Ball.of(9999, 64) + Ball.of(2500, 64).symmetric_hull
    wide = Mixture([Ball.of(10000, 64), slope, Ball.of(5100, 64)], 64)
    start = wide._monotonic_up_to(Ball.of(3, 64), [Ball.of(10200, 64)])
    assert start is None or start < mpq(58, 10000)


def test_a_proof_that_runs_out_of_operations_says_no(monkeypatch):
    weights = [1, 9, 8, 9, 1]
    assert mixture(weights).has_one_peak()
    monkeypatch.setattr(event_mixture, "_MOST_OPERATIONS", 15)
    assert not mixture(weights).has_one_peak()
