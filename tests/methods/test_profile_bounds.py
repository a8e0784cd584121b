"""The profile's ends, and the significances, hold Arb's values at few bits and on wide depths."""

import random
from itertools import product
from math import comb

import pytest
from flint import arb
from gmpy2 import mpq

from refbelts._data.counts import Bin, Counts
from refbelts._inputs.level import Level
from refbelts._methods import significance
from refbelts._methods.background_count import tails
from refbelts._methods.profile import _rise_derivative, _unit_rise, bounded, likelihood, unbounded
from refbelts._numerics.ball import Ball
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._numerics.rounding import BallWithTieBreaker
from tests.support import oracle

#: A count with a known background, or with a count off and its scale.
CASES = [
    *product((0, 1, 12), map(mpq, ("0", "1", "10/3"))),
    *product((0, 2, 12), map(mpq, ("0", "6", "17/2")), (mpq(1, 3), mpq(2))),
]


@pytest.fixture(autouse=True)
def _precision():
    with oracle.precision(300):
        yield


def observed(n, m, a=None):
    if a is None:
        return Counts.known(n, m)
    return Counts((Bin(mpq(n), mpq(1), m * a, a),), flat_background_prior=True)


def best(n, m, a=1):
    return n - a * m


def rise(theta, n, m, a=None):
    """W(θ)/2 by its definition, or infinity where some mean is impossible."""

    def part(k, mean):
        if not k:
            return arb("inf") if mean < -1e-60 else mean
        return mean - k + k * (k / mean).log() if mean > 0 else arb("inf")

    if a is None:
        return part(n, oracle.ball(theta + m))
    c = a * (n + m) - (1 + a) * theta
    off = (oracle.ball(c) + oracle.ball(c * c + 4 * a * (1 + a) * m * theta).sqrt()) / 2
    off /= oracle.ball(a * (1 + a))
    return part(n, oracle.ball(theta) + oracle.ball(a) * off) + part(m and oracle.ball(m), off)


def assert_end(end, side, target, case):
    """The depth passes the target between the ends of the ball, going outward."""
    inner, _, outer = oracle.members(Ball.of(end, 150) + Ball.of(1e-30, 9).symmetric_hull)[::side]
    assert (outer - best(*case)) * side > 0
    assert rise(outer, *case) > target
    assert (inner - best(*case)) * side < 0 or rise(inner, *case) < target


@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join(map(str, case)))
def test_the_ends_and_the_likelihood_ratio(case):
    rng, at_zero = random.Random(str(case)), rise(mpq(0), *case)
    for side, size in product((-1, 1), (mpq(1, 30), mpq(41, 3))):
        end = likelihood(observed(*case)).end(side, oracle.blurred(rng, Ball.of(size, 40), 8), 40)
        assert_end(end, side, oracle.ball(size), case)
    for level in (Level(mpq(1), mpq(1, 2)), Level(mpq(1, 100))):
        target = oracle.ball(Ball.of(level.tail(290), 290).exact_mid()).erfcinv() ** 2
        for side, end in zip((-1, 1), unbounded(observed(*case), level, 4), strict=True):
            assert_end(end, side, target, case)
        lower, upper = bounded(observed(*case), level, 4)
        assert_end(upper, 1, target + (at_zero if best(*case) < 0 else 0), case)
        if best(*case) > 0 and at_zero > target:
            assert_end(lower, -1, target, case)
        else:
            assert lower == 0
    z = significance.likelihood_ratio(observed(*case), 4)
    if not best(*case) or not at_zero.is_finite():
        assert z == (None if best(*case) else 0)
        return
    truth = (2 * at_zero).sqrt() * (1 if best(*case) > 0 else -1)
    assert oracle.holds(z, truth)
    for t in (
        oracle.members(z + Ball.of(0.01, 9).symmetric_hull)[::2]
        if isinstance(z, BallWithTieBreaker)
        else ()
    ):
        assert z.side(t) == (1 if truth > oracle.ball(t) else -1)


@pytest.mark.parametrize(
    "case",
    [*CASES, (5, mpq(4), mpq(1)), (999, mpq(2001, 2), mpq(7, 8))],
    ids=lambda case: " ".join(map(str, case)),
)
def test_the_p_value_and_its_deviate(case):
    background = observed(*case).under_null_test().background_count()
    rest = sum(oracle.count_masses(*background, case[0])[:-1], arb(0))
    p, z = significance.exact_test(observed(*case), 4)
    assert oracle.holds(Ball.of(p, 200) + Ball.of(1e-70, 9).symmetric_hull, 1 - rest)
    if z is None:
        assert p in (0, 1)
    else:
        assert oracle.holds(Ball.of(z, 200), (2 * rest - 1).erfinv() * arb(2).sqrt())


@pytest.mark.parametrize("ratio", [0.05, 20])
def test_the_depth_of_one_count_holds_all_over_a_wide_ball(ratio):
    x = Ball.of(ratio, 30) + Ball.of(ratio / 9, 30).symmetric_hull
    assert oracle.assert_encloses(_unit_rise, lambda r: rise(r, 1, 0), x)


@pytest.mark.parametrize(
    ("n", "m", "a", "z", "exact"),
    [(6, 6, 3, 4, 12), (6, 5, 3, 4, None), (6, 6, 3, 3, None), (25, 25, 2, 5, 25)],
)
def test_the_ends_are_rational_where_the_logs_cancel(n, m, a, z, exact):
    lower, upper = unbounded(observed(n, mpq(m), mpq(a)), Level(mpq(1), mpq(z)), 60)
    assert (None if isinstance(upper, Ball) else upper) == exact
    assert lower < n - a * m < upper
    for end in (lower, upper):
        assert abs(rise(arb(float(end)), n, m, a) - z * z / 2) < 1e-12


@pytest.mark.parametrize("off", [0, 3])
def test_a_small_off_count_keeps_the_binomial_test_rational(off):
    n, share = 1005, mpq(1, 10)
    p = sum(
        comb(n + off, k) * share**k * (1 - share) ** (n + off - k) for k in range(n, n + off + 1)
    )
    background = NegativeBinomial(mpq(off + 1, 9), mpq(1, 9))
    cdf, sf = tails(n - 1, background, 60)
    assert (cdf.side(1 - p), sf.side(p)) == (0, 0)
    assert (cdf.side(1 - 2 * p), sf.side(2 * p)) == (1, -1)
    assert tails(10**7, background, 60)[1].side(p) is None


@pytest.mark.parametrize("wide", range(4))
def test_the_depths_rate_holds_all_over_a_wide_ball(wide):
    def along(n, m, a, v):
        """The depth, from the means on the profile."""
        return sum(k * (r - 1 - r.log()) for k, r in ((n, 1 + v), (m, (1 + v) / (1 + v + a * v))))

    h = arb(2) ** -80
    for values in product((0, 7), (3,), (mpq(1, 4), 30), (mpq(1, 100), 40)):
        ends = [
            [*values[:wide], values[wide] * mpq(k, 1000), *values[wide + 1 :]] for k in (999, 1001)
        ]
        rate = _rise_derivative(
            *(Ball.of(x, 60).hull(Ball.of(y, 60)) for x, y in zip(*ends, strict=True))
        )
        for *fixed, v in (map(oracle.ball, end) for end in ends):
            assert oracle.holds(rate, (along(*fixed, v + h) - along(*fixed, v - h)) / (2 * h))
