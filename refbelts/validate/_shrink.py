"""From a failure to the simplest input that still fails."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import ROUND_DOWN, ROUND_UP, Decimal

from refbelts._base import progress
from refbelts.golden._inputs import Inputs
from refbelts.validate._judge import Verdict, decimal_context
from refbelts.validate._live import BudgetExhausted, Trials
from refbelts.validate._space import Axis, Space, changed, complexity, keys, text_at

#: The cases that may go to each start, and those that a time-out counts for.
_MOST_CASES, _TIME_OUT = 150, 30
_PLAIN = [*map(Decimal, ("0", "1", "-1", "2", "3", "5", "10", "0.5", "0.1"))]
_LEVELS = [*map(Decimal, ("0.9", "0.5", "0.95", "0.68", "0.99", "0.999"))]


def shrink(space: Space, trials: Trials, fails: Callable[[Verdict], bool]) -> None:
    """Simplify the worst failure and the simplest of each status. `trials` keeps what is found."""
    failures = sorted(filter(fails, trials.verdicts), key=lambda v: complexity(v.case.inputs))
    starts = [*{verdict.status: verdict for verdict in reversed(failures)}.values()]
    starts += sorted(failures, key=lambda verdict: verdict.error_ratio or 0)[-1:]
    for done, start in enumerate(starts):
        progress.report("Shrinking", done, len(starts))
        trials.allow(_MOST_CASES, _TIME_OUT)
        with suppress(BudgetExhausted):
            _descend(space, trials, fails, start.case.inputs)


def _descend(
    space: Space, trials: Trials, fails: Callable[[Verdict], bool], inputs: Inputs
) -> None:
    """Take the first simpler failure along each number in turn, until a round changes nothing."""

    def first_failure(candidates: Iterator[Inputs]) -> Inputs:
        bar = complexity(inputs)
        for candidate in sorted((c for c in candidates if complexity(c) < bar), key=complexity):
            if (verdict := trials.run(candidate)) and fails(verdict):
                return candidate
        return inputs

    before = None
    while inputs != before:
        before = inputs
        while (shorter := first_failure(_shorter_lists(inputs))) != inputs:
            inputs = shorter
        for key in keys(inputs):
            values = _simpler(space.axes[key[0]], Decimal(text_at(inputs, key)))
            inputs = first_failure(changed(inputs, key, value) for value in values)


def _shorter_lists(inputs: Inputs) -> Iterator[Inputs]:
    for name, entries in inputs.items():
        if not isinstance(entries, str):
            size = len(entries)
            for cut in sorted({size, size // 2, size // 4, int(size < 12)} - {0}):
                for start in range(0, size, cut):
                    yield {**inputs, name: entries[:start] + entries[start + cut :]}


def _simpler(axis: Axis, value: Decimal) -> list[Decimal]:
    """Plain numbers, the value with fewer digits, and steps towards 0 that halve each time."""
    values = [*(_LEVELS if axis.probability else _PLAIN), axis.low]
    for digits in range(1, len(value.as_tuple().digits)):
        values += [
            decimal_context(digits, rounding).plus(value) for rounding in (ROUND_DOWN, ROUND_UP)
        ]
    if (whole := int(value)) == value:
        cuts = range(1, abs(whole).bit_length())
        values += [Decimal(whole - (abs(whole) >> k) * (1 if whole > 0 else -1)) for k in cuts]
    allowed = (v for v in values if axis.low <= v <= axis.high and (v == int(v) or not axis.whole))
    return list(dict.fromkeys(allowed))
