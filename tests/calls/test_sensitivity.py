import pickle

import pytest
from flint import arb

from refbelts import InputError, poisson_interval, poisson_sensitivity
from refbelts._models import MODELS
from tests.support import literal, oracle
from tests.support.published import published_rows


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
