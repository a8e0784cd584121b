from decimal import Context, Decimal

import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

from refbelts import PrecisionError
from refbelts._numerics.ball import Ball
from refbelts._numerics.precision import round_one
from refbelts._numerics.rounding import round_value


@settings(max_examples=300)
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


def test_a_value_near_a_boundary_raises_the_precision():
    value = mpq(1, 4) + mpq(1, 3**400)
    assert str(round_one(lambda bits: Ball.of(value, bits), 1)) == "0.3"


def test_a_value_on_a_boundary_gives_an_error_and_no_digits():
    with pytest.raises(PrecisionError, match="digits = 1"):
        round_one(lambda bits: Ball.of(mpq(3, 20), bits), 1)
