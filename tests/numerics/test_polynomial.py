"""Fixed-point polynomials of a few bits, whose total error is summed exactly."""

import random
from itertools import zip_longest

import pytest
from flint import arb, arb_series, ctx, fmpq, fmpq_poly
from gmpy2 import mpq, mpz

from refbelts._numerics.polynomial import (
    Polynomial,
    exponential,
    fold,
    growth_bits,
    horner,
    tree_product,
)
from refbelts._numerics.power_sums import power_sums
from tests.support import oracle


def distance(ours, truth):
    """The total error of the coefficients, in units."""
    padded = [0] * ours.offset + [int(c) for c in ours.coefficients]
    return sum(abs(c - t * 2**ours.width) for c, t in zip_longest(padded, truth, fillvalue=0))


def inexact(rng, width):
    """A polynomial, and one that uses up the whole of its error."""
    sign = rng.choice([[1], [-1], [-1, 1]])
    sizes = [rng.choice([1, 3, width, width + 4]) for _ in range(rng.choice([1, 1, 2, 6]))]
    coefficients = [rng.choice(sign) * rng.getrandbits(size) for size in sizes]
    error, offset = rng.choice([0, 0, 1, 9, 2000]), rng.randint(0, 2)
    truth = [0] * offset + coefficients
    truth[rng.randrange(offset, len(truth))] += rng.choice(sign) * error
    ours = Polynomial(list(map(mpz, coefficients)), mpz(error), width, offset)
    return ours, fmpq_poly(truth) / 2**width


def test_products_and_trimmed_polynomials_are_within_their_errors():
    rng = random.Random(1)
    for _ in range(400):
        width = rng.choice([2, 5, 12])
        ours, truths = zip(*(inexact(rng, width) for _ in range(3)), strict=True)
        for result, truth in (
            (ours[0].trimmed(), truths[0]),
            (ours[0].times(ours[1]), truths[0] * truths[1]),
            (tree_product(ours.__getitem__, 0, 3), truths[0] * truths[1] * truths[2]),
        ):
            assert distance(result, truth.coeffs()) <= int(result.error)


def test_an_exponential_is_within_its_error(monkeypatch):
    monkeypatch.setattr(ctx, "cap", 300)
    rng = random.Random(2)
    with oracle.precision(600):
        for _ in range(40):
            point, width = rng.choice([0, 3, 20]), rng.choice([1, 8, 30, 60])
            rates = [rng.randint(-3 << point, 8 << point) for _ in range(rng.randint(1, 3))]
            rates[0] *= rng.choice([0, 1, 2])
            if rng.random() < 0.3:  # Many terms, whose roundings hardly grow.
                point, width, rates = 20, 400, [rng.randint(-(2**19), 2**19)]
            logs = [0] + [arb(fmpq(rate, j << point)) for j, rate in enumerate(rates, 1)]
            ours = exponential(list(map(mpz, rates)), point, width)
            assert distance(ours, arb_series(logs, prec=300).exp().coeffs()) <= int(ours.error)
            assert sum(map(abs, logs)).exp() <= 2 ** growth_bits(rates, point)


def worst_case(rates, count, width):
    """The most units by which `count` terms of an exponential can be out, in all."""

    def onward(first, stop):
        """The sizes of the terms that follow from a unit in the first."""
        terms = [arb(1)]
        for k in range(first + 1, stop):
            terms.append(sum(r * t for r, t in zip(rates, reversed(terms), strict=False)) / k)
        return list(map(abs, terms))

    roundings = sum(sum(onward(k, count)) for k in range(1, count))
    return roundings + sum(onward(0, 3 * count + 60)[count:]) * 2**width


@pytest.mark.parametrize("cases", [15, pytest.param(1000, marks=pytest.mark.slow)])
def test_an_exponentials_error_covers_its_worst_case(monkeypatch, cases):
    monkeypatch.setattr(Polynomial, "trimmed", lambda self: self)
    rng = random.Random(5)
    with oracle.precision(200):
        for _ in range(cases):
            signs, most = rng.choice([[1], [1], [-1], [-1, 0, 1]]), rng.choice([-9, -1, 0, 1, 3, 5])
            sizes = [2 ** (20 + most - rng.expovariate(1)) for _ in range(rng.choice([1, 1, 2, 4]))]
            rates = [rng.choice(signs) * int(size) for size in sizes]
            ours = exponential(list(map(mpz, rates)), 20, rng.choice([1, 4, 8, 16, 30, 60]))
            exact = [arb(rate) / 2**20 for rate in rates]
            assert worst_case(exact, len(ours.coefficients), ours.width) <= int(ours.error), rates


def test_a_fold_keeps_every_item_in_order():
    assert [fold("abcde"[:k], str.__add__) for k in (1, 2, 5)] == ["a", "ab", "abcde"]


def test_horners_rule_loses_at_most_a_unit_a_term():
    rng = random.Random(3)
    for _ in range(50):
        coefficients, y = [rng.randint(-99, 99) for _ in range(6)], rng.randint(-16, 16)
        exact = sum(c * mpq(y, 16) ** k for k, c in enumerate(coefficients))
        assert abs(horner(coefficients, mpz(y), 4) - exact) <= 6


def test_power_sums_of_zeros_and_of_many_halves():
    assert power_sums([mpz(0)] * 3, [1] * 3, 20) == [0]
    assert power_sums([mpz(2**19)] * 500, [1] * 500, 20)[:19] == [500 << 19 - j for j in range(19)]


def test_power_sums_are_under_16_units_short_for_each_value_and_so_are_those_left_out():
    rng = random.Random(4)
    for _ in range(40):
        width = rng.choice([6, 9, 20])
        most = 1 << width - rng.choice([1, 1, 2, 5, width])
        values = [mpz(rng.choice([most, rng.randrange(most)])) for _ in range(rng.choice([1, 9]))]
        weights = [rng.choice([1, 1, 3, 10**9]) for _ in values]
        sums, allowed = power_sums(values, weights, width), 16 * sum(weights)
        exact = [(mpq(v, 2**width), w << width) for v, w in zip(values, weights, strict=True)]
        for j, total in enumerate(sums, 1):
            assert 0 <= sum(w * a**j for a, w in exact) - total < allowed
        assert sum(w * a ** (len(sums) + 1) / (1 - a) for a, w in exact) < allowed
