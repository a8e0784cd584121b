import numpy as np
import pytest
from astropy import units as u
from matplotlib.figure import Figure

from refbelts import (
    EventPosterior,
    GaussianPosterior,
    InputError,
    OnOffPosterior,
    PoissonPosterior,
    plot,
    poisson_interval,
)
from refbelts._models import MODELS
from refbelts.plot._multiples import overlay_or_panels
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
    assert len({str(line._unscaled_dash_pattern) for line in ax.lines}) == len(ax.lines) == 10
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
        GaussianPosterior("1.5e-3", "1e-25"),
        EventPosterior([9], 1),
        OnOffPosterior(8, 15, 0.2),
        PoissonPosterior(10, 3, background_error=1, efficiency_error=0.4),
        PoissonPosterior(10, 3, efficiency_error=0.9),
        pytest.param(PoissonPosterior(10**9, 3, efficiency_error=0.9), marks=pytest.mark.slow),
    ],
)
def test_the_shaded_area_is_cl(ax, posterior):
    plot.posterior(posterior, cl=0.8, ax=ax)
    x, y = ax.collections[0].get_paths()[0].vertices.T
    x = np.log10(x) if ax.get_xscale() == "log" else x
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
        lambda ax: plot.posterior(PoissonPosterior([1, 2]), ax=ax),
        lambda ax: plot.posterior(PoissonPosterior(1, efficiency_error=0.9999), ax=ax),
    ],
)
def test_bad_input_is_refused_before_anything_is_drawn(ax, draw):
    with pytest.raises(InputError):
        draw(ax)
    assert not ax.lines


@pytest.mark.parametrize(
    ("posterior", "title", "xlabel"),
    [
        (PoissonPosterior(10**30, 3), "Poisson posterior, n = 10³⁰, b = 3, 90%", "θ − 10³⁰"),
        (
            PoissonPosterior(10**18 + 1, "999999997000001e3"),
            "Poisson posterior, 90%\nn ≈ 10¹⁸, b = 999999997000001000",
            "θ",
        ),
        (
            OnOffPosterior(8, 15, "1/3"),
            "On/off posterior, 90%\nn_on = 8, n_off = 15, scale = 1/3",
            "θ",
        ),
        (
            GaussianPosterior(-3 * u.mJy, 100 * u.uJy),
            "Gaussian posterior, 90%\nx = −3, σ = 0.1",
            "θ (mJy)",
        ),
    ],
)
def test_a_posteriors_labels_are_short_and_lie_within_the_figure(posterior, title, xlabel):
    figure = Figure(figsize=(6.4, 4.4), layout="constrained")
    methods = ["shortest", "upper", "conservative", "equal-tailed"]
    ax = plot.posterior(posterior, methods=methods, ax=figure.subplots())
    assert (ax.get_title(), ax.get_xlabel()) == (title, xlabel)
    assert [label.get_text() for label in ax.get_yticklabels(minor=True)] == methods
    figure.draw_without_rendering()
    assert all(figure.bbox.contains(*corner) for corner in ax.title.get_window_extent().corners())


def test_an_upper_limit_does_not_squeeze_a_distant_peak(ax):
    plot.posterior(PoissonPosterior(10**12), methods="upper", ax=ax)
    left, right = ax.get_xlim()
    assert -5e6 < left < right < 5e6
    assert ax.lines[1].get_xdata()[0] < left
    assert ax.lines[1].get_xdata()[1] == pytest.approx(1.28155e6, rel=1e-5)


@pytest.mark.parametrize(("error", "cl"), [(0.999999, "1e-7"), (0.9, "1e-900")])
def test_the_heaviest_tails_are_drawn_as_far_as_doubles_go(ax, error, cl):
    plot.posterior(PoissonPosterior(0, efficiency_error=error), cl=cl, ax=ax)
    assert ax.get_xscale() == "log"
    assert np.isfinite(ax.lines[0].get_xydata()).all()


def test_past_three_methods_each_gets_a_panel_and_a_dip_to_zero_its_own_scale(ax):
    figure, methods = ax.figure, ["shortest", "conservative", "central", "equal-tailed"]
    settings = {"background": 3, "max_theta": 2, "upper_cl": 0.99}
    overlay_or_panels(plot.poisson_coverage, "poisson", methods=methods, ax=ax, **settings)
    titles = [panel.get_title() for panel in figure.axes]
    assert titles == [*methods[:3], "equal-tailed (on its own scale)"]
    assert figure.get_suptitle() == "Poisson coverage, b = 3, 90%"
    assert len({panel.get_ylim() for panel in figure.axes[:3]}) == 1
    alone = plot.poisson_coverage(methods="conservative", ax=Figure().subplots(), **settings)
    np.testing.assert_array_equal(figure.axes[1].lines[0].get_xydata(), alone.lines[0].get_xydata())
