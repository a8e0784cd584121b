"""The golden cases catch faults that real codes have. Each stand-in is right but for one of them.

tools/scoreboard.py shows the same with the codes themselves, except for spey.
"""

import math
from statistics import NormalDist

import pytest

from refbelts import golden
from refbelts.golden._compute import answer
from refbelts.validate import check

LIMITS = "binned-uncertain-cls-limits"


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


def tiny_errors_stall_the_fit(true, counts, backgrounds, signals, background_errors, cl):
    """pyhf's limit is 22% too high at relative errors of 1e-5."""
    pairs = zip(background_errors, backgrounds, strict=True)
    stalls = max(counts) < 100 and all(1e-6 * b < error < 1e-4 * b for error, b in pairs)
    return {name: 1.22 * end for name, end in true.items()} if stalls else true


def level_is_ignored(true, cl, **bins):
    return answer(LIMITS, bins | {"cl": 0.95}, 12) if cl == 0.9 else true


def band_is_lost_in_rounding(true, counts, **others):
    return true | {"median": 1.2 * true["median"]} if 1e7 < max(counts) < 1e9 else true


def strength_is_bounded_at_ten(true, **inputs):
    """Only the band passes the bound, and yet there is no observed limit either."""
    return dict.fromkeys(true, math.nan) if true["observed"] < 10 < true["plus_2_sigma"] else true


def search_stays_near_one(true, **inputs):
    """spey returns about its starting point if the limit is far below it."""
    return true | {"upper": 1.00002} if true["upper"] < 1e-4 and inputs["cl"] == 0.95 else true


@pytest.mark.parametrize(
    ("suite", "fault"),
    [
        ("poisson-profile-likelihood", background_kept_at_no_counts),
        ("poisson-profile-likelihood", upward_error_collapses),
        ("onoff-profile-likelihood", bracket_too_short_at_no_counts),
        ("onoff-profile-likelihood-bounded", gives_up_on_a_small_lower_end),
        ("onoff-p-value", no_counts_are_impossible),
        ("binned-uncertain-asymptotic-cls", tiny_errors_stall_the_fit),
        ("binned-uncertain-asymptotic-cls", search_stays_near_one),
        (LIMITS, tiny_errors_stall_the_fit),
        (LIMITS, level_is_ignored),
        (LIMITS, band_is_lost_in_rounding),
        (LIMITS, strength_is_bounded_at_ten),
    ],
)
def test_the_golden_cases_catch_a_fault_of_a_published_code(suite, fault):
    table = {
        str(case.binary64_inputs): {k: float(v) for k, v in case.binary64.items()}
        for case in golden.cases(suite, skip_tags="no-binary64")
    }
    assert check(suite, lambda **inputs: table[str(inputs)])["passed"]
    with pytest.raises(AssertionError, match=r"wrong: .* is (too|nan)"):
        check(suite, lambda **inputs: fault(table[str(inputs)], **inputs))
