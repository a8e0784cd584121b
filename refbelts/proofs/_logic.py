"""Hypotheses, cases and earlier results: what an argument knows, and on what conditions."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from sympy import Derivative, Dummy, Tuple, sympify
from sympy.core.function import AppliedUndef

from refbelts.proofs import _cross_check as cross_check
from refbelts.proofs import _facts as facts
from refbelts.proofs._algebra import REQUIRED_SIGN, Signs, index_bounds, is_zero
from refbelts.proofs._language import matches_declaration, require_defined, require_smooth
from refbelts.proofs._record import Part, Record
from refbelts.proofs._relation import Relation, ge
from refbelts.proofs._report import Kind
from refbelts.proofs._symbols import (
    SERIES,
    Expr,
    StepRejectedError,
    domain,
    explicit,
    n,
    substitute,
)
from refbelts.proofs._text import to_text


class Logic(Record):
    """An argument in progress. Every result carries all the hypotheses that were in force."""

    def __init__(self, id: str, seed: int) -> None:
        super().__init__(f"{id} {seed}")
        self.facts: list[str] = []
        self.assumptions: list[str | Relation] = []
        self._seed = seed
        self._known: list[Relation] = []
        self._defined: set[Expr] = set()
        #: Every result by its `id`, so that a copy with other sides does not pass for it.
        self._established: dict[int, Relation] = {}
        self._names: dict[str, Expr] = {}
        #: The depth and the condition of each case that still lacks its opposite.
        self._open_cases: list[tuple[int, Relation]] = []
        #: Whether a supposition is being ruled out, so that no point need meet the hypotheses.
        self._in_contradiction = False

    def assume(self, text: str, given: Relation) -> Relation:
        """A hypothesis of the whole claim."""
        with self._step(text, given, kind="given"):
            if self._depth:
                raise StepRejectedError(
                    "inside a case it would be no hypothesis of the whole claim"
                )
            self.assumptions.append(given)
            return self._add_hypothesis(given)

    def define(self, text: str, given: Relation, *more: Relation) -> Relation:
        """What a new symbol stands for. That there always is such a value is taken on trust."""
        detail = [part for each in more for part in (" and ", each)]
        with self._step(text, given, *detail, kind="given"):
            if given.symbols <= set().union(*(each.symbols for each in self._hypotheses)):
                raise StepRejectedError("it has no new symbol, so it is an assumption")
            first, *_ = map(self._add_hypothesis, (given, *more))
            return first

    def fact(self, name: str, text: str) -> None:
        """An inference that a standard fact allows, and that no machine checks."""
        self.facts.append(name)
        self._add("fact", text, f"taken as known: {name}")

    def fact_gives(self, name: str, text: str, result: Relation) -> Relation:
        """The same, with a result that later steps need. Only the net checks it."""
        self.facts.append(name)
        with self._step(text, result, f"; taken as known: {name}", kind="fact"):
            return self._conclude(result)

    def apply(self, text: str, theorem: Relation, values: dict[Expr, Expr]) -> Relation:
        """An earlier result at new values of its symbols, once its hypotheses are shown there."""
        with self._step(text) as detail:
            detail.append(result := theorem.at(values))
            self._require_applicable(theorem, values)
            return self._conclude(result)

    @contextmanager
    def suppose(self, text: str, given: Relation, *more: Relation) -> Iterator[Relation]:
        """Hypotheses for the steps inside only."""
        detail = [part for each in more for part in (" and ", each)]
        with self._scope():
            with self._step(text, given, *detail, kind="given"):
                taken = [self._add_hypothesis(each) for each in (given, *more)]
            self._depth += 1
            yield taken[0]
            self.finish()

    @contextmanager
    def by_contradiction(self, text: str, given: Relation) -> Iterator[None]:
        """A hypothesis that the steps inside must contradict. Its opposite is then known."""
        with self._scope():
            self._in_contradiction = True
            with self.suppose(text, given) as supposed:
                yield
                orders = [each for each in self._known if each.sign != "="]
                alone = self._hypotheses == supposed.hypotheses
        with self._step("That is a contradiction", given.negated()):
            if not any(each.negated() in orders for each in orders):
                raise StepRejectedError("no contradiction was reached")
            if not alone:
                raise StepRejectedError("a definition inside may be what was contradicted")
            self._conclude(given.negated())

    @contextmanager
    def case(self, text: str, condition: Relation) -> Iterator[None]:
        """One side of an inequality. The claim fails unless `otherwise` covers the other."""
        with self.suppose(text, condition):
            yield
        self._open_cases.append((self._depth, condition))

    @contextmanager
    def otherwise(self, text: str) -> Iterator[None]:
        """The other side of the last case."""
        depth, condition = self._open_cases.pop()
        if depth != self._depth:
            self._add("error", "No case stands beside this one", text, holds=False)
        with self.suppose(text, condition.negated()):
            yield

    def join_cases(self, one: Relation, other: Relation) -> Relation:
        """What was shown in a case, and again in its opposite."""
        with self._step("In either case", one):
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
        """For every count, or each up to a bound: from the goal at 0, and a step from it."""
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
    def _step(self, text: str, *detail: Part, kind: Kind = "symbolic") -> Iterator[list[Part]]:
        """Record a step, which fails if its body objects. The body may add to the detail."""
        parts = list(detail)
        try:
            yield parts
        except StepRejectedError as rejection:
            self._add(kind, text, *parts, f"{': ' * bool(parts)}{rejection}", holds=False)
        self._add(kind, text, *parts)

    @contextmanager
    def _scope(self, known: Sequence[Relation] = ()) -> Iterator[None]:
        outer = self._hypotheses, self._known, self._defined, self._depth, self._in_contradiction
        self._known = [*self._known, *(each.explicit for each in known)]
        self._defined = set(self._defined)
        try:
            yield
        finally:
            self._hypotheses, self._known, self._defined, self._depth, self._in_contradiction = (
                outer
            )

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
        """Put a result through the net, and note what its symbols are assumed to be."""
        for symbol in result.symbols:
            if self._names.setdefault(f"{type(symbol).__name__} {symbol}", symbol) != symbol:
                raise StepRejectedError(f"two different symbols are both written {symbol}")
        cross_check.require(result, self._hypotheses, self._seed, self._in_contradiction)
        sides = Tuple(result.left, result.right)
        self.assumptions += sorted(
            filter(None, map(domain, sides.free_symbols | sides.atoms(AppliedUndef)))
        )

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
            raise StepRejectedError(f"a hypothesis confines {variable}")
        if any(variable in each.free_symbols for each in formulas):
            raise StepRejectedError(f"{variable} is in use outside its range")

    def _require(
        self, goal: Relation, terms: Sequence[Expr] = (), using: Sequence[Relation] = ()
    ) -> None:
        """Object unless the goal follows from what is known."""
        self._require_defined(goal.left, goal.right, *terms)
        goal, terms, signs = goal.explicit, [explicit(term) for term in terms], Signs(self._known)
        if goal in self._known and not terms:
            return
        difference = self._rewritten(goal.left, using) - self._rewritten(goal.right, using)
        if goal.sign == "=":
            if not (
                is_zero(difference) or (ge(0, difference) in self._known and signs.of(difference))
            ):
                raise StepRejectedError("the two sides do not reduce to one")
        elif terms:
            total = sum(terms)
            if not (
                is_zero(difference - total) or is_zero(difference - self._rewritten(total, using))
            ):
                raise StepRejectedError("the terms do not add up to the gap")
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
        """Object unless an earlier result holds at these values, with `known` granted besides."""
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
        """With the rule's right side for its left, wherever the rule holds."""
        if expr == explicit(rule.left):
            return explicit(rule.right) if self._holds_for_all_indices(rule, ranges) else expr
        if isinstance(expr, SERIES):
            ((index, *ends),) = expr.limits
            term = self._replaced(expr.function, rule, (*ranges, *expr.limits))
            return expr.func(term, (index, *(self._replaced(end, rule, ranges) for end in ends)))
        parts = tuple(self._replaced(part, rule, ranges) for part in expr.args)
        return expr if parts == expr.args else expr.func(*parts)

    def _holds_for_all_indices(self, rule: Relation, ranges: tuple[Expr, ...]) -> bool:
        """Under a sum, an equation about its index must hold for every value of the index."""
        each = {index: Dummy(index.name, **index.assumptions0) for index, _, _ in ranges}
        if rule.explicit in self._known and not rule.symbols & each.keys():
            return True
        bounds = [
            bound for limits in ranges for bound in index_bounds(*substitute(limits, each).args)
        ]
        try:
            self._require_applicable(rule, each, bounds)
        except StepRejectedError:
            return False
        return True
