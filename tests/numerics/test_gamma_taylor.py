"""The Taylor steps are within their own bounds, before any rounding."""

import random

import pytest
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
            taylor_step(a, x, h, rng.choice([2, 30])), mass / oracle.gamma_density(a, x)
        )


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize(("a", "x"), [(1000, 301), (1, 701), (1202, 1201), (300, 601)])
def test_so_is_a_step_whose_roundings_grow_by_many_decades(monkeypatch, a, x, side):
    oracle.keep_guard_bits(monkeypatch, gamma_taylor)
    h = mpq(side * (x - 1), 4) - mpq(side, 7)
    with oracle.precision(1500):
        mass = (tails(a, x + h)[0] - tails(a, x)[0]) / oracle.gamma_density(a, x)
        assert oracle.holds(taylor_step(mpq(a), mpq(x), h, 10), mass)


@pytest.mark.parametrize("prec", [12, 30])
@pytest.mark.parametrize("offset", [-250, -60, -2, -1, 0, 50, 250])
def test_the_taylor_tail_holds_what_lies_beyond_its_last_step(monkeypatch, prec, offset):
    oracle.keep_guard_bits(monkeypatch, gamma_taylor)
    a, x = mpq(3000), mpq(3000 + offset)
    truth = tails(a, x)[offset >= -1] / oracle.gamma_density(a, x)
    assert oracle.holds(taylor_tail(a, Ball.of(x, prec)), truth)
