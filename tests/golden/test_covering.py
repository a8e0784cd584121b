import hashlib
from fractions import Fraction

import pytest

from refbelts import golden
from refbelts.golden._model import EDITION
from tools.golden_cases.regimes import GOLDEN, measured_suites, share_of_regimes

SUITES = measured_suites()
# Its count is limited to 1,000, so most regimes are outside its domain.
del SUITES["poisson-roe-woodroofe-1999"]


@pytest.fixture(scope="module")
def cases():
    return [case for name in golden.suites() for case in golden.cases(name)]


@pytest.mark.slow
@pytest.mark.parametrize("name", SUITES)
def test_nearly_every_regime_holds_a_case(name):
    assert share_of_regimes(SUITES[name], regimes=500) >= 0.95


def test_the_measure_sees_a_gap():
    cases = SUITES["gamma-tails"]
    above = [case for case in cases if Fraction(case["x"]) > Fraction(case["a"])]
    assert share_of_regimes(above, regimes=400) == pytest.approx(0.5, abs=0.07)


def test_the_first_edition_is_as_it_was_released(cases):
    first = sorted(
        repr((case.id, case.expected, case.binary64, case.tags))
        for case in cases
        if case.edition == 1
    )
    assert hashlib.sha256("".join(first).encode()).hexdigest()[:16] == "770c182f41fce2c4"
    assert {case.edition for case in cases} == set(range(1, EDITION + 1))


def test_no_covering_case_is_called_everyday(cases):
    assert not [case for case in cases if {"covering", "everyday"} <= set(case.tags)]


def test_the_tag_of_a_regime_is_true_of_its_cases():
    cases = golden.cases("gamma-tails", tags="large-4-to-12-sigma-below")
    assert len(cases) > 10
    for case in cases:
        a, x = map(Fraction, case.inputs.values())
        assert a >= max(10**6, x)
        assert 16 * a <= (x - a) ** 2 <= 144 * a


def test_the_files_stay_under_twelve_megabytes():
    assert sum(path.stat().st_size for path in GOLDEN.iterdir()) < 12 * 10**6
