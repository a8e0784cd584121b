"""Check another implementation against the golden cases, from inside its own test suite.

docs/validation.md describes the ways to call your code, the tolerance and the report.
"""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from refbelts._inputs.exact import Number
from refbelts.validate import _live, _output, _ranges, _run, _settings, _summary

__all__ = ["check"]


def check(
    suite: str,
    function: str | Callable[..., Any] | None = None,
    *,
    command: str | Sequence[str | os.PathLike[str]] | None = None,
    results: str | os.PathLike[str] | None = None,
    library: str | os.PathLike[str] | None = None,
    prototype: str | None = None,
    interpreter: str | os.PathLike[str] | None = None,
    arguments: str | Iterable[str] | Mapping[str, str] | None = None,
    returns: str | Iterable[str] | None = None,
    inputs: str = "binary64",
    rtol: Number = _settings.RTOL,
    atol: Number = 0,
    tags: str | Iterable[str] = (),
    skip_tags: str | Iterable[str] = (),
    cases: str | Iterable[str] = (),
    ranges: _ranges.Given = (),
    at: _live.Points = (),
    known_failures: str | os.PathLike[str] | Mapping[str, str] | None = None,
    random: int | None = None,
    hunt: int | None = None,
    seed: int | None = None,
    timeout: Number | None = None,
    output: str | os.PathLike[str] | Iterable[str | os.PathLike[str]] = (),
    save_failures: str | os.PathLike[str] | None = None,
    arrays: bool = False,
    conditioned: bool = False,
    baseline: str | os.PathLike[str] | None = None,
) -> dict[str, Any]:
    """Check your implementation against a golden suite, as ``refbelts validate`` does.

    Give exactly one of `function`, `command`, `results` and `library`.

    Parameters
    ----------
    suite : str
        The suite's name, such as ``"poisson-upper"``. `refbelts.golden.suites` lists them.
    function : callable or str, optional
        A function that takes the suite's inputs by keyword and returns its outputs. A callable
        runs in this process. A string such as ``"mylib:limit"`` or ``"mine.py:f(n, 1 - cl)"``
        runs in a process of its own, so it may hang or crash.
    command : str or sequence of str, optional
        A program that answers each line of JSON with one, and its arguments.
    results : path, optional
        A file of answers: a filled-in export, or a table of your own inputs and outputs.
    library : path, optional
        A shared library.
    prototype : str, optional
        The C prototype of the function in `library`, written in the suite's names.
    interpreter : path, optional
        The Python that runs `function`, if that is a string.
    arguments : str, sequence or mapping, optional
        The function's names for the inputs, as in ``{"bkg": "background"}``, or their order.
    returns : str or sequence of str, optional
        The outputs that the code gives, in its order, if they are not the suite's.
    inputs : {"binary64", "binary32", "exact"}, optional
        Whether the code rounds its inputs to doubles or to singles, or takes them exactly.
    rtol, atol : number, optional
        An output passes if ``abs(answer - reference) <= atol + rtol * abs(reference)``. For
        ``"binary32"`` the default `rtol` is 1e-5.
    tags, skip_tags : str or sequence of str, optional
        Run only the cases with any of `tags`, and with none of `skip_tags`.
    cases : str or sequence of str, optional
        Run only the cases with these ids.
    ranges : mapping, str or sequence of str, optional
        Run only the cases inside these, as in ``{"n": (0, 100), "cl": 0.9}``.
    at : mapping, str or a sequence of these, optional
        Run cases with your own inputs, as in ``{"n": 3, "background": 0.5, "cl": 0.9}``.
    known_failures : path or mapping, optional
        The ids of the cases that are expected to fail, each with a reason.
    random : int, optional
        Run this many random cases in place of the golden ones.
    hunt : int, optional
        Spend this many cases searching for the largest error, in place of the golden ones.
    seed : int, optional
        The seed for `random` or `hunt`. By default a new one is drawn.
    timeout : number, optional
        The seconds that each case may take, 10 by default. A callable has no time-out.
    output : path or sequence of paths, optional
        Also write the report as .txt, .json, .md or .xml (JUnit), or a plot as .png, .svg or .pdf.
    save_failures : path, optional
        Write a file for `known_failures` from this run, or refresh one that was written so.
    arrays : bool, optional
        Call `function` once, on NumPy arrays of all the cases.
    conditioned : bool, optional
        Also allow the change in the true output when each real input moves by `rtol`.
    baseline : path, optional
        An earlier JSON report. The run also fails if a case has got worse since.

    Returns
    -------
    dict
        The JSON report, with members such as ``"counts"``, ``"accuracy"`` and ``"cases"``. It
        prints as a short summary; ``dict(report)`` prints all of it.

    Raises
    ------
    AssertionError
        If the run fails. Its message is the text report. Any files have been written by then.
    RefbeltsError
        If the settings are wrong, or the code cannot be run at all.

    Examples
    --------
    >>> from statistics import NormalDist
    >>> from refbelts.validate import check
    >>> report = check("normal-ppf", lambda p: NormalDist().inv_cdf(p), rtol=1e-14)
    >>> report  # doctest: +ELLIPSIS
    <report on normal-ppf: PASS: ... cases within tolerance>
    >>> report["counts"]["wrong"]
    0
    >>> check("normal-ppf", lambda p: round(NormalDist().inv_cdf(p), 4))  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    AssertionError: FAIL: ...
    """
    settings = _settings.Settings(**locals())
    __tracebackhide__ = True  # pytest then shows the caller's line, and not this one.

    def warn(message: str) -> None:
        warnings.warn(message, stacklevel=2)

    files = _output.OutputFiles(settings, warn)
    report = _run.validate(settings, warn, files.saved_failures)
    files.write(report)
    if not report.passed:
        raise AssertionError(f"{_summary.headline(report)}\n\n{_summary.text(report)}")
    return _summary.ShortDict(report)
