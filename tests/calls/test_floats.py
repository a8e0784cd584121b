import math
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from astropy.table import MaskedColumn
from astropy.utils.masked import Masked

from refbelts import (
    InputError,
    event_interval,
    float_intervals,
    gaussian_interval,
    map_intervals,
    onoff_interval,
    poisson_interval,
)
from refbelts._models import MODELS

EXAMPLES = {
    "poisson": (7, 3),
    "gaussian": (1.7, 0.3),
    "events": ([0.2, 5], 1),
    "onoff": (8, 9, 0.2),
    "binned": ([5, 2], [1.5, 2.1], [2, 0.5]),
}
LN_10 = Fraction("2.30258509299404568401799145468436420760110148862877297603333")


@pytest.mark.parametrize(("name", "method"), [(k, m) for k in MODELS for m in MODELS[k].methods])
def test_every_method_gives_the_doubles_of_its_long_decimals(name, method):
    function = MODELS[name].interval
    long = function(*EXAMPLES[name], method=method, digits=30).to_dict()
    ends = float_intervals(function, *EXAMPLES[name], method=method, digits=2)
    assert ends.tolist() == [float(long["lower"]), float(long["upper"])]


@pytest.mark.parametrize("low", [1.0, 1 + 2**-52, 0.0, 5e-324, sys.float_info.max])
def test_an_end_a_hair_from_the_boundary_between_two_doubles_falls_on_its_own_side(low):
    middle = Fraction(low) + Fraction(math.ulp(low)) / 2
    exposures = [LN_10 / middle * (1 + Fraction(side, 10**50)) for side in (1, -1)]
    upper = float_intervals(poisson_interval, 0, exposure=exposures)[1]
    assert upper.tolist() == [low, math.nextafter(low, math.inf)]


def test_an_exact_tie_goes_to_even_and_a_near_one_to_its_side():
    # x ± 1 are odd, where doubles are even. The mass cut off at 0 pulls the shortest ends inwards.
    x = 2**53 + 4
    methods = ["central", "shortest"]
    ends = float_intervals(gaussian_interval, [[x], [x + 2]], cl="1sigma", method=methods)
    assert (ends - x).tolist() == [[[0, 0], [0, 2]], [[0, 0], [4, 2]]]


def test_the_shape_is_two_and_then_the_broadcast_shape():
    n, background = np.arange(3)[:, None], [0, 2.88]
    ends = float_intervals(poisson_interval, n, background)
    assert (ends.shape, ends.dtype) == ((2, 3, 2), float)
    assert ends[:, 2, 1].tolist() == float_intervals(poisson_interval, 2, 2.88).tolist()
    assert float_intervals(poisson_interval, np.empty((0, 4))).shape == (2, 0, 4)
    assert np.array(map_intervals(poisson_interval, n.tolist(), background)).shape == (3, 2)


@pytest.mark.parametrize(
    "n",
    [
        [0, math.nan],
        [0, np.ma.masked],
        [0, Decimal("sNaN")],
        [0, mpmath.nan],
        np.array([0, np.nan], np.float16),
        np.ma.array([0, -99], mask=[0, 1]),
        MaskedColumn([0, 5], mask=[0, 1], unit="ct"),
        Masked(np.array([0, 5]), mask=[0, 1]),
    ],
    ids=range(8),
)
def test_nan_or_masked_in_gives_nan_out(n):
    expected = [[0, np.nan], [float(LN_10), np.nan]]
    np.testing.assert_array_equal(float_intervals(poisson_interval, n), expected)
    with pytest.raises(InputError, match=r"at index \[1\]"):
        map_intervals(poisson_interval, n)


def test_a_masked_dask_array_keeps_its_mask():
    import dask.array

    counts = dask.array.from_array(np.ma.array([0, 5], mask=[0, 1]), asarray=False)
    np.testing.assert_array_equal(
        float_intervals(poisson_interval, counts)[1], [float(LN_10), np.nan]
    )


def test_any_missing_argument_spoils_only_its_own_interval():
    ratios = np.ma.array([[1, 2], [1, 2], [1, np.nan]], mask=[[0, 0], [0, 1], [0, 0]])
    for ends in (
        float_intervals(event_interval, ratios, 3),
        float_intervals(event_interval, [[], [1, math.nan], [math.nan]], 3),
        float_intervals(onoff_interval, 3, 4, [1, np.nan, 1], cl=[0.9, 0.9, np.nan]),
        float_intervals(poisson_interval, 3, 4, efficiency_error=[0.1, np.nan, np.nan]),
    ):
        assert np.isnan(ends).tolist() == [[False, True, True]] * 2


def test_a_bad_element_is_an_error_and_not_nan():
    with pytest.raises(InputError, match=r"at index \[1\]: n = -1 is negative"):
        float_intervals(poisson_interval, [np.nan, -1])
    with pytest.raises(InputError, match="takes no background_error"):
        float_intervals(poisson_interval, 1, 1, background_error=1, method="central")


def test_a_process_pool_gives_the_same_doubles():
    n = MaskedColumn([0, 5, 7], mask=[0, 1, 0], unit="ct")
    with ProcessPoolExecutor(1) as pool:
        ends = float_intervals(poisson_interval, n, alpha=0.05, executor=pool)
    np.testing.assert_array_equal(ends, float_intervals(poisson_interval, n, cl=0.95))


def test_lists_need_neither_numpy_nor_astropy():
    program = """if True:
        import sys, refbelts as r
        r.map_intervals(r.gaussian_interval, [1, 2]), r.PoissonPosterior([1, 2]).cdf([[1], [2]])
        r.special.normal_cdf([1, 2])
        assert not {"numpy", "astropy", "pint"} & set(sys.modules)
        sys.modules["numpy"] = None
        r.float_intervals(r.poisson_interval, [1])
    """
    error = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stderr
    assert "MissingExtraError: this needs numpy" in error
