import math
import sys
from fractions import Fraction

import gmpy2
import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

from refbelts._numerics.ball import Ball, Undecided
from refbelts._numerics.doubles import AS_DOUBLE, as_decimal, nearest_double
from refbelts._numerics.precision import round_to
from refbelts._numerics.rounding import with_exact_value, with_strict_bound


@given(st.integers(-(2**70), 2**70), st.integers(1, 2**70), st.integers(-1150, 1100))
def test_a_rational_and_its_ball_round_as_mpfr_rounds(top, bottom, power):
    value = mpq(top, bottom) * mpq(2) ** power
    with gmpy2.ieee(64):
        expected = float(gmpy2.mpfr(value))
    assert nearest_double(value) == nearest_double(Ball.of(value, 400)) == expected
    assert nearest_double(value * 7, mpq(1, 7)) == expected


@pytest.mark.parametrize(
    ("low", "gap", "even"),
    [
        (1.0, Fraction(1, 2**52), "low"),
        (1 + 2**-52, Fraction(1, 2**52), "high"),
        (0.0, Fraction(1, 2**1074), "low"),
        (5e-324, Fraction(1, 2**1074), "high"),
        (sys.float_info.max, Fraction(2**971), "high"),
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_ball_about_a_boundary_is_decided_only_by_what_is_known_exactly(low, gap, even, sign):
    high, middle = math.nextafter(low, math.inf), sign * mpq(Fraction(low) + gap / 2)
    ball, scale = Ball.of(middle / 3, 300) * 9, mpq(1, 3)
    ball += ball.scaled(-280).symmetric_hull
    with pytest.raises(Undecided):
        nearest_double(ball, scale)
    assert nearest_double(with_strict_bound(ball, 3 * middle, sign), scale) == sign * high
    assert nearest_double(with_strict_bound(ball, 3 * middle, -sign), scale) == sign * low
    tie = nearest_double(with_exact_value(ball, lambda: 3 * middle), scale)
    assert tie == nearest_double(middle) == sign * (low if even == "low" else high)


def test_huge_exponents_overflow_and_underflow_at_once():
    assert nearest_double(Ball(mpz(-5), mpz(1), 10**30, 64)) == -math.inf
    assert nearest_double(Ball(mpz(5), mpz(1), -(10**30), 64)) == 0


def test_a_tie_breaker_decides_nothing_for_a_wide_ball_or_if_it_cannot_tell():
    wide = Ball(mpz(1000), mpz(1), 0, 300)
    with pytest.raises(Undecided):
        nearest_double(with_exact_value(wide, lambda: mpq(2001, 2)))
    halfway = Ball.of(1 + mpq(1, 2**53), 300)
    narrow = halfway + halfway.scaled(-280).symmetric_hull
    with pytest.raises(Undecided):
        nearest_double(with_strict_bound(narrow, mpq(7), 1))


@pytest.mark.parametrize("size", [0.0, 5e-324, 0.1, 123456.789, sys.float_info.max, math.inf])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_doubles_decimal_reads_back_as_that_double(size, sign):
    double = math.copysign(size, sign)
    assert repr(float(str(as_decimal(double)))) == repr(double)


def test_the_nearest_double_is_not_that_of_the_17_digit_value():
    # This is just above halfway from 1 to the next double, and its 17 digits fall below halfway.
    value = 1 + mpq(1, 2**53) + mpq(1, 10**30)
    assert float(str(round_to(value, AS_DOUBLE))) == math.nextafter(1, 2)
    assert float(str(round_to(value, int(AS_DOUBLE)))) == 1
    assert AS_DOUBLE == 17
