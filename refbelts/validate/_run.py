"""One validation: choose the cases, get the answers, and judge them."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from refbelts import golden
from refbelts._base import progress
from refbelts._base.errors import InputError
from refbelts._inputs.exact import input_error
from refbelts.golden import Case, Suite
from refbelts.golden._catalogue import spec_of
from refbelts.golden._model import choose
from refbelts.golden._tags import TAGS
from refbelts.validate._answers import Answer, printable
from refbelts.validate._functions import InProcess, Worker
from refbelts.validate._hints import find_matches
from refbelts.validate._hunt import hunt
from refbelts.validate._judge import judge
from refbelts.validate._known import read_known_failures
from refbelts.validate._live import Trials, cases_at, random_cases
from refbelts.validate._programs import Command, Program, split_command
from refbelts.validate._prototype import read_prototype
from refbelts.validate._ranges import Ranges, read_ranges
from refbelts.validate._report import Report
from refbelts.validate._rerun import rerun, source
from refbelts.validate._results import Warn, read_results
from refbelts.validate._settings import Settings
from refbelts.validate._shrink import shrink
from refbelts.validate._signature import read_arguments, read_outputs
from refbelts.validate._space import Space


def validate(settings: Settings, warn: Warn) -> Report:
    """Run a validation. What keeps it from running is an error; all else is in the report."""
    settings.check()
    tolerance, stored = settings.tolerance, golden.load(settings.suite)
    ranges = read_ranges(settings.ranges, stored)
    known = _known_failures(settings, warn)
    suite, outside = _offered(settings, stored, ranges)
    hunted, left_out = None, 0
    if settings.hunt is not None:
        cases, answers, hunted = _hunt(settings, suite, ranges, known)
    else:
        chosen = _choose(suite, settings)
        inside = [case for case in chosen if ranges.admit(case)]
        cases = [case for case in inside if tolerance.has_reference(case)]
        outside, left_out = outside + len(chosen) - len(inside), len(inside) - len(cases)
        if not inside:
            raise InputError(_nothing_left(settings, ranges))
        if not cases:
            raise InputError("the chosen cases have no answer in doubles; give --inputs exact")
        answers = _answers(settings, stored, ranges, cases, warn)
    pairs = list(zip(cases, answers, strict=True))
    verdicts = [judge(case, answer, tolerance) for case, answer in pairs]
    ids = {case.id for case in (*stored.cases, *suite.cases, *cases)}
    return Report(
        suite=suite,
        program=printable(source(settings)[1]),
        tolerance=tolerance,
        seed=settings.drawn[1] if settings.drawn else None,
        hunted=hunted,
        verdicts=verdicts,
        left_out=left_out,
        ranges=ranges,
        outside=outside,
        seconds={case.id: a.seconds for case, a in pairs if a.values and a.seconds is not None},
        known=known,
        unknown_ids=[identifier for identifier in known if identifier not in ids],
        matches=find_matches(spec_of(suite.name), verdicts, tolerance),
        rerun=partial(rerun, settings, ranges),
    )


def _known_failures(settings: Settings, warn: Warn) -> dict[str, str]:
    given = {} if settings.known_failures is None else settings.known_failures
    if isinstance(given, str | os.PathLike):
        return read_known_failures(os.fspath(given), settings.hints.encoding, warn)
    if not isinstance(given, Mapping) or not all(
        isinstance(reason, str) and reason.strip() for reason in given.values()
    ):
        raise input_error("known_failures", given, "lacks a reason; give a file, or {id: reason}")
    return {printable(str(identifier)): printable(given[identifier]) for identifier in given}


def _offered(settings: Settings, stored: Suite, ranges: Ranges) -> tuple[Suite, int]:
    """The suite with the cases to choose from, and how many draws fell outside the ranges."""
    if not settings.at and not settings.drawn:
        return stored, 0
    cases, outside = cases_at(stored, settings.at) or list(stored.cases), 0
    if settings.drawn and settings.hunt is None:
        cases, outside = random_cases(Space(stored.name, ranges), *settings.drawn)
    return replace(stored, cases=tuple(cases), tags={**TAGS, **stored.tags}), outside


def _choose(suite: Suite, settings: Settings) -> list[Case]:
    wanted = {settings.cases} if isinstance(settings.cases, str) else set(settings.cases)
    if unknown := wanted - {case.id for case in suite.cases}:
        remedy = "copy an id from a report, with the same --random and --seed if it had them"
        raise input_error("case", min(unknown), f"is not a case of {suite.name}; {remedy}")
    tagged = choose(suite, settings.tags, settings.skip_tags)
    return [case for case in tagged if not wanted or case.id in wanted]


def _nothing_left(settings: Settings, ranges: Ranges) -> str:
    remedy = f"see 'refbelts golden list {settings.suite}'"
    if settings.drawn:
        remedy = "widen --range, and choose only by tags that follow from a case's numbers"
    elif ranges.bounds:
        remedy = "widen --range, or give --random N or --hunt N for fresh cases inside it"
    return f"the choice leaves no case; {remedy}"


def _answers(
    settings: Settings, suite: Suite, ranges: Ranges, cases: Sequence[Case], warn: Warn
) -> list[Answer]:
    if settings.results is not None:
        file, outputs = os.fspath(settings.results), read_outputs(suite, settings.returns)
        return read_results(file, suite, outputs, cases, settings.hints, warn)
    with _program(settings, suite, ranges) as program:
        program.expect(len(cases), cases, _probes(settings, suite, ranges))
        for done, case in enumerate(cases):
            progress.report("Validating", done, len(cases))
            program.ask(case)
    return program.answers


def _hunt(
    settings: Settings, suite: Suite, ranges: Ranges, known: Mapping[str, str]
) -> tuple[list[Case], list[Answer], int]:
    """The cases of a hunt, their answers, and how many came before the shrinking."""
    assert settings.drawn is not None
    count, seed = settings.drawn
    space = Space(suite.name, ranges)
    tags = [[t] if isinstance(t, str) else list(t) for t in (settings.tags, settings.skip_tags)]

    def chosen(case: Case) -> bool:
        return bool(choose(replace(suite, cases=(case,)), *tags))

    with _program(settings, suite, ranges) as program:
        program.expect(count, (), _probes(settings, suite, ranges))
        trials = Trials(space, program, settings.tolerance, chosen)
        hunt(space, trials, count, seed)
        hunted = len(trials.verdicts)
        shrink(space, trials, lambda verdict: verdict.failed and verdict.case.id not in known)
    if not hunted:
        raise InputError(_nothing_left(settings, ranges))
    return [verdict.case for verdict in trials.verdicts], program.answers, hunted


def _probes(settings: Settings, suite: Suite, ranges: Ranges) -> list[Case]:
    """The golden cases that the program may be asked, chosen or not."""
    return [c for c in suite.cases if ranges.admit(c) and settings.tolerance.has_reference(c)]


def _program(settings: Settings, suite: Suite, ranges: Ranges) -> Program:
    outputs, doubles = read_outputs(suite, settings.returns), settings.tolerance.doubles
    if settings.command is not None:
        return Command(split_command(settings.command), outputs, settings.seconds)
    if settings.library is not None:
        name = os.fspath(settings.library)
        plan = read_prototype(str(settings.prototype), suite.inputs, outputs, ranges.fixed)
        # The loader looks for a bare name everywhere but here.
        path = os.path.abspath(name) if os.path.exists(name) else name
        return Worker(name, {"source": path, "plan": plan}, outputs, settings.seconds, doubles)
    setup = {
        "arguments": read_arguments(suite, settings.arguments),
        "fixed": ranges.fixed,
        "outputs": outputs.names,
        "needed": outputs.needed,
    }
    function = settings.function
    if not isinstance(function, str):
        assert function is not None
        return InProcess(function, setup, outputs, doubles)
    file, _, name = function.rpartition(":")
    if not file or not name:
        remedy = "write module:function or file.py:function"
        raise input_error("the function", function, f"is not a function's name; {remedy}")
    setup |= {"source": file, "name": name}
    return Worker(function, setup, outputs, settings.seconds, doubles, settings.interpreter)
