"""Cases for the Poisson model."""

from fractions import Fraction
from math import isqrt

from refbelts import poisson_interval
from refbelts.golden._catalogue import Spec
from tools.golden_cases import picks
from tools.golden_cases.picks import Picks, around, either_side_of_switch, grid, nines, rows

_KARMEN = "0 2.88"
#: Just under 1e30, since the double nearest 1e30 is past the limit on counts.
_LARGEST = 10**30 - 10**15


def interval(spec: Spec) -> Picks:
    """Intervals. The constructions cost more to compute and to certify, so they get fewer."""
    yield from rows(_KARMEN, "0.9", tags="everyday paper")
    if spec.method == "roe-woodroofe-1999":
        yield from _conditional()
        return
    yield from grid("0 1 2 3 5 7 10 20", "0 0.5 3 6.5 15", "0.9", tags="everyday")
    yield from rows("0 0, 1 1.2, 4 3, 6 0.8, 12 5.5, 50 30", picks.USUAL_LEVELS, tags="everyday")
    yield from rows("0 1e-300, 1 1e-300, 1 1e-15, 3 1e-8, 0 1e-8", "0.9")
    yield from grid("101 143 170 171 172", "0 100 180", "0.9")
    yield from grid("0 1 5", "50 200 700 746 800", "0.9")
    yield from rows("0 0, 0 3, 1 0, 10 1, 3 20, 60 10", picks.DEEP_LEVELS)
    if spec.method.startswith("feldman-cousins"):
        yield from _unified()
    else:
        yield from _large(spec.method)
    if spec.method.startswith("profile"):
        # Here some codes clip the upper end at n = 0, or lose it to a tolerance at a large count.
        yield from rows("0 10, 2 6, 1e8 1, 1e8 1e8", (picks.ONE_SIGMA, picks.THREE_SIGMA))
    if spec.method.startswith(("shortest", "conservative", "feldman", "profile-likelihood-b")):
        yield from _switches(spec.method)


def _large(method: str) -> Picks:
    yield from rows("250 0, 500 450, 760 750, 800 1000, 1000 0, 1000 900, 10000 9900", "0.9")
    yield from rows("1000 900, 5 800", (picks.FIVE_SIGMA, nines(12)))
    yield from grid("0 2 100", "10000 1e8 1e15", "0.9")
    yield from rows("1 1e29, 1000000 2000000", "0.9")
    yield from rows("0 3, 1 0, 10 3, 2 9", picks.LOW_LEVELS)
    yield from rows("0 3, 10 1", (nines(100), nines(320)))
    counts = [10**6, 10**9, 2**53 + 1, _LARGEST]
    if method == "shortest":
        counts += [10**12, 10**18]
    for n in counts:
        yield (n, n - 3 * isqrt(n), "0.9"), ""
        yield (n, n if method == "shortest" else 0, "0.9"), ""
    if method == "shortest":
        yield from rows("1000000 0, 1e18 0, 1e18 2e18", "0.9")
        yield from rows("1e12 999997e6", (picks.FIVE_SIGMA,))
        yield from grid("0 1 2 3 4 6 8 9 15 30", "0.1 1 2 10", "0.9 0.99", tags="everyday")


def _unified() -> Picks:
    # Low counts over a few events of background are where the gaps and the rule in b are found.
    yield from grid("0 1 2", "2 2.5 3.5 4 4.5 5 6 7 8 10 12", "0.9", tags="everyday")
    yield from rows("0 3.5, 1 4, 2 7, 3 6", (picks.ONE_SIGMA,), tags="everyday")
    yield from rows("0 3, 0 5.5, 1 7.5, 2 8, 3 7, 0 9", "0.95 0.99", tags="everyday")
    yield from rows("500 450, 760 750, 1000 0, 10000 9700, 2 10000, 1000000 997000", "0.9")
    yield from rows("1 0, 10 3", "0.5")


def _conditional() -> Picks:
    yield from grid("0 1 2 3 5 7 10", "0 0.5 3 6.5", "0.9", tags="everyday")
    yield from rows("1 1.2, 4 3, 6 0.8", picks.USUAL_LEVELS, tags="everyday")
    yield from rows("15 3, 20 15, 30 10, 40 30", "0.9", tags="everyday")
    yield from rows("1 1e-15, 3 1e-8, 0 15, 2 15, 1 50, 0 800, 3 800, 2 10000", "0.9")
    yield from rows("0 3, 1 0, 10 1", (picks.FIVE_SIGMA, nines(12), nines(30)))
    yield from _switches("roe-woodroofe-1999")


def _switches(method: str) -> Picks:
    # Each of these pairs has one lower end, and the first is the quicker.
    quick = {"conservative": "shortest", "feldman-cousins": "feldman-cousins-raw"}
    slow = method == "roe-woodroofe-1999"
    points = [(3, "0.9")] if slow else [(1, "0.9"), (3, "0.9"), (10, "0.95"), (100, "0.9973")]
    for n, cl in points:

        def two_sided(b: Fraction, n: int = n, cl: str = cl) -> bool:
            ends = poisson_interval(n, b, cl=cl, method=quick.get(method, method), digits=1)
            return bool(ends.lower > 0)

        places = (2, 6) if slow else (2, 7, 13)
        yield from grid([n], either_side_of_switch(two_sided, 0, n, places), cl, tags="switch")


def posterior(spec: Spec) -> Picks:
    """The posterior, from θ = 0 to far past the point where its tail underflows."""
    usual = "0 2.88, 1 0, 3 0.5, 5 3, 10 3, 2 15, 50 30"
    yield from rows(usual, "0 0.5 2 7 20", tags="everyday")
    yield from rows(usual, "1e-300 1e-17 1e-8 100 800")
    yield from rows("0 0, 1 1e-15, 0 800, 5 800, 2 1e15, 100 1e8", "0 1e-10 1 40 10000")
    yield from rows("101 0, 171 0, 171 100, 200 250", "0.001 1 70 170 400 2000")
    yield from rows("1000 900, 10000 9900", "0 1e-8 100 500 5000")
    for n in (10**6, 10**12, 2**53 + 1, 10**24):
        yield from grid([n], [n - 3 * isqrt(n)], (1, 3 * isqrt(n), 15 * isqrt(n)))


def coverage(spec: Spec) -> Picks:
    """Coverage, on both sides of its jumps too."""
    yield from grid("0 0.5 1 2.5 5 10", "0 0.5 3", "0.9", tags="everyday")
    yield from rows("0 15, 2 15, 20 3, 12 10", "0.9", tags="everyday")
    yield from rows("0 3, 1.5 1.2, 6 3", picks.USUAL_LEVELS, tags="everyday")
    yield from rows("1e-10 0, 1e-10 3, 2 1e-10", "0.9")
    yield from rows("2 3, 18 1", (picks.FIVE_SIGMA, nines(12)))
    if spec.method == "shortest":
        yield from rows("0 3", "0.9", tags="paper")
    for n, end in ((0, "upper"), (5, "upper"), (8, "lower")):
        at = poisson_interval(n, 3, method=spec.method, digits=30).to_dict()[end]
        yield from grid(around(Fraction(at), (3, 12)), "3", "0.9", tags="jump")


def moments(spec: Spec) -> Picks:
    """The mean and the standard deviation, also where their closed forms cancel."""
    yield from grid("0 1 3 10 50", "0 0.5 2.88 15", tags="everyday")
    yield from rows("1 1e-15, 5 800, 2 1e8, 100 1e15, 171 100, 1000 900, 10000 10300")
    for n in (10**6, 2**53 + 1, 10**24):
        yield from grid([n], (n - 3 * isqrt(n), n + 3 * isqrt(n)))


def significance(spec: Spec) -> Picks:
    """From deep deficits to excesses whose p-value no double holds."""
    yield from grid("1 2 4 10 25 50", "0.05 1 3.2 20", tags="everyday")
    yield from rows("1 1e-300, 3 1e-8, 100 1, 200 1, 1000 900, 1000 10, 5 800, 2 10000, 7 7.000001")
    for n in (10**6, 10**12, 10**24):
        yield from grid([n], [n - k * isqrt(n) for k in (-3, 0, 5, 50)])
    if spec.outputs != ("z_exact",):
        yield from rows("0 0, 0 2.88, 0 800")


def detection_limit(spec: Spec) -> Picks:
    """Thresholds and limits, from no background to one whose counts no double holds."""
    # CIAO's aplimits documents the first two.
    yield from grid("1.23 0.34", "0.95", "0.5", tags="everyday")
    yield from grid("0.01 0.5 3 20", ("0.9", "0.99865"), "0.5 0.9", tags="everyday")
    yield from grid("0 1e-300 1e-8 800 300000 1e12 1e24", "0.99865", "0.5")
    yield from grid("0.5 50", (picks.FIVE_SIGMA, nines(15), nines(30)), "0.9")
    yield from rows("3 0.9 0.05, 3 0.3 0.5, 3 0.99 0.999999999, 0 0.9 1e-12")


def sensitivity(spec: Spec) -> Picks:
    """The median and the bands, up to the backgrounds of real catalogues."""
    yield from mean_limit(spec)
    if spec.method != "feldman-cousins":
        yield from grid("300000 1e12", "0.95")


def mean_limit(spec: Spec) -> Picks:
    """The mean needs an interval for every likely count, so there are few."""
    yield from grid("0.5 3", "0.9", tags="everyday")
    yield from rows("0 0.9, 1e-8 0.9")
    if spec.method == "feldman-cousins":
        yield from rows("1 0.95, 6.5 0.9", tags="everyday")
        return
    yield from rows("1 0.6827, 2.88 0.95, 15 0.9, 50 0.95", tags="everyday")
    yield from grid("3", (picks.FIVE_SIGMA,))
