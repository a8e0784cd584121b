"""From a failure to the simplest input that still fails."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import ROUND_DOWN, ROUND_UP, Decimal

from refbelts._base import progress
from refbelts.golden._inputs import Inputs
from refbelts.validate._arithmetic import decimal_context
from refbelts.validate._judge import Verdict
from refbelts.validate._live import BudgetExhausted, Trials
from refbelts.validate._simplicity import USUAL_LEVELS, complexity
from refbelts.validate._space import Axis, Space, changed, keys, list_length, text_at

#: The cases that may be spent on shrinking one failure, and how many a time-out counts as.
_BUDGET, _TIME_OUT_COST = 150, 30
_ROUND_NUMBERS = [*map(Decimal, ("0", "1", "-1", "2", "3", "5", "10", "0.5", "0.1"))]
_ROUND_PROBABILITIES = [*map(Decimal, (*USUAL_LEVELS, "0.5", "0.999"))]
#: In a list shorter than this, each single entry is tried for removal.
_SHORT_LIST = 12


def shrink(space: Space, trials: Trials, fails: Callable[[Verdict], bool]) -> None:
    """Simplify the worst failure and the simplest of each kind. `trials` keeps what is found."""
    failures = sorted(filter(fails, trials.verdicts), key=lambda v: complexity(v.case.inputs))
    starts = [*{_kind(verdict): verdict for verdict in reversed(failures)}.values()]
    starts += sorted(failures, key=lambda verdict: verdict.error_ratio or 0)[-1:]
    for done, start in enumerate(starts):
        progress.report("Shrinking", done, len(starts))
        trials.allow(_BUDGET, _TIME_OUT_COST)
        with suppress(BudgetExhausted):
            _simplify(space, trials, fails, start)


def _kind(verdict: Verdict) -> tuple[str, bool]:
    """A wrong number, a NaN, a crash and a time-out usually have different causes."""
    return verdict.status, verdict.digits is None


def _simplify(
    space: Space, trials: Trials, fails: Callable[[Verdict], bool], start: Verdict
) -> None:
    """Shorten the lists, then simplify each number in turn, while it fails in the same way."""
    inputs = start.case.inputs

    def simplest_failure(candidates: Iterator[Inputs]) -> Inputs:
        current = complexity(inputs)
        for candidate in sorted((c for c in candidates if complexity(c) < current), key=complexity):
            verdict = trials.run(candidate)
            if verdict and fails(verdict) and _kind(verdict) == _kind(start):
                return candidate
        return inputs

    before = None
    while inputs != before:
        before = inputs
        while (shorter := simplest_failure(_with_fewer_entries(inputs))) != inputs:
            inputs = shorter
        inputs = simplest_failure(_at_smaller_sizes(space, inputs))
        for key in keys(inputs):
            values = _simpler_values(space.axes[key[0]], Decimal(text_at(inputs, key)))
            inputs = simplest_failure(changed(inputs, key, value) for value in values)


def _with_fewer_entries(inputs: Inputs) -> Iterator[Inputs]:
    """Remove all, a half, a quarter or one of the events or bins, from every list at once."""
    length = list_length(inputs)
    widths = {length, length // 2, length // 4}
    if length < _SHORT_LIST:
        widths.add(1)
    for width in sorted(widths - {0}):
        for start in range(0, length, width):
            yield {
                name: value if isinstance(value, str) else value[:start] + value[start + width :]
                for name, value in inputs.items()
            }


def _at_smaller_sizes(space: Space, inputs: Inputs) -> Iterator[Inputs]:
    """Each smaller power of ten for a large size, at about the same distance from the peak."""
    coordinates = space.coordinates
    point = coordinates.point_of(inputs)
    sizes = [key for key in point if key[0] == coordinates.axes[0].input]
    if coordinates.axes[0].name == "size" and all(each.is_finite() for each in point.values()):
        rounded = {key: decimal_context(2).plus(value) for key, value in point.items()}
        for power in range(3, max((point[key].adjusted() for key in sizes), default=0) + 1):
            smaller = {key: min(rounded[key], Decimal(10**power)) for key in sizes}
            yield coordinates.inputs_at(rounded | smaller, 2)


def _simpler_values(axis: Axis, value: Decimal) -> list[Decimal]:
    """Round numbers, the value with fewer digits, and for an integer v also v − v/2, v − v/4, …"""
    values = [*(_ROUND_PROBABILITIES if axis.probability else _ROUND_NUMBERS), axis.low]
    for digits in range(1, len(value.as_tuple().digits)):
        for rounding in (ROUND_DOWN, ROUND_UP):
            values.append(decimal_context(digits, rounding).plus(value))
    if value == int(value):
        size = abs(int(value))
        smaller = [size - size // 2**k for k in range(1, size.bit_length())]
        values += [Decimal(each).copy_sign(value) for each in smaller]
    inside = [v for v in values if axis.low <= v <= axis.high]
    return list(dict.fromkeys(v for v in inside if v == int(v) or not axis.integer))
