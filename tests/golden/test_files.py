"""The files keep to docs/golden.md, judged here without the reader."""

import hashlib
import json
import re
from decimal import Decimal
from pathlib import Path

import jsonschema
import pytest

from refbelts._models import MODELS

ROOT = Path(__file__).parents[2]
GOLDEN = ROOT / "golden"
MANIFEST = json.loads((GOLDEN / "manifest.json").read_text())
FILES = {name: json.loads((GOLDEN / f"{name}.json").read_text()) for name in MANIFEST["suites"]}
CASES = [case for file in FILES.values() for case in file["cases"]]
SCHEMA = jsonschema.Draft202012Validator(json.loads((GOLDEN / "schema.json").read_text()))
each_suite = pytest.mark.parametrize("name", FILES)


def test_no_two_cases_have_the_same_id():
    assert len({case["id"] for case in CASES}) == len(CASES)


def test_every_distinct_method_has_a_suite():
    for name, model in MODELS.items():
        covered = {rule.ends for rule in model.offered if f"{name}-{rule.name}" in FILES}
        assert covered == {rule.ends for rule in model.offered}


def test_the_manifest_has_the_checksum_of_every_file():
    entries = [MANIFEST["schema"], *MANIFEST["suites"].values()]
    assert {entry["file"]: entry["sha256"] for entry in entries} == {
        path.name: hashlib.sha256(path.read_bytes()).hexdigest()
        for path in GOLDEN.glob("*.json")
        if path.name != "manifest.json"
    }


@pytest.mark.slow
@each_suite
def test_a_file_meets_the_schema_with_one_case_a_line(name):
    SCHEMA.validate(FILES[name])
    _, *lines, last = (GOLDEN / f"{name}.json").read_text(encoding="ascii").splitlines()
    assert [json.loads(line.rstrip(",")) for line in lines] == FILES[name]["cases"]
    assert (len(lines), last) == (MANIFEST["suites"][name]["cases"], "]}")


@pytest.mark.parametrize(
    "change",
    [{"expected": {"x": 1.5}}, {"expected": {"x": "inf"}}, {"evidence": "seen"}, {"tags": []}],
)
def test_the_schema_refuses_a_bad_case(change):
    file = FILES["normal-ppf"]
    assert not SCHEMA.is_valid({**file, "cases": [{**file["cases"][0], **change}]})


@each_suite
def test_ids_follow_the_documented_recipe(name):
    for case in FILES[name]["cases"]:
        line = name
        for key in FILES[name]["inputs"]:
            value = case["inputs"][key]
            line += f";{key}={' '.join(value) if isinstance(value, list) else value}"
        assert case["id"] == f"{name}-{hashlib.sha256(line.encode()).hexdigest()[:12]}"


@each_suite
def test_a_case_has_fifty_digits_explained_tags_and_the_certifiers_evidence(name):
    file = FILES[name]
    assert {tag for case in file["cases"] for tag in case["tags"]} == set(file["tags"])
    for case in file["cases"]:
        assert case["evidence"] == "enclosed"
        for answer in filter(None, (case["expected"], case["binary64"])):
            assert list(answer) == file["outputs"]
            assert all(v == "0" or len(Decimal(v).as_tuple().digits) == 50 for v in answer.values())


def test_binary64_is_null_just_where_a_probability_rounds_to_zero_or_one():
    for case in CASES:
        probability = case["inputs"].get("cl") or case["inputs"].get("p") or "0.5"
        outside = float(probability) in (0, 1)
        assert (case["binary64"] is None) == outside == ("no-binary64" in case["tags"])


def test_the_suites_have_cases_for_the_known_failure_modes():
    expected_tags = {
        "poisson-shortest": "everyday n-zero b-zero switch n-past-100 n-past-170 b-past-745 "
        "b-far-above-n extreme-n five-sigma",
        "gaussian-shortest": "x-very-negative x-past-underflow switch five-sigma",
        "poisson-feldman-cousins": "gaps rule-in-b",
        "binned-uncertain-cls-limits": "bin-error-small strong-signal weak-signal extreme-n "
        "one-bin many-bins bin-no-signal bin-no-background bin-no-count bin-no-error asimov-counts",
        "events-shortest": "many-decades sum-above-product-below sum-below-product-above",
    }
    for name, tags in expected_tags.items():
        assert set(tags.split()) <= set(FILES[name]["tags"])


@pytest.mark.parametrize("name", [name for name in FILES if "switch" in FILES[name]["tags"]])
def test_switch_cases_come_in_pairs_on_either_side_of_the_switch(name):
    zero = [
        case["expected"]["lower"] == "0"
        for case in FILES[name]["cases"]
        if "switch" in case["tags"]
    ]
    assert zero.count(True) == zero.count(False) > 0


def test_the_rule_in_b_is_tagged_just_where_the_two_suites_differ():
    pairs = (FILES[f"poisson-feldman-cousins{end}"]["cases"] for end in ("", "-raw"))
    for ruled, raw in zip(*pairs, strict=True):
        assert ruled["inputs"] == raw["inputs"]
        raised = Decimal(ruled["expected"]["upper"]) > Decimal(raw["expected"]["upper"])
        assert raised == ("rule-in-b" in ruled["tags"]) == ("rule-in-b" in raw["tags"])


def test_every_tag_that_the_docs_name_exists():
    page = (ROOT / "docs" / "golden.md").read_text(encoding="utf-8")
    named = set(re.findall(r"tag `([^`]+)`", page))
    assert named
    assert named <= {tag for case in CASES for tag in case["tags"]}
