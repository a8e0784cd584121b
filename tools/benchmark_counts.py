"""The benchmark's sections on the cost at each count, and on bins."""

import csv
import os
import random
import statistics
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import pairwise, product
from math import isqrt
from pathlib import Path

from benchmark_timing import least_seconds, row, seconds

from refbelts import binned_interval, binned_sensitivity, poisson_interval

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "cost.png"
COUNTS = [10, 30, 100, 170, 300, 600, 1000, 1400, 2000, 3000, 5000, *(10**k for k in range(4, 13))]


def cost() -> None:
    """The worst cost of an interval at each n, in units of an ordinary one."""
    import refbelts

    interval, rng = partial(refbelts.poisson_interval, digits=16), random.Random(1)
    small = [(rng.randint(0, 60), rng.uniform(0, 30)) for _ in range(20)]
    models = {
        "known background": interval,
        "on/off, scale 1/5": lambda n, b, **k: refbelts.onoff_interval(
            n, 5 * b, 0.2, digits=16, **k
        ),
        "background error of 3%": lambda n, b, **k: interval(
            n, b, background_error=b * Fraction(3, 100), **k
        ),
        "efficiency error of 15%": partial(interval, efficiency_error=0.15),
    }

    def ratio(call: Callable[[], object]) -> tuple[float, float]:
        """The unit is timed beside each call, so that a slow spell hits both alike."""
        pairs = [
            (seconds(call), seconds(lambda: [interval(*x) for x in small]) / 20) for _ in range(5)
        ]
        return statistics.median(a / b for a, b in pairs), min(a for a, _ in pairs)

    curves = {}
    for name, model in models.items():
        worst = [
            max(
                ratio(partial(model, n, b, method=method))
                for b in (Fraction(4 * n, 5), n - isqrt(n), n + isqrt(n))
                for method in ("shortest", "upper")
            )
            for n in COUNTS
        ]
        curves[name] = [times for times, _ in worst]
        times, taken = max(worst)
        row(f"{name}, worst case", taken, f"{times:.0f}x an ordinary interval")
    _draw(curves)
    _signal_regions()


def _draw(curves: dict[str, list[float]]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 4), layout="constrained")
    ax = figure.subplots()
    for (name, ratios), marker in zip(curves.items(), "osD^", strict=True):
        ax.plot(COUNTS, ratios, marker=marker, markersize=4, label=name)
    ax.set(
        xscale="log", yscale="log", xlabel="count $n$", ylabel="time over an ordinary interval's"
    )
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    figure.savefig(PICTURE, dpi=100)


def _signal_regions() -> None:
    """ATLAS's signal regions, if REFBELTS_PUBLISHED names the folder that has them."""
    import refbelts

    path = Path(os.environ.get("REFBELTS_PUBLISHED", "")) / "atlas-signal-regions.csv"
    if not path.is_file():
        return
    with path.open(newline="", encoding="utf-8") as file:
        rows = [(r["n"], r["background"], r["background_error"]) for r in csv.DictReader(file)]
    limit = partial(refbelts.poisson_interval, method="upper", cl=0.95, digits=16)
    times = sorted(seconds(partial(limit, n, b, background_error=error)) for n, b, error in rows)
    share = sum(times[-len(times) // 10 :]) / sum(times)
    note = f"the slowest tenth take {share:.0%}"
    row(f"{len(rows):,} ATLAS signal regions, `upper`", sum(times), note)


def bins_in_intervals() -> None:
    """Six CLs limits in ordinary intervals a bin, their plot, and the exact expected limit."""
    from matplotlib.figure import Figure

    from refbelts import plot

    rng = random.Random(1)
    ordinary = [(rng.randint(0, 60), round(rng.uniform(0, 30), 2)) for _ in range(300)]

    def unit() -> float:
        return seconds(lambda: [poisson_interval(*each, digits=15) for each in ordinary]) / 300

    costs = []
    for size, mean in product((100, 1000), (1.5, 50, 1e5)):
        taken = least_seconds(partial(_cls_limits, *_drawn_bins(size, mean)))
        costs.append((taken / size / min(unit(), unit()), taken / size))
    ratio, taken = max(costs)
    row(
        "CLs limits with errors, worst case, for each bin",
        taken,
        f"{ratio:.1f}x an ordinary interval",
    )

    *lists, errors = _drawn_bins(1000, 50)
    draw = partial(plot.binned_cls, *lists, background_errors=errors, cl=0.95)
    taken = least_seconds(lambda: draw(ax=Figure().subplots()))
    ratio = taken / least_seconds(partial(_cls_limits, *lists, errors))
    row("`plot cls`, 1,000 bins", taken, f"{ratio:.1f}x the time of its CLs limits")

    times = []
    for k in range(40):
        shares = [rng.uniform(0.1, 1) for _ in range(5)]
        means = [round(2.5 * share / sum(shares), 3) for share in shares]
        signals, errors = (
            [round(10 ** rng.uniform(-1, 1), 2) for _ in means],
            [k % 2 * b / 5 for b in means],
        )
        times.append(
            seconds(
                partial(
                    binned_sensitivity, means, signals, background_errors=errors, method="upper"
                )
            )
        )
    row(
        "exact expected `upper`, 5 bins, b = 2.5, worst of 40",
        max(times),
        f"{max(times) / sorted(times)[20]:.0f}x the median time",
    )


def _cls_limits(counts: list[int], b: list[float], s: list[float], errors: list[float]) -> None:
    settings = {"background_errors": errors, "cl": 0.95, "digits": 15}
    binned_interval(counts, b, s, method="asymptotic-cls", **settings)
    binned_sensitivity(b, s, counts=counts, **settings)


def _drawn_bins(size: int, mean: float) -> tuple[list[int], list[float], list[float], list[float]]:
    rng = random.Random(size)
    means = [mean * rng.uniform(0.5, 1) for _ in range(size)]
    seen = [max(round(rng.gauss(b, b**0.5)), 0) for b in means]
    return seen, means, [rng.uniform(0.1, 1) for _ in means], [b / 10 for b in means]


def bins() -> None:
    """Beside pyhf's observed and expected limits, and then the growth with bins and counts."""
    import pyhf

    counts, backgrounds, signals, errors = [51, 48], [50, 52], [12, 11], [3, 7]
    model = pyhf.simplemodels.uncorrelated_background(signals, backgrounds, errors)
    data = counts + model.config.auxdata

    peer = least_seconds(partial(pyhf.infer.intervals.upper_limits.upper_limit, data, model))
    ours = partial(_cls_limits, counts, backgrounds, signals, errors)
    row("pyhf, observed and five expected limits", peer)
    for name, taken in (
        ("first call", seconds(ours)),
        ("later calls", least_seconds(ours)),
    ):
        row(f"the same at 15 digits, {name}", taken, f"{peer / taken:.0f}x pyhf's speed")

    def credible(
        counts: list[int], b: list[float], s: list[float], errors: list[float] | None
    ) -> None:
        binned_interval(counts, b, s, background_errors=errors, method="upper", digits=15)

    def mean_seconds(call: Callable[[], object], repeats: int) -> float:
        return sum(seconds(call) for _ in range(repeats)) / repeats

    for name, work, mean, rounds in (
        ("CLs limits with errors", _cls_limits, 50, 1),
        ("`upper`, known backgrounds", lambda n, b, s, _: credible(n, b, s, None), 50, 5),
        ("`upper` with errors, about one count a bin", credible, 1.2, 5),
    ):
        # Each size runs about as long in all, so that a slow spell hits all alike.
        times = [
            mean_seconds(partial(work, *_drawn_bins(10**k, mean)), rounds * 10 ** (4 - k))
            for k in (2, 3, 4)
        ]
        growth = max(b / a for a, b in pairwise(times))
        row(f"{name}, 10^4 bins", times[-1], f"at most {growth:.1f}x the time of a tenth")
    small, large = (
        least_seconds(partial(credible, *_drawn_bins(100, mean)[:3], None)) for mean in (1e4, 9e29)
    )
    note = f"{large / small:.1f}x the time of 10^4 counts"
    row("`upper`, 100 bins of 10^30 counts", large, note)
    bins_in_intervals()
