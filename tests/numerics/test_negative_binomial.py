import random
from contextlib import suppress
from itertools import product

import pytest
from flint import arb
from gmpy2 import mpq

from refbelts._numerics.ball import Ball, Undecided
from refbelts._numerics.negative_binomial import (
    NegativeBinomial,
    cdf_and_sf,
    exact_cdf,
    exact_pmf_at_zero,
    pmf,
    pmf_at_zero,
    sf_by_series,
)
from tests.support import oracle

COUNTS = [
    NegativeBinomial(mpq(mean), mpq(scale))
    for mean, scale in product(("1/70", "3", "100/3"), ("0", "1/1000", "2/3", "6"))
]


@pytest.fixture(autouse=True)
def _precision():
    with oracle.precision(700):
        yield


@pytest.mark.parametrize("prec", [14, 40])
def test_the_negative_binomial_cdf_and_sf_enclose_arbs_values(prec):
    for count, n in product(COUNTS, (0, 2, 45)):
        masses = oracle.count_masses(*count, n)
        at_most, above = cdf_and_sf(n, count, prec)
        assert oracle.holds(at_most, sum(masses))
        assert oracle.holds(above, 1 - sum(masses))
        assert oracle.ball(count.exact_relative_pmf(n)[-1]).overlaps(masses[-1] / masses[0])


def test_the_negative_binomial_pmf_at_zero_is_enclosed_over_a_wide_ball():
    rng = random.Random(1)
    for count in COUNTS * 3:
        assert oracle.assert_encloses(
            lambda stretch, count=count: pmf_at_zero(count, stretch),
            lambda t, count=count: oracle.count_masses(count.mean * t, count.scale * t, 0)[0],
            oracle.wide(rng, 10 ** rng.uniform(-2, 0.3), 20),
        )


def test_the_exact_pmf_at_zero_is_given_only_if_it_is_rational():
    exact = 0
    for mean, scale, stretch in product(
        ("1/2", 1, 2), (0, "1/3", 1, 2), (1, 3, "5/4", "1/3", "1/2")
    ):
        count, stretch = NegativeBinomial(mpq(mean), mpq(scale)), mpq(stretch)
        if (none := exact_pmf_at_zero(count, stretch)) is not None:
            truth = oracle.count_masses(count.mean * stretch, count.scale * stretch, 0)[0]
            assert truth.overlaps(oracle.ball(none))
            exact += 1
    assert exact > 20


@pytest.mark.parametrize(("mean", "scale"), [(30, 0), (30, 9), ("1/50", 9), (9, "1/3")])
def test_a_truncated_negative_binomial_series_covers_its_remainder(mean, scale):
    """`last` sets where the sum stops, so with few bits there the rest outweighs all roundings."""
    count, rng = NegativeBinomial(mpq(mean), mpq(scale)), random.Random(2)
    masses, summed = oracle.count_masses(*count, 45), 0
    for n, bits in product((0, 3, 9, 29, 30, 33, 45), (1, 2, 3, 6)):
        start, step = (Ball.of(part / (1 + count.scale), 60) for part in count)
        start, step = (oracle.blurred(rng, each, rng.choice([12, 60])) for each in (start, step))
        if tail := sf_by_series(n, start, step, Ball.of(1, bits)):
            assert oracle.holds(tail, (1 - sum(masses[: n + 1], arb(0))) / masses[n])
            summed += 1
    assert summed > 8


def test_a_negative_binomial_series_of_wide_arguments_covers_its_remainder():
    rng, summed = random.Random(3), 0
    for _ in range(400):
        n, step = rng.choice([0, 2, 20]), mpq(rng.choice([rng.randint(30, 98), 98]), 100)
        start = step * rng.choice([mpq(1, 9), 1, n // 4 + 1])
        # Each ball reaches down from the true value.
        balls = [Ball.of(value, 60) for value in (start, step, 1)]
        less = balls[wide := rng.randrange(3)] * rng.choice([mpq(1, 3), mpq(1, 20)])
        balls[wide] += less.symmetric_hull - less
        with suppress(Undecided):
            if tail := sf_by_series(n, *balls[:2], Ball.of(balls[2], rng.choice([1, 3, 20]))):
                masses = oracle.count_masses(start / (1 - step), step / (1 - step), n)
                assert oracle.holds(tail, (1 - sum(masses)) / masses[n])
                summed += 1
    assert summed > 100


def test_the_negative_binomial_pmf_encloses_arbs_value():
    for count, n in product(COUNTS, (0, 1, 45)):
        if count.scale:
            truth = oracle.count_masses(*count, n)[-1]
            for prec in (4, 40):
                ours = pmf(n, count, prec)
                assert oracle.holds(ours, truth)
                assert ours.accuracy > prec - 4


def test_the_exact_cdf_is_given_only_for_a_whole_count_and_a_rational_value():
    for count, n in product([(3, "3/2"), ("3/2", 3), ("2/7", "1/7")], (0, 1, 2, 9)):
        count = NegativeBinomial(*map(mpq, count))
        assert sum(oracle.count_masses(*count, n)).overlaps(oracle.ball(exact_cdf(mpq(n), count)))
        assert exact_cdf(n + mpq(1, 2), count) is None
    for scale in (0, 2):
        assert exact_cdf(mpq(3), NegativeBinomial(mpq(1), mpq(scale))) is None
