"""Hold another implementation to the golden cases, from inside its own test suite.

docs/validation.md describes the protocol, the pass mark and the report.
"""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from refbelts._numerics.exact import Number
from refbelts.validate import _run, _summary

__all__ = ["check"]


def check(
    suite: str,
    function: str | Callable[..., Any] | None = None,
    *,
    command: str | Sequence[str | os.PathLike[str]] | None = None,
    results: str | os.PathLike[str] | None = None,
    inputs: str = "binary64",
    rtol: Number = _run.RTOL,
    atol: Number = 0,
    tags: str | Iterable[str] = (),
    skip_tags: str | Iterable[str] = (),
    cases: str | Iterable[str] = (),
    known_failures: str | os.PathLike[str] | Mapping[str, str] | None = None,
    random: int | None = None,
    seed: int | None = None,
    timeout: Number | None = None,
) -> dict[str, Any]:
    """Run `refbelts validate`. Raise AssertionError with its report, or return the JSON report.

    Give one of `function`, `command` and `results`. The other arguments mean what the flags do.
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
    settings = _run.Settings(**locals())
    __tracebackhide__ = True  # pytest then shows the caller's line, and not this one.
    report = _run.validate(settings, lambda message: warnings.warn(message, stacklevel=2))
    if not report.passed:
        raise AssertionError(f"{_summary.headline(report)}\n\n{_summary.text(report)}")
    return report.to_dict()
