"""A sample of the golden cases is proved, and every suite can fail. CI certifies them all."""

import ast
from dataclasses import replace
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from functools import cache
from pathlib import Path

import pytest

from refbelts import _certify, golden
from refbelts._certify.claims import suite_group
from refbelts._certify.judge import judge
from refbelts._certify.suites import SUITES

INTERVALS = [suite for suite in golden.suites() if "lower" in golden.load(suite).outputs]
#: A case of these needs an interval for every likely count.
SUMS = ("mean-limit-", "coverage-onoff-")
SLOW = (*SUMS, "sensitivity-")
SUITES_BY_COST = [
    pytest.param(suite, marks=pytest.mark.slow) if suite.startswith(SLOW) else suite
    for suite in golden.suites()
]


@cache
def claims(suite):
    """Those that are quick to judge."""
    large = ["extreme-n", "b-past-745", "off-huge"] if "sensitivity" in suite else ["extreme-n"]
    loaded = replace(golden.load(suite), cases=golden.cases(suite, skip_tags=[*large, "covering"]))
    return [claim for claim in suite_group(loaded, suite).claims if claim.outputs]


def sample(suite, size):
    if suite.startswith(SUMS):
        return claims(suite)[:1]
    return claims(suite)[:: len(claims(suite)) // size | 1]


def refuted(claim, **changed):
    findings = judge(replace(claim, outputs={**claim.outputs, **changed}))
    return [(f.output, f.verdict) for f in findings] == [(name, "refuted") for name in changed]


@pytest.mark.parametrize("suite", SUITES_BY_COST)
def test_a_sample_of_each_golden_suite_is_proved(suite):
    assert [finding for claim in sample(suite, 10) for finding in judge(claim)] == []


@pytest.mark.parametrize("suite", SUITES_BY_COST)
def test_a_last_digit_that_is_off_by_one_is_refuted(suite):
    changed = set()
    for claim in sample(suite, 3):
        context = Context(claim.digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
        for name, text in claim.outputs.items():
            for step in (context.next_plus, context.next_minus) if Decimal(text) else ():
                assert refuted(claim, **{name: str(step(Decimal(text)))}), claim.label
                changed.add(name)
    assert changed


@pytest.mark.parametrize("suite", INTERVALS)
def test_a_zero_lower_end_made_positive_is_refuted_and_so_is_the_reverse(suite):
    def size(claim):
        return abs(Decimal(claim.outputs["lower"]))

    zeros = [claim for claim in claims(suite) if not size(claim)]
    # The least are those just past the switch, where the mistake is likeliest.
    others = sorted(filter(size, claims(suite)), key=size)
    assert zeros or suite.endswith(("central", "equal-tailed", "profile-likelihood"))
    assert others or suite.endswith(("upper", "asymptotic-cls"))
    for claim in zeros[:1] + zeros[-2:]:
        assert refuted(claim, lower="1E-300"), claim.label
    for claim in others[:3]:
        assert refuted(claim, lower="0"), claim.label


def test_the_answer_for_exact_inputs_does_not_pass_for_that_of_doubles():
    exact = claims("poisson-upper")[0]
    assert exact.inputs["cl"] == "0.9"
    assert [f.verdict for f in judge(replace(exact, as_doubles=True))] == ["refuted"]


def test_binary64_is_null_exactly_where_the_doubles_leave_the_domain():
    inside = replace(claims("poisson-upper")[0], as_doubles=True)
    outside = replace(inside, inputs={**inside.inputs, "cl": "0." + "9" * 30})
    assert judge(replace(outside, outputs=None)) == []
    assert [f.verdict for f in judge(replace(inside, outputs=None))] == ["refuted"]
    assert [f.verdict for f in judge(outside)] == ["refuted"]


def test_a_suite_is_called_enclosed_exactly_when_it_has_a_proof():
    assert set(golden.suites()) <= set(SUITES)
    for suite in golden.suites():
        assert {case.evidence for case in golden.cases(suite)} == {"enclosed"}


def test_the_certifier_imports_none_of_the_solvers_mathematics():
    allowed = {
        "_certify",
        "_base.errors",
        "_base.limits",
        "golden._families.FAMILIES",
        "_inputs.exact",
        "golden.Case",
        "golden.Suite",
        "golden._catalogue.SPECS",
        "golden._inputs.numbers",
    }
    imported = set()
    for path in Path(_certify.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                package = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                imported |= {package + alias.name for alias in node.names}
    ours = {name for name in imported if name.startswith(("refbelts", "mpmath"))}
    assert ours
    assert [n for n in ours if not n.startswith(tuple(f"refbelts.{a}" for a in allowed))] == []
