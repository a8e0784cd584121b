"""The order in which failures are shown and shrunk: realistic, short and small inputs first."""

from decimal import Decimal

from refbelts.golden._inputs import Inputs, flat
from refbelts.validate._arithmetic import decimal_context
from refbelts.validate._space import PROBABILITIES

#: The levels that papers quote, the commonest first.
USUAL_LEVELS = ("0.9", "0.95", "0.68", "0.99")
#: Any other level counts as this many characters longer than it is.
_UNUSUAL_LEVEL = 2
#: Nobody quotes a level of 50% or less, so one counts as this many decades more extreme than it is.
_LOW_LEVEL = 4
_EXACT = decimal_context()


def complexity(inputs: Inputs) -> tuple[int, int, list[Decimal]]:
    """A sort key: how extreme the inputs are, then how long, then how large.

    >>> real = {"n": "170", "background": "100", "cl": "0.9"}
    >>> complexity(real) < complexity({"n": "0", "background": "0", "cl": "1E-8"})
    True
    """
    decades, length, sizes = 0, 0, []
    for name, value in inputs.items():
        texts = flat(value).split()
        decades += max((_decades_outside(name, Decimal(text)) for text in texts), default=0)
        length += sum(map(len, texts))
        if name == "cl" and value not in USUAL_LEVELS:
            length += _UNUSUAL_LEVEL
        origin = Decimal(USUAL_LEVELS[0] if name == "cl" else 0)
        sizes += [_EXACT.subtract(Decimal(text), origin).copy_abs() for text in texts]
    return decades, length, sizes


def _decades_outside(name: str, value: Decimal) -> int:
    """The powers of ten by which a number lies outside 0.001 ≤ |value| < 1000, unless it is 0.

    For a probability that is its smaller tail.
    """
    size = min(value, _EXACT.subtract(1, value)) if name in PROBABILITIES else value
    decades = max(0, -3 - size.adjusted(), size.adjusted() - 2) if size else 0
    if name == "cl" and value <= Decimal("0.5"):
        return decades + _LOW_LEVEL
    return decades
