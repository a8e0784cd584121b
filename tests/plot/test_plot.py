import numpy as np
import pytest
from astropy import units as u
from matplotlib.figure import Figure
from scipy import stats

from refbelts import (
    BinnedPosterior,
    EventPosterior,
    GaussianPosterior,
    InputError,
    OnOffPosterior,
    PoissonPosterior,
    coverage,
    plot,
    poisson_interval,
)
from refbelts._models import MODELS
from refbelts.plot._multiples import overlay_or_panels
from tests.support.oracle import floats


def test_a_belt_steps_through_each_interval(ax):
    assert plot.poisson_belt(3, max_n=8, ax=ax) is ax
    ys = ax.lines[0].get_ydata()
    assert (ys[14], ys[19 + 14]) == pytest.approx(floats(poisson_interval(7, 3)))
    assert list(ax.lines[0].get_xdata()[14:16]) == [6.5, 7.5]


def test_every_method_has_its_own_dashes_for_greyscale(ax):
    plot.poisson_belt(1, max_n=1, methods=list(MODELS["poisson"].methods), ax=ax)
    assert len({str(line._unscaled_dash_pattern) for line in ax.lines}) == len(ax.lines) == 11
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
        OnOffPosterior(8, 15, 0.2, efficiency_error=0.2),
        BinnedPosterior([5, 0, 2], [1.5, 0.4, 2.1], [2, 1, 0.5]),
        BinnedPosterior([10**30, 10**29], [1, 5], [1, 3]),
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
        lambda ax: plot.posterior(GaussianPosterior(0), exposure=2, ax=ax),
        lambda ax: plot.posterior(PoissonPosterior(1), exposure="1e300", ax=ax),
        lambda ax: plot.poisson_belt(title=3, ax=ax),
        lambda ax: plot.onoff_coverage(3, ax=ax),
        lambda ax: plot.onoff_coverage(3, "1e-90", ax=ax),
        lambda ax: plot.onoff_coverage(300, 0.1, ax=ax),
        lambda ax: plot.binned_cls([1], [1], [1], alpha="1e-400", ax=ax),
        lambda ax: plot.binned_cls([1], [1], ["1e-400"], ax=ax),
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
        (
            PoissonPosterior(10**30, 3),
            "Poisson posterior, 90% credibility\n$n$ = 10³⁰, $b$ = 3",
            "$θ$ − $θ_0$, where $θ_0$ = 10³⁰",
        ),
        (
            PoissonPosterior(10**18 + 1, "999999997000001e3"),
            "Poisson posterior, 90% credibility\n$n$ ≈ 10¹⁸, $b$ = 999999997000001000",
            "$θ$",
        ),
        (
            OnOffPosterior(8, 15, "1/3"),
            "On/off posterior, 90% credibility\n"
            "$n_\\mathrm{on}$ = 8, $n_\\mathrm{off}$ = 15, scale = 1/3",
            "$θ$",
        ),
        (
            GaussianPosterior(-3 * u.mJy, 100 * u.uJy),
            "Gaussian posterior, 90% credibility\n$x$ = −3, $σ$ = 0.1",
            "$θ$ (mJy)",
        ),
        (
            BinnedPosterior([5, 2], [1.5, 2], [2, 1], background_errors=[1, 0]),
            "Binned posterior, 90% credibility\n"
            "2 bins, $Σn$ = 7, $Σb$ = 3.5, $Σs$ = 3\nuncertain $b$",
            "$μ$",
        ),
    ],
)
def test_a_posteriors_labels_are_short_and_lie_within_the_figure(posterior, title, xlabel):
    figure = Figure(figsize=(6.4, 4.4), layout="constrained")
    methods = ["shortest", "upper", "conservative", "equal-tailed"]
    ax = plot.posterior(posterior, methods=methods, ax=figure.subplots())
    assert (ax.get_title(), ax.get_xlabel()) == (title, xlabel)
    assert [
        label.get_text().partition(":")[0] for label in ax.get_yticklabels(minor=True)
    ] == methods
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
    assert set(figure.get_suptitle().split(", ")) == {"Poisson coverage", "$b$ = 3", "90%"}
    assert len({panel.get_ylim() for panel in figure.axes[:3]}) == 1
    alone = plot.poisson_coverage(methods="conservative", ax=Figure().subplots(), **settings)
    np.testing.assert_array_equal(figure.axes[1].lines[0].get_xydata(), alone.lines[0].get_xydata())


def legend(ax):
    return [text.get_text() for text in ax.get_legend().texts]


@pytest.mark.parametrize(
    ("posterior", "settings", "label"),
    [
        # With no count the upper end is −ln(1 − cl).
        (PoissonPosterior(0, 3), {}, "shortest: [0, 2.30]"),
        (PoissonPosterior(0, 3), {"exposure": "1e-3"}, "shortest: [0, 2.30×10³]"),
        # ln 10 over this is 2.34499999999…, which would round up if it were rounded twice.
        (PoissonPosterior(0), {"exposure": "0.981912619614"}, "shortest: [0, 2.34]"),
        # x ± 1.6449σ.
        (GaussianPosterior(100), {}, "shortest: [98.355, 101.64]"),
        (GaussianPosterior("2e20"), {}, "shortest: [$θ_0$ − 1.64, $θ_0$ + 1.64]"),
    ],
)
def test_a_posterior_is_labelled_with_correctly_rounded_ends(ax, posterior, settings, label):
    assert legend(plot.posterior(posterior, **settings, ax=ax)) == [label]


def test_an_exposure_gives_the_density_of_the_rate(ax):
    plot.posterior(PoissonPosterior(4), exposure=50 * u.s, ax=ax)
    x, y = ax.lines[0].get_data()
    assert y == pytest.approx(stats.gamma.pdf(x, 5, scale=1 / 50), rel=1e-6)
    assert ax.get_xlabel() == "$θ/T$ (per s)"


def test_an_exposure_divides_a_belt(ax):
    plot.poisson_belt(methods="upper", max_n=1, exposure=4, ax=ax)
    assert ax.lines[0].get_ydata()[-1] == pytest.approx(stats.gamma.ppf(0.9, 2) / 4)


def test_both_peaks_of_a_posterior_are_drawn(ax):
    # The second peak lies far past the 95% quantile.
    posterior = BinnedPosterior([100, 0], [0.1, 1], [1, 0.15], background_errors=[3, 0])
    with pytest.raises(InputError, match="two peaks"):
        plot.posterior(posterior, ax=ax)
    y = plot.posterior(posterior, methods="upper", ax=ax).lines[0].get_ydata()
    rises = np.diff([0, *y]) > 0
    assert np.count_nonzero(rises[:-1] & ~rises[1:]) == 2


def test_the_legend_does_not_cover_a_posterior(ax):
    methods = ["shortest", "upper", "profile-likelihood-bounded"]
    plot.posterior(PoissonPosterior(10**12), methods=methods, ax=ax).figure.draw_without_rendering()
    curve = ax.transData.transform(ax.lines[0].get_xydata())
    assert not ax.get_legend().get_window_extent().count_contains(curve)


@pytest.mark.parametrize(
    ("background", "method"),
    [(0.5, "shortest"), (0, "equal-tailed"), (0.5, "profile-likelihood"), (0.2, "upper")],
)
def test_the_curve_of_onoff_coverage_agrees_with_the_exact_value(ax, background, method):
    plot.onoff_coverage(background, 0.5, methods=method, max_theta=3, ax=ax)
    for theta, drawn in ax.lines[0].get_xydata()[::400]:
        exact = coverage.onoff_coverage(theta, background, 0.5, method=method, digits=6)
        assert drawn == pytest.approx(float(exact), abs=1e-4)


@pytest.mark.parametrize(("cl", "has_cls"), [(0.3, False), (0.5, True)])
def test_all_means_the_methods_that_have_a_belt_at_the_level(ax, cl, has_cls):
    plot.poisson_belt(methods="all", max_n=0, cl=cl, ax=ax)
    assert ("asymptotic-cls" in legend(ax), len(ax.lines)) == (has_cls, 10 + has_cls)
