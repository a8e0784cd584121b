"""Standard output that is closed, full, or in an encoding without Greek letters."""

import codecs
import io
import os
import select
import subprocess
import sys

import pytest

from refbelts._cli.streams import prepare_streams

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's special files")


def refbelts(*arguments, stdout=subprocess.PIPE, **environment):
    command = [sys.executable, "-m", "refbelts", *arguments]
    return subprocess.run(
        command, stdout=stdout, stderr=subprocess.PIPE, env={**os.environ, **environment}
    )


@pytest.mark.parametrize(
    ("encoding", "text", "expected"),
    [
        ("cp1252", "d = Φ⁻¹[1 − εΦ(x)] ≥ x₀", "d = Phi^-1[1 - epsilon Phi(x)] >= x_0"),
        ("cp1252", "Σ r/(b + θr) ± ½, xΦ, x′_ℓ", "sum r/(b + theta r) ± ½, x Phi, x'_l"),
        ("ascii", "λ² ± ½·√n", "lambda^2 +- (1/2)*sqrt n"),
        ("cp1252", "é 中", "é \\u4e2d"),
        ("utf-8", "Φ⁻¹(θ)", "Φ⁻¹(θ)"),
    ],
)
def test_a_symbol_that_the_encoding_lacks_is_spelled_out(monkeypatch, encoding, text, expected):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    prepare_streams()
    stream.write(text)
    assert codecs.decode(stream.buffer.getvalue(), encoding) == expected


@pytest.mark.slow
def test_no_proof_has_an_escape_under_code_page_1252():
    result = refbelts("prove", "--all-steps", PYTHONIOENCODING="cp1252")
    assert (result.returncode, result.stderr) == (0, b"")
    assert b"at least (1 - epsilon)/(1 + epsilon)" in result.stdout
    assert b"\\" not in result.stdout


def test_a_closed_pipe_ends_the_command_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        result = refbelts("poisson", "3", stdout=pipe)
    assert (result.returncode, result.stderr) == (1, b"")


@linux_only
def test_so_does_the_error_that_windows_gives_for_a_closed_pipe():
    # Writing to an epoll descriptor raises EINVAL too.
    with select.epoll() as refusing:
        result = refbelts("poisson", "3", stdout=refusing.fileno())
    assert (result.returncode, result.stderr) == (1, b"")


@linux_only
def test_a_full_disk_is_one_line_that_names_standard_output():
    with open("/dev/full", "wb") as full:
        result = refbelts("poisson", "3", stdout=full)
    assert result.returncode == 2
    assert result.stderr == b"refbelts: error: standard output: No space left on device\n"


@linux_only
@pytest.mark.parametrize(
    ("command", "name"), [("prove 6", "proofs.tex"), ("plot posterior gaussian 1", "figure.svg")]
)
def test_a_failed_write_names_its_file(cli, tmp_path, command, name):
    (tmp_path / name).symlink_to("/dev/full")
    status, _, errors = cli(*command.split(), "-o", tmp_path / name)
    assert (status, errors) == (2, f"refbelts: error: {tmp_path / name}: No space left on device\n")
