"""Our own decimal arithmetic, and the binary formats in which the code under test may work."""

import decimal
import math
import struct
from dataclasses import dataclass
from decimal import Decimal

#: A reference rounded to 50 digits has a relative error of up to 5e-50, so it can confirm 49.
MAX_DIGITS = 49
#: A larger ratio, such as an error in ULPs, is given as this, so that it remains a number in JSON.
MAX_RATIO = 1e300


def decimal_context(
    digits: int = decimal.MAX_PREC, rounding: str = decimal.ROUND_HALF_EVEN
) -> decimal.Context:
    """A context that is independent of the caller's settings. By default it never rounds."""
    return decimal.Context(digits, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX, 1, 0, [], [])


@dataclass(frozen=True)
class FloatFormat:
    """A binary format of IEEE 754."""

    name: str
    #: What a report calls its numbers.
    plural: str
    struct_code: str
    #: The spacing of its numbers just above 1.
    epsilon: float
    min_normal: float
    largest: float
    #: The significant digits that tell all its numbers apart.
    printed_digits: int

    @property
    def bits(self) -> int:
        """The width of one of its numbers."""
        return 8 * struct.calcsize(self.struct_code)

    def nearest(self, value: float) -> float:
        """The nearest number of this format, which may be infinite."""
        try:
            return float(struct.unpack(self.struct_code, struct.pack(self.struct_code, value))[0])
        except OverflowError:
            return math.copysign(math.inf, value)

    def ulp(self, size: Decimal) -> Decimal:
        """The spacing of its numbers around a positive value."""
        double = min(max(float(size), self.min_normal), self.largest)
        if Decimal.from_float(double) > size and double > self.min_normal:
            double = math.nextafter(double, 0)  # The size may lie just below a power of two.
        return Decimal.from_float(math.ldexp(self.epsilon, math.frexp(double)[1] - 1))

    def printed_as(self, value: Decimal) -> Decimal | None:
        """The number of this format whose shortest or full printed form is `value`, if any.

        >>> BINARY32.printed_as(Decimal("0.1")), BINARY32.printed_as(Decimal("0.100000002"))
        (Decimal('0.100000001490116119384765625'), None)
        """
        number = self.nearest(float(value))
        forms = [repr(number), f"{number:.{self.printed_digits}g}"]
        if self is not BINARY64:  # Python has no shortest form of a single.
            rounded = (f"{number:.{digits}g}" for digits in range(1, self.printed_digits + 1))
            forms.append(next(form for form in rounded if self.nearest(float(form)) == number))
        if value in map(Decimal, forms):
            return Decimal.from_float(number)
        return None


BINARY64 = FloatFormat("binary64", "doubles", "<d", 2**-52, 2**-1022, (2 - 2**-52) * 2**1023, 17)
BINARY32 = FloatFormat("binary32", "singles", "<f", 2**-23, 2**-126, (2 - 2**-23) * 2**127, 9)
#: The values of --inputs. A code that takes exact inputs has no format.
INPUT_FORMATS = {"binary64": BINARY64, "binary32": BINARY32, "exact": None}
