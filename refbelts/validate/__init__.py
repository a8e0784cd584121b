"""Hold another implementation to the golden cases, from inside its own test suite.

docs/validation.md describes the protocol, the pass mark and the report.
"""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from refbelts._inputs.exact import Number
from refbelts.validate import _live, _ranges, _run, _settings, _summary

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
) -> dict[str, Any]:
    """Run `refbelts validate`. Raise AssertionError with its report, or return the JSON report.

    Give one of `function`, `command`, `library` and `results`. The other arguments mean what the
    flags do. `arguments`, `ranges` and `at` also take mappings, such as {"n": (0, 100)}.

    A function object is called in this process. One that may hang or crash is better named as
    "module:function" or "file.py:function": it then runs in its own, under the `timeout`.

    >>> from statistics import NormalDist
    >>> report = check("normal-ppf", lambda p: NormalDist().inv_cdf(p), rtol=1e-14)
    >>> report["counts"]["wrong"]
    0
    >>> check("normal-ppf", lambda p: round(NormalDist().inv_cdf(p), 4))  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    AssertionError: FAIL: ...
    """
    settings = _settings.Settings(**locals())
    __tracebackhide__ = True  # pytest then shows the caller's line, and not this one.
    report = _run.validate(settings, lambda message: warnings.warn(message, stacklevel=2))
    if not report.passed:
        raise AssertionError(f"{_summary.headline(report)}\n\n{_summary.text(report)}")
    return report.to_dict()
