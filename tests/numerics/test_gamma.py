import random

import pytest
from gmpy2 import mpq

from refbelts._numerics.ball import Ball
from refbelts._numerics.gamma import gamma_guard_bits, gamma_pdf, gamma_point, prefers_taylor
from refbelts._numerics.gamma_sums import ascending_sum, descending_sum
from refbelts._numerics.gamma_taylor import taylor_tail
from tests.support import oracle


def assert_tails(a, x, bits):
    point = gamma_point(a, Ball.of(x, bits + gamma_guard_bits(a, x)))
    with oracle.precision(2 * bits + 200):
        lower, upper = oracle.gamma_tails(a, x)
        assert oracle.holds(point.cdf, lower)
        assert oracle.holds(point.sf, upper)
    assert min(point.cdf.accuracy, point.sf.accuracy) > bits - 16


@pytest.mark.parametrize("seed", range(4))
def test_gamma_tails_enclose_arbs_values_at_random_shapes_and_precisions(seed):
    rng = random.Random(seed)
    for _ in range(40):
        a = mpq(int(10 ** rng.uniform(0, 3.5)), rng.choice([1, 1, 2, 7]))
        x = a * mpq(int(1000 * 10 ** rng.gauss(0, rng.choice([0.02, 0.3, 1.5]))) + 1, 1000)
        assert_tails(a, x, rng.choice([30, 64, 200, 1300]))


@pytest.mark.parametrize("x", range(20, 130, 7))
def test_gamma_tails_are_right_where_the_asymptotic_sum_starts_to_converge(x):
    assert_tails(mpq(1, 2), mpq(x), 80)


def test_gamma_tails_are_right_where_the_sums_give_way_to_the_taylor_tail():
    chosen = set()
    for a in (5000, 6000, 7000, 8000, 20000):
        for percent in (-8, -7, -6, -1, 0, 1, 6, 7, 8):
            x = mpq(a * (100 + percent), 100)
            chosen.add((a, prefers_taylor(mpq(a), Ball.of(x, 64 + gamma_guard_bits(a, x)))))
            assert_tails(mpq(a), x, 64)
    assert {(5000, False), (20000, False), (20000, True)} <= chosen


@pytest.mark.parametrize("sigmas", [-40, -3, 0, 2, 50])
def test_the_gamma_algorithms_agree_where_their_domains_overlap(sigmas):
    a, x = mpq(10**6), Ball.of(10**6 + 1000 * sigmas, 200)
    direct = ascending_sum(a, x) if sigmas < 0 else descending_sum(a, x)
    difference = taylor_tail(a, x) - direct
    assert difference.sign == 0
    assert difference.magnitude < direct.magnitude - 180


@pytest.mark.parametrize("exponent", [10, 18, 24, 30])
def test_gamma_tails_of_extreme_shape_agree_with_rigorous_quadrature(exponent):
    a, width = mpq(10**exponent + 1), 10 ** (exponent // 2)
    start, stop = a - 2 * width - mpq(1, 3), a + 3 * width
    left, right = (gamma_point(a, Ball.of(x, 190 + gamma_guard_bits(a))) for x in (start, stop))
    mass = Ball.of(1 - left.cdf - right.sf, 180)
    assert mass.accuracy > 170
    with oracle.precision(500):
        assert oracle.holds(mass, oracle.gamma_mass(a, start, stop))


def test_the_gamma_density_is_exact_at_zero():
    zero = Ball.of(0, 50)
    assert float(gamma_pdf(mpq(1), zero)) == 1
    assert gamma_pdf(mpq(2), zero).is_zero
