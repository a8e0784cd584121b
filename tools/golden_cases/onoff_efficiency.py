"""Cases for on/off counts whose signal efficiency has an error."""

from refbelts.golden._catalogue import Spec
from tools.golden_cases import picks
from tools.golden_cases.picks import Picks, nines, rows

_USUAL = "8 15 0.2, 0 7 0.5, 3 0 1, 1 20 1, 6 18.78 0.0693, 50 55 0.5"
_HARD = "8 15 0.2 1e-12, 8 15 0.2 0.5, 5 3 1e-30 0.1, 4 1e12 1e-12 0.1, 523 2327 0.167 0.05"


def interval(spec: Spec) -> Picks:
    """Intervals, up to an error so large that the posterior has no mean."""
    yield from rows(_USUAL, "0.05 0.25", "0.9", tags="everyday")
    yield from rows("8 15 0.2 0.1", (picks.ONE_SIGMA, "0.95"), tags="everyday")
    yield from rows(f"{_HARD}, 3 0 1 0.9", "0.9")
    yield from rows("8 15 0.2 0.1", (picks.FIVE_SIGMA, nines(15), nines(30), "0.5", "1e-9"))


def posterior(spec: Spec) -> Picks:
    """The posterior, from θ = 0 to far out in its tail."""
    yield from rows("8 15 0.2 0.1, 0 7 0.5 0.25, 3 0 1 0.05", "0 0.5 4 20", tags="everyday")
    yield from rows("8 15 0.2 1e-12, 3 0 1 0.9", "1e-8 1000")


def moments(spec: Spec) -> Picks:
    """The mean and the standard deviation, where both exist."""
    yield from rows(_USUAL, "0.1", tags="everyday")
    yield from rows(_HARD)
