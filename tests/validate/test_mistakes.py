"""The hints name a code's mistake."""

import math
from statistics import NormalDist

import mpmath
import pytest

from refbelts import golden
from refbelts.golden._compute import answer
from tests.support.validation import report_on

PHI = NormalDist()


def hints(suite, function, **settings):
    report = report_on(suite, function, random=6, seed=1, **settings)
    assert not report["passed"]
    assert report["text"].count("\nhint ") == len(report["matches"])
    return [(each["suite"], each["mistake"]) for each in report["matches"]]


def central(x, z):
    return x - z, x + z


@pytest.mark.parametrize(
    ("mistake", "code"),
    [
        ("level-one-sided", lambda x, cl: central(x, PHI.inv_cdf(cl))),
        ("level-two-sided", lambda x, cl: central(x, -PHI.inv_cdf((1 - cl) / 4))),
        ("level-is-tail", lambda x, cl: central(x, -PHI.inv_cdf(cl / 2))),
        ("clipped", lambda x, cl: [max(0, end) for end in central(x, -PHI.inv_cdf((1 - cl) / 2))]),
    ],
)
def test_a_misread_level_or_a_clipped_end_is_named(mistake, code):
    assert hints("gaussian-central", code, ranges="cl=:0.999") == [("gaussian-central", mistake)]


def gamma_isf(shape, tail):
    """By bisection on mpmath's incomplete gamma function in doubles."""
    low, high = 0.0, 200.0
    while high - low > 1e-13 * high:
        middle = (low + high) / 2
        above = mpmath.fp.gammainc(shape, middle, regularized=True) > tail
        low, high = (middle, high) if above else (low, middle)
    return high


def classical_limit(n, background, cl):
    return gamma_isf(n + 1, 1 - cl) - background


def jeffreys(n, background, tails, truncated=True):
    mass = mpmath.fp.gammainc(n + 0.5, background, regularized=True) if truncated else 1
    return [gamma_isf(n + 0.5, tail * mass) - background for tail in tails]


def both(cl):
    return (1 + cl) / 2, (1 - cl) / 2


SMALL = {"n": (0, 12), "background": (0, 8), "cl": (0.6, 0.99)}
slow = pytest.mark.slow


@pytest.mark.parametrize(
    ("suite", "mistake", "code"),
    [
        ("upper", "classical-one-sided", classical_limit),
        ("shortest", "jeffreys", lambda n, b, cl: jeffreys(n, b, both(cl))),
        ("upper", "jeffreys-upper", lambda n, b, cl: jeffreys(n, b, [1 - cl])),
        ("central", "jeffreys-minus-background", lambda n, b, cl: jeffreys(n, b, both(cl), False)),
        (
            "upper",
            "jeffreys-upper-minus-background",
            lambda n, b, cl: jeffreys(n, b, [1 - cl], False),
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_classical_limit_or_a_jeffreys_interval_is_named(suite, mistake, code):
    found = hints(f"poisson-{suite}", code, ranges=SMALL, arguments="n,background,cl")
    assert [name for _, name in found] == [mistake]


@slow
@pytest.mark.parametrize(
    ("floor", "mistakes"),
    [(-math.inf, ["classical-one-sided"]), (0, ["classical-one-sided-clipped"])],
)
def test_a_classical_limit_is_not_taken_for_a_profile_likelihood(floor, mistakes):
    report = report_on(
        "poisson-upper", lambda **v: max(floor, classical_limit(**v)), ranges=["n=:30", "cl=:0.999"]
    )
    assert [each["mistake"] for each in report["matches"]] == mistakes


@slow
def test_answers_that_share_only_a_large_background_with_a_method_get_no_hint():
    report = report_on("poisson-upper", lambda n, background, cl: n + 7 - background)
    assert report["matches"] == []


def misreading(suite, change=lambda **inputs: inputs, finish=lambda *values: values):
    """A code that gives another suite's values, for other inputs."""

    def code(**inputs):
        values = answer(suite, change(**inputs), 14).values()
        return finish(*map(float, values))

    return code


RANGES = {
    "onoff": {"n_on": (1, 30), "n_off": (1, 60), "scale": (0.1, 0.5)},
    "uncertain": {
        "n": (1, 5),
        "background": (1, 5),
        "background_error": 1,
        "efficiency_error": 0.2,
    },
}
PROFILE, BOUNDED = "onoff-profile-likelihood", "onoff-profile-likelihood-bounded"


@pytest.mark.parametrize(
    ("suite", "other"),
    [
        (PROFILE, BOUNDED),
        (BOUNDED, PROFILE),
        ("gaussian-shortest", "gaussian-equal-tailed"),
        ("gaussian-equal-tailed", "gaussian-shortest"),
        ("onoff-z-exact", "onoff-z-likelihood-ratio"),
    ],
)
def test_a_neighbouring_method_is_named(suite, other):
    ranges = {"n_on": (1, 3), "n_off": (20, 40), "scale": 0.5} if "onoff" in suite else ()
    assert hints(suite, misreading(other), ranges=ranges) == [(other, None)]


@pytest.mark.parametrize(
    ("suite", "mistake", "other", "slip"),
    [
        (PROFILE, "inverse-scale", None, {"change": lambda scale, **v: v | {"scale": 1 / scale}}),
        (
            PROFILE,
            "background-known",
            "poisson-profile-likelihood",
            {
                "change": lambda n_on, n_off, scale, cl: {
                    "n": n_on,
                    "background": scale * n_off,
                    "cl": cl,
                }
            },
        ),
        (
            "onoff-p-value",
            "counts-swapped",
            None,
            {"change": lambda n_on, n_off, **v: v | {"n_on": n_off, "n_off": n_on}},
        ),
        (
            "uncertain-upper",
            "efficiency-error-ignored",
            None,
            {"change": lambda **v: v | {"efficiency_error": 0}},
        ),
        (
            "uncertain-upper",
            "background-error-ignored",
            None,
            {"change": lambda **v: v | {"background_error": 0}},
        ),
        (
            "poisson-detection-limit",
            "threshold-exclusive",
            None,
            {"finish": lambda k, x: (k - 1, x)},
        ),
        (
            "onoff-detection-limit",
            "background-known",
            "poisson-detection-limit",
            {"change": lambda n_off, scale, **v: v | {"background": scale * n_off}},
        ),
        (
            "background-error-p-value",
            "p-asymptotic",
            "background-error-z-likelihood-ratio",
            {"finish": lambda z: math.erfc(z / math.sqrt(2)) / 2},
        ),
        ("poisson-moments", "variance", None, {"finish": lambda mean, std: (mean, std**2)}),
        ("poisson-p-value", "p-two-sided", None, {"finish": lambda p: 2 * p}),
        ("poisson-p-value", "more-than-n", None, {"change": lambda n, **v: v | {"n": n + 1}}),
        (
            "onoff-p-value",
            "p-asymptotic",
            "onoff-z-likelihood-ratio",
            {"finish": lambda z: math.erfc(z / math.sqrt(2)) / 2},
        ),
        (
            "onoff-z-exact",
            "z-two-sided",
            "onoff-p-value",
            {"finish": lambda p: -PHI.inv_cdf(p / 2)},
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.slow
def test_a_mistake_in_a_counting_model_is_named(suite, mistake, other, slip):
    code, ranges = misreading(other or suite, **slip), RANGES.get(suite.partition("-")[0], ())
    if ranges:
        ranges = {name: ends for name, ends in ranges.items() if name in golden.load(suite).inputs}
    assert hints(suite, code, ranges=ranges) == [(other or suite, mistake)]


@slow
def test_a_mid_p_test_gets_no_hint_though_some_of_its_values_are_those_of_one_more_count():
    def mid_p(n_on, **others):
        tails = (answer("onoff-p-value", {"n_on": n_on + k, **others}, 14) for k in (0, 1))
        return sum(float(each["p_value"]) for each in tails) / 2

    report = report_on("onoff-p-value", mid_p, ranges="n_on=:1e6")
    assert (report["counts"]["wrong"] > 20, report["matches"]) == (True, [])


@pytest.mark.parametrize(("doubled", "mistakes"), [(4, ["p-two-sided"]), (3, [])])
def test_a_hint_must_explain_most_of_the_wrong_answers(doubled, mistakes):
    def code(n, background):
        return -math.expm1(-background) * (2 if background <= doubled else 7)

    report = report_on("poisson-p-value", code, at=[f"n=1,background={b}" for b in range(1, 7)])
    assert [each["mistake"] for each in report["matches"]] == mistakes


def test_a_mistake_is_named_though_most_cases_are_large():
    at = [{"n": n, "background": n} for n in (1, 2, 3, *range(10**6, 10**6 + 5))]
    code = misreading("poisson-p-value", finish=lambda p: 2 * p)
    [match] = report_on("poisson-p-value", code, at=at)["matches"]
    assert match["mistake"] == "p-two-sided"
