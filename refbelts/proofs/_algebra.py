"""Decide identities and signs by exact rewriting. Whatever stays undecided counts as false.

SymPy's `equals` and `simplify` are not used: the first may answer from sampled values, and the
second is slow and varies between releases.
"""

from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache

import sympy
from sympy import (
    Add,
    Dummy,
    Max,
    Min,
    Mul,
    S,
    Sum,
    binomial,
    exp,
    expand,
    factorial,
    gamma,
    together,
)
from sympy.core.function import AppliedUndef

from refbelts.proofs._relation import Relation, ge
from refbelts.proofs._symbols import (
    CACHE_SIZE,
    SERIES,
    Expr,
    Indicator,
    P,
    Phi,
    PhiInverse,
    Symmetric,
    eps,
    require_well_formed,
    substitute,
)


class KnownSign(IntEnum):
    """How much is known of a sign."""

    NOTHING = 0
    NON_NEGATIVE = 1
    POSITIVE = 2


#: Replaces a sum's index, so that sums that differ only in its name compare equal.
_INDEX = Dummy(integer=True)

REQUIRED_SIGN = {"≥": KnownSign.NON_NEGATIVE, ">": KnownSign.POSITIVE}
#: The expressions whose sign is declared, and never computed.
_DECLARED = (sympy.Symbol, AppliedUndef, Phi, P, Indicator, Symmetric)


@lru_cache(CACHE_SIZE)
def normal_form(expr: Expr) -> Expr:
    """Multiplied out, with Φ(−z) = 1 − Φ(z), Φ(Φ⁻¹(p)) = p and (n + 1)! = (n + 1)·n! applied."""
    # Multiplying out can leave a constant, whose sign these would take from floating point.
    for call in expr.atoms(Min, Max, sympy.log, sympy.Pow):
        if not (call.is_Pow and call.exp.is_Integer):
            for argument in call.args:
                require_well_formed(normal_form(argument))
    expr = expr.replace(binomial, lambda n, m: factorial(n) / factorial(m) / factorial(n - m))
    expr = expr.replace(lambda part: isinstance(part, Sum), without_trivial_sum)
    expr = expr.replace(gamma, _gamma_recurrence).replace(factorial, _factorial_recurrence)
    return expand(expr.replace(Phi, _phi_symmetry))


def without_trivial_sum(total: Expr) -> Expr:
    """A sum of no terms is 0, and a sum of one term is that term."""
    ((index, first, last),) = total.limits
    if last == first:
        return substitute(total.function, {index: first})
    return S.Zero if last == first - 1 else total


def _gamma_recurrence(at: Expr) -> Expr:
    """Γ(at), with Γ(t + 1) = t·Γ(t) applied until its argument has no integer term."""
    if at.is_integer:
        return factorial(at - 1)
    shift, rest = at.as_coeff_Add()
    if not (shift.is_Integer and _structural_sign(rest) == KnownSign.POSITIVE):
        return gamma(at)
    if shift >= 0:
        return gamma(rest) * Mul(*(rest + step for step in range(shift)))
    return gamma(rest) / Mul(*(rest + step for step in range(shift, 0)))


def _factorial_recurrence(count: Expr) -> Expr:
    """count!, with (n + 1)! = (n + 1)·n! applied."""
    shift, rest = count.as_coeff_Add()
    if shift > 0 and _structural_sign(rest):
        return factorial(rest) * Mul(*(rest + step + 1 for step in range(shift)))
    return factorial(count)


def _phi_symmetry(at: Expr) -> Expr:
    """Φ(at), with Φ(−z) = 1 − Φ(z) and Φ(Φ⁻¹(p)) = p applied."""
    at = expand(at)
    if at.could_extract_minus_sign():
        return 1 - _phi_symmetry(-at)
    return at.args[0] if isinstance(at, PhiInverse) else Phi(at)


@lru_cache(CACHE_SIZE)
def is_zero(expr: Expr) -> bool:
    """Whether it vanishes identically. Sums over one range are compared term by term."""
    rest, summands = S.Zero, dict[Expr, Expr]()
    for term in Add.make_args(normal_form(expr)):
        sums = [part for part in Mul.make_args(term) if isinstance(part, Sum)]
        if len(sums) == 1 and len(sums[0].limits) == 1:
            ((index, *ends),), outside = sums[0].limits, term / sums[0]
            if index not in outside.free_symbols:
                summand = outside * substitute(sums[0].function, {index: _INDEX})
                summands[*ends] = summands.get((*ends,), 0) + summand
                continue
        rest += term
    for (first, last), summand in summands.items():
        if not _numerator_is_zero(summand):
            constant = sympy.cancel(summand)
            if constant.has(_INDEX):
                return False
            rest += constant * (last - first + 1)
    return _numerator_is_zero(rest)


def _numerator_is_zero(expr: Expr) -> bool:
    return bool(expr == 0 or expand(together(expr).as_numer_denom()[0]) == 0)


def _of_sum(signs: Iterable[KnownSign]) -> KnownSign:
    """The sign of a sum, from those of its terms."""
    best = KnownSign.NON_NEGATIVE
    for sign in signs:
        if not sign:
            return sign
        best = max(best, sign)
    return best


@lru_cache(CACHE_SIZE)
def _structural_sign(expr: Expr) -> KnownSign:
    """The sign that follows from the declared signs of the symbols, if the formula is defined.

    SymPy's `is_positive` is read only where it is declared: elsewhere it may use floating point.
    """
    if expr.is_Rational or expr == S.Pi or isinstance(expr, _DECLARED):
        if expr.is_positive:
            return KnownSign.POSITIVE
        return KnownSign.NON_NEGATIVE if expr.is_nonnegative else KnownSign.NOTHING
    if expr.is_Add:
        return _of_sum(map(_structural_sign, expr.args))
    if isinstance(expr, Mul | Min):
        return min(map(_structural_sign, expr.args))
    if isinstance(expr, Max):
        return max(map(_structural_sign, expr.args))
    if expr.is_Pow:
        base, exponent = map(_structural_sign, expr.args)
        if base == KnownSign.POSITIVE:
            return KnownSign.POSITIVE
        if exponent and (base or (expr.exp.is_Integer and expr.exp.is_even)):
            return KnownSign.NON_NEGATIVE
    if isinstance(expr, exp) or expr == S.Exp1:
        return KnownSign.POSITIVE
    if isinstance(expr, factorial) and _structural_sign(expr.args[0]):
        return KnownSign.POSITIVE
    if isinstance(expr, gamma) and _structural_sign(expr.args[0]) == KnownSign.POSITIVE:
        return KnownSign.POSITIVE
    return KnownSign.NOTHING


@lru_cache(CACHE_SIZE)
def _from_ranges(expr: Expr) -> KnownSign:
    """ε and each Φ lie in (0, 1): write each as 1/(1 + t) with t > 0, and read off the sign."""
    expr = normal_form(expr)
    # A Φ of an index stands for many numbers, so no one t can replace it.
    indices = [series.limits[0][0] for series in expr.atoms(*SERIES)]
    parts = {eps, *(part for part in expr.atoms(Phi) if not part.has(*indices))}
    ranged = {part: 1 / (1 + Dummy(positive=True)) for part in parts}
    top, bottom = together(expr.xreplace(ranged)).as_numer_denom()
    return (
        _structural_sign(expand(top))
        if _structural_sign(bottom) == KnownSign.POSITIVE
        else KnownSign.NOTHING
    )


@lru_cache(4 * CACHE_SIZE)
def _from_bound(expr: Expr, bound: Relation) -> KnownSign:
    excess = _structural_sign(normal_form(expr) - normal_form(bound.difference))
    return max(excess, REQUIRED_SIGN[bound.sign]) if excess else excess


class Signs:
    """The signs that follow from some known inequalities, without any search."""

    def __init__(self, relations: Iterable[Relation], defined: set[Expr] | None = None) -> None:
        self._bounds = [each for each in relations if each.sign != "="]
        #: A cache of the formulas that are defined wherever the inequalities hold.
        self.defined = set() if defined is None else defined

    def of(self, expr: Expr, enough: KnownSign = KnownSign.POSITIVE) -> KnownSign:
        """The sign of a sum or product of parts whose signs are declared or known."""
        best = KnownSign.NOTHING
        for rule in (_structural_sign, self._from_bounds, self._from_parts, _from_ranges):
            best = max(best, rule(expr))
            if best >= enough:
                break
        return best

    def at_least(self, expr: Expr, sign: KnownSign = KnownSign.NON_NEGATIVE) -> bool:
        return self.of(expr, sign) >= sign

    def _from_parts(self, expr: Expr) -> KnownSign:
        if expr.is_Add:
            content, rest = expr.primitive()
            if content != 1:
                return self.of(rest)
            return self.of_sum(expr.args) or _structural_sign(normal_form(expr))
        if expr.is_Mul:
            coefficient, factors = expr.as_coeff_mul()
            if coefficient > 0:
                return self._of_product(factors)
            unknown = [factor for factor in factors if not self.of(factor)]
            if len(unknown) == 1 and unknown[0] != -expr:
                return self._of_product([-each if each in unknown else each for each in factors])
        if expr.is_Pow and expr.exp.is_real and self.of(expr.base) == KnownSign.POSITIVE:
            return KnownSign.POSITIVE
        if isinstance(expr, factorial) and self.of(expr.args[0]):
            return KnownSign.POSITIVE
        if isinstance(expr, binomial) and self.of(expr.args[1]):
            return KnownSign.POSITIVE if self.of(expr.args[0] - expr.args[1]) else KnownSign.NOTHING
        if isinstance(expr, gamma) and self.of(expr.args[0]) == KnownSign.POSITIVE:
            return KnownSign.POSITIVE
        if isinstance(expr, Sum):
            ((_, first, last),) = expr.limits
            return min(self.of(last - first + 1), self.inside_series(expr).of(expr.function))
        return KnownSign.NOTHING

    def _of_product(self, factors: Iterable[Expr]) -> KnownSign:
        least = KnownSign.POSITIVE
        for factor in factors:
            least = min(least, self.of(factor, least))
            if least == KnownSign.NOTHING:
                break
        return least

    def of_sum(self, terms: Iterable[Expr], enough: KnownSign = KnownSign.POSITIVE) -> KnownSign:
        return _of_sum(self.of(term, enough) for term in terms)

    def _from_bounds(self, expr: Expr) -> KnownSign:
        return max((_from_bound(expr, bound) for bound in self._bounds), default=KnownSign.NOTHING)

    def by_transitivity(self, expr: Expr) -> KnownSign:
        """The sign from two bounds at once, as in a ≥ b ≥ c. This is too slow to try on parts."""
        signs = {normal_form(bound.difference): REQUIRED_SIGN[bound.sign] for bound in self._bounds}
        rests = ((sign, normal_form(expr) - difference) for difference, sign in signs.items())
        found = (max(sign, signs[rest]) for sign, rest in rests if rest in signs)
        return max(found, default=KnownSign.NOTHING)

    def inside_series(self, series: Expr) -> "Signs":
        """What is known inside a sum. A bound on a free symbol says nothing of an index."""
        ((index, first, last),) = series.limits
        outer = [bound for bound in self._bounds if index not in bound.symbols]
        return Signs([*outer, *index_bounds(index, first, last)])


def index_bounds(index: Expr, first: Expr, last: Expr) -> list[Relation]:
    """The bounds on an index."""
    ends = last.args if isinstance(last, Min) else [last]
    return [ge(index, first), *(ge(end, index) for end in ends)]
