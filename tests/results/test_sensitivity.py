import pickle

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from refbelts import (
    InputError,
    onoff_interval,
    onoff_sensitivity,
    poisson_interval,
    poisson_sensitivity,
)
from refbelts._models import MODELS
from tests.support import literal, oracle
from tests.support.certified import certified
from tests.support.published import published_rows
from tests.support.strategies import decimals


@pytest.mark.parametrize("method", MODELS["poisson"].methods)
def test_the_mean_and_the_bands_equal_their_definitions(method):
    b, digits = 1.5, 15
    result = poisson_sensitivity(b, method=method, digits=digits)
    uppers = [poisson_interval(n, b, method=method, digits=digits + 8).upper for n in range(30)]
    with oracle.precision(200):
        terms = (oracle.ball(u) * arb(b) ** n / arb.fac_ui(n) for n, u in enumerate(uppers))
        assert oracle.is_rounded(result.mean, sum(terms) * arb(-b).exp(), digits)
        low, high = zip(result.one_sigma, result.two_sigma, strict=True)
        for z, value in zip(range(-2, 3), (*low[::-1], result.median, *high), strict=True):
            totals = (sum(literal.poisson(k, b) for k in range(n + 1)) for n in range(30))
            n = next(n for n, total in enumerate(totals) if total >= literal.normal_cdf(z))
            assert oracle.is_rounded(value, oracle.ball(uppers[n]), digits)


def test_without_background_every_figure_is_the_limit_for_no_counts():
    result = pickle.loads(pickle.dumps(poisson_sensitivity(0, digits=5, exposure=10)))
    assert {float(x) for x in (result.mean, result.median, *result.two_sigma)} == {0.23026}


def test_the_cut_below_a_large_background_is_harmless():
    mean = sum(literal.poisson(n, 90) * float(poisson_interval(n, 90).upper) for n in range(170))
    assert float(poisson_sensitivity(90, digits=4).mean) == round(mean, 2)


@pytest.mark.slow
def test_the_published_sensitivities_are_reproduced():
    rows = published_rows("feldman-cousins-sensitivity.csv")
    assert len(rows) == 80
    for row in rows:
        result = poisson_sensitivity(row["b"], cl=row["cl"], method="feldman-cousins", digits=5)
        assert float(result.mean) == pytest.approx(float(row["mean_upper"]), abs=0.01), row


@pytest.mark.parametrize(
    "arguments",
    [
        {"background": 1e5, "method": "feldman-cousins"},
        {"background": 500, "digits": 500, "method": "feldman-cousins"},
        {"background": 26, "method": "roe-woodroofe-1999"},
    ],
)
def test_limits(arguments):
    with pytest.raises(InputError, match="past the limit"):
        poisson_sensitivity(**arguments)


RISING = [name for name, method in MODELS["onoff"].methods.items() if method.upper_end_rises]


@given(
    st.sampled_from(RISING),
    st.integers(0, 30),
    decimals(0.1, 20, 1),
    decimals(0, 3, 1),
    decimals(0, 0.9, 1),
    decimals(0.05, 0.99, 2),
)
def test_the_upper_end_never_falls_as_the_count_rises(method, n, b, share, efficiency, cl):
    options = {"background_error": b * share, "method": method, "cl": cl}
    if MODELS["poisson"].methods[method].credible:
        options["efficiency_error"] = efficiency
    assert poisson_interval(n, b, **options).upper <= poisson_interval(n + 1, b, **options).upper


@pytest.mark.parametrize("method", RISING)
def test_on_off_figures_equal_their_definitions(method):
    # With one off count and a scale of 1/4, Pr(K = n) = (n + 1)·0.64/5^n.
    result = onoff_sensitivity(1, 0.25, method=method, digits=10)
    uppers = [onoff_interval(n, 1, 0.25, method=method, digits=14).upper for n in range(25)]
    mean = sum(float(u) * (n + 1) * 0.64 / 5**n for n, u in enumerate(uppers))
    assert float(result.mean) == pytest.approx(mean, rel=1e-9)
    # The cdf is 0.64, 0.896, 0.9728 and 0.99328 at n = 0 to 3.
    quantiles = result.two_sigma[0], result.median, result.one_sigma[1], result.two_sigma[1]
    expected = [float(uppers[n]) for n in (0, 0, 1, 3)]
    assert list(map(float, quantiles)) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("n_off", [7, 10**9])
def test_equal_regions_have_their_median_at_the_off_count(n_off):
    # There the cdf is exactly 1/2.
    assert (
        onoff_sensitivity(n_off, 1, digits=8).median
        == onoff_interval(n_off, n_off, 1, digits=8).upper
    )


@pytest.mark.parametrize("error", [0, pytest.param(6000, marks=pytest.mark.slow)])
def test_a_large_background_has_bands_that_arb_proves_and_no_mean(error):
    result = pickle.loads(
        pickle.dumps(poisson_sensitivity(300_000, background_error=error, digits=8))
    )
    assert result.mean is None
    assert result.to_dict()["mean"] is None
    assert certified(result)


def test_a_tiny_scale_has_an_expected_profile_limit():
    settings = {"method": "profile-likelihood-bounded", "cl": "5sigma", "digits": 8}
    assert str(onoff_sensitivity(9, "1e-9", **settings).median) == "12.500000"  # z²/2
