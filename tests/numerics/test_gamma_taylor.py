"""The Taylor steps are within their own bounds, before any rounding."""

import inspect
import random

import pytest
from flint import arb
from gmpy2 import mpq

from refbelts._numerics import gamma_taylor
from refbelts._numerics.ball import Ball
from refbelts._numerics.gamma_taylor import taylor_step, taylor_tail
from tests.support import oracle
from tests.support.oracle import gamma_tails as tails


@pytest.fixture(autouse=True)
def _precision():
    with oracle.precision(300):
        yield


def test_a_taylor_step_is_within_its_bound(monkeypatch):
    oracle.keep_guard_bits(monkeypatch, gamma_taylor)
    rng = random.Random(4)
    for _ in range(50):
        a = mpq(int(10 ** rng.uniform(0, 3)), rng.choice([1, 1, 2, 7]))
        x = rng.choice([max(a - 1, a / 2), a * mpq(rng.randint(30, 300), 100)])
        h = x / rng.choice([-4, 4]) / rng.choice([1, 1, 3, 1000])
        (below, above), (further, rest) = tails(a, x), tails(a, x + h)
        mass = further - below if x < a else above - rest
        assert oracle.holds(
            taylor_step(a, x, h, rng.choice([2, 30])), mass / oracle.gamma_pdf(a, x)
        )


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize(("a", "x"), [(1000, 301), (1, 701), (1202, 1201), (300, 601)])
def test_a_taylor_step_whose_roundings_grow_by_many_decades_is_within_its_bound(
    monkeypatch, a, x, side
):
    oracle.keep_guard_bits(monkeypatch, gamma_taylor)
    h = mpq(side * (x - 1), 4) - mpq(side, 7)
    with oracle.precision(1500):
        mass = (tails(a, x + h)[0] - tails(a, x)[0]) / oracle.gamma_pdf(a, x)
        assert oracle.holds(taylor_step(mpq(a), mpq(x), h, 10), mass)


@pytest.mark.parametrize("prec", [12, 30])
@pytest.mark.parametrize("offset", [-250, -60, -2, -1, 0, 50, 250])
def test_the_taylor_tail_covers_the_remainder_beyond_its_step(monkeypatch, prec, offset):
    oracle.keep_guard_bits(monkeypatch, gamma_taylor)
    a, x = mpq(3000), mpq(3000 + offset)
    truth = tails(a, x)[offset >= -1] / oracle.gamma_pdf(a, x)
    assert oracle.holds(taylor_tail(a, Ball.of(x, prec)), truth)


def worst_case(a, x, h, count, width):
    """The most units that `count` terms can be out by, if every rounding does its worst."""
    n, start, step = map(oracle.ball, (a - 1, x, h))
    # The coefficients of y^k in (x + hy) T′ = h (n − x − hy) T give each term from two others.
    near = [(n - start - k) * step / start / (k + 1) for k in range(count)]
    far = [-step * step / start / (k + 1) for k in range(count + 1)]
    terms = [arb(0), arb(1)]
    for k in range(count - 1):
        terms.append(near[k] * terms[-1] + far[k] * terms[-2])
    # What a unit in the k-th term adds to the integral, itself and through all later terms.
    influences = [arb(0), arb(0)]
    for k in range(count - 1, 0, -1):
        influences.append(arb(1) / (k + 1) + near[k] * influences[-1] + far[k + 1] * influences[-2])
    (below, above), (further, rest) = tails(a, x), tails(a, x + h)
    truth = (further - below if x < a else above - rest) / oracle.gamma_pdf(a, x) / step
    left_out = truth - sum(term / k for k, term in enumerate(terms[1:], 1))
    divisions = count - 1
    return sum(map(abs, influences)) + divisions + abs(left_out) * 2**width


def assert_covers_the_worst_case(monkeypatch, a, x, h, prec):
    seen = []

    def spy(man, rad, exp, prec):
        # Nothing that a step returns tells how many terms it took.
        seen.extend([int(rad), inspect.currentframe().f_back.f_locals["k"], -exp])
        return Ball(man, rad, exp, prec)

    monkeypatch.setattr(gamma_taylor, "Ball", spy)
    taylor_step(a, x, h, prec)
    error, count, width = seen
    with oracle.precision(3 * width + 100):
        assert worst_case(a, x, h, count, width) <= error, (a, x, h, prec)


@pytest.mark.parametrize("prec", [2, 300])
@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize(
    ("a", "x", "h"),
    [(1, 1200, 300), (1, 9000, 90), (300, 8, 2), (301, 300, 75), (1, 2, "1/2"), (2, 1, "1/999")],
)
def test_a_taylor_steps_radius_covers_its_worst_case(monkeypatch, a, x, h, side, prec):
    assert_covers_the_worst_case(monkeypatch, mpq(a), mpq(x), side * mpq(h), prec)


@pytest.mark.slow
def test_a_taylor_steps_radius_covers_a_wide_random_search(monkeypatch):
    rng = random.Random(5)
    for _ in range(1000):
        a = mpq(int(10 ** rng.uniform(0, 3.3)), rng.choice([1, 1, 2, 7]))
        anywhere = mpq(int(10 ** rng.uniform(0, 6.3)), 1000)
        x = rng.choice([max(a - 1, a / 2), a * mpq(rng.randint(30, 300), 100), anywhere, anywhere])
        h = x / rng.choice([-4, 4]) / rng.choice([1, 1, 1, 2, 10, 1000, 10**9])
        assert_covers_the_worst_case(monkeypatch, a, x, h, rng.choice([1, 2, 30, 200]))
