"""Results print with all their digits, and with no digit that is not known."""

import copy
import decimal
import pickle
from decimal import Decimal
from xml.etree import ElementTree

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

import refbelts
from refbelts import coverage, poisson_interval, special
from refbelts._numerics.rounding import Rounded

LN_10 = "2.302585092994045684017991454684364207601"


def test_every_digit_is_printed_whatever_the_global_state():
    upper = poisson_interval(0, digits=40).upper
    with mpmath.workdps(5), decimal.localcontext(prec=2, rounding=decimal.ROUND_DOWN):
        assert (str(upper), f"{upper}", repr(upper)) == (LN_10, LN_10, f"mpf('{LN_10}')")
        assert f"{upper:.3f}" == "2.303"
    assert isinstance(upper, mpmath.mpf)
    assert type(upper + 0) is type(-upper) is type(type(upper)(3)) is mpmath.mpf


@pytest.mark.parametrize(
    ("number", "spec", "text"),
    [
        ((2303, -3), ".6f", "2.303"),
        ((2303, -3), ".9e", "2.303e+0"),
        ((2303, -3), ".9g", "2.303"),
        ((-2303, -3), "*>8.1f", "****-2.3"),
        ((9995, -4), ".2%", "99.95%"),
        ((9, -1), ".1%", "9e+1%"),
        ((123, 3), ".1f", "1.23e+5"),
        ((123456, -1), ",.0f", "12,346"),
        ((2345, -3), ".2f", "2.345"),
        ((23451, -4), ".2f", "2.35"),
        ((500, -5), ".2f", "0.005"),
        ((0, 0), ".2f", "0.00"),
        ((9996, -(10**30)), ".2e", f"1.00e-{10**30 - 4}"),
        ((9996, -(10**30)), ".2f", "0.00"),
        ((9996, -(10**30)), "f", f"9.996e-{10**30 - 3}"),
        ((15, 10**30), ".2f", f"1.5e+{10**30 + 1}"),
    ],
)
def test_a_format_shows_no_digit_that_is_not_known(number, spec, text):
    assert format(Rounded(*number).to_mpf(), spec) == text


@given(st.integers(1, 400), st.integers(1, 5), st.integers(0, 6), st.sampled_from("efg%"))
def test_what_is_shown_is_the_true_value_rounded(n, digits, precision, kind):
    truth = Decimal(str(poisson_interval(n, digits=30).lower))
    text = format(poisson_interval(n, digits=digits).lower, f".{precision}{kind}")
    shown = Decimal(text.removesuffix("%")).scaleb(-2 * text.endswith("%"))
    assert truth.quantize(shown) == shown


def test_every_kind_of_result_formats_and_survives_a_pickle():
    posterior = refbelts.GaussianPosterior(0)
    numbers = [
        *(posterior.pdf(0), posterior.isf(0), special.normal_ppf(0), special.normal_ppf("0.1")),
        *(coverage.gaussian_coverage(0), *refbelts.gaussian_acceptance_region(0)),
        refbelts.poisson_significance(0, 2).z_exact,
    ]
    assert " ".join(f"{x:.1f}" for x in numbers) == "0.8 inf -inf -1.3 0.9 -inf 1.3 -inf"
    for again in (pickle.loads(pickle.dumps(numbers)), copy.deepcopy(numbers)):
        assert (again, str(again)) == (numbers, str(numbers))


def test_an_interval_formats_and_holds_its_own_ends():
    interval = poisson_interval(10, 3)
    assert f"{interval:.2f}" == "[2.63, 13.19]"
    assert all(end in interval for end in interval)


def test_a_notebook_gets_a_table():
    def rows(result):
        return {row[0].text: row[1].text for row in ElementTree.fromstring(result._repr_html_())}

    shown = rows(refbelts.event_interval([1] * 10, 3, digits=4))
    assert list(shown.items())[:2] == [("lower", "2.632"), ("upper", "13.19")]
    assert shown["inputs"] == "ratios = 10 values, background = 3"
    assert rows(refbelts.poisson_significance(0, 2))["z_exact"] == "-inf"
    assert rows(refbelts.poisson_sensitivity(0, digits=2))["one_sigma"] == "2.3 to 2.3"
