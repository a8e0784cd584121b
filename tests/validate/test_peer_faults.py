"""The golden cases catch faults that real codes have. Each stand-in is right but for one of them.

tools/scoreboard.py shows the same with the codes themselves.
"""

import math
from statistics import NormalDist

import pytest

from refbelts import golden
from refbelts.validate import check


def sigmas(cl):
    return -NormalDist().inv_cdf((1 - cl) / 2)


def background_kept_at_no_counts(true, n, background, cl):
    return true | {"upper": sigmas(cl) ** 2 / 2} if n == 0 and background else true


def upward_error_collapses(true, n, background, cl):
    return true | {"upper": n - background + 1.5} if n == 10**8 and cl < 0.7 else true


def bracket_too_short_at_no_counts(true, n_on, n_off, scale, cl):
    """The root is sought only within 2 z (error + 1) of the best fit."""
    reach = 2 * sigmas(cl) * (scale * math.sqrt(n_off) + 1) - scale * n_off
    return true | {"upper": math.nan} if n_on == 0 and true["upper"] > reach else true


def gives_up_on_a_small_lower_end(true, n_on, n_off, scale, cl):
    return {"lower": 0, "upper": 0} if 1e-4 < true["lower"] < 0.01 else true


def no_counts_are_impossible(true, n_on, n_off, scale):
    return {"p_value": 0} if n_on == 0 else true


@pytest.mark.parametrize(
    ("suite", "fault"),
    [
        ("poisson-profile-likelihood", background_kept_at_no_counts),
        ("poisson-profile-likelihood", upward_error_collapses),
        ("onoff-profile-likelihood", bracket_too_short_at_no_counts),
        ("onoff-profile-likelihood-bounded", gives_up_on_a_small_lower_end),
        ("onoff-p-value", no_counts_are_impossible),
    ],
)
def test_the_golden_cases_catch_a_fault_of_a_published_code(suite, fault):
    table = {
        tuple(case.binary64_inputs.values()): {k: float(v) for k, v in case.binary64.items()}
        for case in golden.cases(suite, skip_tags="no-binary64")
    }
    assert check(suite, lambda **inputs: table[(*inputs.values(),)])["passed"]
    with pytest.raises(AssertionError, match=r"wrong: .* is (too|nan)"):
        check(suite, lambda **inputs: fault(table[(*inputs.values(),)], **inputs))
