"""What the first release stored must open, whole, in every later one."""

import base64
import pickle

from refbelts import event_interval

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
