"""The paper's own formulas and iterations agree with the golden files and with the solver."""

import math
import random
import re
import subprocess
import sys
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import inf, mp, mpf

from refbelts import (
    EventPosterior,
    event_interval,
    gaussian_interval,
    golden,
    literal,
    poisson_interval,
)
from tests.support.strategies import decimals
from tools.check_literal import SUITES, units_off


@pytest.fixture(autouse=True)
def _at_45_digits():
    with mp.workdps(45):
        yield


def close(values, expected, digits=30):
    pairs = zip(values, map(mpf, expected), strict=True)
    return all(abs(value - right) <= abs(right) * mpf(10) ** -digits for value, right in pairs)


@pytest.mark.parametrize("suite", SUITES)
@pytest.mark.parametrize("size", [2, pytest.param(16, marks=pytest.mark.slow)])
def test_a_seeded_sample_of_the_golden_cases_matches_to_the_last_digit(suite, size):
    cases = golden.cases(suite, tags="everyday" if size == 2 else ())
    for case in random.Random(suite).sample(cases, size):
        assert units_off(suite, case) <= 2, case.id


@pytest.mark.parametrize("digits", [5, 15, pytest.param(120, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("n", "b", "cl"),
    [
        (10**30, 10**30 - 3 * 10**15, "0.9"),
        (7, "1e15", "0.9"),
        (12, "2.5", 1 - Fraction(1, 10**300)),
        (3, 3, "1e-20"),
        (3, "2." + "9" * 40, "1e-60"),
    ],
    ids=["large n", "large b", "deep tail", "flat at 0", "mode near 0"],
)
def test_an_extreme_count_has_every_digit_at_any_precision(n, b, cl, digits):
    with mp.workdps(digits):
        ends = literal.poisson_interval(n, b, cl)
    with mp.workdps(digits + 10):
        assert close(ends, poisson_interval(n, b, cl=cl, digits=digits + 5), digits)


@pytest.mark.parametrize("x", ["-1e30", "1.33517773611893667911" + "9" * 30, "1e30"])
def test_an_extreme_measurement_has_every_digit_at_a_low_precision(x):
    with mp.workdps(6):
        ends = literal.gaussian_interval(x, 0.9)
    assert close(ends, gaussian_interval(x), 6)


@pytest.mark.parametrize("value", ["2.88", "0.1", "7.3"])
def test_no_probability_lies_below_zero(value):
    assert literal.poisson_posterior_cdf(3, value)(0) == 0
    assert literal.gaussian_posterior_cdf(value)(0) == 0
    assert literal.gaussian_posterior_cdf("-" + value)(0) == 0
    assert literal.event_posterior_cdf([value, 3], value)(0) == 0


def test_a_posterior_of_ones_own_needs_no_care_for_its_tail():
    limit = literal.upper_limit(lambda z: 1 - mp.exp(-z), 1 - Fraction(1, 10**100))
    assert close([limit], [100 * mp.log(10)], 44)


def test_what_does_not_settle_gives_no_number():
    with pytest.raises(ArithmeticError, match="no two runs agree"):
        literal.upper_limit(lambda z: 1 - mp.exp(-z * mp.prec), 0.9)
    with pytest.raises(ArithmeticError, match="no root"):
        literal.upper_limit(lambda z: z / (1 + z) / 2, 0.9)
    assert mp.dps == 45


@settings(max_examples=8)
@given(st.lists(decimals(0, 20, 1), max_size=5), decimals(0.13, 6.13, 2), decimals(0.3, 0.99))
def test_the_shortest_interval_of_events_agrees_with_the_solver(ratios, b, cl):
    with mp.workdps(15):
        ends = literal.event_interval(ratios, b, cl)
    assert close(ends, event_interval(ratios, b, cl=cl), 15)


@pytest.mark.parametrize(
    ("ratios", "b"),
    [
        ([0.9] * 4, 3),
        ([0.2, 5, 11, 0.7], 3),
        ([1, 1.5], 2.5),
        ([0.1] * 30, 3),
        ([3, 3], 8),
        ([], 0),
    ],
)
def test_the_root_of_eq_18_is_the_mode(ratios, b):
    # The first has a product below b and a sum above it; [3, 3] is the other way round.
    assert close([literal.event_mode(ratios, b)], [EventPosterior(ratios, b).mode(digits=40)])


def test_the_mode_is_found_where_the_ratios_sum_to_just_over_b():
    assert close([literal.event_mode([1 + Fraction(1, 10**60)], 1)], ["1e-60"], 44)


def test_c_nm_is_the_mean_over_all_choices():
    ratios = [Fraction(1, 3), 5, 0, 2, Fraction(7, 10)]
    means = [
        Fraction(sum(map(math.prod, combinations(ratios, m))), math.comb(5, m)) for m in range(6)
    ]
    assert close([literal.c_nm(ratios, m) for m in range(6)], map(str, means))


def test_the_marginal_is_the_integral_of_the_likelihood_and_bayes_theorem_gives_eq_16():
    given = ([0.2, 5, 1.1], 3)
    likelihood, marginal = literal.event_likelihood(*given), literal.event_marginal(*given)
    assert close([marginal], [mp.quad(likelihood, [0, inf])])
    assert close([likelihood(2) / marginal], [literal.event_posterior(*given)(2)])
    assert close([literal.event_likelihood([1] * 4, 3)(2)], [mp.exp(-5) * 625 / 24])


def test_the_literal_formulas_give_the_papers_figures():
    assert close([literal.gaussian_x0(0.9)], ["1.33517773611893667911"], 20)
    assert close([literal.gaussian_coverage_bound(0.9)], ["9/11"])


def test_the_callers_precision_is_used_and_kept():
    with mp.workdps(100):
        assert close(literal.poisson_interval(0, 2.88, 0.9), [0, mp.log(10)], 95)
        assert mp.dps == 100


@pytest.mark.parametrize(
    ("function", "arguments", "complaint"),
    [
        (literal.poisson_interval, (3, 1, 90), "cl = 90 is not between 0 and 1"),
        (literal.poisson_interval, (3, 1, 1), "cl = 1 is not between 0 and 1"),
        (literal.poisson_posterior(3, 1), (-1,), "theta = -1 is negative"),
        (literal.poisson_interval, (2.5, 1, 0.9), "n = 2.5 is not a whole number"),
        (literal.poisson_interval, (2, -1, 0.9), "background = -1 is negative"),
        (literal.gaussian_interval, (math.nan, 0.9), "not a finite number"),
        (literal.event_interval, ([1, -2], 1, 0.9), "a ratio = -2 is negative"),
        (literal.event_interval, ("123", 1, 0.9), "not a list"),
        (literal.event_interval, ([1, 0], 0, 0.9), "cannot occur"),
        (literal.c_nm, ([1, 2], 3), "more than the 2 ratios"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_input_outside_the_domain_is_refused(function, arguments, complaint):
    with pytest.raises(ValueError, match=complaint):
        function(*arguments)


def test_a_copy_of_the_file_has_little_code_and_runs_without_refbelts(tmp_path):
    source = Path(literal.__file__).read_text("utf-8")
    code = re.sub(r'""".*?"""', '""', source, flags=re.DOTALL)
    assert sum(line.strip()[:1] not in ("", "#", '"') for line in code.splitlines()) < 400
    (tmp_path / "paper.py").write_text(source, "utf-8")
    script = "import sys; sys.modules['refbelts'] = None; import paper; paper.gaussian_x0(0.9)"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
