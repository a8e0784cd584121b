"""The rules of algebra and calculus. Each checks its premises and records a step.

The rules are frozen: add none. `_logic` says what to do instead.
"""

from collections.abc import Sequence

import sympy
from sympy import Add, Dummy, Integral, Limit, Max, Min, Sum, exp, gamma, oo, sympify

from refbelts.proofs import _facts as facts
from refbelts.proofs._algebra import Signs, is_zero, without_trivial_sum
from refbelts.proofs._language import require_smooth, value_at
from refbelts.proofs._lines import Part
from refbelts.proofs._logic import Logic
from refbelts.proofs._relation import Relation, eq, ge, gt, relation
from refbelts.proofs._symbols import (
    SERIES,
    Expr,
    Indicator,
    Named,
    P,
    PhiInverse,
    StepRejectedError,
    as_erf,
    derivative,
    explicit,
    require_well_formed,
    substitute,
)
from refbelts.proofs._text import to_text


class Deduction(Logic):
    """Each rule returns its conclusion, which is also cross-checked numerically."""

    def show(
        self, text: str, goal: Relation, *terms: Expr, using: Sequence[Relation] = ()
    ) -> Relation:
        """An identity; or an inequality, where left − right is the sum of `terms` of known sign.

        The equations in `using` are applied first, from left to right, wherever they hold.
        """
        reason: list[Part] = []
        for term in terms:
            if term != 0:
                reason += [" plus " if reason else ", as the difference is ", term]
        with self._step(text, goal, reason=reason):
            self._require(goal, terms, using)
            return self._conclude(goal)

    def finite(self, text: str, identity: Relation, scope: str) -> None:
        """One of finitely many instances of an identity."""
        self.restrictions.append(scope)
        with self._step(text, kind="finite"):
            self._require(identity)
            self._cross_check(identity)

    def unfold(self, call: Expr) -> Relation:
        """A named function is its formula."""
        with self._step("By definition", routine=True) as detail:
            if not isinstance(call, Named | P):
                raise StepRejectedError(f"{to_text(call)} has no definition to unfold")
            detail.append(result := eq(call, call.unfolded()))
            return self._conclude(result)

    def split(self, text: str, total: Expr, after: Expr) -> Relation:
        """Split a sum in two, after the term whose index is `after`."""
        with self._step(text, routine=True) as detail:
            if not isinstance(total, Sum):
                raise StepRejectedError(f"{to_text(total)} is not a sum")
            require_well_formed(total)
            ((index, first, last),) = total.limits
            ranges = (index, first, after), (index, after + 1, last)
            parts = [Sum(total.function, limits) for limits in ranges]
            detail.append(result := eq(total, sum(map(without_trivial_sum, parts))))
            self._require_defined(*parts)
            return self._conclude(result)

    def apply_increasing(
        self, text: str, function: Expr, order: Relation, *terms: Expr
    ) -> Relation:
        """From a ≥ b to f(a) ≥ f(b), for a standard increasing f."""
        result = self._apply_to_both_sides(function, order)
        with self._step(text, result, reason=[", since ", order], routine=True):
            self._require(order, terms)
            return self._conclude(result)

    def cancel_increasing(
        self, text: str, function: Expr, order: Relation, *terms: Expr
    ) -> Relation:
        """From f(a) ≥ f(b) to a ≥ b, for a standard increasing f."""
        premise = self._apply_to_both_sides(function, order)
        with self._step(text, order, reason=[", since ", premise]):
            self._require(premise, terms)
            return self._conclude(order)

    def _apply_to_both_sides(self, function: Expr, order: Relation) -> Relation:
        self.facts.append(facts.INCREASING[function])
        return relation(function(order.left), order.sign, function(order.right))

    def minimum(self, small: Expr, large: Expr) -> Relation:
        """min(a, b) = a."""
        return self._conclude_from("The minimum", ge(large, small), eq(Min(small, large), small))

    def maximum(self, large: Expr, small: Expr) -> Relation:
        """max(a, b) = a."""
        return self._conclude_from("The maximum", ge(large, small), eq(Max(small, large), large))

    def indicator(self, event: Relation, value: int) -> Relation:
        """The indicator of a ≥ b is 1, or it is 0."""
        result = eq(Indicator(event.left, event.right), int(bool(value)))
        order = ge(event.left, event.right)
        return self._conclude_from("The indicator", order if value else order.negated(), result)

    def _conclude_from(self, text: str, premise: Relation, result: Relation) -> Relation:
        with self._step(text, result, routine=True):
            self._require(premise)
            return self._conclude(result)

    def limit(self, text: str, expr: Expr, variable: Expr, point: Expr, value: Expr) -> None:
        """A limit at ±∞, by SymPy's algorithm. A finite point would have two sides."""
        result = eq(Limit(expr, variable, point), value)
        with self._step(text, result):
            self._require_free(variable, result.right)
            self._require_defined(expr, result.right)
            if (found := self._limit(expr, variable, point)) != explicit(result.right):
                raise StepRejectedError(f"SymPy gives {to_text(found)}")
            self._cross_check(result)

    def _limit(self, expr: Expr, variable: Expr, point: Expr) -> Expr:
        require_smooth(explicit(expr), variable)
        if not (point == oo or (point == -oo and not variable.is_nonnegative)):
            raise StepRejectedError(f"{point} is no infinite end of the range of {variable}")
        function = as_erf(expr)
        if function.has(P, PhiInverse, *SERIES):
            raise StepRejectedError("SymPy does not know how all its parts behave")
        # SymPy answers for a typical parameter, and so takes θx/(1 + θx) to 1 at θ = 0 too.
        for total in function.atoms(Add):
            if total.free_symbols > {variable}:
                raise StepRejectedError(f"a parameter may cancel a term of {to_text(total)}")
        return sympy.limit(function, variable, point)

    def integral(
        self,
        text: str,
        integrand: Expr,
        over: tuple[Expr, Expr, Expr],
        antiderivative: Expr,
        value: Expr,
    ) -> None:
        """A definite integral, from the boundary values of an antiderivative."""
        variable, start, end = (sympify(each, strict=True) for each in over)
        self.facts.append(facts.ANTIDERIVATIVE)
        result = eq(Integral(integrand, over), value)
        with self._step(text, result, reason=["; antiderivative ", antiderivative]):
            self._require_free(variable, start, end, result.right)
            for bound in (start, end):
                if bound not in (oo, -oo):
                    self._require_defined(bound)
                if variable.is_nonnegative and bound != oo:
                    self._require(ge(bound, 0))
            self._require(eq(derivative(antiderivative, variable), integrand))
            top, bottom = (
                self._value_at(antiderivative, variable, bound) for bound in (end, start)
            )
            self._require(eq(top - bottom, value))
            self._cross_check(result)

    def gamma_integral(
        self, text: str, integrand: Expr, variable: Expr, shape: Expr, rate: Expr, value: Expr
    ) -> None:
        """The integral over t > 0 of a multiple of t^(shape − 1)·e^(−rate·t)."""
        self.facts.append(facts.EULER)
        result = eq(Integral(integrand, (variable, 0, oo)), value)
        with self._step(text, result):
            self._require_free(variable, shape, rate, result.right)
            require_smooth(explicit(integrand), variable)
            for positive in (variable, shape, rate):
                self._require(gt(positive, 0))
            density = rate**shape * variable ** (shape - 1) * exp(-rate * variable) / gamma(shape)
            self._require(eq(integrand, value * density))
            self._cross_check(result)

    def increasing(
        self, text: str, function: Expr, over: tuple[Expr, Expr, Expr], positive: Relation
    ) -> Relation:
        """f(end) > f(start), from an earlier result that f′ > 0; or ≥, if the two may be equal.

        The start may be −∞.
        """
        variable, start, end = (sympify(each, strict=True) for each in over)
        self.facts.append(facts.MEAN_VALUE)
        between = Dummy(str(variable), real=True)
        with self._step(text) as detail:
            require_smooth(explicit(function), variable)
            if positive.sign != ">" or not is_zero(
                explicit(positive.difference - derivative(function, variable))
            ):
                raise StepRejectedError(f"{positive} is not about its derivative")
            inside = [gt(end, between)]
            if start != -oo:
                inside.append(gt(between, start))
            self._require_applicable(positive, {variable: between}, inside)
            with self._scope(inside):
                self._require_defined(substitute(function, {variable: between}))
            top = self._value_at_end(function, variable, end)
            if start == -oo:
                result = gt(top, self._limit(function, variable, start))
            else:
                self._require(ge(end, start))
                bottom = self._value_at_end(function, variable, start)
                result = gt(top, bottom) if self._follows(gt(end, start)) else ge(top, bottom)
            detail.append(result)
            return self._conclude(result)

    def _value_at_end(self, function: Expr, variable: Expr, point: Expr) -> Expr:
        self._require_defined(point, self._value_at(function, variable, point))
        return substitute(function, {variable: point})

    def _value_at(self, function: Expr, variable: Expr, point: Expr) -> Expr:
        return value_at(explicit(function), variable, explicit(point), Signs(self._known))
