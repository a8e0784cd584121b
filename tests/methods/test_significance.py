"""Significance, against exact sums and closed forms."""

import json
import math
import pickle
from fractions import Fraction
from statistics import NormalDist

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from refbelts import onoff_significance, poisson_significance
from tests.support import oracle
from tests.support.certified import certified
from tests.support.strategies import decimals


@given(st.integers(1, 40), st.integers(1, 40), decimals(0.1, 2))
def test_on_off_counts_get_the_binomial_test_and_li_and_ma(on, off, scale):
    result, total, share = onoff_significance(on, off, scale), on + off, scale / (1 + scale)
    p = sum(
        math.comb(total, k) * share**k * (1 - share) ** (total - k) for k in range(on, total + 1)
    )
    z = NormalDist().inv_cdf(float(min(p, 1 - p))) * (1 if 2 * p > 1 else -1)
    ratio = 2 * (on * math.log(on / total / share) + off * math.log(off / total / (1 - share)))
    with oracle.precision(200):
        assert oracle.is_rounded(result.p_value, oracle.ball(p), 20)
    assert float(result.z_exact) == pytest.approx(z, abs=1e-12)
    signed = float(result.z_likelihood_ratio) * abs(float(result.z_likelihood_ratio))
    assert signed == pytest.approx(math.copysign(ratio, on - scale * off), abs=1e-11)


def test_a_tiny_p_value_keeps_its_digits():
    with oracle.precision(300):
        assert oracle.is_rounded(poisson_significance(1000, 2).p_value, oracle.gamma_p(1000, 2), 20)
    # With no count off, p = (scale/(1 + scale))^n.
    assert onoff_significance("1e12", 0, Fraction(1, 9), digits=3).to_dict()["p_value"] == (
        "1.00E-1000000000000"
    )


def test_infinite_figures_are_null():
    nothing, certain = poisson_significance(0, 2, digits=2), poisson_significance(3, 0)
    assert [*nothing.to_dict().values()][-3:] == ["1.0", None, "-2.0"]
    assert [*certain.to_dict().values()][-3:] == ["0", None, None]
    assert (nothing.z_exact, certain.z_exact) == (mpmath.ninf, mpmath.inf)
    assert pickle.loads(pickle.dumps(nothing)) == nothing


def test_exact_zeros_and_ties():
    assert onoff_significance("1e30", 10**30 - 1, 1).z_exact == 0
    assert onoff_significance(2, 10, 0.2).z_likelihood_ratio == 0
    assert onoff_significance(3, 0, 1, digits=2).to_dict()["p_value"] == "0.12"
    assert str(onoff_significance(1005, 1, "1/9", digits=3).p_value) == "9.06E-1003"  # 9.055
    assert poisson_significance(0, 3.125, digits=1).z_likelihood_ratio == -2  # −2.5


@pytest.mark.parametrize(
    "n", [0, 1, 5000, *(pytest.param(n, marks=pytest.mark.slow) for n in (900, "1e12"))]
)
def test_the_corners_are_certified(n):
    for off, scale in ((0, 1), (0.5, "1e-30"), (3, "1e6"), ("1e12", 1), (4000, 0.25)):
        assert certified(onoff_significance(n, off, scale, digits=10))
    for background in (0, "1e-300", "1e30"):
        assert certified(poisson_significance(n, background, digits=10))


def test_the_command_and_its_proof(cli, tmp_path):
    assert cli("significance", "poisson", 0, "-b", 2, "--digits", 2)[1].count("-inf") == 1
    assert cli("significance", "poisson", 3)[0] == 2
    record = json.loads(
        cli("significance", "onoff", 4, 5, "--scale", 0.2, "--digits", 3, "--json")[1]
    )
    assert (record["z_exact"], record["z_likelihood_ratio"]) == ("1.66", "1.95")
    for change, status in (({}, 0), ({"z_exact": "1.67"}, 1), ({"z_exact": None}, 2)):
        (tmp_path / "z").write_text(json.dumps(record | change))
        assert cli("golden", "certify", tmp_path / "z")[0] == status
