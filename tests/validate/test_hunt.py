"""The hunt finds planted faults that fixed and random cases miss, and passes a right code."""

import itertools
import json
import math
import shlex
from decimal import Decimal
from pathlib import Path
from statistics import NormalDist

import pytest

from refbelts.golden._catalogue import SPECS
from refbelts.golden._compute import answer
from refbelts.validate import check
from tests.support.validation import case_of, report_on

SUITE = "poisson-shortest"
RANGES = {"n": (0, 30), "background": (0, 20), "cl": (0.68, 0.99)}
PHI = NormalDist()


def shortest(n, background, cl):
    """Kraft, Burrows & Nousek in doubles, by plain bisection."""

    def tail(theta):
        term = total = 1.0
        for k in range(1, n + 1):
            term *= (theta + background) / k
            total += term
        return total * math.exp(-theta)

    def solve(below, low, high):
        while low < (middle := (low + high) / 2) < high:
            low, high = (middle, high) if below(middle) else (low, middle)
        return high

    def partner(lower):
        """The other point of equal density, by Newton's method from above."""
        start, mean = lower + background, 2.0 * n + 50
        for _ in range(12):
            mean -= (mean - start - n * math.log(mean / start)) / (1 - n / mean)
        return mean - background

    whole = tail(0)
    upper = solve(lambda theta: tail(theta) > (1 - cl) * whole, 0.0, 100.0)
    if n == 0 or (background and n * math.log1p(upper / background) <= upper):
        return 0.0, upper
    lower = solve(lambda low: tail(low) - tail(partner(low)) > cl * whole, 0.0, n - background)
    return lower, partner(lower)


def with_error(relative):
    def faulty(n, background, cl):
        lower, upper = shortest(n, background, cl)
        return lower, upper * (1 + relative(n, background, cl, lower))

    return faulty


def narrow_peak(n, background, cl, lower):
    """Above 1e-9 for backgrounds within 0.0005 of 7.3137, which is 1/20,000 of their range."""
    return 2e-9 / (1 + ((background - 7.3137) / 0.0005) ** 2)


def round_peak(n, background, cl, lower):
    """A Gaussian hill, above 1e-9 on an ellipse that is 1/20,000 of the plane of b and cl."""
    area = math.pi * (((background - 12.71) / 20) ** 2 + ((cl - 0.8317) / 0.31) ** 2)
    return 2e-9 * 0.5 ** (20_000 * area)


def lost_lower_end(n, background, cl):
    """A lower end below 0.01 is dropped, at counts where no golden case has one."""
    lower, upper = shortest(n, background, cl)
    return (0.0 if lower < 0.01 and n > 15 else lower), upper


def run(function, suite=SUITE, ranges=RANGES, **settings):
    return report_on(suite, function, ranges=ranges, **settings)


def short_bracket(n, background, cl):
    """At n = 0 the limit is −ln(1 − cl), which passes 6.5 only above cl = 0.9985."""
    lower, upper = shortest(n, background, cl)
    return lower, min(upper, 6.5 + 10 * n)


@pytest.mark.parametrize("seed", range(3))
def test_a_short_hunt_finds_a_fault_in_one_corner(seed):
    report = run(short_bracket, ranges=RANGES | {"cl": (0.68, 0.999)}, hunt=16, seed=seed)
    assert case_of(report, "simplest_failure")["inputs"] == {
        "n": "0",
        "background": "0",
        "cl": "0.999",
    }


def test_a_hunt_tries_every_corner_and_then_every_edge():
    ends = [("0", "30"), ("0", "20"), ("0.68", "0.99")]
    report = run(lambda n, background, cl: NotImplemented, hunt=40, seed=0)
    points = [tuple(case["inputs"].values()) for case in report["cases"]]
    assert set(points[:8]) == set(itertools.product(*ends))
    edges = {tuple(x if x in e else None for x, e in zip(p, ends, strict=True)) for p in points[8:]}
    assert sum(edge.count(None) == 1 for edge in edges) >= 11  # A drawn count may be an end.


def test_a_hunt_climbs_a_narrow_peak_and_shrinks_what_it_finds():
    report = run(with_error(narrow_peak), hunt=300, seed=0)
    assert report["hunted"] == 300
    # No shorter decimal lies on the peak.
    assert case_of(report, "simplest_failure")["inputs"] == {
        "n": "0",
        "background": "7.314",
        "cl": "0.9",
    }
    assert case_of(report, "worst")["digits"] == 8.69  # The peak's height is 2e-9.


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "count"),
    [(with_error(narrow_peak), 300), (lost_lower_end, 700)],
    ids=["peak", "lower-end"],
)
def test_most_hunts_find_what_golden_and_random_cases_miss(code, count):
    # The code's own rounding fails at the golden ends below 1e-7, with or without the fault.
    assert run(code, atol=1e-14)["passed"]
    seeds = range(5)
    assert sum(not run(code, random=count, seed=seed)["passed"] for seed in seeds) <= 1
    assert sum(not run(code, hunt=count, seed=seed, atol=1e-13)["passed"] for seed in seeds) >= 4


@pytest.mark.slow
def test_a_longer_hunt_finds_a_hill_without_a_broad_foot():
    code = with_error(round_peak)
    assert run(code, atol=1e-14)["passed"]
    assert any(not run(code, hunt=3000, seed=seed, atol=1e-13)["passed"] for seed in range(3))


@pytest.mark.slow
def test_a_right_code_in_doubles_passes_though_it_is_taken_close_to_the_switch():
    report = run(shortest, hunt=700, seed=0)
    assert report["passed"]
    lower_ends = [float(case["reference"]["lower"]) for case in report["cases"]]
    assert 0 < min(filter(None, lower_ends)) < 1e-3


@pytest.mark.slow
def test_a_hunt_closes_in_on_a_change_of_method():
    def ppf(p):
        """Coarse on the left, and on the right wrong only within 1e-7 of the seam."""
        return PHI.inv_cdf(p) * (1 + (1e-11 if p < 0.31234567 else 1e-6 * (p < 0.31234577)))

    report = run(ppf, "normal-ppf", "p=0.1:0.4", hunt=400, seed=0)
    assert case_of(report, "simplest_failure")["inputs"] == {"p": "0.3123457"}


def test_a_wrong_number_is_shrunk_though_a_simpler_input_crashes():
    def code(n, background, cl):
        assert n > 0
        return shortest(n, background, cl) if n < 7 else (0, 1)

    report = run(code, hunt=10, seed=0)
    wrong = [case["inputs"] for case in report["cases"] if case["status"] == "wrong"]
    assert {"n": "7", "background": "0", "cl": "0.9"} in wrong


def test_a_crash_shrinks_to_the_least_count_and_the_printed_line_reruns_it(cli):
    Path("it's.py").write_text(
        "def f(ratios, m):\n    assert len(ratios) < 3 or m < 2\n    return NotImplemented"
    )
    words = ["validate", "--suite", "c-nm", "--python", "it's.py:f", "--json"]
    status, output, _ = cli(*words, "--hunt", "20", "--seed", "1")
    line = json.loads(output)["simplest_failure"]["reproduce"]
    assert (status, shlex.split(line)[-2:]) == (1, ["--at", "ratios=1 1 1,m=2"])
    status, output, _ = cli(*shlex.split(line)[1:], "--json")
    assert (status, [case["status"] for case in json.loads(output)["cases"]]) == (1, ["crashed"])


@pytest.mark.slow
def test_a_seed_gives_its_hunt_again_inside_the_ranges_and_tags():
    def hunt(seed):
        ranges = {"x": (-1, 2), "upper": (None, 3)}
        report = run(
            lambda x, cl: 1, "gaussian-upper", ranges, hunt=25, seed=seed, skip_tags="x-near-zero"
        )
        return report["cases"]

    first = hunt(1)
    assert first == hunt(1) != hunt(2)
    for case in first:
        assert abs(float(case["inputs"]["x"])) > 1e-6
        assert -1 <= float(case["inputs"]["x"]) <= 2
        assert float(case["reference"]["upper"]) <= 3


def test_a_hunt_ends_when_its_ranges_hold_no_more():
    ranges = {"n": (0, 2), "background": 1, "cl": 0.9}
    assert check(SUITE, shortest, ranges=ranges, hunt=50)["hunted"] == 3


def test_inputs_that_refbelts_refuses_are_skipped():
    report = run(lambda ratios, m: NotImplemented, "c-nm", "m=8:9", hunt=15, seed=0)
    assert all(len(case["inputs"]["ratios"]) >= 8 for case in report["cases"])
    assert report["hunted"] == 15


#: A value of these kinds of suite needs a sum or search over counts, so their hunts are kept small.
SUMS = ("sensitivity", "mean_limit", "coverage", "detection_limit")
SMALL = {"background": (0, 1), "background_error": (0, 0.2), "efficiency_error": 0, "n_off": (0, 2)}
SMALL |= {"scale": (0.2, 0.5), "theta": (0, 1), "cl": (0.68, 0.9)}
#: One suite for each kind and set of inputs, on which alone a hunt depends.
SHAPES = list({(spec.kind, spec.inputs): name for name, spec in SPECS.items()}.values())


@pytest.mark.slow
@pytest.mark.parametrize("suite", SHAPES)
def test_every_kind_of_suite_can_be_hunted_and_its_own_values_pass(suite):
    def ours(**inputs):
        return answer(suite, {name: exact(value) for name, value in inputs.items()}, 12)

    def exact(value):
        return list(map(Decimal, value)) if isinstance(value, list) else Decimal(value)

    count, ranges = 12, {}
    if SPECS[suite].kind in SUMS:
        count, ranges = 4, {name: SMALL[name] for name in SPECS[suite].inputs if name in SMALL}
    assert check(suite, ours, ranges=ranges, hunt=count, seed=0)["counts"]["passed"] == count


def wrong_in_a_band(suite, size, distance):
    """A code that is wrong only from 4.5 to 6 standard deviations out, at sizes above 10^7."""

    def code(**inputs):
        values = answer(suite, {name: Decimal(value) for name, value in inputs.items()}, 14)
        wrong = inputs[size] > 1e7 and 4.5 < distance(**inputs) < 6
        return [Decimal(value) * (2 if wrong else 1) for value in values.values()]

    return code


@pytest.mark.slow
@pytest.mark.parametrize(
    ("suite", "size", "distance"),
    [
        ("gamma-tails", "a", lambda a, x: (a - x) / a**0.5),
        ("poisson-upper", "n", lambda n, background, cl: (background - n) / n**0.5),
        (
            "onoff-profile-likelihood",
            "n_on",
            lambda n_on, n_off, scale, cl: (n_on - scale * n_off) / (n_on * (1 + scale)) ** 0.5,
        ),
    ],
    ids=["gamma", "poisson", "onoff"],
)
def test_a_hunt_finds_a_band_beside_the_peak_of_a_large_problem(suite, size, distance):
    report = run(
        wrong_in_a_band(suite, size, distance), suite, f"{size}=1e5:1e12", hunt=300, seed=1
    )
    assert report["counts"]["wrong"]
    assert all(1e5 <= float(case["inputs"][size]) <= 1e12 for case in report["cases"])
    assert float(case_of(report, "simplest_failure")["inputs"][size]) <= 1e8
