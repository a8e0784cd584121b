"""The rules of deduction. Each checks its premises, records a step and returns its conclusion."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import sympy
from sympy import Dummy, Min, oo, sympify
from sympy.core.function import AppliedUndef

from refbelts.proofs import _facts as facts
from refbelts.proofs._algebra import NEEDED, Signs, is_zero
from refbelts.proofs._record import Record
from refbelts.proofs._relation import Relation, eq, ge, gt, relation
from refbelts.proofs._symbols import Expr, as_erfc, domain, eps, written


class Deduction(Record):
    """An argument in progress: what it assumes, and what it knows so far."""

    def __init__(self, seed: str) -> None:
        super().__init__(seed)
        self.facts: list[str] = []
        self.assumptions: list[str] = []
        self._hypotheses: list[Relation] = []
        self._known: list[Relation] = []
        #: The depth and the condition of each case that still lacks its opposite.
        self._open: list[tuple[int, Relation]] = []

    def assume(self, text: str, given: Relation) -> Relation:
        """A hypothesis of the whole claim."""
        self.assumptions.append(str(given))
        return self.define(text, given)

    def define(self, text: str, given: Relation) -> Relation:
        """What a symbol stands for."""
        self._add("given", text, str(given))
        self._hypotheses.append(given)
        return self._learn(given)

    def fact(self, name: str, text: str) -> None:
        """An inference that a standard fact allows, and that no machine checks."""
        self.facts.append(name)
        self._add("fact", text, f"taken as known: {name}")

    def fact_gives(self, name: str, text: str, result: Relation) -> Relation:
        """The same, with a result that later steps need."""
        self.facts.append(name)
        self._add("fact", text, f"{result}; taken as known: {name}")
        return self._learn(result)

    def show(
        self, text: str, goal: Relation, *terms: Expr, using: Sequence[Relation] = ()
    ) -> Relation:
        """An identity; or an inequality, whose gap is the sum of `terms` of known sign.

        The known equations in `using` are applied first, from left to right.
        """
        detail = str(goal)
        if terms:
            detail += f", as the gap is {' + '.join(f'[{written(term)}]' for term in terms)}"
        self._settle(text, detail, self._objection(goal, terms, using))
        return self._learn(goal)

    def apply(self, text: str, theorem: Relation, values: dict[Expr, Expr]) -> Relation:
        """An earlier result at new values of its symbols, once its hypotheses are shown there."""
        result = theorem.at(values)
        self._settle(text, str(result), self._unmet(theorem, values))
        return self._learn(result)

    def forward(self, text: str, function: Expr, order: Relation, *terms: Expr) -> Relation:
        """From a ≥ b to f(a) ≥ f(b), for a standard increasing f."""
        self.facts.append(facts.INCREASING[function])
        result = relation(function(order.left), order.sign, function(order.right))
        objection = self._objection(order, terms) or self._undefined(result)
        self._settle(text, f"{order}, so {result}", objection)
        return self._learn(result)

    def backward(self, text: str, function: Expr, order: Relation, *terms: Expr) -> Relation:
        """From f(a) ≥ f(b) to a ≥ b, for a standard increasing f."""
        self.facts.append(facts.INCREASING[function])
        self.show(text, relation(function(order.left), order.sign, function(order.right)), *terms)
        return self._learn(order)

    def least(self, small: Expr, large: Expr) -> Relation:
        """min(a, b) = a."""
        result = eq(Min(small, large), small)
        self._settle("The lesser of the two", str(result), self._objection(ge(large, small)))
        return self._learn(result)

    def limit(self, text: str, expr: Expr, variable: Expr, point: Expr, value: Expr) -> None:
        """A limit, by SymPy's algorithm."""
        found = sympy.limit(as_erfc(expr), variable, point)
        detail = f"{written(expr)} → {written(value)} as {variable} → {written(point)}"
        self._settle(text, detail, None if found == value else f"SymPy gives {written(found)}")

    def integral(
        self, text: str, integrand: Expr, over: tuple[Expr, Expr, Expr], by: Expr, value: Expr
    ) -> None:
        """A definite integral, by differentiating `by` and taking its boundary values."""
        variable, start, end = over
        self.facts.append(facts.ANTIDERIVATIVE)
        slope = eq(by.diff(variable), integrand)
        ends = eq(by.subs(variable, end) - by.subs(variable, start), value)
        objection = self._undefined(eq(by, 0)) or self._objection(slope) or self._objection(ends)
        if any(variable in each.gap.free_symbols for each in self._hypotheses):
            objection = f"a hypothesis confines {variable}"
        for bound in (start, end):
            if variable.is_nonnegative and bound != oo:
                objection = objection or self._objection(ge(bound, 0))
        span = f"d{variable} from {written(start)} to {written(end)}"
        detail = f"∫ {written(integrand)} {span} = {written(value)}; antiderivative {written(by)}"
        self._note_domains(slope, ends)
        self._settle(text, detail, objection)

    def rises(
        self, text: str, function: Expr, over: tuple[Expr, Expr, Expr], slope: Relation
    ) -> Relation:
        """f(end) > f(start), from an earlier result that f′ > 0. The start may be −∞."""
        variable, start, end = over
        self.facts.append(facts.MEAN_VALUE)
        between = Dummy(real=True)
        if start == -oo:
            first, inside = sympy.limit(as_erfc(function), variable, start), [gt(end, between)]
        else:
            first, inside = function.subs(variable, start), [gt(end, between), gt(between, start)]
        result = gt(function.subs(variable, end), first)
        objection = self._undefined(result) or (
            None if start == -oo else self._objection(gt(end, start))
        )
        if slope.sign != ">" or not is_zero(slope.gap - function.diff(variable)):
            objection = f"{slope} is not about its slope"
        with self._scope():
            self._known += inside
            objection = objection or self._unmet(slope, {variable: between})
        self._settle(text, str(result), objection)
        return self._learn(result)

    @contextmanager
    def suppose(self, text: str, given: Relation) -> Iterator[Relation]:
        """A hypothesis for the steps inside only."""
        self._add("given", text, str(given))
        with self._scope():
            self._hypotheses.append(given)
            yield self._learn(given)
            self.finish()

    @contextmanager
    def rule_out(self, text: str, given: Relation) -> Iterator[None]:
        """A hypothesis that the steps inside must contradict. Its opposite is then known."""
        with self.suppose(text, given):
            yield
            orders = [each for each in self._known if each.sign != "="]
            clash = any(each.negated() in orders for each in orders)
        objection = None if clash else "no contradiction was reached"
        self._settle("That is a contradiction", str(given.negated()), objection)
        self._learn(given.negated())

    @contextmanager
    def case(self, text: str, condition: Relation) -> Iterator[None]:
        """One side of an inequality. The claim fails unless `otherwise` covers the other."""
        with self.suppose(text, condition):
            yield
        self._open.append((self._depth, condition))

    @contextmanager
    def otherwise(self, text: str) -> Iterator[None]:
        """The other side of the last case."""
        depth, condition = self._open.pop()
        if depth != self._depth:
            self._add("error", "No case stands beside this one", text, False)
        with self.suppose(text, condition.negated()):
            yield

    def finish(self) -> None:
        """Fail if the claim, or the supposition that ends here, has left a case out."""
        for depth, condition in self._open:
            if depth >= self._depth:
                self._add("error", "A case lacks its opposite", str(condition), False)

    @contextmanager
    def _scope(self) -> Iterator[None]:
        outer = self._hypotheses, self._known, self._depth
        self._hypotheses, self._known = [*self._hypotheses], [*self._known]
        self._depth += 1
        try:
            yield
        finally:
            self._hypotheses, self._known, self._depth = outer

    def _learn(self, result: Relation) -> Relation:
        result = replace(result, hypotheses=tuple(self._hypotheses))
        self._known.append(result)
        self._note_domains(result)
        return result

    def _note_domains(self, *relations: Relation) -> None:
        sides = sympy.Tuple(*(side for each in relations for side in (each.left, each.right)))
        symbols = sides.free_symbols | sides.atoms(AppliedUndef)
        self.assumptions += sorted(filter(None, map(domain, symbols)))

    def _settle(self, text: str, detail: str, objection: str | None) -> None:
        self._add(
            "symbolic", text, f"{detail}: {objection}" if objection else detail, not objection
        )

    def _undefined(self, goal: Relation, *terms: Expr) -> str | None:
        signs = Signs(self._known)
        for expr in (goal.left, goal.right, *terms):
            if (part := signs.doubtful(expr)) is not None:
                return f"{written(part)} is not shown to be exact and defined"
        return None

    def _objection(
        self, goal: Relation, terms: Sequence[Expr] = (), using: Sequence[Relation] = ()
    ) -> str | None:
        """Why the goal is not established, or None if it is."""
        if undefined := self._undefined(goal, *terms):
            return undefined
        left, right = goal.left, goal.right
        for rule in using:
            if rule.sign != "=" or rule not in self._known:
                return f"{rule} is not a known equation"
            left, right = (side.xreplace({rule.left: rule.right}) for side in (left, right))
        if goal.sign == "=":
            return None if is_zero(left - right) else "the two sides do not reduce to one"
        if terms and not is_zero(left - right - sum(terms)):
            return "the terms do not add up to the gap"
        sign = Signs(self._known).of_sum(terms or [left - right])
        return None if sign >= NEEDED[goal.sign] else "the sign is not established"

    def _unmet(self, theorem: Relation, values: dict[Expr, Expr]) -> str | None:
        if theorem.hypotheses is None:
            return "it has not been established"
        needs = [hypothesis.at(values) for hypothesis in theorem.hypotheses]
        for symbol, value in values.items():
            value = sympify(value)
            if symbol == eps or not value.is_real or (symbol.is_integer and not value.is_integer):
                return f"{written(value)} cannot stand for {symbol}"
            if symbol.is_nonnegative:
                needs.append(relation(value, ">" if symbol.is_positive else "≥", 0))
        unmet = (need for need in needs if need not in self._known and self._objection(need))
        return next((f"it needs {need}" for need in unmet), None)
