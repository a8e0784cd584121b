"""Proved signs of balls, the doubling of the precision, and enclosures of roots."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeAlias, TypeVar

from flint import arb, ctx, fmpq

T = TypeVar("T")

#: An exact rational, or a ball that holds the number.
Real: TypeAlias = fmpq | arb
#: A true value, known by comparison: for any t it returns a number with the sign of (value − t), or
#: raises `Undecided`. So a ball that it returns excludes 0, unless it is exactly 0. The magnitude
#: proves nothing, and only guides the secant steps of `enclose_root`.
Comparator: TypeAlias = Callable[[Real], Real | int]

ZERO, HALF = fmpq(0), fmpq(1, 2)
#: A tail, a level and an input of 1e-1000 can each cancel 3,322 bits. This is twice their sum.
_EXTRA_BITS = 20_000


class Undecided(ArithmeticError):
    """The balls are too wide to tell."""


class NoProof(Exception):
    """A premise of the proof cannot be shown at any precision. The message says which."""


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Work at `bits`, then put back flint's global precision."""
    saved, ctx.prec = ctx.prec, bits
    try:
        yield
    finally:
        ctx.prec = saved


def sign(value: Real | int) -> int:
    """The sign of every number in `value`. It is 0 only for an exact zero."""
    if value > 0:
        return 1
    if value < 0:
        return -1
    if is_zero(value):
        return 0
    raise Undecided


def decided(value: Real) -> Real:
    """`value` itself, once its sign is known."""
    sign(value)
    return value


def is_zero(value: Real | int) -> bool:
    """Whether `value` is exactly zero."""
    # In python-flint 0.9, fmpq(0).is_zero() is False.
    return value.is_zero() if isinstance(value, arb) else value == 0


def retry_with_precision(attempt: Callable[[], T], bits: int) -> T:
    """Call `attempt` at `bits`, and double them while it is undecided, up to a cap."""
    cap = 2 * bits + _EXTRA_BITS
    while True:
        try:
            with precision(bits):
                return attempt()
        except Undecided:
            if bits > cap:
                raise
            bits *= 2


def cache_by_precision(compute: Callable[[], T]) -> Callable[[], T]:
    """Remember what `compute` gives at each working precision."""
    known: dict[int, T] = {}

    def cached() -> T:
        if ctx.prec not in known:
            known[ctx.prec] = compute()
        return known[ctx.prec]

    return cached


def from_enclosure(compute: Callable[[], Real]) -> Comparator:
    """The comparator of the value that `compute` encloses."""
    value = cache_by_precision(compute)
    return lambda t: sign(value() - t)


def larger(first: Comparator, second: Comparator) -> Comparator:
    """The comparator of the maximum of two values."""

    def compare(t: Real) -> Real | int:
        difference = first(t)
        return difference if difference > 0 else max(difference, second(t))

    return compare


def zero(t: Real) -> int:
    """The comparator of the value 0."""
    return -sign(t)


def divided(value: Comparator, divisor: fmpq) -> Comparator:
    """The comparator of value/divisor, for a positive divisor."""
    return lambda t: value(t * divisor)


def size_bits(*values: Real) -> int:
    """About how many bits stand before the point in the largest of `values`."""
    mantissa, exponent = (sum((abs(arb(v)) for v in values), arb(1))).mid().man_exp()
    return int(mantissa.bit_length() + exponent)


def enclose_root(
    f: Callable[[arb], arb], start: Real, stop: Real, guesses: Iterable[arb] = ()
) -> arb:
    """A ball around the point of [start, stop], start ≥ 0, at which f turns from − to +.

    Secants and `guesses` only propose points. An end of the bracket moves only to a point of proved
    sign.
    """
    low, high = arb(start).lower().max(0), arb(stop).upper()
    seen: list[tuple[arb, arb]] = []
    # While the bracket starts at 0, the search is for the root's exponent.
    shift, untried = 1, iter(guesses)
    for _ in range(4 * ctx.prec):
        if (proposed := next((x for x in untried if low < x < high), None)) is not None:
            x = proposed
        elif low.is_zero():
            x, shift = (high / arb(2) ** shift).mid(), min(2 * shift, 1 << 16)
        elif high > 4 * low:
            x = (low * high).sqrt().mid()
        else:
            x = ((low + high) / 2).mid()
            if len(seen) > 1:
                (x0, y0), (x1, y1) = seen[-2:]
                guess = (x1 - y1 * (x1 - x0) / (y1 - y0)).mid()
                step = abs(guess - x1)
                if step < x1 * arb(2) ** (4 - ctx.prec):
                    return _tighten_bracket(f, x1, low, high)
                if low < guess < high and (len(seen) < 3 or 2 * step < abs(x0 - seen[-3][0])):
                    x = guess
        if not low < x < high:
            break
        y = f(x)
        if y < 0:
            low = x
        elif y > 0:
            high = x
        else:
            return _tighten_bracket(f, x, low, high)
        seen.append((x, y.mid()))
    return low.union(high)


def _tighten_bracket(f: Callable[[arb], arb], x: arb, low: arb, high: arb) -> arb:
    """Step away from x on each side until the sign of f shows."""
    for side in (-1, 1):
        gap = x * arb(2) ** (8 - ctx.prec)
        while low < (probe := (x + side * gap).mid()) < high:
            y = f(probe)
            if y < 0:
                low = probe
            elif y > 0:
                high = probe
            gap *= 4096
    return low.union(high)
