"""The hints name a code's mistake."""

from statistics import NormalDist

import pytest

from refbelts.validate import _summary as summary
from refbelts.validate._run import validate
from refbelts.validate._settings import Settings

PHI = NormalDist()


def hints(suite, function, **settings):
    report = validate(Settings(suite, function, random=6, seed=1, **settings), print)
    assert not report.passed
    assert summary.text(report).count("\nhint ") == len(report.lookalikes)
    return [(each["suite"], each["mistake"]) for each in report.to_dict()["matches"]]


def central(x, z):
    return x - z, x + z


@pytest.mark.parametrize(
    ("mistake", "code"),
    [
        ("level-one-sided", lambda x, cl: central(x, PHI.inv_cdf(cl))),
        ("level-two-sided", lambda x, cl: central(x, -PHI.inv_cdf((1 - cl) / 4))),
        ("level-is-tail", lambda x, cl: central(x, -PHI.inv_cdf(cl / 2))),
        ("clipped", lambda x, cl: [max(0, end) for end in central(x, -PHI.inv_cdf((1 - cl) / 2))]),
    ],
)
def test_a_misread_level_or_a_clipped_end_is_named(mistake, code):
    assert hints("gaussian-central", code, ranges="cl=:0.999") == [("gaussian-central", mistake)]
