"""Every kind of result has the same parts, and goes into arrays in the same way."""

import math
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from astropy.table import Table

import refbelts
from refbelts import InputError, coverage, float_table

BINS = {"backgrounds": [50, 52], "signals": [12, 11], "background_errors": [3, 7]}
BANDS = [f"expected_{k}" for k in ("median", "minus_2sigma", "minus_1sigma")]
BANDS += ["expected_plus_1sigma", "expected_plus_2sigma"]
FIGURES = ["p_value", "z_exact", "z_likelihood_ratio"]
CALLS = {
    "poisson_interval": ({"n": 10, "background": Fraction(1, 3)}, ["lower", "upper"]),
    "gaussian_interval": ({"x": -2, "sigma": 3}, ["lower", "upper"]),
    "event_interval": ({"ratios": [5, math.inf], "background": 1}, ["lower", "upper"]),
    "onoff_significance": ({"n_on": 4, "n_off": 5, "scale": Fraction(1, 5)}, FIGURES),
    "poisson_sensitivity": ({"background": 3, "exposure": 7}, BANDS),
    "onoff_sensitivity": ({"n_off": 3, "scale": 1}, BANDS),
    "onoff_detection_limit": (
        {"n_off": 5, "scale": 2, "power": "0.9"},
        ["detection_threshold", "detection_limit"],
    ),
    "binned_sensitivity": (BINS, BANDS),
    "binned_cls": ({"mu": 1, "counts": [51, 48], **BINS}, ["observed", *BANDS]),
    "binned_expected_significance": (BINS, ["z_likelihood_ratio", "asymptotic_p_value"]),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_result_has_its_exact_inputs_and_takes_a_format(name):
    function, inputs = getattr(refbelts, name), CALLS[name][0]
    result = function(**inputs, digits=9)
    assert result.inputs == {k: tuple(v) if type(v) is list else v for k, v in inputs.items()}
    assert function(**result.inputs, digits=result.digits) == result
    assert f"{result}" == str(result)
    assert len(f"{result:.2g}") < len(str(result))
    assert "<th>inputs</th>" in result._repr_html_()


def test_settings_are_attributes():
    interval = refbelts.poisson_interval(3, method="conservative", upper_cl="2sigma", exposure=0.5)
    assert (interval.cl, interval.upper_cl, interval.exposure) == ("0.9", "2sigma", Fraction(1, 2))
    limit = refbelts.poisson_detection_limit(3, alpha=0.01)
    assert (limit.cl, limit.power, limit.exposure) == ("0.99", "0.5", 1)
    found = coverage.poisson_coverage_range(3, max_theta=10, digits=8)
    assert found.inputs == {"background": 3}
    assert f"{found:.3f}".startswith(
        "<CoverageRange from 0.851 as a limit just above theta = 6.437"
    )


@pytest.mark.parametrize("name", CALLS)
def test_a_float_table_has_the_nearest_doubles_and_nan_for_a_masked_row(name):
    function, (inputs, columns) = getattr(refbelts, name), CALLS[name]
    first, value = next(iter(inputs.items()))
    rows = np.ma.array([value, value], mask=[np.zeros_like(value), np.ones_like(value)])
    table = Table(float_table(function, **{**inputs, first: rows}, digits=2))
    assert table.colnames == columns
    assert list(table[0]) == [float(str(x)) for x in function(**inputs, digits=40)._cells()]
    assert np.isnan(list(table[1])).all()


def test_the_bands_of_a_float_table_stand_under_their_own_names():
    result = refbelts.poisson_sensitivity(30)
    with ThreadPoolExecutor(1) as executor:
        table = float_table(refbelts.poisson_sensitivity, 30, executor=executor)
    expected = result.median, result.two_sigma[0], *result.one_sigma, result.two_sigma[1]
    assert [table[name][0] for name in BANDS] == pytest.approx(list(map(float, expected)))


def test_figures_beyond_the_range_of_doubles_round_as_doubles_do():
    table = float_table(refbelts.poisson_significance, [0, 1, 10**6], [3, 0, 1])
    assert table["p_value"].tolist() == [1, 0, 0]
    assert table["z_exact"][:2].tolist() == [-math.inf, math.inf]
    rates = float_table(
        refbelts.poisson_interval, 0, 1, method="central", exposure=["1e-400", "1e400"]
    )
    assert list(map(repr, rates["lower"].tolist())) == ["-inf", "-0.0"]


@pytest.mark.parametrize("function", [refbelts.onoff_significance, refbelts.OnOffPosterior])
def test_a_needless_alpha_is_named_and_one_in_place_of_the_scale_is_explained(function):
    with pytest.raises(InputError, match=r"alpha = 0\.05 does not apply.*no level"):
        function(4, 5, 0.2, alpha=0.05)
    with pytest.raises(InputError, match="scale is required"):
        function(4, 5, alpha=0.2)
