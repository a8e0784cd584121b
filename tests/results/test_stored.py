"""What the first release stored must open, whole, in every later one."""

import base64
import pickle
import pickletools
import subprocess
import sys
from pathlib import Path

import pytest

from refbelts import event_interval
from tests.support import stored

RELEASED = Path(__file__).with_name("release-1.pickle")

RECORD = {
    "format": 1,
    "model": "events",
    "method": "shortest",
    "cl": "0.9",
    "digits": 6,
    "inputs": {"ratios": ["5", "1/3"], "background": "1"},
    "lower": "0",
    "upper": "4.42364",
}


def test_a_result_of_format_1_keeps_its_keys_and_can_be_computed_again():
    settings = {key: RECORD[key] for key in ("cl", "method", "digits")}
    assert RECORD.items() <= event_interval(**RECORD["inputs"], **settings).to_dict().items()


def test_a_pickle_of_the_first_release_opens():
    stored = (
        "gASVGgEAAAAAAACMEHJlZmJlbHRzLl9yZXN1bHSUjAhJbnRlcnZhbJSTlCmBlH2UKIwFbW9kZWyUjAZldmVudH"
        "OUjAZtZXRob2SUjAhzaG9ydGVzdJSMAmNslIwDMC45lIwGZGlnaXRzlEsGjAdfaW5wdXRzlIwGcmF0aW9zlIwL"
        "Z21weTIuZ21weTKUjAtmcm9tX2JpbmFyeZSTlEMIAwEBAAAABQGUhZRSlGgQQwgDAQEAAAABA5SFlFKUhpSGlI"
        "wKYmFja2dyb3VuZJSMATGUhpSGlIwFX2VuZHOUjBtyZWZiZWx0cy5fbnVtZXJpY3Mucm91bmRpbmeUjAdSb3Vu"
        "ZGVklJOUSwBLAIaUgZRoIEr8vwYASvv///+GlIGUhpR1Yi4="
    )
    assert RECORD.items() <= pickle.loads(base64.b64decode(stored)).to_dict().items()


@pytest.fixture(scope="module")
def fresh():
    return stored.objects()


def facts(value):
    if hasattr(value, "cdf"):
        return repr(value), value.cdf(2), value.isf("0.1")
    if hasattr(value, "to_dict"):
        return repr(value), value.to_dict(), value
    return repr(value) if isinstance(value, Exception) else value


def test_every_kind_of_pickle_of_the_first_release_opens_whole(fresh):
    assert list(map(facts, pickle.loads(RELEASED.read_bytes()))) == list(map(facts, fresh))


def test_they_open_before_anything_is_imported():
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer)[1])"
    run = subprocess.run(
        [sys.executable, "-c", code], input=RELEASED.read_bytes(), capture_output=True
    )
    assert run.stdout.strip() == b"[0, 4.42364]"


def test_a_new_pickle_names_only_public_homes(fresh):
    data = [value for value in fresh if not callable(value)]
    content = pickle.dumps(data, protocol=3)
    names = {name for code, name, _ in pickletools.genops(content) if code.name == "GLOBAL"}
    assert "refbelts Interval" in names
    assert [name for name in names if "._" in name or " _" in name] == []
    assert list(map(facts, pickle.loads(content))) == list(map(facts, data))
