"""Cases for counts in on and off regions."""

from fractions import Fraction
from math import isqrt

from refbelts import onoff_interval
from refbelts.golden._catalogue import Spec
from tools.golden_cases import picks
from tools.golden_cases.picks import Picks, either_side_of_switch, grid, nines, rows

_USUAL = "8 15 0.2, 0 7 0.5, 3 0 1, 1 20 1, 4 5 0.2, 6 18.78 0.0693, 10 15 0.3333333333, 50 55 0.5"
_HARD = (
    "0 0 10, 1 0 1e-30, 5 3 1e-30, 4 0 1e6, 4 2 1e6, 4 1e12 1e-12, 4 1e12 1, 0 1e12 0.1, "
    "101 300 0.25, 171 800 0.2, 523 2327 0.167, 2 5000 0.2, 2000 9000 0.2"
)


def _large(*counts: int) -> list[tuple[int, int, str]]:
    """An excess of about three sigmas, as air-shower arrays see."""
    return [(n + 3 * isqrt(n), 5 * n, "0.2") for n in counts]


def interval(spec: Spec) -> Picks:
    """Intervals. A large count takes seconds to certify, so the credible methods get few."""
    yield from grid("0 1 3 8 20", "0 4 30", "0.1 0.5 2", "0.9", tags="everyday")
    yield from rows(_USUAL, ("0.9", picks.ONE_SIGMA, picks.THREE_SIGMA), tags="everyday")
    yield from rows(_HARD, "0.9")
    yield from rows("0 5 0.2, 0 1 1, 0 50 0.1, 3 0 1, 25 10 0.1", picks.DEEP_LEVELS)
    yield from rows("0 5 0.2, 8 15 0.2, 2 20 1", ("0.5", "1e-9", nines(100)))
    profile = spec.method.startswith("profile")
    powers = (4, 6, 9, 12, 29) if profile or spec.method == "shortest" else (4, 9)
    for observed in _large(*(10**power for power in powers)):
        yield (*observed, "0.9"), ""
    if profile or spec.method == "upper":
        yield from rows("1e9 0 1, 1e9 3 2e8, 1e12 6e12 0.2", "0.9")
    if spec.method in ("shortest", "conservative", "profile-likelihood-bounded"):

        def two_sided(off: Fraction) -> bool:
            return bool(onoff_interval(8, off, "0.2", method=spec.method, digits=1).lower > 0)

        yield from grid(
            "8", either_side_of_switch(two_sided, 0, 40, (2, 7, 13)), "0.2", "0.9", tags="switch"
        )


def posterior(spec: Spec) -> Picks:
    """The posterior, from θ = 0 to far past the point where its tail underflows."""
    yield from rows(_USUAL, "0 0.5 4 20", tags="everyday")
    yield from rows("8 15 0.2, 3 0 1, 4 1e12 1, 4 0 1e6, 523 2327 0.167", "1e-100 1e-8 100 2000")
    yield from rows("1000090000 5e9 0.2", "0 100 90000 3e6")


def moments(spec: Spec) -> Picks:
    """The mean and the standard deviation."""
    yield from rows(_USUAL, tags="everyday")
    yield from rows(_HARD)
    yield from ((observed, "") for observed in _large(10**6, 10**12))


def significance(spec: Spec) -> Picks:
    """From deep deficits to excesses whose p-value no double holds."""
    yield from grid("1 4 9 30 140", "0 5 100", "0.05 0.2 1", tags="everyday")
    yield from rows("6 18.78 0.0693, 523 2327 0.167, 200 10 0.1", tags="everyday")
    yield from rows("1 0 1e-30, 4 0 1e6, 4 1e12 1e-12, 2 5000 0.2, 2000 9000 0.2, 3000 100 0.2")
    yield from rows("3 2 1, 1e12 999999999999 1, 498426 493434 1, 2119449 23650096 0.0891")
    yield from ((observed, "") for observed in _large(10**9, 10**29))
    if spec.outputs != ("z_exact",):
        yield from rows("0 0 1, 0 5 0.2, 0 100 1", tags="everyday")


def detection_limit(spec: Spec) -> Picks:
    """Thresholds and limits. The first is close to one that CIAO's aplimits documents."""
    yield from rows("5 0.246", "0.9", "0.5", tags="everyday")
    usual = "0 1, 15 0.2, 18.78 0.0693, 55 0.5"
    yield from rows(usual, ("0.9", "0.99865"), "0.5 0.9", tags="everyday")
    yield from rows("3 1e-30, 0 1000, 1e12 1e-12, 5e6 0.2", "0.99865", "0.5")
    yield from rows("15 0.2", (picks.FIVE_SIGMA, nines(15), nines(30)), "0.9")
    # The p-value of the threshold is exactly 1 − cl in the first two.
    yield from rows("0 1 0.875 0.5, 4 1 0.5 0.5, 15 0.2 0.9 0.01, 15 0.2 0.99 0.999999999")


def sensitivity(spec: Spec) -> Picks:
    """The median and the bands. At a scale of 1, the count's median has a tail of exactly ½."""
    yield from mean_limit(spec)
    yield from rows("3 1 0.9", tags="everyday")
    yield from rows("1500000 0.2 0.95")


def mean_limit(spec: Spec) -> Picks:
    """The mean needs an interval for every likely count, so there are few."""
    yield from rows("15 0.2 0.9, 0 0.1 0.9, 18.78 0.0693 0.95, 40 0.25 0.95", tags="everyday")
    yield from rows("3 1e-30 0.9, 1e12 1e-12 0.9")


def coverage(spec: Spec) -> Picks:
    """Coverage, which sums over both counts."""
    yield from rows("4 1.5 0.5, 0 1.5 0.5, 1 0.5 0.2, 2.5 3 1, 10 0.5 1", "0.9", tags="everyday")
    yield from rows("1 1 2", (picks.ONE_SIGMA, "0.95"), tags="everyday")
    yield from rows("2 0 0.5, 1e-10 1 1, 2 1e-10 1", "0.9")
    yield from rows("2 1 1", (picks.FIVE_SIGMA,))
