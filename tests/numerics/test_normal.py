import random

import pytest
from flint import arb
from gmpy2 import mpq, mpz

from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball, Undecided
from refbelts._numerics.normal import half_normal_point, half_normal_ppf, normal_point, normal_ppf
from tests.support import oracle


@pytest.fixture(autouse=True)
def _precision():
    with oracle.precision(400):
        yield


def point(z):
    density = (-oracle.ball(z * z) / 2).exp() / (2 * arb.pi()).sqrt()
    return density, oracle.normal_cdf(z), oracle.normal_cdf(-z)


def core(z):
    density, below, above = point(z)
    return 2 * density, below - above, 2 * above


def deviate(p):
    return -(2 * oracle.ball(p)).erfcinv() * arb(2).sqrt()


def test_the_normal_pdf_cdf_and_sf_are_enclosed_over_a_wide_ball():
    rng = random.Random(1)
    for _ in range(120):
        z = oracle.wide(rng, 10 ** rng.uniform(-3, 1.1), rng.choice([12, 20, 53]))
        assert oracle.assert_encloses(half_normal_point, core, z)
        assert oracle.assert_encloses(normal_point, point, z * rng.choice([-1, 1]))
    for man in (-3, 0, 3):
        assert oracle.assert_encloses(normal_point, point, Ball(mpz(man), mpz(9), -5, 20))


def test_the_normal_quantile_is_enclosed_for_every_probability_in_a_ball():
    rng, decided = random.Random(2), 0
    for _ in range(30):
        mass = oracle.wide(rng, 10 ** -rng.uniform(0.5, 9), rng.choice([20, 53]))
        decided += oracle.assert_encloses(
            lambda p: (
                half_normal_ppf(p, 1 - p),
                half_normal_ppf(1 - p, p),
                normal_ppf(p, 1 - p, 60),
            ),
            lambda p: (deviate((1 + p) / 2), -deviate(p / 2), deviate(p)),
            mass,
        )
    assert decided > 22


@pytest.mark.parametrize("p", [mpq(49, 100), mpq(51, 100)], ids=str)
def test_the_normal_quantile_is_enclosed_near_the_median(p):
    assert oracle.holds(normal_ppf(p, 1 - p, 30), deviate(p))


def test_the_normal_quantile_is_enclosed_beyond_the_range_of_doubles():
    tail = mpq(1, 10**400)
    low, _, high = oracle.members(normal_ppf(1 - tail, tail, 40))
    assert oracle.normal_cdf(-high) < oracle.ball(tail) < oracle.normal_cdf(-low)


def test_the_normal_median_is_exact_and_a_ball_about_it_is_undecided():
    assert normal_ppf(mpq(1, 2), mpq(1, 2), 30) == 0
    half = Ball(mpz(2**20), mpz(1), -21, 30)
    with pytest.raises(Undecided):
        normal_ppf(half, 1 - half, 30)


@pytest.mark.parametrize("prec", [8, 40])
@pytest.mark.parametrize("sigmas", [None, "1/1000", "1/3", "5"])
@pytest.mark.parametrize("factor", ["1", "1/2", "4/5"])
def test_a_level_encloses_its_cl_its_tail_and_its_z_values(factor, sigmas, prec):
    if sigmas:
        level, tail = Level(mpq(1), mpq(sigmas)), 2 * oracle.normal_cdf(-mpq(sigmas))
    else:
        level, tail = Level(mpq(1, 10)), arb(1) / 10
    level, tail = level.scaled(mpq(factor)), tail * oracle.ball(mpq(factor))
    for ours, truth in (
        (level.tail(prec), tail),
        (level.cl(prec), 1 - tail),
        (level.complement().tail(prec), 1 - tail),
        (level.complement().cl(prec), tail),
        (level.z_one_sided(prec), -deviate(tail)),
        (level.complement().z_one_sided(prec), deviate(tail)),
        (Level(mpq(1, 2)).z_one_sided(prec), arb(0)),
        (level.z_two_sided(prec), -deviate(tail / 2)),
    ):
        if isinstance(ours, Ball):
            assert oracle.holds(ours, truth)
        else:
            assert truth.overlaps(oracle.ball(ours))
