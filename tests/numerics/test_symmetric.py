import random

import pytest
from flint import fmpq, fmpq_poly
from gmpy2 import mpq

from refbelts._numerics import symmetric
from refbelts._numerics.ball import Ball
from refbelts._numerics.polynomial import Polynomial
from refbelts._numerics.symmetric import symmetric_exact, symmetric_recurrence, symmetric_tilted
from tests.support import oracle


def expanded(values):
    product = fmpq_poly([1])
    for value in values:
        product *= fmpq_poly([1, fmpq(int(value.numerator), int(value.denominator))])
    return [mpq(int(c.p), int(c.q)) for c in product.coeffs()]


def inside(value, x):
    low, _, high = oracle.members(x)
    return low <= value <= high


@pytest.mark.parametrize("count", [1, 5, 16, 17, 50])
@pytest.mark.parametrize("denominators", [[10], range(1, 999)], ids=["decimals", "fractions"])
def test_each_algorithm_for_symmetric_polynomials_gives_the_coefficients_of_the_product(
    monkeypatch, count, denominators
):
    oracle.keep_guard_bits(monkeypatch, symmetric)
    rng = random.Random(count)
    values = [mpq(rng.randint(1, 999), rng.choice(denominators)) for _ in range(count)]
    truth = expanded(values)
    assert symmetric_recurrence(values, mpq(1)) == truth
    rough = symmetric_recurrence([Ball.of(value, 6) for value in values], Ball.of(1, 6))
    assert all(map(inside, truth, rough))
    assert (symmetric_exact(values, 0), symmetric_exact(values, count + 1)) == (1, 0)
    for m in {1, count // 2 + 1, count}:
        assert symmetric_exact(values, m) == truth[m]
        assert inside(truth[m], symmetric_tilted(values, m, 2))


def test_the_tilted_product_holds_where_the_ratios_span_many_decades():
    values = [mpq(10) ** k / 3 for k in range(-60, 60, 3)]
    for m in (1, 20, 39):
        assert inside(expanded(values)[m], symmetric_tilted(values, m, 8))


@pytest.mark.parametrize("value", [mpq(1, 999), mpq(2, 3), mpq(999)], ids=str)
def test_the_error_bound_of_a_product_trees_leaf_covers_its_worst_case(monkeypatch, value):
    leaves = []
    monkeypatch.setattr(Polynomial, "trimmed", lambda self: leaves.append(self) or self)
    monkeypatch.setattr(symmetric, "_tilt", lambda *_: mpq(1))
    symmetric_tilted([value] * symmetric._LEAF, 1, 30)
    factors = [(1 / (1 + value), value / (1 + value))] * symmetric._LEAF
    assert oracle.product_worst_case(factors, [-1, 1]) <= int(leaves[0].error)
