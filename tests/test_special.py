import math
import random
from fractions import Fraction
from itertools import combinations

import mpmath
import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from refbelts import InputError, special
from tests.support import oracle
from tests.support.strategies import decimals


@pytest.mark.parametrize(
    ("a", "x"),
    [
        (1, "1e-300"),
        ("1e-200", "0.5"),
        ("1e-200", 3),
        ("0.5", 700),
        ("2.5", "1e30"),
        (171, 171),
        ("1e7", "9.99e6"),
        ("1e30", 1),
        (3, 0),
    ],
)
def test_both_gamma_tails_agree_with_arb(a, x):
    with oracle.precision(1500):
        lower, upper = oracle.gamma_tails(a, x)
        assert oracle.is_rounded(special.gamma_p(a, x, digits=40), lower, 40)
        assert oracle.is_rounded(special.gamma_q(a, x, digits=40), upper, 40)


@given(st.one_of(decimals(-50, 50), st.sampled_from(["-1e30", "1e-500", "-20000"])))
def test_normal_cdf_agrees_with_arb(x):
    with oracle.precision(2000):
        assert oracle.is_rounded(special.normal_cdf(x, digits=40), oracle.normal_cdf(x), 40)


@pytest.mark.parametrize(
    "p",
    ["1e-1000", "1e-100", "0.05", "0.3", "0.5" + "0" * 90 + "1", "0." + "9" * 200],
    ids=range(6),
)
def test_normal_ppf_agrees_with_arb(p):
    with oracle.precision(1500):
        truth = -arb(2).sqrt() * (2 * oracle.ball(p)).erfcinv()
        assert oracle.is_rounded(special.normal_ppf(p, digits=50), truth, 50)


def test_normal_ppf_is_exact_at_0_a_half_and_1():
    assert [special.normal_ppf(p) for p in (0, 0.5, 1)] == [mpmath.ninf, 0, mpmath.inf]


@given(st.lists(decimals(0, 50, 1), max_size=7), st.integers(0, 8), st.integers(1, 30))
def test_symmetric_polynomials_equal_their_definition(values, m, digits):
    literal = sum(map(math.prod, combinations(values, m)))
    assert special.elementary_symmetric(values, m, exact=True) == literal
    with oracle.precision(300):
        rounded = special.elementary_symmetric(values, m, digits=digits)
        assert oracle.is_rounded(rounded, oracle.ball(literal), digits)
    if m <= len(values):
        assert special.c_nm(values, m, exact=True) * math.comb(len(values), m) == literal


@pytest.mark.parametrize(
    "m", [700, *(pytest.param(m, marks=pytest.mark.slow) for m in (1, 2, 2999, 3000))]
)
def test_c_nm_of_a_long_list_over_many_decades_agrees_with_arb(m):
    rng = random.Random(5)
    ratios = [10 ** rng.uniform(-8, 8) for _ in range(3000)]
    with oracle.precision(300):
        truth = oracle.Events(ratios, 1).product[m] / math.comb(3000, m)
        assert oracle.is_rounded(special.c_nm(ratios, m, digits=40), truth, 40)


def test_symmetric_polynomials_of_unlike_denominators_are_exact():
    values = [Fraction(k, k + 1) ** 3 for k in range(1, 10)]
    for m in range(10):
        literal = sum(map(math.prod, combinations(values, m)))
        assert special.elementary_symmetric(values, m, exact=True) == literal


def test_a_tie_in_a_long_list_is_settled():
    assert float(special.elementary_symmetric(["0.25"] * 10_000, 1, digits=1)) == 2000


def test_a_tie_goes_to_the_even_digit():
    assert float(special.c_nm([Fraction(1, 3), Fraction(1, 6)], 1, digits=1)) == 0.2


@pytest.mark.parametrize(
    "call",
    [
        lambda: special.gamma_p(0, 1),
        lambda: special.gamma_q(1, -1),
        lambda: special.normal_ppf(2),
        lambda: special.c_nm([1], 2),
        lambda: special.c_nm([-1], 1),
        lambda: special.c_nm([1] * 5000, 1, exact=True),
    ],
)
def test_arguments_outside_the_domain_are_refused(call):
    with pytest.raises(InputError):
        call()
