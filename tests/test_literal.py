"""The paper's own formulas and iterations agree with the golden files and with the solver."""

import math
import re
import subprocess
import sys
from fractions import Fraction
from functools import cache
from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import inf, mp, mpf

from refbelts import EventPosterior, event_interval, golden, literal
from tests.support.strategies import decimals


@pytest.fixture(autouse=True)
def _at_45_digits():
    with mp.workdps(45):
        yield


def close(values, expected, digits=30):
    pairs = zip(values, map(mpf, expected), strict=True)
    return all(abs(value - right) <= abs(right) * mpf(10) ** -digits for value, right in pairs)


def upper(cdf):
    return lambda *given: (0, literal.upper_limit(cdf(*given[:-1]), given[-1]))


def posterior(pdf, cdf, sf=None):
    def parts(*arguments):
        *given, theta = arguments
        below = cdf(*given)(theta)
        return pdf(*given)(theta), below, sf(*given)(theta) if sf else 1 - below

    return parts


def default_upper_cl(cl):
    return 1 - (1 - mpf(cl)) * 4 / 5


def events_conservative(ratios, b, cl):
    lower, end = SUITES["events-shortest"](ratios, b, cl)
    return lower, max(end, SUITES["events-upper"](ratios, b, default_upper_cl(cl))[1])


SUITES = {
    "gaussian-shortest": literal.gaussian_interval,
    "gaussian-upper": upper(literal.gaussian_posterior_cdf),
    "gaussian-conservative": literal.gaussian_conservative_interval,
    "gaussian-posterior": posterior(literal.gaussian_posterior, literal.gaussian_posterior_cdf),
    # The conservative cases repeat these, and a double bisection takes most of a second.
    "poisson-shortest": cache(literal.poisson_interval),
    "poisson-upper": upper(literal.poisson_posterior_cdf),
    "poisson-conservative": lambda n, b, cl: literal.poisson_conservative_interval(
        n, b, cl, default_upper_cl(cl)
    ),
    "poisson-posterior": posterior(literal.poisson_posterior, literal.poisson_posterior_cdf),
    "events-shortest": cache(literal.event_interval),
    "events-upper": upper(literal.event_posterior_cdf),
    "events-conservative": events_conservative,
    "events-posterior": posterior(
        literal.event_posterior, literal.event_posterior_cdf, literal.event_posterior_sf
    ),
    "gamma-tails": lambda a, x: (literal.gamma_p(a, x), literal.gamma_q(a, x)),
    "normal-ppf": lambda p: [literal.normal_ppf(p)],
    "c-nm": lambda ratios, m: [literal.c_nm(ratios, m)],
}


@pytest.mark.parametrize("every", [False, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.parametrize("suite", SUITES)
def test_the_everyday_cases_match_to_30_digits(suite, every, monkeypatch):
    monkeypatch.setattr(literal, "poisson_interval", SUITES["poisson-shortest"])
    cases = golden.cases(suite, tags="everyday")
    if not every:
        # Upper limits, and for a shortest interval the first that has two sides.
        two_sided = [case for case in cases if case.expected.get("lower", "0") != "0"]
        cases = [case for case in cases if case not in two_sided][::12]
        cases += two_sided[: suite.endswith("shortest")]
    assert cases
    for case in cases:
        assert close(SUITES[suite](*case.inputs.values()), case.expected.values()), case.id


@settings(max_examples=8)
@given(st.lists(decimals(0, 20, 1), max_size=5), decimals(0.13, 6.13, 2), decimals(0.3, 0.99))
def test_the_double_bisection_agrees_with_the_solver(ratios, b, cl):
    with mp.workdps(15):
        ends = literal.event_interval(ratios, b, cl)
    assert close(ends, event_interval(ratios, b, cl=cl), 9)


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
def test_the_em_iteration_agrees_with_the_mode(ratios, b):
    # The first has a product below b and a sum above it; [3, 3] is the other way round.
    assert close([literal.event_mode(ratios, b)], [EventPosterior(ratios, b).mode(digits=40)])


@pytest.mark.slow
def test_an_em_iteration_that_has_not_converged_gives_no_number():
    with pytest.raises(ArithmeticError, match="too slow"):
        literal.event_mode(["1.000001"], 1)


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
        (literal.poisson_interval, (3, 1, "0." + "9" * 60), "at 45 digits"),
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
    assert code.count("\n") < 400
    (tmp_path / "paper.py").write_text(source, "utf-8")
    script = "import sys; sys.modules['refbelts'] = None; import paper; paper.gaussian_x0(0.9)"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
