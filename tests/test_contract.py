import dataclasses
import gc
import pickle
import subprocess
import sys
from fractions import Fraction
from itertools import pairwise

import mpmath
import pytest
from flint import arb

import refbelts
from refbelts import event_interval, gaussian_interval, poisson_interval
from tests.support import oracle

THREADS = """
import sys
from concurrent.futures import ThreadPoolExecutor
import mpmath
from refbelts import gaussian_interval, poisson_interval

def work(digits):
    return poisson_interval(0, 3, digits=digits), gaussian_interval(0, digits=digits)

sys.setswitchinterval(1e-6)
mpmath.mp.dps = 7
with ThreadPoolExecutor(8) as pool:
    for digits, pair in zip(range(5, 400, 9), pool.map(work, range(5, 400, 9))):
        print(digits, *(interval.to_dict()["upper"] for interval in pair))
assert mpmath.mp.dps == 7
"""


def test_threads_at_different_digits_get_right_answers_from_cold_caches():
    output = subprocess.check_output([sys.executable, "-c", THREADS], text=True).splitlines()
    assert len(output) == 44
    with oracle.precision(1600):
        truths = arb(10).log(), (arb(9) / 10).erfinv() * arb(2).sqrt()
        for digits, *uppers in map(str.split, output):
            for upper, truth in zip(uppers, truths, strict=True):
                assert oracle.is_rounded(upper, truth, int(digits))


@pytest.mark.parametrize(
    "compute",
    [
        lambda b: poisson_interval(9, b),
        lambda b: poisson_interval(2, b, method="feldman-cousins"),
        lambda b: gaussian_interval(b),
        lambda b: event_interval(range(70), b, digits=3),
        lambda b: refbelts.special.c_nm([b] * 40, 7),
    ],
)
@pytest.mark.slow
def test_repeated_calls_leak_no_memory(compute):
    def blocks_after(calls):
        for _ in range(calls):
            compute(2.88)
        gc.collect()
        # Python's bounded cache of attribute names holds on to strings that gmpy2 makes.
        getattr(sys, "_clear_internal_caches", getattr(sys, "_clear_type_cache", None))()
        return sys.getallocatedblocks()

    # The interpreter's own caches fill now and then; a leak shows in every round.
    totals = [blocks_after(8) for _ in range(4)]
    assert min(after - before for before, after in pairwise(totals)) < 8


def test_the_callers_precision_changes_nothing():
    expected = poisson_interval(7, "2.88", digits=60)
    with mpmath.workdps(2):
        result = poisson_interval(7, "2.88", digits=60)
        lower, upper = result
        assert mpmath.mp.dps == 2
    assert result == expected
    assert isinstance(lower, mpmath.mpf)
    assert mpmath.nstr(upper, 60, strip_zeros=False) == expected.to_dict()["upper"]


def test_an_interval_is_frozen_and_survives_pickling():
    interval = event_interval([5, "1/3"], 1, digits=80, method="conservative", upper_cl="2sigma")
    copy = pickle.loads(pickle.dumps(interval))
    assert (copy, copy.upper, hash(copy)) == (interval, interval.upper, hash(interval))
    assert copy.to_dict()["inputs"] == {
        "ratios": ["5", "1/3"],
        "background": "1",
        "upper_cl": "2sigma",
    }
    with pytest.raises(dataclasses.FrozenInstanceError):
        interval.digits = 3


def test_membership_is_between_the_ends_and_not_among_them():
    interval = poisson_interval(10, 3, digits=3)
    assert [theta in interval for theta in (2.62, 2.63, 5, "13.2", 13.21)] == [
        False,
        True,
        True,
        True,
        False,
    ]


def test_every_public_name_loads():
    assert all(getattr(refbelts, name) for name in dir(refbelts))
    assert set(refbelts.__all__) <= set(dir(refbelts))


def test_a_result_may_have_more_digits_than_pythons_conversion_limit():
    interval = poisson_interval(0, digits=5000)
    with oracle.precision(17000):
        assert interval.to_dict()["upper"] == arb(10).log().str(5000, radius=False)
        assert oracle.is_rounded(interval.upper, arb(10).log(), 5000)


def test_exposure_and_sigma_scale_before_rounding():
    # ln 10/7 = 0.3289..., where 2/7 would give 0.29.
    assert str(poisson_interval(0, exposure=7, digits=2)) == "[0, 0.33]"
    assert str(gaussian_interval(0, 7, cl="1sigma", digits=3)) == "[0, 7.00]"


def test_a_float_is_its_decimal_and_a_fraction_its_binary_value():
    decimal = poisson_interval(0, cl="0.9", digits=30)
    assert (
        poisson_interval(0, cl=0.9, digits=30)
        == poisson_interval(0, alpha=0.1, digits=30)
        == decimal
    )
    assert poisson_interval(0, cl=Fraction(0.9), digits=30).upper != decimal.upper


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n": -1}, "n = -1 is negative"),
        ({"n": 2.5}, "n = 2.5 is not a whole number"),
        ({"n": "1e31"}, "n = .* is past the limit"),
        ({"n": 1, "background": "1e999999999"}, "background = '1e999999999' is past the limit"),
        ({"n": 1, "cl": 90}, "cl = 90 .* did you mean 0.9"),
        ({"n": 1, "cl": "0.9", "alpha": "0.1"}, "give only one"),
        ({"n": 1, "digits": 10_001}, "digits = 10001 .* 1 to 10000"),
        ({"n": 1, "digits": 0}, "digits = 0"),
        ({"n": 1, "method": "hpd"}, "method = 'hpd' .* shortest, upper, conservative"),
        ({"n": 1, "upper_cl": 0.95}, "upper_cl = 0.95 is only for"),
        ({"n": 1, "exposure": 0}, "exposure = 0 is not positive"),
    ],
)
def test_errors_name_the_argument_and_the_value(arguments, message):
    with pytest.raises(refbelts.RefbeltsError, match=message) as caught:
        poisson_interval(**arguments)
    assert isinstance(caught.value, ValueError)


@pytest.mark.parametrize("ratios", ["123", 5, None, {1, 2}])
def test_ratios_must_be_a_sequence(ratios):
    with pytest.raises(refbelts.InputError, match="not a sequence"):
        event_interval(ratios, 1)
