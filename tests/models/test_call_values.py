"""Bins, expected limits, detection limits and coverage, against an independent Arb computation."""

import json
from functools import reduce
from pathlib import Path

import pytest

import refbelts

CASES = json.loads((Path(__file__).parents[1] / "support" / "call-values.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["call"])
def test_every_digit_equals_the_reference(case):
    result = reduce(getattr, case["call"].split("."), refbelts)(**case["arguments"])
    record = result.to_dict() if hasattr(result, "to_dict") else {"coverage": str(result)}
    assert {key: record[key] for key in case["expected"]} == case["expected"]
