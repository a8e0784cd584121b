import numpy as np
import pytest
from matplotlib.figure import Figure

from refbelts import (
    EventPosterior,
    GaussianPosterior,
    InputError,
    PoissonPosterior,
    plot,
    poisson_interval,
)
from refbelts._models import MODELS
from tests.support.oracle import floats


@pytest.fixture
def ax():
    return Figure().subplots()


def test_a_belt_steps_through_each_interval(ax):
    assert plot.poisson_belt(3, max_n=8, ax=ax) is ax
    ys = ax.lines[0].get_ydata()
    assert (ys[14], ys[19 + 14]) == pytest.approx(floats(poisson_interval(7, 3)))
    assert list(ax.lines[0].get_xdata()[14:16]) == [6.5, 7.5]


def test_every_method_has_its_own_dashes_for_greyscale(ax):
    plot.poisson_belt(1, max_n=1, methods=list(MODELS["poisson"].methods), ax=ax)
    assert len({str(line._unscaled_dash_pattern) for line in ax.lines}) == 7
    assert [text.get_text() for text in ax.get_legend().texts] == list(MODELS["poisson"].methods)


def test_coverage_jumps_are_upright_and_reach_the_exact_extremes(ax):
    plot.poisson_coverage(3, max_theta=7, ax=ax)
    curve, jumps = ax.lines[:2]
    assert np.nanmin(curve.get_ydata()) == pytest.approx(0.850993036)
    assert np.nanmax(curve.get_ydata()) == pytest.approx(0.972017671)
    assert list(jumps.get_xdata()[::3]) == pytest.approx(list(jumps.get_xdata()[1::3]), rel=1e-14)


@pytest.mark.parametrize(
    "posterior",
    [
        PoissonPosterior(7, 3),
        PoissonPosterior(10**30),
        GaussianPosterior(-1, 2),
        EventPosterior([9], 1),
    ],
)
def test_the_shaded_area_is_cl(ax, posterior):
    plot.posterior(posterior, cl=0.8, ax=ax)
    x, y = ax.collections[0].get_paths()[0].vertices.T
    assert abs(np.dot(x, np.roll(y, 1)) - np.dot(y, np.roll(x, 1))) / 2 == pytest.approx(
        0.8, abs=2e-3
    )


@pytest.mark.parametrize(
    "draw",
    [
        lambda ax: plot.paper_figure(9, ax=ax),
        lambda ax: plot.poisson_belt(methods=[], ax=ax),
        lambda ax: plot.poisson_belt(max_n=10**9, ax=ax),
        lambda ax: plot.gaussian_belt(min_x=5, ax=ax),
        lambda ax: plot.gaussian_belt("1e400", ax=ax),
        lambda ax: plot.posterior(GaussianPosterior(0, "1e400"), ax=ax),
        lambda ax: plot.posterior(3, ax=ax),
    ],
)
def test_bad_input_is_refused_before_anything_is_drawn(ax, draw):
    with pytest.raises(InputError):
        draw(ax)
    assert not ax.lines
