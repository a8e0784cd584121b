"""Products of positive polynomials keep the relative accuracy of every coefficient."""

import math
import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refbelts._numerics import convolution
from refbelts._numerics.convolution import convolve

WIDTH = 20
floats = st.tuples(st.integers(2**WIDTH, 2 ** (WIDTH + 3)), st.integers(-900, 900))


def assert_within_one_operation(first, second):
    a, b = ([man * Fraction(2) ** exp for man, exp in terms] for terms in (first, second))
    product = convolve(first, second, WIDTH)
    assert len(product) == len(a) + len(b) - 1
    for m, (man, exp) in enumerate(product):
        exact = sum(x * b[m - k] for k, x in enumerate(a) if 0 <= m - k < len(b))
        assert man.bit_length() > WIDTH
        assert 0 <= 1 - man * Fraction(2) ** exp / exact < Fraction(4, 2**WIDTH)


@given(st.lists(floats, min_size=1, max_size=12), st.lists(floats, min_size=1, max_size=12))
def test_coefficients_of_any_sizes_are_each_accurate(first, second):
    assert_within_one_operation(first, second)


@pytest.mark.parametrize("spike", [0, 3000])
def test_factorial_coefficients_are_each_accurate_even_beside_a_spike(spike):
    terms = [(3 << WIDTH, -int(math.lgamma(k + 1) / math.log(2))) for k in range(90)]
    assert_within_one_operation([*terms, (2**WIDTH, spike)], terms[::-1])


@pytest.mark.parametrize("length", [1, 2, 15])
def test_full_mantissas_are_accurate_at_every_depth_below_the_largest_term(length):
    """Rounding down loses most from mantissas of all ones, whose sums need the longest slots."""
    full = 2**300 - 1
    assert_within_one_operation([(full, 0)] * length, [(full, 0)] * length)
    for depth in range(120, 136):
        valley = [(full, 0), *[(full, -depth)] * length, (full, 0)]
        assert_within_one_operation(valley, [(full, 0)] * length)


def test_the_product_is_accurate_whatever_the_scaling_of_the_variable(monkeypatch):
    rng = random.Random(1)
    monkeypatch.setattr(
        convolution, "_polygon_slopes", lambda terms: [rng.uniform(-200, 200) for _ in terms[1:]]
    )
    for _ in range(40):
        first, second = (
            [(rng.getrandbits(22) + 2**WIDTH, rng.randint(-9, 9)) for _ in range(rng.randint(1, 5))]
            for _ in range(2)
        )
        assert_within_one_operation(first, second)
