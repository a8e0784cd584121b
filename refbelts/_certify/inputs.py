"""Read the inputs of a claim as exact rationals."""

from collections.abc import Mapping
from typing import Any

from flint import fmpq
from gmpy2 import mpq

from refbelts._base import limits
from refbelts._base.errors import InputError
from refbelts._certify.normal import Level
from refbelts._inputs import exact

#: A little past the solver's limit, which the nearest double to 1e30 exceeds.
_LARGEST = 2 * 10**limits.SIZE_EXPONENT


def _rational(value: mpq) -> fmpq:
    return fmpq(int(value.numerator), int(value.denominator))


class Inputs:
    """Reads each input once, so that none can be ignored."""

    def __init__(self, given: Mapping[str, Any], as_doubles: bool = False) -> None:
        self._left, self._as_doubles = dict(given), as_doubles
        #: The numbers that were read. Their size sets the first precision.
        self.seen: list[fmpq] = []

    def __contains__(self, name: str) -> bool:
        return name in self._left

    def real(self, name: str) -> fmpq:
        """Any number."""
        self.seen.append(self._read(name, self._take(name)))
        return self.seen[-1]

    def non_negative(self, name: str) -> fmpq:
        """A number that is at least 0."""
        if (value := self.real(name)) < 0:
            raise InputError(f"{name} is negative")
        return value

    def mean(self, name: str) -> fmpq:
        """A count's mean."""
        if (value := self.non_negative(name)) > _LARGEST:
            raise InputError(f"{name} is past the limit of 1e{limits.SIZE_EXPONENT}")
        return value

    def positive(self, name: str) -> fmpq:
        """A number above 0."""
        if not (value := self.non_negative(name)):
            raise InputError(f"{name} is zero")
        return value

    def scale(self, name: str) -> fmpq:
        """A positive number that is 1 if left out."""
        return self.positive(name) if name in self else fmpq(1)

    def count(self, name: str) -> int:
        """A whole number."""
        if (value := self.mean(name)).q != 1:
            raise InputError(f"{name} is not a whole number")
        return int(value.p)

    def ratios(self) -> list[fmpq]:
        """The events' ratios."""
        given = self._take("ratios")
        if not isinstance(given, list | tuple):
            raise exact.input_error("ratios", given, "is not a list")
        ratios = [self._read(f"ratios[{k}]", text) for k, text in enumerate(given)]
        if any(r < 0 for r in ratios):
            raise InputError("a ratio is negative")
        return ratios

    def per_bin(self, name: str, whole: bool = False) -> list[fmpq]:
        """A list of means, or with `whole` of counts."""
        given = self._take(name)
        if not isinstance(given, list | tuple):
            raise exact.input_error(name, given, "is not a list")
        values = [self._read(f"{name}[{k}]", text) for k, text in enumerate(given)]
        if any(value < 0 for value in values):
            raise InputError(f"an entry of {name} is negative")
        if whole and any(value.q != 1 for value in values):
            raise InputError(f"an entry of {name} is not a whole number")
        self.seen.append(max(values, default=fmpq(0)))
        return values

    def mean_or_zero(self, name: str) -> fmpq:
        """A mean that is 0 if left out, as an error is."""
        return self.mean(name) if name in self else fmpq(0)

    def take_infinite_ratios(self) -> int:
        """Take the infinite ratios out of the list, and count them."""
        given = self._left.get("ratios")
        if not isinstance(given, list | tuple):
            return 0
        self._left["ratios"] = finite = [text for text in given if text != "inf"]
        return len(given) - len(finite)

    def level(self, name: str = "cl") -> Level:
        """A probability strictly between 0 and 1, or a number of sigmas."""
        text = self._left.get(name)
        if isinstance(text, str) and text.endswith(("sigma", "sigma-one-sided")):
            number, _, sided = self._take(name).rpartition("sigma")
            sigmas = exact.read_positive(name, number)
            if sigmas * sigmas > 5 * limits.TAIL_EXPONENT:
                raise exact.input_error(name, text, "is past the limit on tails")
            return Level(fmpq(1, 2 if sided else 1), _rational(sigmas))
        if not 0 < (cl := self.real(name)) < 1:
            raise exact.input_error(name, text, "is not between 0 and 1")
        return Level(1 - cl)

    def finish(self) -> None:
        """Refuse any input that was not asked for."""
        if self._left:
            raise InputError(f"the input {exact.shown(next(iter(self._left)))} has no meaning here")

    def _take(self, name: str) -> Any:
        if name not in self._left:
            raise InputError(f"the input {name} is missing")
        return self._left.pop(name)

    def _read(self, name: str, text: object) -> fmpq:
        value = _rational(exact.read_real(name, text))
        if not self._as_doubles:
            return value
        try:
            # Python rounds the quotient of two ints correctly.
            return fmpq(*(int(value.p) / int(value.q)).as_integer_ratio())
        except OverflowError:
            raise exact.input_error(name, text, "is too large for a double") from None
