import random
from contextlib import suppress
from decimal import ROUND_CEILING, Context, Decimal
from itertools import product

import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

from refbelts import PrecisionError
from refbelts._numerics.ball import Ball, Undecided
from refbelts._numerics.precision import round_one
from refbelts._numerics.rounding import (
    BallWithTieBreaker,
    compare,
    round_up,
    round_value,
    sqrt_with_tie_breaker,
    with_exact_value,
    with_strict_bound,
)
from tests.support import oracle


@given(
    st.integers(-(10**12), 10**12).filter(bool),
    st.sampled_from([1, 2, 3, 8, 1000, 7**20, 10**30]),
    st.integers(1, 15),
)
def test_rounding_and_text_are_those_of_the_decimal_module(top, bottom, digits):
    rounded = round_value(mpq(top, bottom), digits)
    text = str(rounded)
    assert Decimal(text) == Context(prec=digits).divide(top, bottom)
    assert str(Decimal(text)) == text
    assert len(Decimal(text).as_tuple().digits) == digits


def nearest(value, digits):
    return Context(prec=digits).divide(int(value.numerator), int(value.denominator))


def test_a_ball_is_rounded_only_if_all_its_members_round_alike():
    rng, decided = random.Random(1), 0
    for _ in range(900):
        size = rng.choice([10 ** rng.uniform(-9, 9), rng.randint(1, 2000) / 8, 0.999, 999.5])
        x = oracle.wide(rng, rng.choice([-1, 1]) * size, rng.choice([6, 12, 30]))
        digits, scale = rng.randint(1, 4), rng.choice([1, 1, mpq(2, 3)])
        with suppress(Undecided):
            text = str(round_value(x, digits, scale))
            assert {nearest(t * scale, digits) for t in oracle.members(x)} == {Decimal(text)}
            assert (str(Decimal(text)), len(Decimal(text).as_tuple().digits)) == (text, digits)
            decided += 1
    assert 300 < decided < 800


def test_only_an_exact_zero_is_rounded_to_zero():
    assert str(round_value(Ball.of(0, 30), 3)) == str(round_value(mpq(0), 3)) == "0"
    for exp in (-100, -(10**9)):
        with pytest.raises(Undecided):
            round_value(Ball(mpz(0), mpz(1), exp, 30), 3)


@pytest.mark.parametrize("power", [-(10**15), -300_000, 300_000])
def test_a_ball_with_a_huge_exponent_is_rounded_only_if_all_its_members_round_alike(power):
    rng, decided = random.Random(power), 0
    with oracle.precision(200):
        for _ in range(20):
            x = oracle.wide(rng, rng.uniform(1, 10), 20)
            with suppress(Undecided):
                rounded = round_value(x.scaled(power), 3)
                unit = oracle.ball(10) ** rounded.exponent / oracle.ball(2) ** power
                for member in oracle.members(x):
                    assert abs(oracle.ball(member) / unit - rounded.coefficient) < 0.5
                assert (
                    abs(
                        oracle.ball(rounded.to_mpf()) / unit / oracle.ball(2) ** power
                        - rounded.coefficient
                    )
                    < 1e-15
                )
                decided += 1
    assert 5 < decided < 20


@pytest.mark.parametrize("scale", [1, mpq(1, 10), 100])
def test_a_tie_breaker_is_used_only_for_a_narrow_ball_about_a_rounding_boundary(scale):
    def rounded(value):
        return Decimal(str(round_value(value, 1, scale))) / nearest(mpq(scale), 1)

    tie, tiny = mpq(35, 100), mpq(1, 10**99)
    hugging, loose = Ball.of(tie, 100), Ball(mpz(90), mpz(50), -8, 100)
    for ball in (hugging, -hugging, Ball.of(tie + mpq(1, 10), 100)):
        centre = round(ball.exact_mid() * 100) / mpq(100)
        for value in (centre - tiny, centre, centre + tiny):
            assert rounded(with_exact_value(ball, lambda value=value: value)) == nearest(value, 1)
    assert [rounded(with_strict_bound(hugging, tie, side)) * 10 for side in (-1, 1)] == [3, 4]
    assert (
        rounded(sqrt_with_tie_breaker(with_exact_value(hugging * hugging, lambda: tie**2 + tiny)))
        * 10
        == 4
    )
    for unsettled in (
        with_strict_bound(hugging, tie + tiny, -1),
        with_strict_bound(hugging, hugging, 1),
        with_exact_value(loose, lambda: mpq(1, 3)),
        with_exact_value(Ball(mpz(8990), mpz(511), 0, 30), lambda: mpq(9100)),
    ):
        with pytest.raises(Undecided):
            rounded(unsettled)


def test_a_value_near_a_boundary_raises_the_precision():
    value = mpq(1, 4) + mpq(1, 3**400)
    assert str(round_one(lambda bits: Ball.of(value, bits), 1)) == "0.3"


def test_a_value_on_a_boundary_gives_an_error_and_no_digits():
    with pytest.raises(PrecisionError, match="digits = 1"):
        round_one(lambda bits: Ball.of(mpq(3, 20), bits), 1)


def test_a_wide_ball_with_a_tie_breaker_is_rounded_as_its_true_value_or_not_at_all():
    rng, decided = random.Random(2), 0
    for digits in [1] * 300 + [60] * 100:
        bits = rng.randint(digits * 3, digits * 3 + 4) if rng.random() < 0.8 else 4 * digits + 50
        x = Ball(mpz(rng.getrandbits(300) | 2**300), mpz(2 ** (300 - bits) - 1), -297, 310)
        value = rng.choice(oracle.members(x))
        with suppress(Undecided):
            rounded = round_value(with_exact_value(x, lambda value=value: value), digits)
            assert Decimal(str(rounded)) == nearest(value, digits)
            decided += 1
    assert decided > 50


@pytest.mark.parametrize("digits", [1, 60])
@pytest.mark.parametrize("value", [mpq(-1, 700), mpq(10**90, 3)], ids=["small", "large"])
def test_a_rounded_number_keeps_its_digits_as_an_mpf_and_in_comparisons(value, digits):
    rounded = round_value(value * 3, digits, mpq(1, 3))
    assert Decimal(str(rounded)) == nearest(value, digits)
    assert round_value(Ball.of(value, 230), digits) == rounded
    with oracle.precision(400):
        assert (
            abs(oracle.ball(rounded.to_mpf()) / oracle.ball(str(rounded)) - 1) < 1e-15 / 10**digits
        )
    exact, tiny = mpq(str(rounded)), mpq(1, 10**99)
    assert [rounded.compare(exact + k * tiny) for k in (-1, 0, 1)] == [1, 0, -1]


def test_a_strict_bound_leaves_a_rational_unchanged():
    assert with_strict_bound(mpq(1, 3), mpq(0), 1) == mpq(1, 3)


def test_rounding_up_gives_the_least_decimal_that_is_not_below():
    for top, digits in product((1, 2, 9994, 9996, 10_000, 10_001, 12_300, 12_301), (1, 3)):
        least = Context(digits, ROUND_CEILING).divide(top, 100)
        assert Decimal(str(round_up(mpq(top, 100), digits))) == least
    with pytest.raises(Undecided):
        round_up(Ball.of(mpq(3, 10), 50), 1)


@pytest.mark.parametrize("side", [-1, 0, 1])
def test_a_comparison_gives_the_true_sign_or_is_undecided(side):
    third, near = mpq(1, 3), mpq(1, 3) + mpq(side, 10**99)
    assert compare(near, third) == side
    assert compare(Ball.of(5 + side, 20), mpq(5)) == compare(mpq(5), Ball.of(5 - side, 20)) == side
    ball = Ball.of(near, 200)
    assert compare(with_exact_value(ball, lambda: near), third) == side
    for value, other in (
        (ball, third),
        (BallWithTieBreaker(ball, lambda _: side), Ball.of(third, 200)),
        (with_strict_bound(ball, mpq(0), 1), third),
    ):
        with pytest.raises(Undecided):
            compare(value, other)
