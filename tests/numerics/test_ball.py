import operator
from fractions import Fraction

import pytest
from flint import arb
from gmpy2 import mpq, mpz
from hypothesis import given, settings
from hypothesis import strategies as st

from refbelts._numerics.ball import Ball, Undecided, larger
from refbelts._numerics.elementary import exp, log, log_gamma, sqrt
from tests.support import oracle


def balls(exponents):
    return st.builds(
        lambda man, rad, exp, prec: Ball(mpz(man), mpz(rad), exp, prec),
        st.integers(-(2**90), 2**90),
        st.one_of(st.just(0), st.integers(0, 9), st.integers(0, 2**70)),
        exponents,
        st.integers(20, 100),
    )


def members(x):
    return [(int(x.man) + k * int(x.rad)) * Fraction(2) ** x.exp for k in (-1, 0, 1)]


@settings(max_examples=300)
@given(balls(st.integers(-400, 400)), balls(st.integers(-400, 400)))
def test_arithmetic_holds_every_exact_result(x, y):
    for operation in (operator.add, operator.sub, operator.mul, operator.truediv, larger):
        if operation is operator.truediv and not y.sign:
            with pytest.raises(Undecided):
                x / y
            continue
        low, _, high = members(operation(x, y))
        assert all(low <= operation(a, b) <= high for a in members(x) for b in members(y))
    assert members(x.low)[1] <= members(x)[0] <= members(x)[2] <= members(x.high)[1]


@settings(max_examples=200)
@given(balls(st.integers(-200, -60)))
def test_elementary_functions_hold_arbs_values(x):
    with oracle.precision(900):
        for member in map(oracle.ball, members(x)):
            assert oracle.holds(exp(x), member.exp())
            if x.sign > 0:
                assert oracle.holds(log(x), member.log())
                assert oracle.holds(sqrt(x), member.sqrt())


@pytest.mark.parametrize(
    "a", ["1e-50", "1/3", "1/2", "1.0000001", "3", "41/2", "7.3", "1e4", "1e30"]
)
@pytest.mark.parametrize("prec", [40, 300])
def test_log_gamma_holds_arbs_value(a, prec):
    with oracle.precision(900):
        assert oracle.holds(log_gamma(mpq(a), prec), oracle.ball(Fraction(a)).lgamma())


def test_log_just_above_a_quarter_is_right():
    # mpmath's kernel mistakes such an argument for one near 1 if it has more bits than are asked.
    with oracle.precision(900):
        x = mpq(1, 4) + mpq(1, 2**190)
        assert oracle.holds(log(Ball.of(x, 200)), (arb(0.25) + arb(2) ** -190).log())


def test_overlapping_balls_refuse_to_compare():
    third = Ball.of(mpq(1, 3), 50)
    assert third < 1
    with pytest.raises(Undecided):
        assert third < mpq(1, 3)
