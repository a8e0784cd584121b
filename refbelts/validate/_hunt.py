"""Search for a program's largest error.

The corners and edges of the ranges come first. Then two quasi-random sweeps, two hill climbs and
two bisections take turns. docs/validation-reference.md describes them.

Hypothesis is not used: it is no dependency, and a seed must give the same hunt in any environment.
"""

import heapq
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import cycle
from typing import TypeVar

from refbelts._base import progress
from refbelts.golden._coordinates import Key
from refbelts.golden._inputs import Inputs
from refbelts.golden._sampler import Sampler
from refbelts.validate import _boundary as boundary
from refbelts.validate._arithmetic import BINARY64
from refbelts.validate._frames import BoxFrame, Frame, ProblemFrame
from refbelts.validate._judge import Verdict
from refbelts.validate._live import BudgetExhausted, Trials
from refbelts.validate._space import Axis, Space, changed, keys, list_length, text_at, uniform

T = TypeVar("T")
#: How much two verdicts differ in what a bisection looks for. Below 1 they count as alike.
Distance = Callable[[Verdict, Verdict], float]

#: The sweep is an additive recurrence, x ← (x + α) mod 1, with an irrational α for each axis.
#: That spreads any number of points evenly.
_ALPHAS = [math.sqrt(prime) % 1 for prime in (5, 2, 3, 13, 7, 11, 17, 19)]
#: The corners, and one point on each edge, may take up to this fraction of the cases.
_BOUNDARY_FRACTION = 0.5
#: The sweeps then have this fraction to themselves, so that the others have points to start from.
_SWEEP_FIRST_FRACTION = 0.15
#: Past this size, nearly all of a box of inputs lies far from the peak and has trivial answers.
_LARGE_SIZE = 1000
#: After this many turns in a row without a new case, the ranges are taken to hold no more.
_MAX_IDLE_TURNS = 300
#: A climb varies at most this many numbers, and ends after so many rounds, or so many without gain.
_MAX_VARIED, _MAX_ROUNDS, _PATIENCE = 6, 30, 7
_FIRST_STEP, _FEW_BISECTIONS, _MAX_BISECTIONS = 0.2, 12, 36
#: A search that meets a time-out is charged this many cases, so that it has fewer turns.
_TIME_OUT_COST = 30
#: An error below this many epsilons is decided by rounding.
_ROUNDING_EPSILONS = 14
#: Besides the sign of an output, these tags show which formula gives the true answer.
_REGIME_TAGS = frozenset({"raised", "gaps", "rule-in-b"})
#: In place of an output's name, this stands for the worst output of a case.
_ANY_OUTPUT = ""


def hunt(space: Space, trials: Trials, count: int, seed: int) -> None:
    """Run the program on `count` new cases, or on as many as the ranges hold."""
    search = _Search(space, trials, seed)
    first = space.coordinates.axes[0]
    large = first.name == "size" and space.ranges.of(first.input)[1] > _LARGE_SIZE
    weights = {
        search.sweep_box: 10 if large else 44,
        search.sweep_problem: 50 if large else 6,
        search.edge: 6,
        search.climb_smooth_error: 14,
        search.climb_worst_error: 10,
        search.bisect_regime_change: 12,
        search.bisect_error_jump: 8,
    }
    used, idle = dict.fromkeys(weights, 0), 0
    trials.allow(count)
    with suppress(BudgetExhausted):
        search.try_boundary(count)
        sweep_until = len(trials.verdicts) + _SWEEP_FIRST_FRACTION * count
        while idle < _MAX_IDLE_TURNS:
            before = len(trials.verdicts)
            progress.report("Hunting", before, count)
            sweeping = before < sweep_until and idle < _MAX_IDLE_TURNS / 2
            turns = [search.sweep_box, search.sweep_problem] if sweeping else list(weights)
            turn = min(turns, key=lambda each: used[each] / weights[each])
            turn()
            new = len(trials.verdicts) - before
            # A search that found nothing to do is charged one case, so that the others get turns.
            time_outs = sum(each.status == "timed-out" for each in trials.verdicts[before:])
            used[turn] += max(new, 1) + _TIME_OUT_COST * time_outs
            idle = 0 if new else idle + 1


class _Search:
    def __init__(self, space: Space, trials: Trials, seed: int) -> None:
        self._space, self._trials = space, trials
        self._sampler = Sampler(f"{space.suite} {seed} hunt")
        self._draws = (inputs for inputs, _ in space.draws(seed))
        self._fractions = {name: uniform(self._sampler) for name in space.axes}
        self._box, self._problem = BoxFrame(space), ProblemFrame(space)
        self._cube_point = [uniform(self._sampler) for _ in _ALPHAS]
        #: The ids of the cases that were reached in the problem's coordinates, and so move in them.
        self._in_problem: set[str] = set()
        self._epsilon = (trials.tolerance.floats or BINARY64).epsilon
        self._edges = boundary.edges(space, self._sampler)
        self._next_edges = cycle(self._edges)
        #: The cases from which a bisection may start.
        self._sampled: list[Verdict] = []
        #: For each output, a heap of the cases from which no climb has started, worst first.
        self._starts: dict[str, list[tuple[float, str, Verdict]]] = {}

    def try_boundary(self, count: int) -> None:
        """Try the corners, and then one point on each edge, as far as a hunt of `count` allows."""
        corners = boundary.corners(self._space)
        for k in range(len(corners) + len(self._edges)):
            if len(self._trials.verdicts) >= _BOUNDARY_FRACTION * count:
                return
            progress.report("Hunting", len(self._trials.verdicts), count)
            if k < len(corners):
                self._sample(corners[k])
            else:
                self.edge()

    def edge(self) -> None:
        """Try one point on the next edge."""
        if edge := next(self._next_edges, None):
            self._sample(boundary.point_on(edge, self._space, self._sampler, self._draws))

    def sweep_problem(self) -> None:
        """Try one quasi-random point of the problem's coordinates. A list's entries are random."""
        self._cube_point = [(x + a) % 1 for x, a in zip(self._cube_point, _ALPHAS, strict=True)]
        coordinates, spread = self._space.coordinates, iter(self._cube_point)
        fractions = {
            key: uniform(self._sampler) if key[1] else next(spread, uniform(self._sampler))
            for key in coordinates.keys(list_length(next(self._draws)))
        }
        self._sample(coordinates.inputs_within(fractions), self._problem)

    def sweep_box(self) -> None:
        """Try one point: in 8 of 10 turns quasi-random, in 1 random, and in 1 of round numbers."""
        inputs = next(self._draws)
        turn = self._sampler.integer(1, 10)
        round_numbers, random = turn == 1, turn == 2
        if not (round_numbers or random):
            for name, alpha in zip(self._fractions, cycle(_ALPHAS)):
                self._fractions[name] = (self._fractions[name] + alpha) % 1
        for key in keys(inputs):
            name, axis = key[0], self._axis(key)
            bounded = all(end.is_finite() for end in self._space.ranges.of(name))
            value = Decimal(text_at(inputs, key))
            if round_numbers:
                at_end = self._sampler.one_in(4) and (bounded or not axis.low)
                ends = (axis.low, axis.high) if bounded else (axis.low,)
                value = self._pick(ends) if at_end else axis.nearest(value, 1)
            elif bounded and (random or not isinstance(inputs[name], str)):
                value = axis.draw(self._sampler)
            elif bounded:
                value = axis.interpolate(self._fractions[name], 8)
            inputs = changed(inputs, key, value)
        self._sample(inputs)

    def climb_worst_error(self) -> None:
        """Climb from the largest error."""
        if start := self._pop_start(_ANY_OUTPUT):
            self._climb(start, _ANY_OUTPUT)

    def climb_smooth_error(self) -> None:
        """Climb from one output's largest error, if a tiny step shows that it is not noise.

        A small smooth error may be the tail of a peak, even where other errors are larger.
        """
        output = self._pick(list(self._starts) or [_ANY_OUTPUT])
        start = None if output == _ANY_OUTPUT else self._pop_start(output)
        if start is None:
            return
        # The step is large enough to change every rounding error, but not a smooth one.
        inputs, frame, step = start.case.inputs, self._frame(start), math.sqrt(self._epsilon)
        for key in self._variable(start):
            inputs = frame.moved(inputs, key, frame.coordinate(inputs, key) + step)
        nearby = self._run(inputs, frame)
        if nearby and math.isclose(_error(nearby, output), _error(start, output), rel_tol=0.05):
            self._climb(start, output)

    def bisect_regime_change(self) -> None:
        """Find where the true answer changes its formula, as where a lower end leaves 0."""
        # Most of these stop early, so that the change is seen in many places.
        steps = _MAX_BISECTIONS if self._sampler.one_in(8) else _FEW_BISECTIONS
        self._bisect(lambda a, b: _regime(a) != _regime(b), steps, integers=False)

    def bisect_error_jump(self) -> None:
        """Find where the program's error jumps, as where it changes its algorithm."""
        if self._starts or any(verdict.digits is None for verdict in self._sampled[-20:]):
            self._bisect(
                lambda a, b: abs(self._digits(a) - self._digits(b)), _MAX_BISECTIONS, integers=True
            )

    def _frame(self, verdict: Verdict) -> Frame:
        return self._problem if verdict.case.id in self._in_problem else self._box

    def _run(self, inputs: Inputs, frame: Frame | None) -> Verdict | None:
        verdict = self._trials.run(inputs)
        if verdict and frame is self._problem:
            self._in_problem.add(verdict.case.id)
        return verdict

    def _sample(self, inputs: Inputs, frame: Frame | None = None) -> None:
        before = len(self._trials.verdicts)
        if (verdict := self._run(inputs, frame)) and len(self._trials.verdicts) > before:
            self._sampled.append(verdict)
            self._push_start(verdict)

    def _bisect(self, distance: Distance, steps: int, *, integers: bool) -> None:
        """Along one axis, keep the half whose ends differ more, until they are alike."""
        if not self._sampled:
            return
        near = self._pick(self._sampled)
        frame = self._frame(near)
        # A failure among round numbers is easier to work on.
        if frame is self._box and self._sampler.one_in(2):
            near = self._rounded(near) or near
        variable = [key for key in self._variable(near) if integers or not self._axis(key).integer]
        if not variable or near.status == "timed-out":
            return
        key = self._pick(variable)
        for inputs in frame.far_points(near.case.inputs, key, self._sampler):
            far = self._run(inputs, frame)
            if far and distance(near, far) >= 1:
                break
        for _ in range(steps):
            if not far or far.status == "timed-out" or distance(near, far) < 1:
                break
            halfway = sum(frame.coordinate(each.case.inputs, key) for each in (near, far)) / 2
            middle = self._run(frame.moved(near.case.inputs, key, halfway), frame)
            if not middle or middle is near or middle is far:
                break
            near, far = (middle, near if distance(near, middle) >= distance(middle, far) else far)
        self._push_start(max(near, far or near, key=_error))

    def _climb(self, best: Verdict, output: str) -> None:
        """Coordinate ascent on the error. A step grows after a gain, and shrinks after a loss."""
        variable = self._variable(best)
        while len(variable) > _MAX_VARIED:
            variable.remove(self._pick(variable))
        steps, idle = dict.fromkeys(variable, _FIRST_STEP), 0
        for _ in range(_MAX_ROUNDS):
            before = _error(best, output)
            for key, step in steps.items():
                for signed_step in (step, -step):
                    trial = self._step(best, key, signed_step)
                    if trial and trial.status == "timed-out":
                        return  # The error grows towards a hang, and each case there is costly.
                    if trial and (gain := _error(trial, output) / _error(best, output)) > 1:
                        # A gain within the rounding noise says nothing about the step's length.
                        best, steps[key] = trial, signed_step * (1.5 if gain > 1.01 else 0.5)
                        break
                else:
                    steps[key] = step / 4
            idle = 0 if _error(best, output) > 1.01 * before else idle + 1
            if idle == _PATIENCE:
                return

    def _push_start(self, verdict: Verdict) -> None:
        for name, each in verdict.outputs.items():
            # An error of a ULP or two is rounding, and has no slope to climb.
            if self._trials.tolerance.floats and (each.ulps or 0) <= 2 and each.passed:
                continue
            for output in (name, _ANY_OUTPUT):
                if error := _error(verdict, output):
                    entry = (-error, verdict.case.id, verdict)
                    heapq.heappush(self._starts.setdefault(output, []), entry)

    def _pop_start(self, output: str) -> Verdict | None:
        heap = self._starts.get(output, [])
        start = heapq.heappop(heap) if heap else None
        while heap and heap[0] == start:
            heapq.heappop(heap)
        return start[2] if start else None

    def _step(self, verdict: Verdict, key: Key, step: float) -> Verdict | None:
        frame, inputs = self._frame(verdict), verdict.case.inputs
        moved = frame.moved(inputs, key, frame.coordinate(inputs, key) + step)
        if self._axis(key).integer and text_at(moved, key) == text_at(inputs, key):
            next_integer = int(Decimal(text_at(inputs, key))) + (1 if step > 0 else -1)
            moved = changed(inputs, key, Decimal(max(next_integer, 0)))
        return self._run(moved, frame)

    def _rounded(self, verdict: Verdict) -> Verdict | None:
        inputs = verdict.case.inputs
        for key in keys(inputs):
            inputs = changed(inputs, key, self._axis(key).nearest(Decimal(text_at(inputs, key)), 1))
        return self._trials.run(inputs)

    def _digits(self, verdict: Verdict) -> float:
        """The correct digits, capped where rounding decides them, or −2 if no number was given."""
        cap = -math.log10(_ROUNDING_EPSILONS * self._epsilon)
        if verdict.digits is None:
            return cap if verdict.status == "passed" else -2
        if self._trials.tolerance.floats:
            return min(verdict.digits, cap)
        return verdict.digits

    def _variable(self, verdict: Verdict) -> list[Key]:
        return [k for k in keys(verdict.case.inputs) if self._axis(k).low < self._axis(k).high]

    def _axis(self, key: Key) -> Axis:
        return self._space.axes[key[0]]

    def _pick(self, choices: Sequence[T]) -> T:
        return choices[self._sampler.integer(0, len(choices) - 1)]


def _error(verdict: Verdict, output: str = _ANY_OUTPUT) -> float:
    """The error of one output, or of the worst, as a multiple of the tolerance."""
    compared = verdict if output == _ANY_OUTPUT else verdict.outputs.get(output)
    return (compared.error_ratio or 0) if compared else 0


def _regime(verdict: Verdict) -> tuple[object, ...]:
    signs = [(text == "0", text[0] == "-") for text in verdict.case.expected.values()]
    return signs, _REGIME_TAGS.intersection(verdict.case.tags)
