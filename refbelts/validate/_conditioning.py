"""How much a suite's true outputs change when its inputs move.

Counts are exact, and do not move. A probability moves relative to the smaller of p and 1 − p, since
a code can compute 1 − p without error. Any other input moves relative to its own size.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

from refbelts._base.errors import RefbeltsError
from refbelts.golden import Case
from refbelts.golden._compute import answer
from refbelts.golden._inputs import COUNTS, map_numbers
from refbelts.validate._arithmetic import MAX_DIGITS, MAX_RATIO, decimal_context
from refbelts.validate._space import PROBABILITIES

#: The relative step of the difference quotient that gives a condition number.
_STEP = Decimal("1e-20")
#: The outputs are computed with this many digits more than the step needs.
_GUARD_DIGITS = 10
#: A longer list moves in this many blocks of neighbouring entries, since each costs two references.
#: Changes within a block may cancel, so the result is then a lower bound.
_MAX_BLOCKS = 10


def condition_numbers(case: Case) -> dict[str, float]:
    """The condition number of each output, at a case's exact inputs.

    >>> from refbelts.golden._compute import compute_case
    >>> condition_numbers(compute_case("gamma-tails", {"a": "1", "x": "1e-30"}))
    {'p': 70.5, 'q': 0.0}
    """
    inputs = map_numbers(case.inputs, lambda name, text: Fraction(text))
    return condition_numbers_at(case.suite, inputs, case.expected)


def condition_numbers_at(
    suite: str, inputs: Mapping[str, Any], outputs: Mapping[str, str]
) -> dict[str, float]:
    """Σ |x ∂f/∂x| / |f| over the real inputs x, for each output f, to three digits or six decimals.

    At a kink the steeper side counts. An output of 0 has 0 if it stays 0, and otherwise 1e300.
    """
    rough, numbers = decimal_context(20), {}
    for name, change in output_changes(suite, inputs, outputs, _STEP).items():
        scale = rough.multiply(_STEP, Decimal(outputs[name]).copy_abs())
        ratio = min(float(rough.divide(change, scale)), MAX_RATIO) if change else 0.0
        numbers[name] = round(float(f"{ratio:.3g}"), 6)
    return numbers


def output_changes(
    suite: str, inputs: Mapping[str, Any], outputs: Mapping[str, str], step: Decimal
) -> dict[str, Decimal]:
    """The change of each output when each real input moves by the relative `step`, summed.

    The inputs are fractions, and `outputs` are the true values there. Each input moves up and down,
    and the larger change counts. A move that leaves the domain counts as no change.
    """
    digits = min(_GUARD_DIGITS - min(step.adjusted(), 0), MAX_DIGITS + 1)
    context = decimal_context(digits)
    before = {name: context.create_decimal(text) for name, text in outputs.items()}
    total = dict.fromkeys(outputs, Decimal(0))
    for moves in _moves(inputs, Fraction(step)):
        results = []
        for moved in moves:
            with suppress(RefbeltsError):
                results.append(answer(suite, moved, digits))
        for name, value in before.items():
            changes = [context.subtract(Decimal(each[name]), value).copy_abs() for each in results]
            total[name] = context.add(total[name], max(changes, default=0))
    return total


def _moves(inputs: Mapping[str, Any], step: Fraction) -> Iterator[list[dict[str, Any]]]:
    """For each real input, the inputs with that one moved up, and with it moved down."""
    for name, value in inputs.items():
        listed = isinstance(value, list)
        entries = value if listed else [value]
        width = max(1, -(-len(entries) // _MAX_BLOCKS))
        for start in range(0, len(entries), width):
            block, moves = entries[start : start + width], []
            for signed_step in (step, -step):
                moved = [x + signed_step * _scale(name, x) for x in block]
                whole = entries[:start] + moved + entries[start + width :]
                if moved != block:
                    moves.append({**inputs, name: whole if listed else whole[0]})
            yield moves


def _scale(name: str, value: Fraction) -> Fraction:
    """The size relative to which an input moves. An off count is a count if it is whole."""
    if name in COUNTS or (name == "n_off" and value.denominator == 1):
        return Fraction(0)
    return min(value, 1 - value) if name in PROBABILITIES else abs(value)
