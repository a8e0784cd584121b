"""An event with no background density is certainly signal: its factor b·h + θ·g is θ·g."""

import json
import math
import pickle
from decimal import Decimal

import mpmath
import numpy as np
import pytest
from flint import arb

from refbelts import EventPosterior, InputError, event_interval, poisson_interval, special
from refbelts._certify import models
from tests.support import oracle

LONG = [f"{1 + k % 9}e{k % 3 - 2}" for k in range(90)]


def by_arb(ratios, certain, background):
    model = oracle.Events(ratios, background)
    factor = oracle.Events([1] * certain, 0).product
    model.product *= factor
    derivative = model.summed = model.product
    while derivative.degree() > 0:
        derivative = derivative.derivative()
        model.summed += derivative
    return model


@pytest.mark.parametrize("cl", ["0.1", "0.9", "0." + "9" * 25])
@pytest.mark.parametrize(
    ("ratios", "certain"), [([0.2, 0, 5], 1), ([0.2], 3), (LONG, 1), (LONG, 70)]
)
def test_the_interval_is_that_of_the_likelihood_with_factors_of_theta(ratios, certain, cl):
    interval = event_interval([*ratios, *[math.inf] * certain], 30, cl=cl, digits=15)
    assert interval.lower > 0
    with oracle.precision(600):
        oracle.assert_shortest(by_arb(ratios, certain, 30), interval, 1 - oracle.ball(cl))


@pytest.mark.parametrize("ratios", [[2], LONG], ids=len)
def test_the_posterior_starts_from_zero(ratios):
    posterior = EventPosterior([*ratios, "inf"], 30)
    assert posterior.pdf(0) == posterior.cdf(0) == 0 < posterior.mode()
    with oracle.precision(600):
        truth = 1 - by_arb(ratios, 1, 30).sf(arb("1e-20"))
        assert oracle.is_rounded(posterior.cdf("1e-20"), truth, 20)
    assert pickle.loads(pickle.dumps(posterior)).mode() == posterior.mode()


@pytest.mark.parametrize(
    "infinity", [math.inf, "inf", " +Infinity", mpmath.inf, Decimal("inf"), np.float32("inf")]
)
@pytest.mark.parametrize("background", [0, 7])
def test_certain_events_alone_are_a_count_with_no_background(infinity, background):
    interval = event_interval([infinity] * 3, background)
    assert str(interval) == str(poisson_interval(3))
    assert interval.to_dict()["inputs"]["ratios"] == ["inf"] * 3


def test_no_other_infinity_is_taken():
    for bad in (-math.inf, math.nan, "1e99999", "1/0"):
        with pytest.raises(InputError):
            event_interval([bad], 1)
    with pytest.raises(InputError, match="finite"):
        special.c_nm([math.inf], 1)


@pytest.mark.parametrize("longest", [10, 0], ids=["polynomial", "quadrature"])
def test_the_certifier_proves_it_and_refutes_a_finite_ratio(cli, tmp_path, monkeypatch, longest):
    monkeypatch.setattr(models, "_LONG_LIST", longest)
    record, path = event_interval([0.2, "inf", 5, "inf"], 1, digits=6).to_dict(), tmp_path / "r"
    for text, status in ((json.dumps(record), 0), (json.dumps(record).replace("inf", "1000"), 1)):
        path.write_text(text)
        assert cli("golden", "certify", path)[0] == status
