"""The gamma tails on wide balls and at few bits, by each route that `gamma_point` takes."""

import random

import pytest
from flint import arb
from gmpy2 import mpq, mpz

from refbelts._numerics import gamma
from refbelts._numerics.ball import Ball, Undecided
from refbelts._numerics.gamma import gamma_pdf, gamma_point, poisson_point
from tests.support import oracle
from tests.support.oracle import gamma_tails as tails


@pytest.fixture(autouse=True)
def _precision():
    with oracle.precision(300):
        yield


def assert_point(a, x):
    def truth(t):
        return oracle.gamma_pdf(a, t), *tails(a, t)

    return oracle.assert_encloses(lambda x: gamma_point(a, x), truth, x)


def test_gamma_tails_are_enclosed_over_a_wide_ball():
    rng, decided = random.Random(1), 0
    for _ in range(150):
        a = mpq(int(10 ** rng.uniform(0, 2)), rng.choice([1, 1, 2, 7]))
        x = oracle.wide(rng, float(a) * 10 ** rng.gauss(0, 0.5), rng.choice([12, 20, 40]))
        decided += assert_point(a, x)
    assert decided > 140


@pytest.mark.parametrize(
    ("a", "x", "prec"),
    [
        ("1", "1/100", 30),
        ("20", "19", 30),
        ("20", "21", 30),
        ("41/2", "21", 30),
        ("3/2", "2", 30),
        ("5000", "1/2", 40),
        ("5000", "4990", 40),
        ("5000", "4999", 40),
        ("5000", "5010", 40),
    ],
)
def test_gamma_tails_allow_for_the_radius_of_x_even_if_the_density_is_nearly_exact(
    monkeypatch, a, x, prec
):
    def sharp_density(a, x):
        """Its range over x and no more, where ball arithmetic would add enough to hide a fault."""
        if not x.rad:
            return gamma_pdf(a, x)
        low, mid, high = (gamma_pdf(a, Ball.of(t, 200)) for t in oracle.members(x))
        return Ball.of(low.hull(high).hull(mid) + (mid * x.error * x.error), x.prec)

    monkeypatch.setattr(gamma, "gamma_pdf", sharp_density)
    centre = Ball.of(mpq(x), prec)
    assert assert_point(mpq(a), centre + centre.scaled(-22).symmetric_hull)
    assert assert_point(mpq(a), centre + centre.scaled(-14).symmetric_hull)


@pytest.mark.parametrize("a", ["1/2", "20"])
@pytest.mark.parametrize("x", ["1/300", "10/3", "58/3", "1000/3"])
def test_gamma_tails_at_an_x_of_many_bits_enclose_arbs_values(a, x):
    a, centre = mpq(a), Ball.of(mpq(x), 1300)
    with oracle.precision(2000):
        for x in (centre, centre + centre.scaled(-1000).symmetric_hull):
            assert oracle.assert_encloses(lambda x: gamma_point(a, x)[1:], lambda t: tails(a, t), x)


def test_gamma_and_poisson_points_are_right_at_the_ends_of_their_domains():
    zero = Ball.of(0, 20)
    assert [oracle.members(each)[::2] for each in gamma_point(mpq(1), zero)] == [
        [1, 1],
        [0, 0],
        [1, 1],
    ]
    assert gamma_pdf(mpq(5, 2), zero).is_zero
    assert [float(each) for each in poisson_point(-1, zero + 3)] == [0, 0, 1]
    three = oracle.blurred(random.Random(1), zero + 3, 5)
    assert oracle.holds(poisson_point(2, three).cdf, arb(17) / 2 / arb(3).exp())
    assert oracle.holds(poisson_point(0, three).cdf, arb(-3).exp())
    for man, rad in ((0, 1), (1, 1), (-1, 0)):
        with pytest.raises(Undecided):
            gamma_point(mpq(1), Ball(mpz(man), mpz(rad), -3, 20))
