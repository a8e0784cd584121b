"""Positive floats of a few bits, against exact rationals."""

import random
from contextlib import suppress
from itertools import accumulate
from operator import mul

import pytest
from gmpy2 import mpq, mpz

from refbelts._numerics import positive
from refbelts._numerics.ball import Ball, Undecided
from tests.support import oracle


def exact(floats):
    return [man * mpq(2) ** exp for man, exp in floats]


def assert_close(floats, truths, operations, width):
    for (man, _), value, truth, count in zip(
        floats, exact(floats), truths, operations, strict=True
    ):
        assert man.bit_length() >= width
        assert abs(value / truth - 1) <= (1 + mpq(4, 2**width)) ** count - 1


def test_each_positive_float_operation_keeps_its_width_and_loses_under_four_ulps():
    rng = random.Random(1)
    for _ in range(60):
        width = rng.choice([5, 12, 40])
        start, step = (
            mpq(rng.randint(1, 10 ** rng.randint(1, 4)), rng.randint(1, 99)) for _ in "ab"
        )
        ratios = positive.rising_ratios(start, step, 8)
        truths = list(accumulate(((start + k * step) / (k + 1) for k in range(8)), mul, initial=1))
        terms = positive.running_products(ratios, width)
        assert_close(terms, truths, range(9), width)
        rng.shuffle(terms)
        values = exact(terms)
        assert_close(positive.running_sums(terms), accumulate(values), range(9), width)
        products = positive.products(terms, terms[::-1], width)
        assert_close(products, map(mul, values, values[::-1]), [1] * 9, width)


@pytest.mark.parametrize("operations", [1, 3, 15, 255])
def test_a_positive_float_becomes_a_ball_that_covers_every_rounding_or_is_undecided(operations):
    decided = 0
    for width in range(3, 20):
        for man in (2 ** (width - 1), 2**width - 1, 2 ** (width + 9) - 1):
            with suppress(Undecided):
                low, _, high = oracle.members(positive.as_ball((man, 0), operations, width, 99))
                assert low <= man / (1 + mpq(4, 2**width)) ** operations
                assert high >= man / (1 - mpq(4, 2**width)) ** operations
                decided += 1
    assert decided > 20


def test_a_positive_polynomial_is_enclosed_over_a_wide_ball():
    rng, decided = random.Random(2), 0
    for _ in range(150):
        width, operations = rng.choice([16, 24, 60]), rng.choice([0, 0, 200])
        sizes = [rng.randint(-9, 9) * rng.choice([1, 9]) for _ in range(rng.choice([1, 3, 40]))]
        floats = [(rng.getrandbits(width - 1) | 1 << width - 1, size) for size in sizes]
        # The true coefficients are as far off as their operations allow.
        values = [value * (1 + mpq(4 * operations, 2**width)) for value in exact(floats)]
        x = Ball.of(2 ** rng.uniform(-9, 20), 50)
        x += x.scaled(-rng.choice([4, 13, 20, 60])).symmetric_hull
        with suppress(Undecided):
            low, _, high = oracle.members(positive.horner(floats, x, operations, width))
            for t in oracle.members(x):
                assert low <= sum(c * t**k for k, c in enumerate(reversed(values))) <= high
            decided += 1
    assert decided > 70


@pytest.mark.parametrize(("man", "rad"), [(0, 0), (-9, 0), (9, 9)])
def test_a_positive_polynomial_is_evaluated_only_at_a_positive_argument(man, rad):
    with pytest.raises(Undecided):
        positive.horner([(1 << 40, 0)] * 2, Ball(mpz(man), mpz(rad), 0, 40), 0, 40)
