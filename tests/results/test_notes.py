"""A note comes where a method is measured to fail, and an ordinary analysis gets none."""

import pickle
import warnings

import numpy as np
import pytest
from scipy import stats

from refbelts import (
    binned_cls,
    binned_expected_significance,
    binned_interval,
    binned_sensitivity,
    binned_significance,
    event_interval,
    gaussian_interval,
    onoff_interval,
    onoff_significance,
    poisson_detection_limit,
    poisson_interval,
    poisson_sensitivity,
    poisson_significance,
)
from refbelts._methods import notes
from refbelts.coverage import poisson_coverage

CLS = {"method": "asymptotic-cls", "cl": 0.95}
PYHF = [51, 48], [50, 52], [12, 11]
RUNS = [0, 1] * 50, [0.25] * 100, [0.2] * 100
DOUBTFUL = [
    (lambda: poisson_interval(0, 0.01, background_error=0.1, **CLS), notes.FEW_COUNTS_FOR_CLS),
    (lambda: poisson_interval(0, 1, exposure="1e-900", **CLS), notes.FEW_COUNTS_FOR_CLS),
    (lambda: poisson_sensitivity(1, **CLS), notes.FEW_COUNTS_FOR_CLS),
    (lambda: binned_cls(1, [0], [1], [2]), notes.FEW_COUNTS_FOR_CLS),
    # A large background elsewhere does not help the bin that holds the signal.
    (lambda: binned_interval([0, 900], [0.1, 900], [5, 1], **CLS), notes.FEW_COUNTS_FOR_CLS),
    (lambda: binned_sensitivity([0.5] * 5, [1, 2, 3, 4, 5]), notes.FEW_COUNTS_FOR_BANDS),
    (lambda: binned_sensitivity([10000], [100], cl=0.3), notes.LOW_LEVEL_FOR_BANDS),
    (lambda: onoff_interval(0, 3, 1, method="profile-likelihood"), notes.FEW_COUNTS_FOR_PROFILE),
    (lambda: poisson_significance(1, 0.01, background_error=0.1), notes.SMALL_SIDE_COUNT),
    (lambda: poisson_detection_limit(1, background_error=2), notes.SMALL_SIDE_COUNT),
    (lambda: binned_significance([3], [0.1], [1]), notes.FEW_COUNTS_FOR_SIGNIFICANCE),
    (lambda: binned_expected_significance([0.1], [2]), notes.FEW_COUNTS_FOR_SIGNIFICANCE),
    (lambda: binned_interval(*RUNS, background_errors=[0.25] * 100), notes.MANY_SMALL_SIDE_COUNTS),
]
ORDINARY = [
    lambda: poisson_interval(0, 2.88),
    lambda: poisson_interval(0, 2.88, method="feldman-cousins"),
    lambda: poisson_interval(0, 3, method="central"),
    lambda: gaussian_interval(-2, method="conservative"),
    lambda: event_interval([0.2, 5], 3),
    lambda: onoff_interval(8, 15, 0.2, method="profile-likelihood"),
    lambda: onoff_significance(4, 0, 0.2),
    lambda: poisson_significance(9, 3, background_error=0.9),
    lambda: poisson_interval(0, 0.01, background_error=0.1, method="upper"),
    lambda: binned_interval(*PYHF, background_errors=[3, 7], **CLS),
    lambda: binned_interval([51, 0], [50, 0], [12, 0.01], **CLS),
    lambda: binned_interval([9] * 600, [9] * 600, [1] * 600, background_errors=[1] * 600, **CLS),
    lambda: binned_sensitivity(*PYHF[1:], cl=0.5),
    lambda: binned_sensitivity([0.5, 0.2], [1, 2], method="upper"),
    lambda: binned_significance([4], [0.1], [1]),
    lambda: binned_significance([0], [0.1], [1]),
    lambda: binned_cls(0, [0], [1], [2]),
]


@pytest.mark.parametrize(("call", "note"), DOUBTFUL, ids=range(len(DOUBTFUL)))
def test_a_doubtful_result_has_a_note_wherever_it_is_shown_and_raises_no_warning(call, note):
    with warnings.catch_warnings(action="error"):
        result = call()
    assert result.notes == (note,)
    assert result.to_dict()["notes"] == [note]
    assert note in result._repr_html_()
    assert pickle.loads(pickle.dumps(result)).notes == (note,)


@pytest.mark.parametrize("call", ORDINARY, ids=range(len(ORDINARY)))
def test_an_ordinary_result_has_no_note(call):
    result = call()
    assert result.notes == ()
    assert "notes" not in result.to_dict()
    assert b"notes" not in pickle.dumps(result)


@pytest.mark.parametrize("cl", [0.9, 0.95])
def test_asymptotic_cls_has_its_note_about_where_it_is_a_tenth_too_tight(cl):
    for b in (0, 0.3, 1, 3, 6, 10):
        for n in range(12):
            limit = poisson_interval(n, b, cl=cl, method="asymptotic-cls", digits=5)
            ratio = limit.upper / poisson_interval(n, b, cl=cl, method="upper", digits=5).upper
            assert 0.58 < ratio < 0.925 if limit.notes else ratio > 0.895


def test_an_asimov_band_that_no_outcome_reaches_has_its_note():
    for b in (0.1, 1, 2.5, 4, 5, 8):
        bands = binned_sensitivity([b], [1], cl=0.95)
        assert bool(bands.notes) == (bands.two_sigma[0] < poisson_interval(0, b, **CLS).upper)


def test_the_profile_likelihood_has_its_note_where_it_misses_half_as_often_again():
    settings = {"method": "profile-likelihood-bounded", "digits": 6}
    for b in (0, 1, 3):
        for n in range(10):
            limit = poisson_interval(n, b, **settings)
            assert limit.notes or poisson_coverage(float(limit.upper) + 1e-4, b, **settings) > 0.85
    assert poisson_coverage(1.353, 0, **settings) < 0.7


@pytest.mark.parametrize("n", range(1, 7))
def test_the_asymptotic_significance_has_its_note_where_it_is_a_tenth_too_high(n):
    results = [(binned_significance([n], [b], [1]), b) for b in np.geomspace(1e-4, n / 2, 60)]
    worst = max(
        result.z_likelihood_ratio / stats.norm.isf(stats.poisson.sf(n - 1, b))
        for result, b in results
        if result.z_likelihood_ratio > 2
    )
    assert {bool(result.notes) for result, _ in results} == {worst > 1.1}


@pytest.mark.slow
@pytest.mark.parametrize(("bins", "side_mean"), [(20, 1), (30, 2), (30, 4)])
def test_many_small_side_counts_cover_far_too_seldom_and_have_their_note(bins, side_mean):
    rng, covered, noted = np.random.default_rng(1), 0, 0
    for _ in range(100):
        on, off = rng.poisson(2 * side_mean, bins), rng.poisson(side_mean, bins)
        errors = np.sqrt(off).round(4)
        interval = binned_interval(on, off, [side_mean] * bins, background_errors=errors, digits=3)
        covered, noted = covered + (1 in interval), noted + bool(interval.notes)
    assert covered < 75
    assert noted > 95
