from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from refbelts import InputError
from refbelts._inputs.exact import read_count, read_real, to_text
from refbelts._inputs.level import DEFAULT_CL, read_level


@pytest.mark.parametrize(
    "value",
    [
        "0.9",
        " +.9 ",
        "9e-1",
        "9/10",
        0.9,
        Decimal("0.9"),
        Fraction(9, 10),
        np.float32(0.9),
        np.float64(0.9),
    ],
)
def test_every_way_to_write_nine_tenths_is_exact(value):
    assert read_real("x", value) == Fraction(9, 10)


def test_an_mpf_keeps_its_sign_and_all_its_bits():
    with mpmath.workprec(300):
        value = -(1 + mpmath.mpf(2) ** -250)
    assert read_real("x", value) == -(1 + Fraction(1, 2**250))


@pytest.mark.parametrize(
    ("value", "count"), [(7.0, 7), ("7.0", 7), (np.int64(7), 7), (1e18, 10**18), ("1e30", 10**30)]
)
def test_a_count_is_read_however_it_is_typed(value, count):
    assert read_count("n", value) == count


@pytest.mark.parametrize(
    "value",
    [
        *["", ".", "abc", "1,5", "1_0", "0x10", "nan", "1/0", "1/2/3", "1e999999999", "1e-1001"],
        *[
            None,
            True,
            np.True_,
            1j,
            [1],
            b"1",
            float("inf"),
            Decimal("1e999999999"),
            Decimal("NaN"),
        ],
        *[mpmath.inf, mpmath.nan, mpmath.mpf("1e999999999"), mpmath.pi],
        pytest.param(10**200_000, id="long integer"),
        pytest.param("1" * 30_000, id="long text"),
        pytest.param("1e" + "9" * 5000, id="long exponent"),
    ],
)
def test_what_is_no_usable_number_is_refused_by_name_in_one_short_line(value):
    with pytest.raises(InputError, match=r"^x = [^\n]{,150}$"):
        read_real("x", value)


def test_text_longer_than_pythons_conversion_limit_is_read_and_written():
    text = "0." + "123456789" * 1000
    assert to_text(read_real("x", text)) == text


@given(st.fractions(min_value=-(10**9), max_value=10**9, max_denominator=10**9))
def test_text_reads_back_exactly(value):
    assert Fraction(to_text(read_real("x", value))) == value


@pytest.mark.parametrize(
    ("cl", "text"), [("90%", "0.9"), ("2/3", "2/3"), ("3sigma", "3sigma"), ("2.5 σ", "2.5sigma")]
)
def test_a_level_is_read_however_it_is_typed(cl, text):
    assert str(read_level(cl)) == text


def test_the_deepest_tail_is_allowed():
    assert read_level(DEFAULT_CL, "1e-1000").tail(64) == Fraction(1, 10**1000)


@pytest.mark.parametrize(
    ("cl", "hint"),
    [
        (90, "0.9"),
        (1, "alpha"),
        (0, "between"),
        ("100%", "between"),
        ("high", "3sigma"),
        ("0sigma", "positive"),
        ("68sigma", "limit"),
        ("1e9sigma", "limit"),
        ("0." + "9" * 1001, "limit"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_bad_levels_get_a_hint(cl, hint):
    with pytest.raises(InputError, match=hint):
        read_level(cl)
