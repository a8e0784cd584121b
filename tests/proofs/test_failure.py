"""What `refbelts prove` shows when the library disagrees with the paper."""

import pytest

from refbelts import coverage


@pytest.fixture(autouse=True)
def _wrong_bound(monkeypatch):
    monkeypatch.setattr(coverage, "gaussian_coverage_bound", lambda **_: "0.9")


@pytest.mark.parametrize(
    ("arguments", "sign"),
    [
        pytest.param((), ", 2 failed", marks=pytest.mark.slow),
        (("quoted-bound", "--json"), '"passed": false'),
        (("quoted-bound",), "FAILS          The bound"),
    ],
)
def test_a_failed_claim_gives_status_1(cli, arguments, sign):
    status, output, _ = cli("prove", *arguments)
    assert status == 1
    assert sign in output


def test_a_failed_claim_is_typeset_as_failed(cli, tmp_path):
    assert cli("prove", "quoted-bound", "-o", tmp_path / "a.tex")[0] == 1
    assert r"\step{FAILS}" in (tmp_path / "a.tex").read_text("utf-8")
