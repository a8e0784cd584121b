"""Sec. 6's own algorithm, written literally in doubles."""

import math
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refbelts import EventPosterior, event_interval
from tests.support.oracle import floats
from tests.support.strategies import decimals


def bisect(too_high, low, high):
    for _ in range(48):
        middle = (low + high) / 2
        low, high = (low, middle) if too_high(middle) else (middle, high)
    return low


def em_mode(r, b):
    if sum(r) <= b:
        return 0
    theta = len(r)
    for _ in range(20_000):
        theta, previous = sum(theta * x / (b + theta * x) for x in r), theta  # Eq. 18
        if previous - theta < 1e-14:
            break
    return theta


def paper_interval(r, b, cl):
    n, fact = len(r), math.factorial
    c = [sum(map(math.prod, combinations(r, m))) / math.comb(n, m) for m in range(n + 1)]  # Eq. 15
    weights = [c[m] * b ** (n - m) / fact(n - m) for m in range(n + 1)]

    def q(theta):  # Eq. 16
        return math.exp(-theta) * math.prod(b + theta * x for x in r) / fact(n) / sum(weights)

    def cumulative(a):  # Eq. 20
        inner = [sum(a**k / fact(k) for k in range(i + 1)) for i in range(n + 1)]
        return 1 - math.exp(-a) * sum(map(math.prod, zip(weights, inner, strict=True))) / sum(
            weights
        )

    z = bisect(lambda a: cumulative(a) > cl, 0, 100)
    if q(z) <= q(0):
        return 0, z
    mode = em_mode(r, b)

    def level_set(c):
        return bisect(lambda y: q(y) > c, 0, mode), bisect(lambda z: q(z) < c, mode, 100)

    def too_high(c):
        y, z = level_set(c)
        return cumulative(z) - cumulative(y) < cl

    return level_set(bisect(too_high, q(0), q(mode)))


@given(st.lists(decimals(0, 20, 1), max_size=5), decimals(0.13, 6.13, 2), decimals(0.3, 0.99))
def test_the_double_bisection_agrees_with_the_solver(ratios, b, cl):
    expected = paper_interval(list(map(float, ratios)), float(b), float(cl))
    assert floats(event_interval(ratios, b, cl=cl)) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("ratios", "b"), [([0.9] * 4, 3), ([0.2, 5, 11, 0.7], 3), ([1, 1.5], 2.5), ([3, 3], 8)]
)
def test_the_em_iteration_agrees_with_the_mode(ratios, b):
    # The first has a product below b and a sum above it; the last is the other way round.
    assert float(EventPosterior(ratios, b).mode()) == pytest.approx(em_mode(ratios, b), abs=1e-11)
