"""One validation: check the settings, choose the cases, get the answers, and judge them."""

import os
import secrets
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from refbelts import golden
from refbelts._base import progress
from refbelts._base.errors import InputError
from refbelts._files.reader import Hints
from refbelts._numerics.exact import Number, read_count, read_non_negative, read_positive, refuse
from refbelts.golden import Case, Suite
from refbelts.golden._catalogue import spec_of
from refbelts.golden._model import choose
from refbelts.golden._random import random_cases
from refbelts.golden._tags import TAGS
from refbelts.validate import _programs as programs
from refbelts.validate._answers import Answer, printable
from refbelts.validate._judge import MOST_DIGITS, Mark, context, judge
from refbelts.validate._known import read_known_failures
from refbelts.validate._lookalikes import find_lookalikes
from refbelts.validate._report import Report
from refbelts.validate._results import Warn, read_results

RTOL, TIMEOUT = "1e-9", 10
_MOST_RANDOM = 100_000
_LONGEST_TIMEOUT = 10**6


@dataclass(frozen=True)
class Settings:
    """What the caller asked for, as yet unchecked. The command line has a flag for each."""

    suite: str
    function: str | Callable[..., Any] | None = None
    command: str | Sequence[str | os.PathLike[str]] | None = None
    results: str | os.PathLike[str] | None = None
    inputs: str = "binary64"
    rtol: Number = RTOL
    atol: Number = 0
    tags: str | Iterable[str] = ()
    skip_tags: str | Iterable[str] = ()
    cases: str | Iterable[str] = ()
    known_failures: str | os.PathLike[str] | Mapping[str, str] | None = None
    random: Number | None = None
    seed: Number | None = None
    timeout: Number | None = None
    hints: Hints = field(default_factory=Hints)


def validate(settings: Settings, warn: Warn) -> Report:
    """Run a validation. What keeps it from running is an error; all else is in the report."""
    _check_sources(settings)
    mark = _read_mark(settings)
    timeout = TIMEOUT if settings.timeout is None else read_positive("timeout", settings.timeout)
    suite = golden.load(settings.suite)
    known = _known_failures(settings, warn)
    ids, seed = {case.id for case in suite.cases}, None
    if settings.random is not None:
        suite, seed = _fresh_suite(suite, settings)
        ids |= {case.id for case in suite.cases}
    chosen = _choose(suite, settings)
    cases = [case for case in chosen if case.binary64 is not None or not mark.doubles]
    if not chosen:
        raise InputError(f"the choice leaves no case; see 'refbelts golden list {suite.name}'")
    if not cases:
        raise InputError("the chosen cases have no answer in doubles; give --inputs exact")
    seconds = float(min(timeout, _LONGEST_TIMEOUT))
    answers = _answers(settings, suite, cases, mark.doubles, seconds, warn)
    verdicts = [judge(case, answer, mark) for case, answer in zip(cases, answers, strict=True)]
    return Report(
        suite=suite,
        program=printable(_source(settings)[1]),
        mark=mark,
        seed=seed,
        verdicts=verdicts,
        left_out=len(chosen) - len(cases),
        known=known,
        unknown_ids=[identifier for identifier in known if identifier not in ids],
        lookalikes=find_lookalikes(spec_of(suite.name), verdicts, mark),
        rerun=_rerun(settings, mark, seed, seconds),
    )


def _check_sources(settings: Settings) -> None:
    sources = (settings.function, settings.command, settings.results)
    if sum(source is not None for source in sources) != 1:
        raise InputError("give exactly one of a function (--python), --command and --results")
    if settings.random is not None and settings.results is not None:
        raise InputError("a file of results cannot answer random cases; give a program to run")
    if settings.seed is not None and settings.random is None:
        raise refuse("seed", settings.seed, "is only for random cases; give their number too")
    if settings.timeout is not None and callable(settings.function):
        remedy = 'name it as "module:function" to have it run in a process of its own'
        raise refuse("timeout", settings.timeout, f"cannot stop a function object; {remedy}")


def _read_mark(settings: Settings) -> Mark:
    if settings.inputs not in ("binary64", "exact"):
        raise refuse("inputs", settings.inputs, "is not known; give binary64 or exact")
    rtol, atol = _tolerance("rtol", settings.rtol), _tolerance("atol", settings.atol)
    if rtol and rtol.adjusted() < -MOST_DIGITS:
        remedy = f"give 1e-{MOST_DIGITS} or more"
        raise refuse("rtol", settings.rtol, f"is finer than the references' 50 digits; {remedy}")
    return Mark(rtol, atol, settings.inputs == "binary64")


def _tolerance(name: str, value: Number) -> Decimal:
    exact, wide = read_non_negative(name, value), context(2 * MOST_DIGITS)
    return wide.normalize(wide.divide(int(exact.numerator), int(exact.denominator)))


def _known_failures(settings: Settings, warn: Warn) -> dict[str, str]:
    given = {} if settings.known_failures is None else settings.known_failures
    if isinstance(given, str | os.PathLike):
        return read_known_failures(os.fspath(given), settings.hints.encoding, warn)
    if not isinstance(given, Mapping) or not all(
        isinstance(reason, str) and reason.strip() for reason in given.values()
    ):
        raise refuse("known_failures", given, "lacks a reason; give a file, or {id: reason}")
    return {printable(str(identifier)): printable(given[identifier]) for identifier in given}


def _fresh_suite(suite: Suite, settings: Settings) -> tuple[Suite, int]:
    count = read_count("random", settings.random)
    if not 1 <= count <= _MOST_RANDOM:
        raise refuse("random", count, f"is not allowed; give 1 to {_MOST_RANDOM} cases")
    seed = secrets.randbelow(10**9) if settings.seed is None else read_count("seed", settings.seed)
    cases = []
    for case in random_cases(suite.name, count, seed):
        cases.append(case)
        progress.report("Computing fresh cases", len(cases), count)
    tags = {tag: TAGS[tag] for case in cases for tag in case.tags}
    return replace(suite, cases=tuple(cases), tags={**suite.tags, **tags}), seed


def _choose(suite: Suite, settings: Settings) -> list[Case]:
    wanted = {settings.cases} if isinstance(settings.cases, str) else set(settings.cases)
    if strangers := wanted - {case.id for case in suite.cases}:
        remedy = "copy an id from a report, with the same --random and --seed if it had them"
        raise refuse("case", min(strangers), f"is not a case of {suite.name}; {remedy}")
    tagged = choose(suite, settings.tags, settings.skip_tags)
    return [case for case in tagged if not wanted or case.id in wanted]


def _answers(
    settings: Settings, suite: Suite, cases: list[Case], doubles: bool, timeout: float, warn: Warn
) -> list[Answer]:
    if settings.results is not None:
        return read_results(os.fspath(settings.results), suite, cases, settings.hints, warn)
    if settings.command is not None:
        words = programs.split_command(settings.command)
        return programs.Command(words, suite, timeout).answers(cases)
    if isinstance(settings.function, str):
        return programs.PythonFunction(settings.function, suite, timeout, doubles).answers(cases)
    assert settings.function is not None
    return programs.call_here(settings.function, suite, cases, doubles)


def _source(settings: Settings) -> tuple[str | None, str]:
    """The flag that names the program, if one can, and the program's name."""
    if settings.results is not None:
        return "--results", os.fspath(settings.results)
    if isinstance(settings.command, str):
        return "--command", settings.command
    if settings.command is not None:
        return "--command", shlex.join(programs.split_command(settings.command))
    if isinstance(settings.function, str):
        return "--python", settings.function
    return None, getattr(settings.function, "__qualname__", type(settings.function).__name__)


def _rerun(
    settings: Settings, mark: Mark, seed: int | None, timeout: float
) -> Callable[[str], str]:
    """What to type to run one case again, given its id."""
    changed = {
        "inputs": None if mark.doubles else "exact",
        "rtol": None if mark.rtol == Decimal(RTOL) else f"{mark.rtol:g}",
        "atol": f"{mark.atol:g}" if mark.atol else None,
        "random": None if seed is None else read_count("random", settings.random),
        "seed": seed,
        "timeout": None if timeout == TIMEOUT else f"{timeout:g}",
        **{name.replace("_", "-"): value for name, value in vars(settings.hints).items()},
    }
    changed = {name: value for name, value in changed.items() if value is not None}
    flag, program = _source(settings)
    if flag is None:
        keywords = "".join(f", {name}={value!r}" for name, value in changed.items())
        call = f"check({settings.suite!r}, {program.rpartition('<locals>.')[2]}{keywords}"
        return lambda identifier: printable(f"{call}, cases={identifier!r})")
    words = ["refbelts", "validate", "--suite", settings.suite, flag, program]
    for name, value in changed.items():
        words += [f"--{name}", str(value).replace("\t", "tab")]
    return lambda identifier: printable(shlex.join([*words, "--case", identifier]))
