"""Balls of a few bits, where one unit too few in a radius shows, against exact rationals."""

import operator
import random
from contextlib import suppress
from itertools import product

import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

from refbelts._numerics.ball import Ball, Undecided, exact_sign, maximum
from tests.support.oracle import members

OPERATIONS = {
    operator.add: operator.add,
    operator.sub: operator.sub,
    operator.mul: operator.mul,
    operator.truediv: operator.truediv,
    maximum: max,
}


def raw(rng):
    man = rng.choice([-1, 1]) * rng.choice([rng.getrandbits(rng.randint(1, 9)), 255, 256])
    rad = rng.choice([0, 0, 1, rng.getrandbits(rng.randint(1, 9)), 255, abs(man)])
    return mpz(man), mpz(rad), rng.randint(-2, 2) * rng.choice([1, 3, 7]), rng.randint(2, 8)


def small(rng):
    return Ball(*raw(rng))


def rational(rng):
    return mpq(rng.randint(-300, 300), rng.choice([1, 1, 2, 3, 7, 64, 1000]))


def points(x):
    return members(x) if isinstance(x, Ball) else [x]


def inside(values, x):
    ends = points(x)
    return ends[0] <= min(values) and max(values) <= ends[-1]


def assert_holds_every_result(operation, x, y):
    if operation is operator.truediv and inside([0], y):
        with pytest.raises(Undecided):
            x / y
    else:
        exact = [OPERATIONS[operation](a, b) for a, b in product(points(x), points(y))]
        assert inside(exact, operation(x, y))


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda operation: operation.__name__)
def test_ball_arithmetic_encloses_every_exact_result(operation):
    rng = random.Random(1)
    for _ in range(700):
        assert_holds_every_result(operation, small(rng), small(rng))
    for _ in range(100):
        assert_holds_every_result(operation, rational(rng), small(rng))
        with suppress(Undecided):  # At two bits a divisor may not be told from 0.
            assert_holds_every_result(operation, small(rng), rational(rng))


LONG_BALLS = st.builds(
    lambda man, rad, exp, prec: Ball(mpz(man), mpz(rad), exp, prec),
    st.integers(-(2**90), 2**90),
    st.one_of(st.just(0), st.integers(0, 9), st.integers(0, 2**70)),
    st.integers(-400, 400),
    st.integers(20, 100),
)


@given(LONG_BALLS, LONG_BALLS)
def test_ball_arithmetic_at_high_precision_encloses_every_exact_result(x, y):
    for operation in OPERATIONS:
        assert_holds_every_result(operation, x, y)


def test_a_term_under_the_last_bit_of_a_sum_is_kept_as_error():
    terms = product((1, 3, 15), (-15, 0, 15), (0, 15), range(-14, -3))
    for large, man, rad, exp in terms:
        x, y = Ball.of(large, 4), Ball(mpz(man), mpz(rad), exp, 4)
        assert_holds_every_result(operator.add, x, y)
        assert_holds_every_result(operator.sub, y, x)


def test_a_quotient_holds_where_the_divisor_nearly_reaches_zero():
    for man, divisor in product(range(-31, 32, 2), range(1, 32)):
        y = Ball(mpz(divisor), mpz(divisor - 1), 0, 5)
        assert_holds_every_result(operator.truediv, Ball.of(man, 5), y)


def test_a_high_power_of_a_ball_encloses_the_exact_one():
    x = Ball.of(mpq(-4, 3), 60)
    assert inside([each**301 for each in members(x)], x**301)
    assert (x**301).accuracy > 45


def test_a_new_ball_holds_what_it_was_made_from():
    rng = random.Random(2)
    for _ in range(500):
        man, rad, exp, prec = raw(rng)
        x, value = Ball(man, rad, exp, prec), rational(rng)
        assert inside([(man + k * rad) * mpq(2) ** exp for k in (-1, 1)], x)
        assert inside(members(x), Ball.of(x, rng.randint(2, 8)))
        assert inside([value], Ball.of(value, prec))
        assert inside([mpq(float(value))], Ball.of(float(value), prec))


def test_a_balls_bounds_sign_and_magnitude_are_true_of_every_member():
    rng = random.Random(3)
    for _ in range(500):
        x, y = small(rng), small(rng)
        low, mid, high = every = members(x)
        assert members(x.low)[2] <= low
        assert high <= members(x.high)[0]
        assert x.exact_mid() == mid == float(x)
        assert members(x.mid) == [mid] * 3
        assert abs(x.truncated(3).exact_mid() - mid) <= abs(mid) / 4
        assert inside([low - mid, high - mid], x.error)
        assert inside([low, high, -low, -high], x.symmetric_hull)
        assert inside([-each for each in every], -x)
        assert inside([abs(each) for each in every] + [0] * (low < 0 < high), abs(x))
        assert inside([each**5 for each in every], x**5)
        assert x.within_radius_of(y) == (max(-low, high) < members(y)[2] - members(y)[1])
        assert inside([each / 8 for each in every], x.scaled(-3))
        assert inside(every + members(y), x.hull(y))
        assert max(-low, high) < mpq(2) ** x.magnitude
        assert low == high or not mid or (high - mid) * mpq(2) ** (x.accuracy - 1) < abs(mid)
        assert x.sign == (1 if low > 0 else -1 if high < 0 else 0)
        assert x.is_zero == (low == high == 0)
        assert exact_sign(mid) == (mid and mid / abs(mid))


@pytest.mark.parametrize("compare", [operator.lt, operator.gt])
def test_a_comparison_is_answered_only_if_all_members_agree(compare):
    rng, answers = random.Random(4), []
    for _ in range(300):
        x = small(rng)
        for y in (small(rng), x, *members(x)):
            with suppress(Undecided):
                answers.append(compare(x, y))
                assert {compare(a, b) for a, b in product(points(x), points(y))} == {answers[-1]}
    assert min(answers.count(True), answers.count(False)) > 50


def test_the_larger_of_two_rationals_is_exact():
    assert maximum(mpq(1, 3), mpq(1, 2)) == maximum(mpq(1, 2), mpq(1, 3)) == mpq(1, 2)


def test_a_ball_in_fixed_point_holds_every_member():
    rng = random.Random(9)
    for _ in range(1500):
        x, bits = Ball(*raw(rng)), rng.randint(-6, 12)
        centre, error = x.fixed_point(bits)
        assert all(abs(member * mpq(2) ** bits - centre) <= error for member in members(x))
