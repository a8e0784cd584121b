"""Time refbelts beside its peers and beside itself. Every figure is a ratio within one run.

    python3 tools/benchmark.py [SECTION ...]

With no section it runs all but `limits`, which takes far longer. There, the environment variable
CORNER picks the rows whose names hold its text.
"""

import os
import random
import resource
import statistics
import sys
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from math import isqrt

from benchmark_tables import tables
from benchmark_timing import race, row, seconds
from peers import enter_peer_environment

enter_peer_environment()

import mpmath  # noqa: E402
from benchmark_counts import bins, cost  # noqa: E402
from benchmark_newton import bare_newton  # noqa: E402

import refbelts  # noqa: E402


def counts_and_backgrounds(least: int, most: int, background: float) -> list[tuple[int, float]]:
    """Seeded inputs, none of them repeated."""
    rng = random.Random(1)
    return [(rng.randint(least, most), rng.uniform(0, background)) for _ in range(1001)]


def ratios(count: int, mean: float = 3) -> list[float]:
    """Seeded ratios of full double precision."""
    rng = random.Random(count)
    return [rng.expovariate(1 / mean) for _ in range(count)]


def ordinary() -> None:
    """Beside astropy, which raises at n = 0, so n starts at 1."""
    from astropy.stats import poisson_conf_interval

    warnings.filterwarnings("ignore", module="astropy")

    def astropy(n: int, b: float) -> object:
        return poisson_conf_interval(n, "kraft-burrows-nousek", background=b, confidence_level=0.9)

    ours = [partial(refbelts.poisson_interval, digits=digits) for digits in (15, 50)]
    peer, *times = race([astropy, *ours], counts_and_backgrounds(1, 60, 30))
    row("astropy, n ≤ 60, b ≤ 30", peer)
    for digits, taken in zip((15, 50), times, strict=True):
        row(f"`shortest`, {digits} digits", taken, f"{peer / taken:.1f}x astropy's speed")


def newton() -> None:
    """Beside bare Newton steps in Arb, which check nothing."""
    for digits in (15, 50):
        calls = [partial(f, digits=digits) for f in (bare_newton, refbelts.poisson_interval)]
        bare, taken = race(calls, counts_and_backgrounds(1, 60, 30))
        row(f"bare Newton steps, {digits} digits", bare)
        row(f"`shortest`, {digits} digits", taken, f"{taken / bare:.1f}x their time")


def on_off_counts() -> list[tuple[int, int]]:
    """Seeded inputs for a scale of 1/5."""
    return [(n, int(5 * b)) for n, b in counts_and_backgrounds(0, 60, 30)]


def uncertain() -> None:
    """Small on/off counts beside a known background."""
    onoff = partial(refbelts.onoff_interval, scale=0.2)
    calls = [
        lambda n, off: refbelts.poisson_interval(n, off / 5, digits=15),
        partial(onoff, digits=15),
    ]
    known, taken = race(calls, on_off_counts())
    row(
        "on/off `shortest`, n_on ≤ 60, 15 digits",
        taken,
        f"{taken / known:.1f}x a known background's time",
    )


def profile() -> None:
    """Beside gammapy's two ends."""
    from gammapy.stats import WStatCountsStatistic

    def gammapy(n: int, off: int) -> object:
        statistic = WStatCountsStatistic(n, off, 0.2)
        return statistic.compute_errn(1), statistic.compute_errp(1)

    settings = {"scale": 0.2, "cl": "1sigma", "method": "profile-likelihood", "digits": 15}
    peer, taken = race([gammapy, partial(refbelts.onoff_interval, **settings)], on_off_counts())
    row("gammapy, n_on ≤ 60, n_off ≤ 150", peer)
    row("`profile-likelihood`, 15 digits", taken, f"{peer / taken:.1f}x gammapy's speed")


def unified() -> None:
    """Beside ROOT's TFeldmanCousins, at its default grid."""
    import ROOT

    calculator = ROOT.TFeldmanCousins(0.9)
    ours = partial(refbelts.poisson_interval, method="feldman-cousins", digits=15)
    # One call of CalculateUpperLimit finds both ends.
    peer, taken = race([calculator.CalculateUpperLimit, ours], counts_and_backgrounds(0, 20, 15))
    row("`TFeldmanCousins`, n ≤ 20, b ≤ 15", peer)
    row("`feldman-cousins`, 15 digits", taken, f"{peer / taken:.1f}x ROOT's speed")
    for exponent in (6, 30):
        taken = seconds(partial(ours, 10**exponent - 10 ** (exponent // 2), 10**exponent))
        row(f"`feldman-cousins`, b = 10^{exponent}, n a √b below", taken)


def coverage() -> None:
    """A scan to θ = 50 beside the intervals that reach into that range."""

    def needed(b: float, method: str) -> None:
        n = 0
        while refbelts.poisson_interval(n, b, method=method).lower <= 50:
            n += 1

    def scan(b: float, method: str) -> object:
        return refbelts.coverage.poisson_coverage_range(b, method=method)

    for method in ("shortest", "feldman-cousins"):
        alone, taken = race([needed, scan], [(b / 2, method) for b in range(21)])
        row(
            f"coverage range of `{method}`",
            taken,
            f"{taken / alone:.2f}x the time of its intervals",
        )


def extreme() -> None:
    """Huge counts beside n = 10^4, with b up to four √n to either side."""

    def interval(exponent: int, sigmas: float) -> object:
        size = 10**exponent
        gap = int(sigmas * isqrt(size))
        return refbelts.poisson_interval(size - max(gap, 0), size + min(gap, 0), digits=50)

    exponents, rng = (4, 6, 10, 18, 30), random.Random(2)
    inputs = [(rng.uniform(-4, 4),) for _ in range(61)]
    times = race([partial(interval, exponent) for exponent in exponents], inputs)
    for exponent, taken in zip(exponents, times, strict=True):
        row(f"n = 10^{exponent}, 50 digits", taken, f"{taken / times[0]:.1f}x the time of 10^4")


def plain_recurrence(values: Iterable[float]) -> None:
    """The elementary symmetric polynomials in O(n²) mpmath operations."""
    with mpmath.workdps(50):
        sums = [mpmath.mpf(1)]
        for value in map(mpmath.mpf, values):
            sums.append(mpmath.mpf(0))
            for m in range(len(sums) - 1, 0, -1):
                sums[m] += value * sums[m - 1]


def events() -> None:
    """Long lists, with a strong signal (mean ratio 3) and with none (mean ratio 1); b = n."""
    plain = 100 * seconds(partial(plain_recurrence, ratios(1000)))
    row("plain recurrence, 10^4 events (100 times that of 10^3)", plain)
    for name, mean in (("strong signal", 3), ("no signal", 1)):
        previous = 0.0
        for exponent in (4, 5, 6):
            values = ratios(10**exponent, mean)
            call = partial(refbelts.event_interval, values, len(values), digits=50)
            taken = statistics.median(seconds(call) for _ in range(5 if exponent < 6 else 1))
            ratio = f"{plain / taken:.0f}x the recurrence's speed"
            if previous:
                ratio = f"{taken / previous:.1f}x the time of a tenth"
            row(f"10^{exponent} events, {name}, 50 digits", taken, ratio)
            previous = taken
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    print(f"| peak memory of the run so far | {peak:.2f} GiB | |")


def digits() -> None:
    """Growth with the number of digits."""
    for name, call in (
        ("n = 10, b = 3", partial(refbelts.poisson_interval, 10, 3)),
        ("n = 10^18", partial(refbelts.poisson_interval, 10**18, 10**18 - 3 * 10**9)),
        ("x = 2", partial(refbelts.gaussian_interval, 2)),
        ("100 events", partial(refbelts.event_interval, ratios(100), 100)),
    ):
        base = seconds(partial(call, digits=100))
        for count in (1000, 10_000):
            taken = seconds(partial(call, digits=count))
            row(f"{name}, {count} digits", taken, f"{taken / base:.0f}x the time of 100 digits")


def limits() -> None:
    """The corners of the table of limits."""
    poisson, gaussian = refbelts.poisson_interval, refbelts.gaussian_interval
    deepest = {"digits": 10_000, "alpha": "1e-1000"}
    corners: dict[str, Callable[[], object]] = {
        "n = 10^30, 10,000 digits, tail 1e-1000": partial(
            poisson, 10**30, 10**30 - 10**17, **deepest
        ),
        "n = 10^30, 10,000 digits, cl 1e-1000": partial(
            poisson, 10**30, 10**30 - 10**15, digits=10_000, cl="1e-1000"
        ),
        "n = 3·10^6, 10,000 digits, tail 1e-1000": partial(poisson, 3 * 10**6, 5, **deepest),
        "x = −10^30, 10,000 digits, tail 1e-1000": partial(gaussian, -(10**30), **deepest),
        "x = 100, 10,000 digits, tail 1e-1000": partial(gaussian, 100, **deepest),
    }
    old, belts = {"method": "roe-woodroofe-1999"}, refbelts.coverage
    corners |= {
        "`feldman-cousins`, n = b = 10^30, 10,000 digits, tail 1e-1000": partial(
            poisson, 10**30, 10**30, method="feldman-cousins", **deepest
        ),
        "1999, n = 1000, 1000 digits, tail 1e-1000": partial(
            poisson, 1000, 900, digits=1000, alpha="1e-1000", **old
        ),
        "sensitivity, b = 10^4, 50 digits": partial(refbelts.poisson_sensitivity, 10**4, digits=50),
        "sensitivity, b = 100, 1000 digits": partial(
            refbelts.poisson_sensitivity, 100, digits=1000
        ),
        "sensitivity, 1999, b = 25, 50 digits": partial(
            refbelts.poisson_sensitivity, 25, digits=50, **old
        ),
        "coverage range, 1999, b + θ = 100, 50 digits": partial(
            belts.poisson_coverage_range, 10, max_theta=90, digits=50, **old
        ),
        "coverage range to θ = 10^4, 50 digits": partial(
            belts.poisson_coverage_range, max_theta=10**4, digits=50
        ),
        "Gaussian coverage range, 1000 digits, tail 1e-30": partial(
            belts.gaussian_coverage_range, digits=1000, alpha="1e-30"
        ),
        "Gaussian coverage range, 1999, tail 1e-7": partial(
            belts.gaussian_coverage_range, alpha="1e-7", **old
        ),
    }
    both = {"background_error": "1e29", "efficiency_error": 0.1}
    for name in ("alpha", "cl"):
        corners[f"uncertain, n = 1000, 10,000 digits, {name} 1e-1000"] = partial(
            poisson,
            1000,
            500,
            background_error=50,
            efficiency_error=0.1,
            digits=10_000,
            **{name: "1e-1000"},
        )
        corners[f"uncertain, n = 10^30, 300 digits, {name} 1e-300"] = partial(
            poisson, "1e30", "2e29", digits=300, **both, **{name: "1e-300"}
        )
    two_bins = [5000, 5000], [4900, 4800], [1, 2]
    corners |= {
        "10^4 counts in two bins with errors, 300 digits": partial(
            refbelts.binned_interval, *two_bins, background_errors=[100, 50], digits=300
        ),
        "mean expected limit, b = 900 ± 40": partial(
            refbelts.poisson_sensitivity, 900, background_error=40
        ),
        "on/off coverage, b + θ = 100, b/scale = 1000": partial(belts.onoff_coverage, 10, 90, 0.09),
    }
    for count, most, exponent in ((10**3, 10_000, 1000), (10**5, 300, 300), (10**6, 100, 50)):
        for name in ("alpha", "cl"):
            settings = {"digits": most, name: f"1e-{exponent}"}
            corners[f"{count} events, {most} digits, {name} 1e-{exponent}"] = partial(
                refbelts.event_interval, ratios(count), count, **settings
            )
    for name, call in corners.items():
        if os.environ.get("CORNER", "") in name:
            row(name, seconds(call))


SECTIONS = {
    section.__name__: section
    for section in (
        ordinary,
        newton,
        unified,
        profile,
        uncertain,
        cost,
        bins,
        coverage,
        extreme,
        events,
        digits,
        tables,
        limits,
    )
}

if __name__ == "__main__":
    chosen = sys.argv[1:] or [name for name in SECTIONS if name != "limits"]
    if not set(chosen) <= set(SECTIONS):
        sys.exit(f"The sections are {', '.join(SECTIONS)}.")
    print("| Work | Time | Ratio |\n|---|---|---|")
    for section_name in chosen:
        SECTIONS[section_name]()
