"""Inputs within the limits that need more than a higher precision."""

import pytest

from refbelts import InputError, binned_interval, poisson_interval
from refbelts.coverage import onoff_coverage


@pytest.mark.parametrize("background", ["1e-50", "1e-200"])
def test_a_search_across_a_flat_likelihood_ends(background):
    bins = [3, 2], [background] * 2, [1, 1]
    limit = binned_interval(*bins, background_errors=[1, 1], method="asymptotic-cls")
    assert str(limit.upper) == "4.7090195652527279162"


@pytest.mark.parametrize(
    ("background", "errors"), [(0, None), (5000, None), (5000, [1, 1]), (5000, [0, 30])]
)
def test_a_limit_just_above_a_best_fit_on_a_rounding_boundary_rounds_up(background, errors):
    settings = {"method": "asymptotic-cls", "cl": 0.5, "digits": 5}
    bins = [100005 + background] * 2, [background] * 2, [1, 1]
    assert str(binned_interval(*bins, background_errors=errors, **settings).upper) == "1.0001E+5"
    assert str(poisson_interval(100005 + background, background, **settings).upper) == "1.0001E+5"


def test_a_coverage_that_only_absurd_off_counts_give_is_refused():
    with pytest.raises(InputError, match="below 1e-1000"):
        onoff_coverage("0.2", "1e-4", "1e-4", cl="0.1", digits=5)


def test_many_bins_with_errors_refuse_a_level_that_would_take_minutes():
    ones = [1] * 101
    with pytest.raises(InputError, match="1e-300 or more"):
        binned_interval(
            ones, ones, ones, background_errors=ones, method="asymptotic-cls", cl="1e-1000"
        )


@pytest.mark.parametrize("efficiency_error", [0, 0.1])
@pytest.mark.parametrize("method", ["shortest", "conservative"])
@pytest.mark.parametrize("cl", [0.3, 0.68, 0.9, "5sigma"])
def test_a_posterior_with_two_peaks_gets_no_shortest_interval(cl, method, efficiency_error):
    errors = {"background_errors": [5, 0], "efficiency_error": efficiency_error}
    with pytest.raises(InputError, match="two peaks"):
        binned_interval([10, 2], [1, 1], [1, 1], **errors, method=method, cl=cl)
