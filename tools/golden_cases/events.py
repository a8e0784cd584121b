"""Cases for lists of events."""

from fractions import Fraction

from refbelts import event_interval
from refbelts.golden._catalogue import Spec
from tools.golden_cases import picks
from tools.golden_cases.picks import Picks, either_side_of_switch, grid, nines


def _lists(text: str) -> list[list[str]]:
    return [entry.split() for entry in text.split(",")]


def _scattered(count: int, decades: int) -> list[str]:
    """Ratios of three digits, spread over some decades around 1 in no simple order."""
    return [f"{100 + k * k * 37 % 900}e{k * 7 % decades - decades // 2 - 2}" for k in range(count)]


_FOUR = ["0.2", "5", "11", "0.7"]
_USUAL = [
    _FOUR,
    *_lists("1, 0.3, 25, 2 0.5, 1 1 1, 0.1 0.4 0.05, 8 12 30, 0.02 1.7 0.6 3.1 0.9 14"),
    _scattered(10, 2),
    _scattered(20, 3),
]
_WIDE = [
    *_lists("1e-6 1 1e6, 1e-12 0.001 4 1e9, 1e-30 2 1e30, 1e-300 1 1e300"),
    *_lists("1e200 1e200 3e200, 1e-200 1e-200 3e-200"),
    _scattered(24, 24),
]
_WITH_ZEROS = _lists("0, 0 0 0, 0 4, 0 0.5 0 9 2")


def interval(spec: Spec) -> Picks:
    """Intervals: mostly short lists, and a few whose product no double holds."""
    yield from grid(_USUAL, "0.5 3 10", "0.9", tags="everyday")
    yield from grid([_FOUR, _USUAL[-2]], "2.88", picks.USUAL_LEVELS, tags="everyday")
    yield from grid([[]], "0 3 800", "0.9")
    yield from grid([_FOUR, ["7"]], "0 1e-300 1e-10 50 746 1e8 1e15", "0.9")
    yield from grid(_WIDE, "0.001 3 1e6", "0.9")
    yield from grid(_WITH_ZEROS, "0.5 3", "0.9")
    yield from grid([["0.9"] * 4, ["0.5"] * 20, ["0.01", "0.02", "30"]], "1 3", "0.9 0.6827")
    yield from grid([["3"] * 3, ["2"] * 10, ["4", "5", "6"]], "20 26", "0.9 0.6827")
    # The mode leaves zero where b is the sum of the ratios.
    yield from grid([_FOUR], "16.899999999 16.9 16.900000001", "0.9")
    yield from grid([_FOUR, _USUAL[7]], "3", (*picks.DEEP_LEVELS, nines(100), *picks.LOW_LEVELS))
    yield from grid([_scattered(101, 3), _scattered(171, 4)], "100", "0.9")
    yield from grid([["1"] * 180], "150", "0.9")
    yield from grid([_scattered(300, 2)], "800", "0.9")
    if spec.method in ("upper", "equal-tailed"):
        return
    for ratios in (_FOUR, _USUAL[7]):

        def two_sided(b: Fraction, ratios: list[str] = ratios) -> bool:
            return bool(event_interval(ratios, b, digits=1).lower > 0)

        yield from grid(
            [ratios], either_side_of_switch(two_sided, 1, 50, (2, 7, 13)), "0.9", tags="switch"
        )


def posterior(spec: Spec) -> Picks:
    """The posterior, from θ = 0 to far past the point where its tail underflows."""
    yield from grid([_FOUR, *_USUAL[-5:-1]], "0.5 3", "0 1 4 12", tags="everyday")
    yield from grid([_FOUR], "3", "2", tags="everyday")
    yield from grid([_FOUR, []], "0 3 800", "0 1e-300 1e-10 2 60 800")
    yield from grid(_WIDE, "3", "0 1e-8 3 100")
    yield from grid([*_WITH_ZEROS[1:], ["0.9"] * 4], "3", "0 0.7 5")
    yield from grid([["3"] * 3], "20", "0 0.7 5")
    yield from grid([_scattered(101, 3), _scattered(200, 4)], "100", "1 90 1500")


def moments(spec: Spec) -> Picks:
    """The mean and the standard deviation."""
    yield from grid(_USUAL, "0.5 3", tags="everyday")
    yield from grid([[], *_WIDE, *_WITH_ZEROS], "3")
    yield from grid([_scattered(101, 3), _scattered(300, 2)], "100 800")


def c_nm() -> Picks:
    """C_(n,m) at its ends and in its middle, where binomials and products leave the doubles."""
    for ratios in _USUAL:
        yield from grid([ratios], range(len(ratios) + 1), tags="everyday")
    for ratios in [[], *_WITH_ZEROS, *_WIDE]:
        yield from grid([ratios], range(len(ratios) + 1))
    for ratios in (_scattered(101, 3), _scattered(171, 12), ["0.01"] * 200, _scattered(400, 5)):
        n = len(ratios)
        yield from grid([ratios], (1, 2, n // 2, n - 1, n))
