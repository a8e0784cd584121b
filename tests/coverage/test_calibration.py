"""The calibrated level covers, and the next one down does not."""

import json
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from refbelts import InputError, coverage
from refbelts._inputs.level import read_level
from refbelts._models.poisson import POISSON
from tests.support.strategies import decimals


@pytest.mark.parametrize(("background", "tail"), [(3, 0.04411735), (0, 0.04406871)])
def test_calibration_agrees_with_a_scan_in_doubles(background, tail):
    assert 1 - float(coverage.calibrate(background).upper_cl) == pytest.approx(tail, abs=1e-8)


@given(decimals(0, 6), decimals(0, 12), st.sampled_from(["0.5", "0.68", "0.9", "0.99"]))
@settings(max_examples=15)
def test_calibration_gives_the_least_level_whose_infimum_reaches_cl(background, top, cl):
    found = coverage.calibrate(background, max_theta=top, cl=cl, digits=5)

    def covers(level):
        options = {"max_theta": top, "cl": cl, "method": "conservative", "upper_cl": level}
        least = coverage.poisson_coverage_range(background, **options).infimum.coverage
        return Decimal(str(least)) >= Decimal(cl)

    assert covers(found.upper_cl)
    assert covers(Decimal(found.upper_cl) - Decimal("1e-5")) != found.needed


def test_the_command_says_when_no_level_covers(cli, monkeypatch):
    # No such case of the paper's intervals is known, so these are made far too narrow.
    rule = POISSON.methods["shortest"]
    narrow = rule._replace(ends=lambda seen, _, bits: rule.ends(seen, read_level("0.1"), bits))
    monkeypatch.setitem(POISSON.methods, "shortest", narrow)
    status, output, _ = cli("calibrate", "-b", 3, "--max-theta", 5)
    assert (status, "none covers" in output) == (1, True)


def test_the_command_prints_the_level_or_that_none_is_needed(cli):
    assert "shortest covers already" in cli("calibrate", "-b", 3, "--max-theta", 1)[1]
    record = json.loads(cli("calibrate", "-b", 3, "--digits", 4, "--json")[1])
    assert (record["upper_cl"], record["needed"]) == ("0.9559", True)


def test_a_level_that_rounds_up_to_one_is_refused():
    with pytest.raises(InputError, match="rounds up to 1"):
        coverage.calibrate(3, max_theta=10, digits=1)
