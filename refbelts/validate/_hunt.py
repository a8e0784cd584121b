"""Search for a program's largest error.

A sweep, two climbs and two bisections take turns. docs/validation.md describes them.
Hypothesis is not used: it is no dependency, and a seed must give the same hunt in any environment.
"""

import heapq
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import TypeVar

from refbelts._base import progress
from refbelts._models.sampler import Sampler
from refbelts.validate._judge import Verdict
from refbelts.validate._live import BudgetExhausted, Trials
from refbelts.validate._space import Axis, Key, Space, changed, keys, text_at, uniform

T = TypeVar("T")
#: How far apart two verdicts are, in what a bisection looks for.
Gap = Callable[[Verdict, Verdict], float]

#: Irrational strides spread the sweep's points evenly along each axis, however many there are.
_STRIDES = [math.sqrt(prime) % 1 for prime in (5, 2, 3, 13, 7, 11, 17, 19)]
#: The sweep has this share of the cases to itself, so that the others have somewhere to start.
_HEAD_START = 0.15
#: After this many turns in a row without a new case, the ranges hold no more.
_MOST_IDLE = 300
#: A climb moves at most this many numbers, and ends after this many rounds, or idle rounds.
_MOST_MOVED, _MOST_ROUNDS, _PATIENCE = 6, 30, 7
_FIRST_STEP, _MOST_HALVINGS = 0.2, 36
#: A step that changes every rounding error, and no error that is smooth.
_NUDGE = 1e-8
#: Besides the sign of an output, these tags mark a change of formula.
_REGIMES = frozenset({"raised", "gaps", "rule-in-b"})


def hunt(space: Space, trials: Trials, count: int, seed: int) -> None:
    """Put `count` new cases to the program, or as many as the ranges hold."""
    search = _Search(space, trials, seed)
    shares = {
        search.sweep: 56,
        search.slope: 14,
        search.worst: 10,
        search.switch: 12,
        search.jump: 8,
    }
    used, idle = dict.fromkeys(shares, 0), 0
    trials.allow(count)
    with suppress(BudgetExhausted):
        while idle < _MOST_IDLE:
            before = len(trials.verdicts)
            progress.report("Hunting", before, count)
            turn = min(shares, key=lambda each: used[each] / shares[each])
            if before < _HEAD_START * count and idle < _MOST_IDLE / 2:
                turn = search.sweep
            turn()
            new = len(trials.verdicts) - before
            # A search with nothing to do loses its turn, and the sweep gets most of the cases.
            used[turn] += max(new, 1)
            idle = 0 if new else idle + 1


class _Search:
    def __init__(self, space: Space, trials: Trials, seed: int) -> None:
        self._space, self._trials = space, trials
        self._sampler = Sampler(f"{space.suite} {seed} hunt")
        self._draws = space.draws(seed)
        self._shares = {name: uniform(self._sampler) for name in space.axes}
        self._swept: list[Verdict] = []
        #: For each output, and under "" for all, a heap of the errors that no climb has left from.
        self._starts: dict[str, list[tuple[float, str, Verdict]]] = {}

    def sweep(self) -> None:
        """One case: evenly spread over the user's ranges, or random, or of round numbers."""
        inputs, _ = next(self._draws)
        style = self._sampler.integer(1, 10)
        if style > 2:
            for k, name in enumerate(self._shares):
                self._shares[name] = (self._shares[name] + _STRIDES[k % len(_STRIDES)]) % 1
        for key in keys(inputs):
            name, axis = key[0], self._axis(key)
            ranged = all(end.is_finite() for end in self._space.ranges.of(name))
            value = Decimal(text_at(inputs, key))
            if style == 1:
                at_end = self._sampler.one_in(4) and (ranged or not axis.low)
                ends = (axis.low, axis.high) if ranged else (axis.low,)
                value = self._pick(ends) if at_end else axis.nearest(value, 1)
            elif ranged and (style == 2 or not isinstance(inputs[name], str)):
                value = axis.anywhere(self._sampler)
            elif ranged:
                value = axis.along(self._shares[name], 8)
            inputs = changed(inputs, key, value)
        before = len(self._trials.verdicts)
        if (verdict := self._trials.run(inputs)) and len(self._trials.verdicts) > before:
            self._swept.append(verdict)
            self._offer(verdict)

    def worst(self) -> None:
        """Climb from the largest error."""
        if start := self._start(""):
            self._climb(start, "")

    def slope(self) -> None:
        """Climb from one output's largest error that is smooth: noise may hide a peak's foot."""
        output = self._pick(list(self._starts) or [""])
        start = self._start(output) if output else None
        if start is None:
            return
        inputs = start.case.inputs
        for key in self._movable(start):
            inputs = changed(inputs, key, self._axis(key).at(self._place(start, key) + _NUDGE))
        beside = self._trials.run(inputs)
        if beside and math.isclose(_height(beside, output), _height(start, output), rel_tol=0.05):
            self._climb(start, output)

    def switch(self) -> None:
        """Close in from both sides on a place where the true answer changes its form."""
        self._bisect(lambda a, b: _form(a) != _form(b), smooth=True)

    def jump(self) -> None:
        """Close in on a place where the program's error jumps, as where it changes its method."""
        if self._starts or any(verdict.digits is None for verdict in self._swept[-20:]):
            self._bisect(lambda a, b: abs(self._digits(a) - self._digits(b)), smooth=False)

    def _bisect(self, gap: Gap, *, smooth: bool) -> None:
        """Along one axis, keep the half with the wider gap for as long as that is at least 1."""
        if not self._swept:
            return
        near = self._pick(self._swept)
        if self._sampler.one_in(2):  # A failure among round numbers is easier to work on.
            near = self._rounded(near) or near
        movable = [key for key in self._movable(near) if not (smooth and self._axis(key).whole)]
        if not movable or near.status == "timed-out":
            return
        key = self._pick(movable)
        axis = self._axis(key)
        for value in (axis.anywhere(self._sampler), self._pick((axis.low, axis.high))):
            far = self._trials.run(changed(near.case.inputs, key, value))
            if far and gap(near, far) >= 1:
                break
        for _ in range(_MOST_HALVINGS):
            if not far or far.status == "timed-out" or gap(near, far) < 1:
                break
            halfway = axis.at((self._place(near, key) + self._place(far, key)) / 2)
            middle = self._trials.run(changed(near.case.inputs, key, halfway))
            if not middle or middle is near or middle is far:
                break
            near, far = (middle, near if gap(near, middle) >= gap(middle, far) else far)
        self._offer(max(near, far or near, key=_height))

    def _climb(self, best: Verdict, output: str) -> None:
        """Step along each axis in turn, further after a gain and less far after a loss."""
        movable = self._movable(best)
        while len(movable) > _MOST_MOVED:
            movable.remove(self._pick(movable))
        steps, idle = dict.fromkeys(movable, _FIRST_STEP), 0
        for _ in range(_MOST_ROUNDS):
            before = _height(best, output)
            for key, step in steps.items():
                for stride in (step, -step):
                    there = self._step(best, key, stride)
                    if there and there.status == "timed-out":
                        return  # The way up leads into a hang, and each step there is costly.
                    if there and (gain := _height(there, output) / _height(best, output)) > 1:
                        # A gain within the rounding noise says nothing about the step's length.
                        best, steps[key] = there, stride * (1.5 if gain > 1.01 else 0.5)
                        break
                else:
                    steps[key] = step / 4
            idle = 0 if _height(best, output) > 1.01 * before else idle + 1
            if idle == _PATIENCE:
                return

    def _offer(self, verdict: Verdict) -> None:
        for name, each in verdict.outputs.items():
            # An error of a last place or two is rounding, and has no slope to climb.
            rounding = self._trials.tolerance.doubles and (each.ulps or 0) <= 2 and each.passed
            for output in () if rounding else (name, ""):
                if height := _height(verdict, output):
                    entry = (-height, verdict.case.id, verdict)
                    heapq.heappush(self._starts.setdefault(output, []), entry)

    def _start(self, output: str) -> Verdict | None:
        heap = self._starts.get(output, [])
        start = heapq.heappop(heap) if heap else None
        while heap and heap[0] == start:
            heapq.heappop(heap)
        return start[2] if start else None

    def _step(self, verdict: Verdict, key: Key, stride: float) -> Verdict | None:
        axis, inputs = self._axis(key), verdict.case.inputs
        value = axis.at(self._place(verdict, key) + stride)
        if axis.whole and value == Decimal(text_at(inputs, key)):
            value = axis.nearest(Decimal(int(value) + (1 if stride > 0 else -1)))
        return self._trials.run(changed(inputs, key, value))

    def _rounded(self, verdict: Verdict) -> Verdict | None:
        inputs = verdict.case.inputs
        for key in keys(inputs):
            inputs = changed(inputs, key, self._axis(key).nearest(Decimal(text_at(inputs, key)), 1))
        return self._trials.run(inputs)

    def _digits(self, verdict: Verdict) -> float:
        """Correct digits, level where rounding decides them. No number is worse than none right."""
        if verdict.digits is None and verdict.status != "passed":
            return -2
        most = 14.5 if self._trials.tolerance.doubles else math.inf
        return min(14.5 if verdict.digits is None else verdict.digits, most)

    def _movable(self, verdict: Verdict) -> list[Key]:
        return [k for k in keys(verdict.case.inputs) if self._axis(k).low < self._axis(k).high]

    def _axis(self, key: Key) -> Axis:
        return self._space.axes[key[0]]

    def _place(self, verdict: Verdict, key: Key) -> float:
        return self._axis(key).place(Decimal(text_at(verdict.case.inputs, key)))

    def _pick(self, choices: Sequence[T]) -> T:
        return choices[self._sampler.integer(0, len(choices) - 1)]


def _height(verdict: Verdict, output: str = "") -> float:
    """The error of one output, or of the worst, as a multiple of that allowed."""
    measured = verdict.outputs.get(output) if output else verdict
    return (measured.error_ratio or 0) if measured else 0


def _form(verdict: Verdict) -> tuple[object, ...]:
    signs = [(text == "0", text[0] == "-") for text in verdict.case.expected.values()]
    return signs, _REGIMES.intersection(verdict.case.tags)
