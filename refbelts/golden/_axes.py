"""The coordinate of each input of a suite. `_coordinates` says what they are for.

| Coordinate | Is |
|---|---|
| size | the count or the order a; with no count, the background or the off count |
| distance | (n − b)/√(b + the variance of b); x for a measurement; (x − a)/√a |
| tail | 1 − cl |
| background_error | the error of b over the square root of the size |
| offset | the distance of θ from the peak, in widths of the peak |
| log_odds | ln(p/(1 − p)) |

Any other coordinate is the input itself.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TypeAlias

from refbelts.golden._catalogue import Spec
from refbelts.golden._families import CREDIBLE
from refbelts.golden._inputs import COUNTS

#: The inputs that are known so far, each as a list.
Values: TypeAlias = Mapping[str, Sequence[Decimal]]
#: Converts one number, given the earlier inputs and the number's index in its list.
Conversion: TypeAlias = Callable[[Decimal, Values, int], Decimal]

#: In standard deviations. Past about 38.5, a normal tail underflows a double.
FARTHEST = Decimal(40)
_ZERO, _ONE = Decimal(0), Decimal(1)


def _same(number: Decimal, values: Values, index: int) -> Decimal:
    return number


@dataclass(frozen=True)
class Axis:
    """The coordinate of one input."""

    input: str
    name: str
    #: The coordinate's usual span. If `low` is positive, it is spread evenly in its logarithm.
    low: Decimal
    high: Decimal
    #: The input at a coordinate, and the inverse. Both are monotonic.
    value: Conversion = _same
    coordinate: Conversion = _same
    #: The least value of the input, and whether it is a whole number.
    least: Decimal = _ZERO
    whole: bool = False
    #: Whether bounds that reach past the usual span widen it. They do not widen a distance, since
    #: nearly all of the wider span would have trivial answers.
    extends: bool = True
    #: For a size: the inputs whose product it is compared with.
    background: tuple[str, ...] = ()

    @property
    def signed(self) -> bool:
        """Whether the coordinate can be 0 or negative."""
        return self.low <= 0


def _entry(values: Values, index: int, *names: str, default: Decimal = _ZERO) -> Decimal:
    """An entry of the first of these inputs that the suite has."""
    return next((values[name][index] for name in names if name in values), default)


def _count(values: Values, index: int) -> Decimal:
    return _entry(values, index, "n", "n_on", "counts")


def _error(values: Values, index: int) -> Decimal:
    return _entry(values, index, "background_error", "background_errors")


def _count_distance(background: Decimal, values: Values, index: int) -> Decimal:
    """For on/off counts, `background` is n_off, and b = scale·n_off has the variance scale·b."""
    scale = _entry(values, index, "scale")
    b = background * scale if scale else background
    if b.is_infinite():
        return -b
    excess = _count(values, index) - b
    return excess / (b * (1 + scale) + _error(values, index) ** 2).sqrt() if excess else _ZERO


def _background_at(distance: Decimal, values: Values, index: int) -> Decimal:
    """The root b of n − b = distance·√(b·(1 + scale) + error²), or the n_off that gives it."""
    n, scale = _count(values, index), _entry(values, index, "scale")
    half = distance * (1 + scale) / 2
    deviation = (half**2 + n * (1 + scale) + _error(values, index) ** 2).sqrt() - half
    return (n - distance * deviation) / (scale or 1)


def _linear(
    name: str, coordinate: str, frame: Callable[[Values, int], tuple[Decimal, Decimal]]
) -> Axis:
    """An input that is origin + coordinate·unit, where `frame` gives the origin and the unit."""

    def value(number: Decimal, values: Values, index: int) -> Decimal:
        origin, unit = frame(values, index)
        return origin + number * unit

    def inverse(number: Decimal, values: Values, index: int) -> Decimal:
        origin, unit = frame(values, index)
        return (number - origin) / unit

    return Axis(name, coordinate, -FARTHEST, FARTHEST, value, inverse, extends=False)


def _order_frame(values: Values, index: int) -> tuple[Decimal, Decimal]:
    return values["a"][0], values["a"][0].sqrt()


def _error_frame(values: Values, index: int) -> tuple[Decimal, Decimal]:
    size = _entry(values, index, "n", "counts", "background", "backgrounds")
    return _ZERO, max(size, _ONE).sqrt()


def _events_frame(values: Values, index: int) -> tuple[Decimal, Decimal]:
    """The peak leaves θ = 0 where b = Σr, and Σr has a standard deviation of about √Σr²."""
    ratios = values["ratios"]
    return sum(ratios, _ZERO), -(sum((r * r for r in ratios), _ZERO).sqrt() or _ONE)


def _peak_frame(values: Values, index: int) -> tuple[Decimal, Decimal]:
    """The peak of the likelihood on θ ≥ 0 and its width, both roughly, by least squares."""
    if "x" in values:
        best, width = values["x"][0], _ONE
    elif "ratios" in values:
        n = Decimal(len(values["ratios"]))
        best, width = n - values["background"][0], (n + 1).sqrt()
    else:
        weighted = information = _ZERO
        for k in range(len(values.get("counts", [0]))):
            scale, signal = _entry(values, k, "scale"), _entry(values, k, "signals", default=_ONE)
            b = _entry(values, k, "background", "backgrounds") + scale * _entry(values, k, "n_off")
            variance = _count(values, k) + 1 + scale * b + _error(values, k) ** 2
            weighted += signal * (_count(values, k) - b) / variance
            information += signal**2 / variance
        best, width = weighted / (information or 1), 1 / (information or _ONE).sqrt()
    if best < 0:  # After a deficit, the posterior falls off from θ = 0 ever more steeply.
        return _ZERO, width / (1 - best / width)
    return best, width + best * _entry(values, 0, "efficiency_error")


def _complement(number: Decimal, values: Values, index: int) -> Decimal:
    return 1 - number if 0 < number < 1 else Decimal("Infinity" if number <= 0 else 0)


def _probability(log_odds: Decimal, values: Values, index: int) -> Decimal:
    return 1 / (1 + (-log_odds).exp())


def _log_odds(p: Decimal, values: Values, index: int) -> Decimal:
    return (p / (1 - p)).ln() if p < 1 else Decimal("Infinity")


def _plain(name: str, low: str, high: str) -> Axis:
    return Axis(name, name, Decimal(low), Decimal(high))


#: The axes that are alike in every suite. A double holds 1 − 1e-15, and a p of exp(−700).
_COMMON = (
    Axis("cl", "tail", Decimal("1e-15"), Decimal("0.5"), _complement, _complement),
    Axis("p", "log_odds", Decimal(-700), Decimal(35), _probability, _log_odds),
    Axis("power", "log_odds", Decimal(-3), Decimal(14), _probability, _log_odds),
    _plain("scale", "0.001", "100"),
    _plain("efficiency_error", "0.0001", "0.5"),
    _plain("signals", "0.01", "100"),
    _plain("ratios", "0.01", "100"),
    *(_linear(name, "offset", _peak_frame) for name in ("theta", "mu")),
    *(
        replace(
            _linear(name, "background_error", _error_frame), low=Decimal("0.001"), high=_ONE * 10
        )
        for name in ("background_error", "background_errors")
    ),
)
#: The order in which inputs are made, after the size. Those that are not named come last.
_ORDER = (
    "ratios",
    "scale",
    "background_error",
    "background_errors",
    "signals",
    "efficiency_error",
    "background",
    "backgrounds",
    "n_off",
    "x",
)


def _largest_size(spec: Spec) -> Decimal:
    """10^12, or less where a reference value of that size is slow or past our limits."""
    if spec.kind in ("coverage", "mean_limit") or spec.method == "roe-woodroofe-1999":
        return Decimal(30)
    if spec.kind == "sensitivity" and spec.method != "asymptotic-cls":
        one_count = "signals" not in spec.inputs
        if not one_count:
            return Decimal(2)
        return Decimal(5 if spec.method == "feldman-cousins" else 10**6)
    needs_posterior = spec.kind in ("posterior", "moments") or spec.method in CREDIBLE
    if needs_posterior and "counts" in spec.inputs and spec.model != "binned":
        return Decimal(100)
    return Decimal(10**12)


def axes_of(spec: Spec) -> tuple[Axis, ...]:
    """A suite's axes, in an order in which each depends only on the inputs before it."""
    axes = {axis.input: axis for axis in _COMMON}
    first, largest = spec.inputs[0], _largest_size(spec)
    background = next((n for n in ("background", "backgrounds", "n_off") if n in spec.inputs), "")
    if first == "a":
        axes["a"] = Axis("a", "size", Decimal("0.01"), largest, background=("x",))
        axes["x"] = _linear("x", "distance", _order_frame)
    elif first == "x":
        axes["x"] = Axis("x", "distance", -FARTHEST, FARTHEST, least=Decimal("-Infinity"))
    elif first == "ratios":
        axes["background"] = _linear("background", "distance", _events_frame)
        degree = _linear(
            "m", "degree", lambda values, _: (_ZERO, _ONE * len(values["ratios"]) or _ONE)
        )
        axes["m"] = replace(degree, low=_ZERO, high=_ONE)
    elif first in COUNTS:
        factors = ("n_off", "scale") if background == "n_off" else (background,)
        # A size below 1/2 is rounded to a count of 0.
        axes[first] = Axis(first, "size", Decimal("0.3"), largest, background=factors)
        conversions = _background_at, _count_distance
        axes[background] = Axis(
            background, "distance", -FARTHEST, FARTHEST, *conversions, extends=False
        )
    elif background:
        axes[background] = Axis(background, "size", Decimal("0.01"), largest)
    if spec.kind == "coverage":
        axes["theta"] = _plain("theta", "0.01", "30")
    if spec.kind in ("coverage", "mean_limit", "sensitivity"):
        # These sum over counts, whose spread grows with the scale and with the error.
        axes["scale"] = _plain("scale", "0.05", "1")
        axes["background_error"] = replace(axes["background_error"], high=_ONE)
        if spec.method != "asymptotic-cls":
            axes["background_errors"] = replace(axes["background_errors"], high=Decimal("0.1"))

    def place(axis: Axis) -> int:
        if axis.name == "size":
            return -1
        return _ORDER.index(axis.input) if axis.input in _ORDER else len(_ORDER)

    whole = (*COUNTS, "n_off")
    chosen = (replace(axes[name], whole=name in whole) for name in spec.inputs)
    return tuple(sorted(chosen, key=place))
