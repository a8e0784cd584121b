"""Evaluate a formula just as it is written, sharing no code with the library."""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial, reduce
from itertools import combinations
from statistics import NormalDist
from typing import Any, TypeAlias

import mpmath
import sympy
from sympy.core.function import AppliedUndef

from refbelts.proofs._symbols import (
    CACHE_SIZE,
    SERIES,
    Expr,
    Indicator,
    Named,
    P,
    Phi,
    PhiInverse,
    Symmetric,
    r,
)

#: A formula and the library must agree to this many significant digits.
AGREEMENT_DIGITS = 30
#: Asked of the library. Some of its results go back into a formula, which loses a few digits.
DIGITS = AGREEMENT_DIGITS + 8

#: Private, since SymPy's `evalf` works in the caller's `mpmath.mp`.
_ctx = mpmath.MPContext()
_ctx.dps = 2 * AGREEMENT_DIGITS + 10

#: Numbers for symbols, and for a function such as r(k) a table of them.
Values: TypeAlias = dict[Expr, Any]


def _poisson_cdf(count: Any, mean: Any) -> Any:
    return _ctx.exp(-mean) * _ctx.fsum(mean**k / _ctx.factorial(k) for k in range(int(count) + 1))


def _normal_quantile(p: Any) -> Any:
    """Four terms of the Taylor series about a double give 70 digits; `erfinv` is far slower."""
    if p > 0.5:
        return -_normal_quantile(1 - p)
    z = _ctx.mpf(NormalDist().inv_cdf(float(p)))
    t = (p - _ctx.ncdf(z)) / _ctx.npdf(z)
    return z + t * (1 + t * (z / 2 + t * ((1 + 2 * z**2) / 6 + t * z * (7 + 6 * z**2) / 24)))


_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    sympy.Add: lambda *terms: reduce(operator.add, terms),
    sympy.Mul: lambda *factors: reduce(operator.mul, factors),
    sympy.Pow: operator.pow,
    sympy.Min: min,
    sympy.Max: max,
    sympy.exp: _ctx.exp,
    sympy.log: _ctx.log,
    sympy.erf: _ctx.erf,
    sympy.factorial: _ctx.factorial,
    sympy.gamma: lru_cache(CACHE_SIZE)(_ctx.gamma),
    sympy.binomial: _ctx.binomial,
    Phi: lru_cache(CACHE_SIZE)(_ctx.ncdf),
    PhiInverse: lru_cache(CACHE_SIZE)(_normal_quantile),
    P: lru_cache(CACHE_SIZE)(_poisson_cdf),
    Indicator: lambda left, right: _ctx.mpf(left >= right),
}
_CONSTANTS = {sympy.pi: _ctx.pi, sympy.E: _ctx.e}


def number(value: Any) -> Any:
    """An integer, a fraction, decimal text or an mpf, at the working precision."""
    if type(value) is _ctx.mpf:
        return value
    if isinstance(value, Fraction):
        return _ctx.mpf(value.numerator) / value.denominator
    return _ctx.mpf(value)


def evaluate(expr: Expr, values: Values) -> Any:
    """The value of a formula."""
    return _compiled(expr)(values)


@lru_cache(CACHE_SIZE)
def _compiled(expr: Expr) -> Callable[[Values], Any]:
    """A formula as a function of a point. The cross-check evaluates each one many times."""
    if expr.is_Symbol:
        return lambda values: number(values[expr])
    if expr.is_Rational or expr.is_NumberSymbol:
        constant = number(Fraction(expr.p, expr.q)) if expr.is_Rational else +_CONSTANTS[expr]
        return lambda values: constant
    if isinstance(expr, SERIES):
        ((index, *ends),) = expr.limits
        term, first, last = map(_compiled, (expr.function, *ends))
        gather = _ctx.fsum if isinstance(expr, sympy.Sum) else _ctx.fprod
        return lambda values: gather(
            term({**values, index: at}) for at in range(int(first(values)), int(last(values)) + 1)
        )
    if isinstance(expr, sympy.Derivative):
        return partial(_central_difference, expr.expr, expr.variables)
    parts = [_compiled(part) for part in expr.args]
    if isinstance(expr, AppliedUndef):
        return lambda values: number(values[expr.func][int(parts[0](values))])
    if isinstance(expr, Symmetric):
        return lambda values: _symmetric(values[r], *(int(part(values)) for part in parts))
    function = partial(_call, expr.func) if isinstance(expr, Named) else _FUNCTIONS[expr.func]
    return lambda values: function(*[part(values) for part in parts])


def _symmetric(table: dict[int, Any], size: int, order: int) -> Any:
    ratios = [number(table[event + 1]) for event in range(size)]
    return _ctx.fsum(map(_ctx.fprod, combinations(ratios, order)))


@lru_cache(CACHE_SIZE)
def _call(function: Any, *arguments: Any) -> Any:
    return evaluate(function.body, dict(zip(function.parameters, arguments, strict=True)))


def _central_difference(expr: Expr, variables: tuple[Expr, ...], values: Values) -> Any:
    """A first or second derivative to 30 digits, without SymPy's rules of differentiation."""
    if not variables:
        return evaluate(expr, values)
    variable, step = variables[0], _ctx.ldexp(1, -56)
    above, below = (
        _central_difference(
            expr, variables[1:], {**values, variable: number(values[variable]) + shift}
        )
        for shift in (step, -step)
    )
    return (above - below) / (2 * step)


def root(function: Callable[[Any], Any], low: Any, high: Any) -> Any:
    """Where a function that changes sign vanishes. The caller must check the result."""
    return _ctx.findroot(function, (low, high), solver="anderson", tol=1e-28, verify=False)


def agree(one: Any, other: Any) -> bool:
    """Whether two finite numbers are the same to `AGREEMENT_DIGITS` digits."""
    one, other = number(one), number(other)
    return _ctx.isfinite(one - other) and bool(
        abs(one - other) * 10**AGREEMENT_DIGITS <= abs(other)
    )


def differ(one: Any, other: Any) -> bool:
    """Whether two numbers are finite and not the same to `AGREEMENT_DIGITS` digits."""
    return _ctx.isfinite(number(one) - number(other)) and not agree(one, other)


def rounds_to(value: Any, figure: str) -> bool:
    """Whether `value` is within half a unit of the last decimal place of `figure`."""
    places = len(figure.partition(".")[2])
    return bool(2 * abs(number(value) - number(figure)) * 10**places <= 1)


def format_number(value: Any) -> str:
    """A number for a report."""
    return str(_ctx.nstr(number(value), 17)).removesuffix(".0")


def format_point(point: Values) -> str:
    """A point for a report."""

    def text(value: Any) -> str:
        many = isinstance(value, dict)
        return (
            f"({', '.join(map(format_number, value.values()))})" if many else format_number(value)
        )

    return ", ".join(f"{symbol} = {text(value)}" for symbol, value in point.items())
