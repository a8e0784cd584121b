"""Cases for a count whose background and efficiency have errors."""

from refbelts.golden._catalogue import Spec
from tools.golden_cases import picks
from tools.golden_cases.picks import Picks, grid, nines, rows

_USUAL = "0 0 0 0.1, 5 3 0.5 0, 10 3 0.5 0.1, 2 6 1 0.2, 0 2.88 0.13 0, 50 30 3 0.05"
_HARD = (
    "4 0.4 0.5 0, 1 0.01 5 0, 30 1 100 0.3, 10 3 1e-12 0, 10 3 0 1e-12, 10 3 1e-12 1e-12, "
    "20 0 0 0.5, 3 1e6 1e5 0, 2 1e12 1 0.1, 171 100 10 0.1, 1000 900 30 0.0001"
)
_HEAVY = "0 1 0 0.9, 4 1 0.5 0.9, 20 3 0 0.75"


def interval(spec: Spec) -> Picks:
    """Intervals. A large count takes seconds to certify, so there are few."""
    yield from grid("0 1 3 8 20", "0.5 6", "0 0.4", "0.05 0.25", "0.9", tags="everyday")
    yield from grid("1 3 8 20", "0.5 6", "0.4", "0", "0.9", tags="everyday")
    yield from rows(_USUAL, ("0.9", picks.ONE_SIGMA, "0.95"), tags="everyday")
    yield from rows(f"{_HARD}, {_HEAVY}, 10000 9000 300 0.1", "0.9")
    yield from rows("0 3 1 0, 10 3 0.5 0.1, 4 0.4 0.5 0", (*picks.DEEP_LEVELS, "0.5", "1e-9"))
    yield from rows("4 1 0.5 0.9, 25 3 1 0", (picks.FIVE_SIGMA, nines(100)))
    if spec.method in ("shortest", "upper"):
        yield from rows("1000000 990000 3000 0.1, 1e12 1e12 3e11 0", "0.9")


def posterior(spec: Spec) -> Picks:
    """The posterior, from θ = 0 to far out in its tail."""
    yield from rows(_USUAL, "0 0.5 4 20", tags="everyday")
    yield from rows(f"4 0.4 0.5 0, 10 3 1e-12 1e-12, 20 0 0 0.5, {_HEAVY}", "0 1e-8 30 1e6")


def moments(spec: Spec) -> Picks:
    """The mean and the standard deviation, where both exist."""
    yield from rows(_USUAL, tags="everyday")
    yield from rows(f"{_HARD}, 4 1 0.5 0.577, 1000000 990000 3000 0.1")


def sensitivity(spec: Spec) -> Picks:
    """The median and the bands, also for a prior that is not log-concave."""
    yield from mean_limit(spec)
    yield from rows("0.4 0.5 0 0.9, 300000 1000 0 0.95")


def mean_limit(spec: Spec) -> Picks:
    """The mean needs an interval for every likely count, so there are few."""
    usual = "5.2 1.1 0 0.95, 3 0.5 0.1 0.9, 0.5 0.2 0 0.9, 2 0 0.25 0.95"
    yield from rows(usual, tags="everyday")
    yield from rows("3 1e-12 0 0.9, 1 0.3 0.5 0.9")
