"""Cases for the Gaussian model."""

from fractions import Fraction

from refbelts import gaussian_interval
from refbelts.golden._catalogue import Spec
from tools.golden_cases import picks
from tools.golden_cases.picks import Picks, around, either_side_of_switch, grid, nines


def interval(spec: Spec) -> Picks:
    """Intervals, from far below the physical region to far inside it."""
    usual = "-3 -2.5 -2 -1.5 -1 -0.5 -0.1 0 0.1 0.5 1 1.3 1.5 2 2.5 3 3.5 4 5"
    yield from grid(usual, "0.9", tags="everyday")
    yield from grid("-2 -0.7 0 0.8 1.9 3.2", picks.USUAL_LEVELS, tags="everyday")
    yield from grid("-5 -6 -8.3 -10 -20 -27 -37.5 -38.5 -40 -100 -1000 -1e6 -1e9 -1e20", "0.9")
    yield from grid("8.3 10 40 1000 1e8 1e17", "0.9")
    yield from grid("-1e-20 -1e-8 1e-20 1e-8", "0.9")
    yield from grid("-40 -5 0 2 6 10", picks.DEEP_LEVELS)
    if spec.method in ("feldman-cousins", "roe-woodroofe-1999"):
        yield from grid("0.5 3", "0.5")
    else:
        yield from grid("-10 0 0.5 3", picks.LOW_LEVELS)
        yield from grid("-3 30", (nines(100), nines(320)))
    if spec.method == "roe-woodroofe-1999":
        # This method's lower end leaves zero at x = 0, whatever the level.
        yield from grid("-0.001 -1e-13 1e-13 0.001", "0.9 0.99", tags="switch")
    elif spec.method not in ("upper", "equal-tailed"):
        for cl in ("0.9", picks.ONE_SIGMA, picks.FIVE_SIGMA):

            def two_sided(x: Fraction, cl: str = cl) -> bool:
                return bool(gaussian_interval(x, cl=cl, method=spec.method, digits=1).lower > 0)

            # The classical lower end crosses zero, and is no switch.
            tags = "" if spec.method == "central" else "switch"
            yield from grid(either_side_of_switch(two_sided, 0, 6, (2, 7, 13)), cl, tags=tags)


def posterior(spec: Spec) -> Picks:
    """The posterior, from θ = 0 to far past the point where its tail underflows."""
    yield from grid("-3 -1 0 0.5 1.5 4", "0 0.1 1 2.5 6", tags="everyday")
    yield from grid("-3 0 1.5", "1e-300 1e-17 1e-8 12 40 100")
    yield from grid("-5 -10 -38.5 -40 -1000", "0 1e-10 0.001 0.1 1 20")
    yield from grid("-1e6 -1e12", "0 1e-20 1e-12 1e-9")
    yield from grid("10 40", "0 1e-10 1 10 39.5 80")
    yield from grid("1e8", "99999990 1e8 100000000.1")


def coverage(spec: Spec) -> Picks:
    """Coverage, with the points where its formula changes."""
    yield from grid("0 0.1 0.5 1 1.5 2 2.5 3 3.5 4 5 7", "0.9", tags="everyday")
    yield from grid("0 0.7 2 4.5", picks.USUAL_LEVELS, tags="everyday")
    yield from grid("1e-20 1e-8 1e-6", "0.9")
    yield from grid("0 1 5 10", (picks.FIVE_SIGMA, nines(12), nines(30)))
    yield from grid("0 0.3 2", "0.5 0.01")
    # The least coverage at 90%: θ = 2x₀ for shortest, and Φ⁻¹(0.95) for conservative.
    yield from grid("2.6704" if spec.method == "shortest" else "1.645", "0.9", tags="paper")
    kinks = ["2.67035547223787335822", "1.64485362695147271486"]
    for kink in kinks if spec.method == "conservative" else kinks[:1]:
        yield from grid(around(Fraction(kink), (3, 12)), "0.9", tags="kink")


def moments(spec: Spec) -> Picks:
    """The mean and the standard deviation, also where their closed forms cancel."""
    yield from grid("-3 -2 -1.5 -1 -0.5 -0.1 0 0.1 0.5 1 1.5 2 3 4 5", tags="everyday")
    yield from grid("-5 -8.3 -10 -20 -37.5 -38.5 -40 -100 -1000 -1e6 -1e12 1e-8 8.3 40 1e8")
