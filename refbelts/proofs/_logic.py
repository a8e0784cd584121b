"""Hypotheses, cases and earlier results: what a proof knows, and under what conditions.

The rules here and in `_deduction` are frozen: add none. Each rule is code that every claim must
trust. Write a new claim with the rules that exist, enter what they cannot reach with `fact`, which
is counted as trusted, and prove it in tools/coq if it needs more. A fix may only make a rule
stricter, and comes with its false statement in tests/proofs/test_soundness.py.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from sympy import Derivative, Dummy, Tuple, sympify
from sympy.core.function import AppliedUndef

from refbelts.proofs import _cross_check as cross_check
from refbelts.proofs import _facts as facts
from refbelts.proofs._algebra import REQUIRED_SIGN, Signs, index_bounds, is_zero
from refbelts.proofs._language import matches_declaration, require_defined, require_smooth
from refbelts.proofs._lines import Label, Part
from refbelts.proofs._record import Record
from refbelts.proofs._relation import Relation, ge
from refbelts.proofs._report import Kind
from refbelts.proofs._symbols import (
    SERIES,
    Expr,
    StepRejectedError,
    domain,
    explicit,
    n,
    rebuild,
    substitute,
)
from refbelts.proofs._text import to_text


def _joined_by_and(relations: Sequence[Relation]) -> tuple[Part, ...]:
    parts: list[Part] = [relations[0]]
    for relation in relations[1:]:
        parts += [" and ", relation]
    return tuple(parts)


class Logic(Record):
    """A proof in progress. Every result carries all the hypotheses that were in force."""

    def __init__(self, id: str, seed: int) -> None:
        super().__init__(f"{id} {seed}")
        self.facts: list[str] = []
        #: Every hypothesis, definition and declared range, each as words and formulas.
        self.assumptions: list[tuple[Part, ...]] = []
        self._seed = seed
        self._known: list[Relation] = []
        self._defined: set[Expr] = set()
        #: Every result by its `id`, so that a copy with other sides does not pass for it.
        self._established: dict[int, Relation] = {}
        self._names: dict[str, Expr] = {}
        #: The conditions of the cases and suppositions around the current step.
        self._conditions: tuple[Relation, ...] = ()
        #: The depth and the condition of each case that still lacks its opposite.
        self._open_cases: list[tuple[int, Relation]] = []
        #: Inside a proof by contradiction, no point need satisfy the hypotheses.
        self._in_contradiction = False

    def assume(self, text: str, given: Relation) -> Relation:
        """A hypothesis of the whole claim."""
        with self._step(text, given, kind="given"):
            if self._depth:
                raise StepRejectedError("inside a case it is no hypothesis of the whole claim")
            self.assumptions.append((given,))
            return self._add_hypothesis(given)

    def define(self, text: str, given: Relation, *more: Relation) -> Relation:
        """Introduce a symbol by the relations that it satisfies.

        Nothing checks that such a value always exists: with a ≥ 0, the definition x = 100 − a
        restricts x. So every definition is reported among the claim's assumptions.
        """
        relations = (given, *more)
        with self._step(text, *_joined_by_and(relations), kind="given", label="definition"):
            if given.symbols <= set().union(*(each.symbols for each in self._hypotheses)):
                raise StepRejectedError("it has no new symbol, so it is a hypothesis")
            assumption = _joined_by_and(relations)
            if self._conditions:
                assumption += (" where ", *_joined_by_and(self._conditions))
            self.assumptions.append(assumption)
            first, *_ = map(self._add_hypothesis, relations)
            return first

    def fact(self, name: str, text: str) -> None:
        """An inference that a standard fact allows. It is trusted, and not checked."""
        self.facts.append(name)
        self._add("fact", text, reason=[f"taken as known: {name}"])

    def fact_gives(self, name: str, text: str, result: Relation) -> Relation:
        """The same, with a result for later steps. Only the numerical cross-check tests it."""
        self.facts.append(name)
        with self._step(text, result, reason=[f"; taken as known: {name}"], kind="fact"):
            return self._conclude(result)

    def apply(self, text: str, theorem: Relation, values: dict[Expr, Expr]) -> Relation:
        """An earlier result at new values of its symbols, once its hypotheses are shown there."""
        with self._step(text, routine=True) as detail:
            detail.append(result := theorem.at(values))
            self._require_applicable(theorem, values)
            return self._conclude(result)

    @contextmanager
    def suppose(
        self, text: str, given: Relation, *more: Relation, label: Label = "suppose"
    ) -> Iterator[Relation]:
        """Hypotheses for the steps inside only."""
        relations = (given, *more)
        with self._scope():
            with self._step(text, *_joined_by_and(relations), kind="given", label=label):
                first, *_ = map(self._add_hypothesis, relations)
            self._conditions += relations
            self._depth += 1
            yield first
            self.finish()

    @contextmanager
    def by_contradiction(self, text: str, given: Relation) -> Iterator[None]:
        """A hypothesis that the steps inside must contradict. Its negation is then known."""
        with self._scope(), self.routine():
            self._in_contradiction = True
            with self.suppose(text, given) as supposed:
                yield
                inequalities = [each for each in self._known if each.sign != "="]
                only_hypothesis = self._hypotheses == supposed.hypotheses
        with self._step("By contradiction", given.negated(), label="contradiction"):
            if not any(each.negated() in inequalities for each in inequalities):
                raise StepRejectedError("no contradiction was reached")
            if not only_hypothesis:
                raise StepRejectedError("a definition inside may be what was contradicted")
            self._conclude(given.negated())

    @contextmanager
    def case(self, text: str, condition: Relation) -> Iterator[None]:
        """One side of an inequality. The claim fails unless `otherwise` covers the other."""
        with self.suppose(text, condition, label="case"):
            yield
        self._open_cases.append((self._depth, condition))

    @contextmanager
    def otherwise(self, text: str) -> Iterator[None]:
        """The other side of the last case."""
        depth, condition = self._open_cases.pop()
        if depth != self._depth:
            self._add("error", "This case is the opposite of no case", text, holds=False)
        with self.suppose(text, condition.negated(), label="case"):
            yield

    def join_cases(self, one: Relation, other: Relation) -> Relation:
        """A result that was shown in a case, and again in the opposite case."""
        with self._step("In either case", one, routine=True):
            if one != other or not one.hypotheses or one.hypotheses[-1].sign == "=":
                raise StepRejectedError("the two are not one result in two cases")
            condition = one.hypotheses[-1]
            self._require_defined(condition.left, condition.right)
            self._require_applicable(one, {}, [condition])
            self._require_applicable(other, {}, [condition.negated()])
            return self._conclude(one)

    def induct(
        self, text: str, goal: Relation, count: Expr, step: Relation, up_to: Expr = None
    ) -> Relation:
        """Induction on a count, perhaps up to a bound, from the goal at 0 and the step."""
        self.facts.append(facts.INDUCTION)
        bounds = [] if up_to is None else [ge(up_to, count)]
        with self._step(text, goal, *(part for each in bounds for part in (" if ", each))):
            if count.assumptions0 != n.assumptions0 or not count.is_Symbol:
                raise StepRejectedError(f"{count} does not run over 0, 1, 2, …")
            self._require_free(count, *([] if up_to is None else [up_to]))
            if goal.at({count: 0}).explicit not in self._known:
                raise StepRejectedError(f"it is not known at {count} = 0")
            if step != goal.at({count: count + 1}):
                raise StepRejectedError(f"the step does not reach {count} + 1")
            self._require_applicable(
                step, {}, [goal, *(each.at({count: count + 1}) for each in bounds)]
            )
            with self._scope():
                for each in bounds:
                    self._add_hypothesis(each)
                result = self._conclude(goal)
            return result if bounds else self._conclude(goal)

    def finish(self) -> None:
        """Fail if the claim, or the supposition that ends here, has left a case out."""
        for depth, condition in self._open_cases:
            if depth >= self._depth:
                self._add("error", "A case lacks its opposite", condition, holds=False)

    @contextmanager
    def _step(
        self,
        text: str,
        *result: Part,
        reason: Sequence[Part] = (),
        kind: Kind = "symbolic",
        label: Label | None = None,
        routine: bool = False,
    ) -> Iterator[list[Part]]:
        """Record a step, which fails if its body rejects it. The body may add to the result."""
        parts = list(result)
        try:
            yield parts
        except StepRejectedError as rejection:
            why = f": {rejection}" if parts else str(rejection)
            self._add(kind, text, *parts, reason=[*reason, why], holds=False, label=label)
        self._add(kind, text, *parts, reason=reason, label=label, routine=routine)

    @contextmanager
    def _scope(self, known: Sequence[Relation] = ()) -> Iterator[None]:
        """Whatever is assumed or concluded inside is forgotten at the end."""
        knowledge = self._hypotheses, self._known, self._defined
        position = self._conditions, self._depth, self._in_contradiction
        self._known = [*self._known, *(each.explicit for each in known)]
        self._defined = set(self._defined)
        try:
            yield
        finally:
            self._hypotheses, self._known, self._defined = knowledge
            self._conditions, self._depth, self._in_contradiction = position

    def _add_hypothesis(self, given: Relation) -> Relation:
        self._hypotheses += (given,)
        return self._conclude(given)

    def _conclude(self, result: Relation) -> Relation:
        self._require_defined(result.left, result.right)
        self._cross_check(result)
        result = replace(result, hypotheses=self._hypotheses)
        self._known.append(result.explicit)
        self._established[id(result)] = result
        return result

    def _cross_check(self, result: Relation) -> None:
        """Test a result numerically, and record the declared ranges of its symbols."""
        for symbol in result.symbols:
            if self._names.setdefault(f"{type(symbol).__name__} {symbol}", symbol) != symbol:
                raise StepRejectedError(f"two different symbols are both written {symbol}")
        cross_check.require(result, self._hypotheses, self._seed, self._in_contradiction)
        sides = Tuple(result.left, result.right)
        ranges = filter(None, map(domain, sides.free_symbols | sides.atoms(AppliedUndef)))
        self.assumptions += [(text,) for text in sorted(ranges)]

    def _require_defined(self, *formulas: Expr) -> None:
        signs = Signs(self._known, self._defined)
        for formula in formulas:
            for part in formula.atoms(Derivative):
                function = explicit(part.expr)
                require_defined(function, signs)
                for variable in part.variables:
                    require_smooth(function, variable)
            require_defined(explicit(formula), signs)

    def _require_free(self, variable: Expr, *formulas: Expr) -> None:
        if any(variable in each.symbols for each in self._hypotheses):
            raise StepRejectedError(f"a hypothesis restricts {variable}")
        if any(variable in each.free_symbols for each in formulas):
            raise StepRejectedError(f"{variable} is in use outside its range")

    def _require(
        self, goal: Relation, terms: Sequence[Expr] = (), using: Sequence[Relation] = ()
    ) -> None:
        """Reject the step unless the goal follows from what is known."""
        self._require_defined(goal.left, goal.right, *terms)
        goal, terms, signs = goal.explicit, [explicit(term) for term in terms], Signs(self._known)
        if goal in self._known and not terms:
            return
        difference = self._rewritten(goal.left, using) - self._rewritten(goal.right, using)
        if goal.sign == "=":
            if not (
                is_zero(difference) or (ge(0, difference) in self._known and signs.of(difference))
            ):
                raise StepRejectedError("the two sides do not reduce to the same form")
        elif terms:
            total = sum(terms)
            if not (
                is_zero(difference - total) or is_zero(difference - self._rewritten(total, using))
            ):
                raise StepRejectedError(
                    "the terms do not add up to the difference of the two sides"
                )
            if signs.of_sum(terms, REQUIRED_SIGN[goal.sign]) < REQUIRED_SIGN[goal.sign]:
                raise StepRejectedError("the sign is not established")
        elif (
            not signs.at_least(difference, REQUIRED_SIGN[goal.sign])
            and signs.by_transitivity(difference) < REQUIRED_SIGN[goal.sign]
        ):
            raise StepRejectedError("the sign is not established")

    def _follows(self, goal: Relation) -> bool:
        try:
            self._require(goal)
        except StepRejectedError:
            return False
        return True

    def _require_applicable(
        self, theorem: Relation, values: dict[Expr, Expr], known: Sequence[Relation] = ()
    ) -> None:
        """Reject the step unless an earlier result applies at these values, given `known` too."""
        if self._established.get(id(theorem)) is not theorem:
            raise StepRejectedError(f"{theorem} has not been established")
        with self._scope(known):
            for symbol, given in values.items():
                value = sympify(given, strict=True)
                if not getattr(symbol, "is_Symbol", False):
                    raise StepRejectedError(f"{to_text(symbol)} is no symbol")
                self._require_defined(value)
                if not matches_declaration(symbol, explicit(value), Signs(self._known)):
                    raise StepRejectedError(f"{to_text(value)} cannot stand for {symbol}")
            for hypothesis in theorem.hypotheses or ():
                need = hypothesis.at(values)
                if need.explicit not in self._known and not self._follows(need):
                    raise StepRejectedError(f"it needs {need}")

    def _rewritten(self, expr: Expr, rules: Sequence[Relation]) -> Expr:
        for rule in rules:
            if rule.sign != "=" or not (
                rule.explicit in self._known or id(rule) in self._established
            ):
                raise StepRejectedError(f"{rule} is not a known equation")
            expr = self._replaced(expr, rule, ())
        return expr

    def _replaced(self, expr: Expr, rule: Relation, ranges: tuple[Expr, ...]) -> Expr:
        """Replace the rule's left side by its right side, wherever the rule holds."""
        if expr == explicit(rule.left):
            return explicit(rule.right) if self._holds_for_all_indices(rule, ranges) else expr
        if isinstance(expr, SERIES):
            ((index, *ends),) = expr.limits
            term = self._replaced(expr.function, rule, (*ranges, *expr.limits))
            limits = (index, *(self._replaced(end, rule, ranges) for end in ends))
            return rebuild(expr, term, limits)
        parts = tuple(self._replaced(part, rule, ranges) for part in expr.args)
        return expr if parts == expr.args else rebuild(expr, *parts)

    def _holds_for_all_indices(self, rule: Relation, ranges: tuple[Expr, ...]) -> bool:
        """Under a sum, an equation about its index must hold for every value of the index.

        All indices are renamed at once. That captures nothing, since `require_well_formed` keeps
        an inner index out of the outer limits.
        """
        renamed = {index: Dummy(index.name, **index.assumptions0) for index, _, _ in ranges}
        if rule.explicit in self._known and not rule.symbols & renamed.keys():
            return True
        bounds = [
            bound for limits in ranges for bound in index_bounds(*substitute(limits, renamed).args)
        ]
        try:
            self._require_applicable(rule, renamed, bounds)
        except StepRejectedError:
            return False
        return True
