"""The hints name a code's mistake."""

import math
from statistics import NormalDist

import pytest

from refbelts.golden._compute import answer
from refbelts.validate import _summary as summary
from refbelts.validate._run import validate
from refbelts.validate._settings import Settings

PHI = NormalDist()


def hints(suite, function, **settings):
    report = validate(Settings(suite, function, random=6, seed=1, **settings), print)
    assert not report.passed
    assert summary.text(report).count("\nhint ") == len(report.matches)
    return [(each["suite"], each["mistake"]) for each in report.to_dict()["matches"]]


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
    assert hints(suite, code, ranges=ranges) == [(other or suite, mistake)]
