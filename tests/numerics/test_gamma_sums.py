"""The direct sums are within their own bounds, before any rounding."""

import random

import pytest
from flint import arb
from gmpy2 import mpq

from refbelts._numerics import gamma_sums
from refbelts._numerics.ball import Ball
from refbelts._numerics.gamma_sums import ascending_sum, descending_sum, poisson_run_sum
from tests.support import oracle
from tests.support.oracle import gamma_tails as tails


@pytest.fixture(autouse=True)
def _precision():
    with oracle.precision(300):
        yield


def test_the_gamma_sums_are_within_their_error_bounds(monkeypatch):
    oracle.keep_guard_bits(monkeypatch, gamma_sums)
    rng, descended = random.Random(2), 0
    for _ in range(200):
        a, prec = (
            mpq(int(10 ** rng.uniform(0, 3)), rng.choice([1, 1, 2, 7])),
            rng.choice([4, 8, 16, 40]),
        )
        x = Ball.of(float(a) * 10 ** rng.gauss(0, rng.choice([0.02, 0.4])), prec).mid
        at = x.exact_mid()
        below, above = (tail / oracle.gamma_pdf(a, at) for tail in tails(a, at))
        if at < a + 40:
            assert oracle.holds(ascending_sum(a, x), below)
        if at >= a - 1 and (ratio := descending_sum(a, x)):
            assert oracle.holds(ratio, above)
            descended += 1
    assert descended > 50


@pytest.mark.parametrize("x", [2.0**-100, 2.0**-29, 0.75, 20, 21, 22, 25, 2**40])
@pytest.mark.parametrize("a", ["1e-30", "1/1000", "1/2", "2", "5/2"])
def test_gamma_sums_that_end_at_once_are_within_their_error_bounds(monkeypatch, a, x):
    oracle.keep_guard_bits(monkeypatch, gamma_sums)
    a, x = mpq(a), mpq(x)
    below, above = (tail / oracle.gamma_pdf(a, x) for tail in tails(a, x))
    if x < 30:
        assert oracle.holds(ascending_sum(a, Ball.of(x, 5)), below)
    if x > 1 and (ratio := descending_sum(a, Ball.of(x, 5))):
        assert oracle.holds(ratio, above)


@pytest.mark.parametrize("a", [mpq(1, 1000), mpq(1, 3), mpq(1, 2)], ids=str)
def test_long_gamma_sums_of_a_small_shape_are_within_their_error_bounds(monkeypatch, a):
    oracle.keep_guard_bits(monkeypatch, gamma_sums)
    with oracle.precision(1200):
        for x in (mpq(3, 4), *map(mpq, range(300, 320))):
            ours = (ascending_sum if x < 1 else descending_sum)(a, Ball.of(x, 400))
            assert oracle.holds(ours, tails(a, x)[x > 1] / oracle.gamma_pdf(a, x))


def test_a_run_of_poisson_terms_is_within_its_bound(monkeypatch):
    oracle.keep_guard_bits(monkeypatch, gamma_sums)
    rng = random.Random(3)
    for _ in range(60):
        mean = Ball.of(10 ** rng.uniform(-2, 3), rng.choice([4, 8, 30])).mid
        at = mean.exact_mid()
        first = max(int(at) + rng.randint(-40, 10), 0)
        last = first + rng.choice([0, 1, 2, rng.randint(3, 60)])
        anchor = min(max(int(at), first), last)
        terms = [oracle.ball(at) ** k / arb.fac_ui(k) for k in range(first, last + 1)]
        truth = sum(terms) / terms[anchor - first]
        assert oracle.holds(poisson_run_sum(first, anchor, last, mean), truth)
