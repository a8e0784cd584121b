from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

import pytest
from flint import arb, ctx, fmpq
from hypothesis import example, given
from hypothesis import strategies as st

from refbelts import InputError
from refbelts._certify.balls import Undecided, enclose_root, from_enclosure, precision
from refbelts._certify.digits import read_printed, refutation


def holds(value, text, digits):
    return not refutation(value, read_printed("value", text), digits, 64)


@given(st.integers(-20_000, 20_000).filter(bool), st.integers(-8, 8), st.integers(1, 4))
@example(95, -1, 1)
@example(85, -1, 1)
@example(-995, 0, 2)
@example(9949, 0, 2)
@example(105, 0, 2)
@example(115, 0, 2)
def test_a_rational_rounds_to_what_the_decimal_module_gives_and_to_no_neighbour(
    units, power, digits
):
    context, exact = Context(digits, ROUND_HALF_EVEN), Decimal(units).scaleb(power)
    value = from_enclosure(lambda: fmpq(*Fraction(exact).as_integer_ratio()))
    right = context.plus(exact)
    assert holds(value, str(right), digits)
    for wrong in (context.next_plus(right), context.next_minus(right), -right, 0):
        assert not holds(value, str(wrong), digits)


def test_only_an_exact_zero_is_zero():
    assert holds(from_enclosure(lambda: fmpq(0)), "0", 5)
    assert not holds(from_enclosure(lambda: fmpq(0)), "1e-900", 5)
    assert not holds(from_enclosure(lambda: arb(10) ** -(10**20)), "0", 5)


def test_an_exponent_of_twenty_digits_is_judged():
    value = from_enclosure(lambda: arb(10) ** -(10**20) / 3)
    assert holds(value, f"3.33E-{10**20 + 1}", 3)
    assert not holds(value, f"3.33E-{10**20}", 3)


def test_digits_past_those_stated_are_not_passed_as_proved():
    assert not holds(from_enclosure(lambda: fmpq(1, 3)), "0.3339", 3)


@given(st.integers(-20_000, 20_000).filter(bool), st.integers(1, 6), st.integers(1, 6))
@example(10_000, 1, 6)
@example(9999, 2, 3)
@example(9999, 2, 4)
@example(2303, 3, 2)
def test_a_decimal_holds_only_if_it_is_right_both_as_shown_and_as_stated(units, digits, shown):
    value = from_enclosure(lambda: fmpq(units, 1000))
    exact = Decimal(units).scaleb(-3)
    stated, as_shown = (Context(k, ROUND_HALF_EVEN).plus(exact) for k in (digits, shown))
    for candidate in (stated, as_shown):
        text = f"{candidate:.{shown - 1}E}"
        assert holds(value, text, digits) == (Decimal(text) == stated == as_shown)


@pytest.mark.parametrize(
    ("text", "digits", "right"),
    [
        ("2.30E+3", 3, True),
        ("23.0e2", 3, True),
        ("0002.30e3", 3, True),
        ("0.00230e6", 3, True),
        ("2.3E+3", 3, True),
        ("2.3E+3", 4, False),
        ("2300", 3, False),
        ("2300.", 2, False),
        ("2.300E+3", 3, False),
        ("2303", 4, True),
        ("2303.0", 4, False),
        ("2303000e-3", 4, False),
        ("2302.6", 5, True),
        ("2302.600", 5, True),
    ],
)
def test_trailing_zeros_are_claims_however_the_number_is_spelt(text, digits, right):
    assert holds(from_enclosure(lambda: fmpq(23026, 10)), text, digits) == right


@pytest.mark.parametrize("text", ["0", "0.000", "-0", "0e-3", "0E+9"])
def test_every_spelling_of_zero_claims_an_exact_zero(text):
    assert holds(from_enclosure(lambda: fmpq(0)), text, 2)
    assert not holds(from_enclosure(lambda: fmpq(1, 10**40)), text, 2)


def test_a_halfway_case_in_balls_is_undecided_and_leaves_the_precision_as_it_was():
    before = ctx.prec
    with pytest.raises(Undecided):
        holds(from_enclosure(lambda: arb("6.25").sqrt() + arb.pi() - arb.pi()), "2", 1)
    assert ctx.prec == before


@pytest.mark.parametrize("text", ["", ".", "1/3", "inf", "1e", "1,5", None, 2.5, "1e" + "9" * 5000])
def test_what_is_no_decimal_is_refused(text):
    with pytest.raises(InputError, match="not a decimal"):
        read_printed("upper", text)


@given(st.integers(-3000, 0))
def test_a_root_is_enclosed_tightly_however_small_it_is(power):
    with precision(200):
        root = enclose_root(lambda y: y.log() - power, fmpq(0), fmpq(5))
    with precision(400):
        assert root.contains(arb(power).exp())
    assert root.rel_accuracy_bits() > 150
