"""Cases for a count over b ± σ, which the methods with no prior take for a side count."""

from refbelts.golden._catalogue import Spec
from tools.golden_cases import picks
from tools.golden_cases.picks import Picks, grid, nines, rows

_USUAL = "0 3 1, 9 3 0.9, 5 3 0.5, 2 6 1, 0 2.88 0.13, 3 3 1, 51 50 3"
_HARD = (
    "4 0.4 0.5, 1 0.01 5, 5 4 4e-5, 10 3 1e-12, 3 1e6 1e5, 2 1e12 1, 171 100 10, 1000 900 30, "
    "100010000 1e8 10000, 1000003e6 1e12 1e6"
)


def interval(spec: Spec) -> Picks:
    """Intervals, from errors that vanish to errors that swamp the background."""
    yield from grid("0 1 3 8 20", "0.5 6", "0.1 0.4", "0.9", tags="everyday")
    yield from rows(_USUAL, (picks.ONE_SIGMA, "0.95"), tags="everyday")
    yield from rows(f"{_HARD}, 500000000000002e15 5e29 1e15", "0.95")
    yield from rows("0 3 1, 9 3 0.9", (*picks.DEEP_LEVELS, "0.3", "1e-9"))


def significance(spec: Spec) -> Picks:
    """From deficits to excesses whose p-value no double holds."""
    yield from grid("1 4 9 30", "0.5 3", "0.1 0.9", tags="everyday")
    yield from rows(f"{_HARD}, 3000 20 1")
    if spec.outputs != ("z_exact",):
        yield from rows("0 3 1", tags="everyday")


def detection_limit(spec: Spec) -> Picks:
    """Thresholds and limits."""
    usual = "3 0.9, 0.5 0.2, 50 3"
    yield from rows(usual, ("0.9", "0.99", "0.99865"), "0.5 0.9", tags="everyday")
    yield from rows("0.4 0.5, 3 1e-12, 300000 1000", "0.99865", "0.5")
    yield from rows("3 0.9", (picks.FIVE_SIGMA, nines(15), nines(30)), "0.9")
