"""The numerical cross-check: a relation is evaluated at seeded points that satisfy its hypotheses.

It shares no reasoning with the symbolic rules, so it is likely to catch a fault in one of them, or
a misstated fact. It can fail a step, and never counts as evidence for one.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice, pairwise
from random import Random
from typing import Any, TypeAlias

import mpmath
from sympy import Integral, Limit, oo
from sympy.core.function import AppliedUndef

from refbelts.proofs._numeric import Values, evaluate, format_number, format_point, number, root
from refbelts.proofs._relation import Relation, Sign
from refbelts.proofs._symbols import CACHE_SIZE, Expr, StepRejectedError, Symmetric, eps, r

_POINTS = 5
#: Quadrature is a hundred times slower than anything else here.
_INTEGRAL_POINTS = 2
#: Fresh starts in the search for points, and new draws of the symbols that a hypothesis introduces.
_TRIALS, _REDRAWS = 100, 40
#: Two sides count as equal within this. Finite differences, the least accurate, have 30 digits.
_TOLERANCE = 1e-25
#: The same for an integral or a limit.
_QUADRATURE_TOLERANCE = 1e-4
#: Stands for ∞.
_NEAR_INFINITY = 10**12
_ROOT_GRID = (-8, -2, 0, 0.01, 2, 5, 12, 40)

_Hypotheses: TypeAlias = tuple[Relation, ...]


def require(
    claimed: Relation, hypotheses: _Hypotheses, seed: int, in_contradiction: bool = False
) -> None:
    """Reject a relation that is false at a point, or for which no point can be found.

    Inside a proof by contradiction there may rightly be no point.
    """
    if rejection := _find_violation(claimed, hypotheses, seed, in_contradiction):
        raise StepRejectedError(rejection)


def satisfies(point: Values, hypotheses: Sequence[Relation]) -> bool:
    """Whether a point is within its symbols' declared ranges, and satisfies the hypotheses."""
    for symbol, value in point.items():
        values = value.values() if isinstance(value, dict) else [value]
        if not all(_in_range(symbol, number(each)) for each in values):
            return False
    return all(_satisfies_one(each, point) for each in hypotheses)


@lru_cache(CACHE_SIZE)
def _find_violation(
    claimed: Relation, hypotheses: _Hypotheses, seed: int, in_contradiction: bool
) -> str | None:
    groups = _group_hypotheses(hypotheses)
    # Inside a proof by contradiction, a long search would only cost time.
    trials = range(2 * _POINTS if in_contradiction else _TRIALS)
    found = ((trial, _try_point(groups, f"{seed} {trial}")) for trial in trials)
    wanted = _INTEGRAL_POINTS if isinstance(claimed.left, Integral) else _POINTS
    met = list(islice(((trial, at) for trial, at in found if at is not None), wanted))
    if not met and not in_contradiction:
        return "no point was found that satisfies the hypotheses"
    points = [_draw_all(_unknowns(claimed), f"{seed} {trial}") | known for trial, known in met]
    if points and wanted == _POINTS:
        points += _with_one_symbol_zero(points[0], claimed, hypotheses)
    for point in points:
        try:
            left, right, tolerance = _sides_and_tolerance(claimed, point)
        except (ArithmeticError, ValueError, KeyError):
            return f"it has no value at {format_point(point)}"
        if not _is_plausible(left - right, claimed.sign, tolerance):
            sides = f"{format_number(left)} {claimed.sign} {format_number(right)}"
            return f"it reads {sides} at {format_point(point)}"
    return None


def _is_plausible(difference: Any, sign: Sign, tolerance: Any) -> bool:
    """Whether left − right is compatible with the relation's sign, given the rounding errors."""
    if sign == "=":
        return bool(abs(difference) <= tolerance)
    if sign == ">" and difference == 0:
        return False
    return bool(difference >= -tolerance)


def _with_one_symbol_zero(
    point: Values, claimed: Relation, hypotheses: _Hypotheses
) -> Iterator[Values]:
    """The point with each symbol in turn at 0, where a strict inequality is likeliest to fail."""
    for symbol in _unknowns(claimed):
        if not symbol.is_Function and _in_range(symbol, 0):
            edge = point | {symbol: 0}
            if all(_satisfies_one(each, edge) for each in hypotheses if symbol in each.symbols):
                yield edge


def _real_value(expr: Expr, point: Values) -> Any:
    value = evaluate(expr, point)
    if value.imag or not mpmath.isfinite(value):
        raise ValueError("no real value")
    return value


def _sides_and_tolerance(claimed: Relation, point: Values) -> tuple[Any, Any, Any]:
    """Both sides, and how far apart they may be if they are equal."""
    left, right = claimed.left, _real_value(claimed.right, point)
    if isinstance(left, Integral):
        ((variable, *ends),) = left.limits
        value, error = mpmath.fp.quad(
            lambda at: float(_real_value(left.function, {**point, variable: at})),
            [float(end if end.is_infinite else _real_value(end, point)) for end in ends],
            maxdegree=4,
            error=True,
        )
        return value, right, _QUADRATURE_TOLERANCE * (1 + abs(right)) + 10 * error
    if isinstance(left, Limit):
        function, variable, end, _ = left.args
        return (
            _real_value(
                function, {**point, variable: _NEAR_INFINITY if end == oo else -_NEAR_INFINITY}
            ),
            right,
            _QUADRATURE_TOLERANCE,
        )
    value = _real_value(left, point)
    return value, right, _TOLERANCE * (1 + abs(value) + abs(right))


def _satisfies_one(hypothesis: Relation, point: Values) -> bool:
    try:
        left, right, tolerance = _sides_and_tolerance(hypothesis, point)
    except (ArithmeticError, ValueError):
        return False
    difference = left - right
    return bool(
        {"=": abs(difference) <= tolerance, "≥": difference >= 0, ">": difference > tolerance}[
            hypothesis.sign
        ]
    )


def _in_range(symbol: Expr, value: Any) -> bool:
    if symbol == eps and value >= 1:
        return False
    if _declared(symbol, "integer") and value != int(value):
        return False
    if _declared(symbol, "positive"):
        return bool(value > 0)
    return bool(value >= 0) or not _declared(symbol, "nonnegative")


@lru_cache(CACHE_SIZE)
def _declared(symbol: Expr, quality: str) -> bool:
    declared = symbol.default_assumptions if symbol.is_Function else symbol.assumptions0
    return bool(declared.get(quality))


class _RandomFunction(dict[int, Any]):
    """The values of a function such as r, drawn as they are asked for."""

    def __init__(self, function: Expr, seed: str) -> None:
        self.function, self.seed = function, seed

    def __missing__(self, at: int) -> Any:
        return self.setdefault(at, _draw(self.function, f"{self.seed} {at}"))


def _draw(symbol: Expr, seed: str) -> Any:
    """A value in its range. 0 and 1 come often, since rules tend to fail at boundary values."""
    random = Random(f"{seed} {symbol.name}")
    while True:
        if _declared(symbol, "integer"):
            value: float = random.randint(-3, 6)
        elif random.random() < 0.25:
            value = random.randint(0, 1)
        else:
            value = random.randint(-256, 320) / random.choice((64, 64, 256))
        if _in_range(symbol, value):
            return number(value)


def _draw_all(symbols: Sequence[Expr], seed: str) -> Values:
    return {
        each: _RandomFunction(each, seed) if each.is_Function else _draw(each, seed)
        for each in symbols
    }


@lru_cache(CACHE_SIZE)
def _unknowns(*relations: Relation) -> list[Expr]:
    symbols = set[Expr]().union(*(each.symbols for each in relations))
    if any(each.difference.has(Symmetric) for each in relations):
        symbols.add(r)
    return sorted(symbols, key=lambda symbol: symbol.name)


@lru_cache(CACHE_SIZE)
def _group_hypotheses(hypotheses: _Hypotheses) -> tuple[_Hypotheses, ...]:
    """Each equation alone; each inequality that introduces a symbol with those that follow it."""
    groups: list[_Hypotheses] = []
    seen = set[Expr]()
    for each in hypotheses:
        if groups and "=" not in (each.sign, groups[-1][0].sign) and each.symbols <= seen:
            groups[-1] += (each,)
        else:
            groups.append((each,))
        seen |= each.symbols
    return tuple(groups)


@lru_cache(8 * CACHE_SIZE)
def _try_point(groups: tuple[_Hypotheses, ...], seed: str) -> Values | None:
    """One try at a point. Cases with the same hypotheses before them share the work."""
    if not groups:
        return {}
    before, last = _try_point(groups[:-1], seed), groups[-1]
    if before is None:
        return None
    fresh = [symbol for symbol in _unknowns(*last) if symbol not in before]
    if last[0].sign == "=":
        everything = [each for group in groups for each in group]
        tries = _candidate_solutions(last[0], before | _draw_all(fresh, seed), fresh)
        return next((point for point in tries if satisfies(point, everything)), None)
    for redraw in range(_REDRAWS if fresh else 1):
        point = before | _draw_all(fresh, f"{seed} {redraw}")
        if all(_satisfies_one(each, point) for each in last):
            return point
    return None


def _candidate_solutions(equation: Relation, point: Values, fresh: list[Expr]) -> Iterator[Values]:
    """The point as it is, and then with one value changed, perhaps to solve the equation."""
    yield point
    left = equation.left
    movable = [each for each in fresh or _unknowns(equation) if not each.is_Function]
    try:
        if isinstance(left, AppliedUndef):
            table = _RandomFunction(left.func, point[left.func].seed)
            table.update(point[left.func])
            table[int(_real_value(left.args[0], point))] = _real_value(equation.right, point)
            yield point | {left.func: table}
        elif left in movable and left not in equation.right.free_symbols:
            yield point | {left: _real_value(equation.right, point)}
        else:
            for symbol in (each for each in movable if not each.is_integer):
                yield from _roots(equation.difference, symbol, point)
    except (ArithmeticError, ValueError):
        return


def _roots(difference: Expr, symbol: Expr, point: Values) -> Iterator[Values]:
    def at(value: Any) -> Any:
        return _real_value(difference, {**point, symbol: value})

    grid = ((value, at(value)) for value in map(number, _ROOT_GRID) if _in_range(symbol, value))
    for (low, below), (high, above) in pairwise(grid):
        if below * above <= 0:
            yield point | {symbol: root(at, low, high) if below else low}
