"""Which formulas the checker accepts, and where each is defined and smooth.

It accepts only the functions listed here. Those in `_SMOOTH` have a continuous derivative wherever
they are defined.
"""

from collections.abc import Iterable

from sympy import Add, Max, Min, Mul, Pow, S, Symbol, binomial, erf, exp, factorial, gamma, log, oo
from sympy.core.function import AppliedUndef

from refbelts.proofs._algebra import KnownSign, Signs
from refbelts.proofs._symbols import (
    SERIES,
    Expr,
    Indicator,
    Named,
    P,
    Phi,
    PhiInverse,
    StepRejectedError,
    Symmetric,
    eps,
    explicit,
    require_well_formed,
)
from refbelts.proofs._text import to_text

#: A symbol is real or an integer, and may be non-negative or positive. Reports list these ranges,
#: and substitutions check them, so any other SymPy assumption would be a hidden one.
_DECLARATIONS = [
    Symbol("any", **{kind: True, **sign}).assumptions0
    for kind in ("real", "integer")
    for sign in ({}, {"nonnegative": True}, {"positive": True})
]
_DEFINED_EVERYWHERE = (Add, Mul, exp, erf, Phi, Min, Max, Indicator)
_SMOOTH = (Add, Mul, Pow, exp, log, erf, Phi, PhiInverse, P, *SERIES)


def require_defined(expr: Expr, signs: Signs) -> None:
    """Reject a part that is unknown, inexact or perhaps undefined, such as a quotient by 0."""
    if expr in signs.defined:
        return
    require_well_formed(expr)
    if not _is_defined(expr, signs):
        raise StepRejectedError(f"{to_text(expr)} is not shown to be exact and defined")
    parts = expr.args
    if isinstance(expr, SERIES):
        require_defined(expr.function, signs.inside_series(expr))
        parts = expr.limits[0]
    for part in parts:
        require_defined(part, signs)
    signs.defined.add(expr)


def matches_declaration(symbol: Expr, value: Expr, signs: Signs) -> bool:
    """Whether a value lies in a symbol's declared range."""
    if symbol == eps:
        return bool(value == eps)
    if symbol.is_integer and not value.is_integer:
        return False
    if symbol.is_positive:
        return signs.at_least(value, KnownSign.POSITIVE)
    return not symbol.is_nonnegative or signs.at_least(value, KnownSign.NON_NEGATIVE)


def _is_defined(expr: Expr, signs: Signs) -> bool:
    def positive(*parts: Expr) -> bool:
        return all(signs.at_least(part, KnownSign.POSITIVE) for part in parts)

    def counts(parts: Iterable[Expr]) -> bool:
        return all(part.is_integer and signs.at_least(part) for part in parts)

    if expr.is_Symbol:
        return expr.assumptions0 in _DECLARATIONS
    if expr.is_Atom:
        return bool(expr.is_Rational or expr == S.Pi)
    if isinstance(expr, Pow):
        return counts([expr.exp]) or positive(expr.base)
    if isinstance(expr, log | gamma):
        return positive(*expr.args)
    if isinstance(expr, PhiInverse):
        return positive(expr.args[0], 1 - expr.args[0])
    if isinstance(expr, binomial):
        return counts((expr.args[1], expr.args[0] - expr.args[1]))
    if isinstance(expr, factorial | Symmetric):
        return counts(expr.args)
    if isinstance(expr, P):
        return counts(expr.args[:1]) and signs.at_least(expr.args[1])
    if isinstance(expr, AppliedUndef):
        declared = expr.func.default_assumptions in _DECLARATIONS
        return declared and len(expr.args) == 1 and bool(expr.args[0].is_integer)
    if isinstance(expr, Named):
        require_defined(explicit(expr.unfolded()), signs)
        return all(
            matches_declaration(*pair, signs)
            for pair in zip(expr.parameters, expr.args, strict=True)
        )
    if isinstance(expr, SERIES):
        ((index, first, last),) = expr.limits
        if not index.is_integer:
            return False
        # SymPy reads a sum that runs backwards as minus another sum.
        return matches_declaration(index, first, signs) and counts([last - first + 1])
    return isinstance(expr, _DEFINED_EVERYWHERE)


def require_smooth(expr: Expr, variable: Expr) -> None:
    """Reject it unless it has a continuous derivative in the variable wherever it is defined."""
    if not variable.is_Symbol or variable.is_integer or variable == eps:
        raise StepRejectedError(f"{to_text(variable)} cannot vary")
    if expr == variable or variable not in expr.free_symbols:
        return
    # If base and exponent both vary, `value_at` would take the limits 0⁰ and ∞⁰ for 1.
    tower = isinstance(expr, Pow) and all(variable in part.free_symbols for part in expr.args)
    if tower or not isinstance(expr, _SMOOTH):
        raise StepRejectedError(f"{to_text(expr)} is not shown to be smooth in {variable}")
    for part in [expr.function] if isinstance(expr, SERIES) else expr.args:
        require_smooth(part, variable)


def value_at(expr: Expr, variable: Expr, point: Expr, signs: Signs) -> Expr:
    """A smooth formula's limit at a point or at ±∞, if its parts' limits alone settle it.

    SymPy's `subs` would drop an infinite factor beside a zero, and take xⁿ/(1 + x) to 0.
    """
    if variable not in expr.free_symbols:
        return expr
    if expr == variable:
        return point
    if isinstance(expr, SERIES):
        if expr.limits[0][0] in point.free_symbols:
            raise StepRejectedError(f"the index {expr.limits[0][0]} would capture a value")
        value = expr.func(
            value_at(expr.function, variable, point, signs.inside_series(expr)), *expr.limits
        )
    else:
        value = expr.func(*(value_at(part, variable, point, signs) for part in expr.args))
    if value not in (oo, -oo):
        require_defined(value, signs)
    return value
