"""Intervals from an independent Arb computation, and from published tables."""

import json
import math
from pathlib import Path

import pytest

from refbelts import GaussianPosterior, gaussian_interval, onoff_significance, poisson_interval
from refbelts._models import MODELS
from tests.support.oracle import floats
from tests.support.published import published_rows

CASES = json.loads((Path(__file__).parents[1] / "support" / "reference-values.json").read_text())


@pytest.mark.parametrize("case", CASES)
def test_every_digit_equals_the_reference(case):
    arguments = {k: v for k, v in case.items() if k not in ("group", "model", "lower", "upper")}
    result = MODELS[case["model"]].interval(**arguments).to_dict()
    assert (result["lower"], result["upper"]) == (case["lower"], case["upper"])


def test_kraft_burrows_nousek_tables_agree_but_for_one_misprint():
    rows, misses = published_rows("kraft-burrows-nousek.csv"), []
    for row in rows:
        lower, upper = floats(poisson_interval(row["n"], row["b"], cl=row["cl"], digits=8))
        if max(abs(lower - float(row["lower"])), abs(upper - float(row["upper"]))) > 0.015:
            misses.append((row["cl"], row["n"], row["b"], row["upper"], round(upper, 2)))
    assert len(rows) == 726
    assert misses == [("0.99", "7", "10.0", "8.24", 8.42)]


def test_swift_error_bars_are_reproduced():
    rows = published_rows("swift-xrt-bins.csv")
    assert len(rows) == 818
    for row in rows:
        counts = float(row["Exposure"]) / float(row["CorrFact"])
        published = [(float(row["Rate"]) + float(row[k])) * counts for k in ("RateNeg", "RatePos")]
        interval = poisson_interval(row["CtsInSrc"], row["BGInSrc"], cl="0.683", digits=8)
        assert floats(interval) == pytest.approx(published, abs=0.002, rel=0)


def test_veritas_significances_are_li_and_mas():
    rows = published_rows("veritas-onoff.csv")
    assert len(rows) == 47
    for row in rows:
        z = onoff_significance(row["n_on"], row["n_off"], row["alpha"]).z_likelihood_ratio
        assert float(z) == pytest.approx(float(row["significance"]), abs=0.002, rel=0)


def test_the_table_of_cousins_linnemann_and_tucker_is_reproduced():
    rows = published_rows("cousins-linnemann-tucker.csv")
    assert len(rows) == 10
    for row in rows:
        result = onoff_significance(row["n_on"], row["n_off"], f"1/{row['tau']}", digits=8)
        ours = float(result.z_exact), float(result.z_likelihood_ratio)
        published = float(row["Z_Bi"]), float(row["Z_PL_poisson"])
        assert ours == pytest.approx(published, abs=0.005, rel=0)


def test_gammapys_regression_values_are_reproduced():
    rows = published_rows("gammapy-counts.csv")
    assert len(rows) == 54
    for row in rows:
        model, *names = ("poisson", "mu_bkg") if row["mu_bkg"] else ("onoff", "n_off", "alpha")
        counts = [row[name] for name in ("n_on", *names)]
        if row["quantity"] == "sqrt_ts":
            ours = float(MODELS[model].significance(*counts).z_likelihood_ratio)
        else:
            level = {"cl": f"{row['n_sigma']}sigma", "method": "profile-likelihood"}
            lower, upper = floats(MODELS[model].interval(*counts, **level))
            best = float(counts[0]) - math.prod(map(float, counts[1:]))
            ours = {"errn": best - lower, "errp": upper - best, "upper_limit": upper}[
                row["quantity"]
            ]
        assert ours == pytest.approx(float(row["value"]), abs=1e-6, rel=0), row


def test_uncertradios_iso_11929_figures_are_reproduced():
    rows = published_rows("uncertradio-iso11929.csv")
    assert len(rows) == 68
    for row in rows:
        y, u = row["y"], row["u"]
        posterior = GaussianPosterior(y, u)
        ends = gaussian_interval(y, u, cl=row["level"], method="equal-tailed", digits=8)
        published = [float(row[name]) for name in ("low", "high", "best_estimate", "u_best")]
        ours = floats([*ends, posterior.mean(), posterior.std()])
        assert ours == pytest.approx(published, abs=1e-4 * max(float(y), float(u)), rel=0)
