"""Decide identities and signs by exact rewriting. Whatever stays undecided counts as false.

SymPy's `equals` and `simplify` are not used: the first may answer from sampled values, and the
second is slow and varies between releases.
"""

from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache

import sympy
from sympy import Add, Dummy, Float, Mul, S, Sum, binomial, expand, factorial, log, together

from refbelts.proofs._relation import Relation, ge
from refbelts.proofs._symbols import Expr, P, Phi, PhiInverse, eps

_CACHE = 4096


class Known(IntEnum):
    """How much is known of a sign."""

    NOTHING = 0
    NON_NEGATIVE = 1
    POSITIVE = 2


NEEDED = {"≥": Known.NON_NEGATIVE, ">": Known.POSITIVE}


@lru_cache(_CACHE)
def normal(expr: Expr) -> Expr:
    """Multiplied out, with Φ(−z) = 1 − Φ(z), Φ(Φ⁻¹(p)) = p and (n + 1)! = (n + 1)·n! applied."""
    expr = expr.replace(binomial, lambda n, m: factorial(n) / factorial(m) / factorial(n - m))
    return expand(expr.replace(factorial, _lowered).replace(Phi, _reflected))


def _lowered(count: Expr) -> Expr:
    shift, rest = count.as_coeff_Add()
    if shift > 0 and rest.is_nonnegative:
        return factorial(rest) * Mul(*(rest + step + 1 for step in range(shift)))
    return factorial(count)


def _reflected(at: Expr) -> Expr:
    at = expand(at)
    if at.could_extract_minus_sign():
        return 1 - _reflected(-at)
    return at.args[0] if isinstance(at, PhiInverse) else Phi(at)


@lru_cache(_CACHE)
def is_zero(expr: Expr) -> bool:
    """Whether it vanishes identically. Sums over one range are compared term by term."""
    rest, summands = S.Zero, dict[Expr, Expr]()
    for term in Add.make_args(normal(expr)):
        sums = [part for part in Mul.make_args(term) if isinstance(part, Sum)]
        if len(sums) == 1 and len(sums[0].limits) == 1:
            limits, outside = sums[0].limits[0], term / sums[0]
            if limits[0] not in outside.free_symbols:
                summands[limits] = summands.get(limits, 0) + outside * sums[0].function
                continue
        rest += term
    for (index, first, last), summand in summands.items():
        if not _cancels(summand):
            constant = sympy.cancel(summand)
            if constant.has(index):
                return False
            rest += constant * (last - first + 1)
    return _cancels(rest)


def _cancels(expr: Expr) -> bool:
    return bool(expr == 0 or expand(together(expr).as_numer_denom()[0]) == 0)


def _of_sum(signs: Iterable[Known]) -> Known:
    best = Known.NON_NEGATIVE
    for sign in signs:
        if not sign:
            return sign
        best = max(best, sign)
    return best


@lru_cache(_CACHE)
def _evident(expr: Expr) -> Known:
    """The sign that the symbols' own signs give. SymPy is asked only about single factors."""
    if expr.is_Add and not expr.is_number:
        return _of_sum(map(_evident, expr.args))
    if expr.is_Mul:
        return min(map(_evident, expr.args))
    if expr.is_Pow and expr.base.is_Add and expr.exp.is_Integer:
        base = _evident(expr.base)
        even = expr.exp.is_even and expr.exp > 0 and expr.base.is_real
        return base if base == Known.POSITIVE else Known(bool(even))
    if expr.is_positive:
        return Known.POSITIVE
    return Known.NON_NEGATIVE if expr.is_nonnegative else Known.NOTHING


@lru_cache(_CACHE)
def _from_ranges(expr: Expr) -> Known:
    """ε and each Φ lie in (0, 1): write each as 1/(1 + t) with t > 0, and read off the sign."""
    expr = normal(expr)
    ranged = {part: 1 / (1 + Dummy(positive=True)) for part in {eps, *expr.atoms(Phi)}}
    top, bottom = together(expr.xreplace(ranged)).as_numer_denom()
    return _evident(expand(top)) if _evident(bottom) == Known.POSITIVE else Known.NOTHING


class Signs:
    """What follows at sight from some inequalities."""

    def __init__(self, relations: Iterable[Relation]) -> None:
        self._bounds = [each for each in relations if each.sign != "="]

    def of(self, expr: Expr) -> Known:
        """The sign of a sum or product of parts whose signs are evident or among the bounds."""
        best = Known.NOTHING
        for way in (_evident, self._from_parts, self._from_bounds, _from_ranges):
            best = max(best, way(expr))
            if best == Known.POSITIVE:
                break
        return best

    def _from_parts(self, expr: Expr) -> Known:
        if expr.is_Add:
            return self.of_sum(expr.args)
        if expr.is_Mul and not expr.args[0].is_negative:
            return min(map(self.of, expr.args))
        if expr.is_Pow and expr.exp.is_real and self.of(expr.base) == Known.POSITIVE:
            return Known.POSITIVE
        if isinstance(expr, factorial) and self.of(expr.args[0]):
            return Known.POSITIVE
        if isinstance(expr, Sum):
            ((_, first, last),) = expr.limits
            return min(self.of(last - first + 1), self._inside(expr).of(expr.function))
        return Known.NOTHING

    def of_sum(self, terms: Iterable[Expr]) -> Known:
        return _of_sum(map(self.of, terms))

    def _from_bounds(self, expr: Expr) -> Known:
        best = Known.NOTHING
        for bound in self._bounds:
            if excess := _evident(normal(expr) - normal(bound.gap)):
                best = max(best, excess, NEEDED[bound.sign])
        return best

    def _inside(self, total: Expr) -> "Signs":
        ((index, first, last),) = total.limits
        outer = [bound for bound in self._bounds if index not in bound.gap.free_symbols]
        return Signs([*outer, ge(index, first), ge(last, index)])

    def doubtful(self, expr: Expr) -> Expr | None:
        """A part that is inexact or may be undefined, such as a quotient by what may be zero."""
        if isinstance(expr, Sum):
            return self._inside(expr).doubtful(expr.function)
        if isinstance(expr, Float) or expr in (S.NaN, S.ComplexInfinity) or not self._allows(expr):
            return expr
        return next((bad for part in expr.args if (bad := self.doubtful(part)) is not None), None)

    def _allows(self, expr: Expr) -> bool:
        def positive(*parts: Expr) -> bool:
            return all(self.of(part) == Known.POSITIVE for part in parts)

        if expr.is_Pow and not (expr.exp.is_integer and self.of(expr.exp)):
            return positive(expr.base)
        if isinstance(expr, log):
            return positive(*expr.args)
        if isinstance(expr, PhiInverse):
            return positive(expr.args[0], 1 - expr.args[0])
        if isinstance(expr, binomial):
            return all(map(self.of, (expr.args[1], expr.args[0] - expr.args[1])))
        return not isinstance(expr, factorial | P) or all(map(self.of, expr.args))
