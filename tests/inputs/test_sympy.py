"""Numbers pass between refbelts, SymPy and gmpy2 with all their digits."""

from fractions import Fraction

import gmpy2
import mpmath
import pytest
import sympy

from refbelts import InputError, poisson_interval
from refbelts._inputs.exact import read_real

LONG = -(1 + Fraction(1, 2**250))


@pytest.mark.parametrize(
    ("value", "exact"),
    [
        (sympy.Integer(7), 7),
        (sympy.S.Zero, 0),
        (sympy.Rational(-1, 3), Fraction(-1, 3)),
        (sympy.Float(0), 0),
        (sympy.Float(sympy.Rational(LONG), 100), LONG),
        (gmpy2.mpfr(0), 0),
        (gmpy2.mpfr(12), 12),
        (gmpy2.mpfr(gmpy2.mpq(LONG), 300), LONG),
    ],
    ids=lambda value: type(value).__name__,
)
def test_their_numbers_are_read_exactly(value, exact):
    assert read_real("x", value) == exact


@pytest.mark.parametrize(
    "value", [gmpy2.mpfr("nan"), gmpy2.mpfr("inf"), sympy.oo, sympy.nan, sympy.pi], ids=str
)
def test_what_has_no_exact_finite_value_is_refused(value):
    with pytest.raises(InputError, match=r"is not (a )?(finite|number)"):
        read_real("x", value)


@pytest.mark.parametrize("convert", [sympy.sympify, sympy.Float, lambda u: sympy.S.One * u])
def test_sympy_keeps_every_digit_of_a_result(convert):
    upper = poisson_interval(0, digits=120).upper
    assert abs(convert(upper) - sympy.log(10).evalf(150)) < sympy.Rational(1, 10**119)
    assert mpmath.mp.prec == 53
    assert type(upper + 1) is mpmath.mpf
