"""Evaluate a formula just as it is written, sharing no code with the library."""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from typing import Any, TypeAlias

import mpmath
import sympy
from sympy.core.function import AppliedUndef

from refbelts.proofs._symbols import Expr, P, Phi, PhiInverse

#: A formula and the library must agree to this many significant digits.
AGREEMENT = 30
#: Asked of the library. Some of its results go back into a formula, which loses a few digits.
DIGITS = AGREEMENT + 8

#: Private, since SymPy's `evalf` works in the caller's `mpmath.mp`.
_ctx = mpmath.MPContext()
_ctx.dps = 2 * AGREEMENT + 10

#: Numbers for symbols, and for a function such as r(k) a table of them.
Values: TypeAlias = dict[Expr, Any]


def _poisson_cdf(count: Any, mean: Any) -> Any:
    return _ctx.exp(-mean) * _ctx.fsum(mean**k / _ctx.factorial(k) for k in range(int(count) + 1))


_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    sympy.Add: lambda *terms: _ctx.fsum(terms),
    sympy.Mul: lambda *factors: _ctx.fprod(factors),
    sympy.Pow: operator.pow,
    sympy.Min: min,
    sympy.exp: _ctx.exp,
    sympy.log: _ctx.log,
    sympy.factorial: _ctx.factorial,
    sympy.binomial: _ctx.binomial,
    Phi: _ctx.ncdf,
    PhiInverse: lambda p: _ctx.sqrt(2) * _ctx.erfinv(2 * p - 1),
    P: _poisson_cdf,
}


def number(value: Any) -> Any:
    """An integer, a fraction, decimal text or an mpf, at the working precision."""
    if isinstance(value, Fraction):
        return _ctx.mpf(value.numerator) / value.denominator
    return _ctx.mpf(value)


def evaluate(expr: Expr, values: Values) -> Any:
    """The value of a formula."""
    if expr in values:
        return number(values[expr])
    if expr.is_Rational:
        return number(Fraction(expr.p, expr.q))
    if expr == sympy.pi:
        return +_ctx.pi
    if isinstance(expr, sympy.Sum | sympy.Product):
        ((index, *ends),) = expr.limits
        first, last = (int(evaluate(end, values)) for end in ends)
        parts = (evaluate(expr.function, {**values, index: at}) for at in range(first, last + 1))
        return _ctx.fsum(parts) if isinstance(expr, sympy.Sum) else reduce(operator.mul, parts, 1)
    arguments = [evaluate(part, values) for part in expr.args]
    if isinstance(expr, AppliedUndef):
        return number(values[expr.func][int(arguments[0])])
    return _FUNCTIONS[expr.func](*arguments)


def agree(one: Any, other: Any) -> bool:
    """Whether two finite numbers are the same to `AGREEMENT` digits."""
    one, other = number(one), number(other)
    return _ctx.isfinite(one - other) and bool(abs(one - other) * 10**AGREEMENT <= abs(other))


def differ(one: Any, other: Any) -> bool:
    """Whether two numbers are finite and not the same to `AGREEMENT` digits."""
    return _ctx.isfinite(number(one) - number(other)) and not agree(one, other)


def rounds_to(value: Any, figure: str) -> bool:
    """Whether `value` is within half a unit of the last decimal place of `figure`."""
    places = len(figure.partition(".")[2])
    return bool(2 * abs(number(value) - number(figure)) * 10**places <= 1)


def shown(value: Any) -> str:
    """A number for a report."""
    return str(_ctx.nstr(number(value), 17)).removesuffix(".0")
