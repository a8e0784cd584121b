import numpy as np
import pytest
from astropy import units as u
from scipy import stats

from refbelts import (
    InputError,
    binned_interval,
    binned_sensitivity,
    map_intervals,
    plot,
    poisson_interval,
    poisson_sensitivity,
)
from tests.plot.drawn import band, line

COUNTS, BACKGROUNDS = [0, 7, 2], [0.6, 5.2, 1.9]


def upper_limit(n, b):
    """The flat prior's 90% limit, from the incomplete gamma function."""
    return stats.gamma.isf(0.1 * stats.gamma.sf(b, n + 1), n + 1) - b


def results(method="upper", **settings):
    settings |= {"method": method, "digits": 6}
    return (
        map_intervals(poisson_interval, COUNTS, BACKGROUNDS, **settings),
        map_intervals(poisson_sensitivity, BACKGROUNDS, **settings),
    )


def test_limits_are_drawn_in_order_of_x_over_the_quantiles_of_the_background(ax):
    plot.limits([300, 100, 200] * u.GeV, *results(exposure=10), ax=ax)
    x, observed = line(ax, "observed")
    assert list(x) == [100, 200, 300]
    limits = [upper_limit(7, 5.2), upper_limit(2, 1.9), np.log(10)]
    assert observed * 10 == pytest.approx(limits, rel=1e-5)
    expected = upper_limit(stats.poisson.ppf(stats.norm.cdf(range(-2, 3)), 5.2), 5.2) / 10
    assert line(ax, "expected median")[1][0] == pytest.approx(expected[2], rel=1e-5)
    assert band(ax, 1, 100) == pytest.approx(expected[1:4:2], rel=1e-5)
    assert band(ax, 2, 100) == pytest.approx(expected[::4], rel=1e-5)
    assert (ax.get_xlabel(), ax.get_yscale()) == ("$x$ (GeV)", "log")
    assert ax.get_ylabel() == "90% credibility upper limit on the signal rate"


def test_each_x_may_have_several_bins(ax):
    signals, settings = [[12, 11], [24, 22]], {"background_errors": [3, 7], "cl": 0.95}
    bins = [51, 48], [50, 52], signals
    observed = map_intervals(binned_interval, *bins, method="asymptotic-cls", **settings)
    expected = map_intervals(binned_sensitivity, *bins[1:], **settings)
    plot.limits([1, 2], observed, expected, ax=ax)
    # pyhf's example, and the same with twice the signal.
    assert line(ax, "observed")[1] == pytest.approx([1.01157, 1.01157 / 2], rel=1e-5)
    assert ax.get_ylabel() == "95% CL upper limit on $μ$"


def test_a_blind_search_draws_the_expected_limits_alone(ax):
    plot.limits([1, 2, 3], None, results()[1], ax=ax)
    assert [each.get_label() for each in ax.lines] == ["expected median"]


def test_a_negative_limit_is_not_lost_on_a_logarithmic_axis(ax):
    unbounded = results("profile-likelihood")
    with pytest.raises(InputError, match="give linear"):
        plot.limits([1, 2, 3], *unbounded, yscale="log", ax=ax)
    plot.limits([1, 2, 3], *unbounded, ax=ax)
    assert ax.get_ylim()[0] < band(ax, 2, 2)[0] < 0


@pytest.mark.parametrize(
    ("x", "settings", "message"),
    [
        ([], {}, "x is empty"),
        ([1, 2], {}, "has 3 entries and x has 2"),
        ([1, 2, "1.0"], {}, r"x\[2\] = 1 is repeated"),
        ([1, 2, float("nan")], {}, r"x\[2\]"),
        ([1, 2, 3], {"cl": 0.95}, "differ in cl"),
        ([1, 2, 3], {"method": "shortest"}, "differ in method"),
        ([1, 2, 3], {"exposure": [1, 1, 2]}, r"observed\[2\] has the exposure 2"),
    ],
)
def test_results_that_do_not_match_are_refused(ax, x, settings, message):
    with pytest.raises(InputError, match=message):
        plot.limits(x, results(**settings)[0], results()[1], ax=ax)
    assert not ax.lines


def test_observed_and_expected_cannot_be_swapped(ax):
    with pytest.raises(InputError, match="give one Sensitivity for each x"):
        plot.limits([1, 2, 3], *reversed(results()), ax=ax)
