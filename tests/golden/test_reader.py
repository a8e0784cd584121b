import json
import pickle

import pytest

from refbelts import InputError, golden

CASES = golden.cases("gaussian-central", tags="x-large", skip_tags="no-binary64")


@pytest.mark.parametrize("case", CASES, ids=str)
def test_cases_serve_as_pytest_parameters(case, request):
    assert request.node.name.endswith(f"[{case.id}]")
    middle = sum(map(float, case.binary64.values())) / 2
    assert middle == pytest.approx(case.binary64_inputs["x"], rel=1e-15)


def test_a_case_can_be_hashed_and_pickled():
    case = golden.cases("events-upper")[0]
    assert {pickle.loads(pickle.dumps(case))} == {case}
    assert case.binary64_inputs == {"ratios": [0.2, 5, 11, 0.7], "background": 0.5, "cl": 0.9}


def test_cases_have_any_of_the_tags_and_none_of_the_skipped():
    chosen = golden.cases("poisson-upper", tags=["n-zero", "b-zero"], skip_tags="everyday")
    assert chosen == tuple(
        case
        for case in golden.cases("poisson-upper")
        if "0" in (case.inputs["n"], case.inputs["background"]) and "everyday" not in case.tags
    )


def test_a_tag_of_another_suite_may_be_skipped_but_not_asked_for():
    assert golden.cases("c-nm", skip_tags="gaps") == golden.cases("c-nm")
    for choice in ({"tags": "gaps"}, {"skip_tags": "evryday"}):
        with pytest.raises(InputError, match="not a tag of c-nm; choose from everyday"):
            golden.cases("c-nm", **choice)


@pytest.mark.parametrize("name", ["poisson", "schema", "../golden/c-nm", None, []])
def test_an_unknown_suite_is_refused_with_the_list_of_suites(name):
    with pytest.raises(InputError, match="choose from poisson-shortest"):
        golden.load(name)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ('"format": 1', '"format": 2', "has format 2, .* upgrade refbelts"),
        ('"format": 1', '"format": 0', "no format 0"),
        ('"format": 1', '"format": true', "not a whole number"),
        ('"digits": 50', '"digits": 0', "not positive"),
        ('"outputs": ["x"]', '"outputs": []', "no outputs"),
        ('"outputs": ["x"]', '"outputs": [1]', "not a list of strings"),
        ("\n]}", "", "not JSON"),
        ('"cases": [', '"cases": [null, ', "case 1 has no 'id'"),
        ('"p": "0.001"', '"p": "0.002"', "id of case 1"),
        ('"p": "0.001"', '"p": 0.001', "not a string"),
        ('"p": "0.001"', '"p": "0.001", "q": "1"', "a name that the suite does not have"),
        ('"x": "-3.09', '"x": "-3,09', "'x' of 'expected' of case 1 is not a decimal"),
        ('"binary64": {', '"binary32": {', "case 1 has no 'binary64'"),
        ('["everyday"', '["daily"', "does not explain"),
        ('"evidence": "', '"evidence": "un', "neither enclosed"),
    ],
)
def test_a_fault_in_a_file_is_named(installed, old, new, complaint):
    path = installed / "normal-ppf.json"
    path.write_text(path.read_text().replace(old, new, 1))
    for call in (lambda: golden.read(path), lambda: golden.load("normal-ppf")):
        with pytest.raises(InputError, match=rf"normal-ppf\.json .*{complaint}"):
            call()


@pytest.mark.parametrize("content", [b"", b"[]", b"\xff\x00\x01", b"[" * 10**5], ids=len)
def test_a_file_that_is_no_golden_suite_is_refused(tmp_path, content):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(InputError, match="is damaged"):
        golden.read(tmp_path / "file")


def test_a_repeated_case_is_refused(installed):
    path = installed / "c-nm.json"
    file = json.loads(path.read_text())
    path.write_text(json.dumps({**file, "cases": file["cases"][:1] * 2}))
    with pytest.raises(InputError, match="case 2 repeats"):
        golden.read(path)


def test_one_changed_digit_fails_the_checksum(installed):
    path = installed / "normal-ppf.json"
    path.write_bytes(path.read_bytes().replace(b"-3.0902", b"-3.0903", 1))
    with pytest.raises(InputError, match="checksum"):
        golden.load("normal-ppf")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [('{"format": 2}', "upgrade"), ('{"format": 1}', "damaged"), ("", "JSON")],
)
def test_a_bad_manifest_is_named(installed, text, complaint):
    (installed / "manifest.json").write_text(text)
    with pytest.raises(InputError, match=rf"manifest\.json .*{complaint}"):
        golden.suites()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_copy_may_be_reformatted_and_gain_members(installed, encoding):
    original, path = golden.load("c-nm"), installed / "c-nm.json"
    file = json.loads(path.read_text())
    file["note"] = file["cases"][0]["note"] = "new"
    file["format"] = 1.0
    path.write_text(json.dumps(file, indent=1, sort_keys=True), encoding=encoding, newline="\r\n")
    assert golden.read(path) == original
