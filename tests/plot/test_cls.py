import numpy as np
import pytest
from scipy.stats import norm

from refbelts import plot
from tests.plot.drawn import band, line


def test_cls_with_no_count_and_no_background_follows_its_closed_form(ax):
    # Here q = a² = 2μs, so that the observed CLs is the median, and each curve is Φ(k − a)/Φ(k).
    plot.binned_cls([0], [0], [4], ax=ax)
    mu, observed = line(ax, "observed")
    curves = {k: norm.cdf(k - np.sqrt(8 * mu)) / norm.cdf(k) for k in range(-2, 3)}
    assert observed == pytest.approx(curves[0], rel=1e-4)
    assert line(ax, "expected median")[1] == pytest.approx(curves[0], rel=1e-4)
    for k in (1, 2):
        edges = np.array([band(ax, k, at) for at in mu]).T
        assert edges == pytest.approx(np.array([curves[-k], curves[k]]), rel=1e-4)
    assert curves[2][-1] < 0.1


def test_the_limit_of_pyhfs_example_is_marked_on_the_line_at_one_minus_cl(ax):
    plot.binned_cls([51, 48], [50, 52], [12, 11], background_errors=[3, 7], cl=0.95, ax=ax)
    assert np.ravel(line(ax, "limit, $μ$ < 1.01")) == pytest.approx([1.01157, 0.05])
    assert line(ax, "1 − CL")[1] == pytest.approx([0.05, 0.05])
    assert np.interp(1, *line(ax, "observed")) == pytest.approx(0.0525155, abs=2e-4)


@pytest.mark.parametrize(
    ("count", "cl", "scales"),
    [(10**30, 0.9, ("log", "linear")), (3, "5sigma", ("linear", "log"))],
)
def test_every_curve_crosses_the_line_within_the_picture(ax, count, cl, scales):
    plot.binned_cls([count], [3], [1], cl=cl, ax=ax)
    assert (ax.get_xscale(), ax.get_yscale()) == scales
    (mu, observed), tail = line(ax, "observed"), line(ax, "1 − CL")[1][0]
    assert min(observed[0], *band(ax, 2, mu[0])) > tail > max(observed[-1], *band(ax, 2, mu[-1]))
