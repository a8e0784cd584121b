"""One validation: choose the cases, get the answers, and judge them."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from refbelts._base import progress
from refbelts._base.errors import InputError
from refbelts.golden import Case, Suite
from refbelts.golden._catalogue import spec_of
from refbelts.golden._inputs import Inputs
from refbelts.golden._tags import TAGS
from refbelts.validate._answers import Answer, printable, quoted
from refbelts.validate._hints import find_matches
from refbelts.validate._hunt import hunt
from refbelts.validate._judge import judge
from refbelts.validate._known import could_be_id, known_failures, listed_inputs
from refbelts.validate._launch import launch
from refbelts.validate._live import Trials, case_inside
from refbelts.validate._ranges import Ranges, read_ranges
from refbelts.validate._report import Report
from refbelts.validate._rerun import rerun, source
from refbelts.validate._results import Warn, read_results
from refbelts.validate._selection import nothing_left_error, select_cases, with_tags
from refbelts.validate._settings import Settings
from refbelts.validate._shrink import shrink
from refbelts.validate._signature import read_outputs
from refbelts.validate._space import Space
from refbelts.validate._suite_names import load_suite


@dataclass(frozen=True)
class _Answered:
    """The cases of a run with their answers. `Report` explains the counts."""

    cases: Sequence[Case]
    answers: Sequence[Answer]
    hunted: int | None = None
    retried: int = 0
    outside: int = 0
    left_out: int = 0


def validate(
    settings: Settings, warn: Warn, saved_failures: Mapping[str, str] | None = None
) -> Report:
    """Run a validation. What keeps it from running is an error; all else is in the report.

    `saved_failures` are the entries of a list that the caller will refresh from the report.
    """
    settings.check()
    tolerance, suite = settings.tolerance, load_suite(settings.suite)
    ranges = read_ranges(settings.ranges, suite)
    known = known_failures(settings.known_failures, settings.hints.encoding, warn)
    golden_ids, listed = {case.id for case in suite.cases}, listed_inputs(suite, known)
    # A live run may never draw a listed case again, so it tries them afterwards.
    retry = {key: inputs for key, inputs in listed.items() if key not in golden_ids}
    retry |= listed_inputs(suite, saved_failures or {})
    if settings.live:
        suite = replace(suite, tags={**TAGS, **suite.tags})
    if settings.hunt is None:
        run = _run_chosen(settings, suite, ranges, retry, warn)
    else:
        run = _run_hunt(settings, suite, ranges, retry, known, warn)
    pairs = list(zip(run.cases, run.answers, strict=True))
    verdicts = [judge(case, answer, tolerance) for case, answer in pairs]
    unknown = [key for key in known if key not in golden_ids and key not in listed]
    if settings.live:
        # A live case may have any id, so only one of the wrong form is certainly a slip.
        unknown = [key for key in unknown if not could_be_id(suite.name, key)]
    return Report(
        suite=suite,
        program=printable(source(settings)[1]),
        tolerance=tolerance,
        seed=settings.drawn[1] if settings.drawn else None,
        hunted=run.hunted,
        retried=run.retried,
        verdicts=verdicts,
        left_out=run.left_out,
        ranges=ranges,
        outside=run.outside,
        seconds={case.id: a.seconds for case, a in pairs if a.values and a.seconds is not None},
        known={identifier: quoted(reason) for identifier, reason in known.items()},
        unknown_ids=unknown,
        matches=find_matches(spec_of(suite.name), verdicts, tolerance),
        rerun=partial(rerun, settings, ranges),
    )


def _run_chosen(
    settings: Settings, suite: Suite, ranges: Ranges, retry: Mapping[str, Inputs], warn: Warn
) -> _Answered:
    """Run the golden cases, the random ones, or those of --at."""
    selection, extra = select_cases(suite, settings), []
    if settings.drawn:
        space, drawn = Space(suite.name, ranges), {case.id for case in selection.cases}
        extra = [case_inside(space, retry[key]) for key in retry if key not in drawn]
    cases = [case for case in selection.cases if settings.tolerance.has_reference(case)]
    if not cases:
        raise InputError("the chosen cases have no answer in doubles; give --inputs exact")
    outside, left_out = selection.outside, len(selection.cases) - len(cases)
    retried = [
        case
        for case in extra
        if case
        and not settings.cases
        and _has_tags(settings, suite, case)
        and settings.tolerance.has_reference(case)
    ]
    cases += retried
    answers = _answers(settings, suite, ranges, cases, warn)
    return _Answered(cases, answers, retried=len(retried), outside=outside, left_out=left_out)


def _run_hunt(
    settings: Settings,
    suite: Suite,
    ranges: Ranges,
    retry: Mapping[str, Inputs],
    known: Mapping[str, str],
    warn: Warn,
) -> _Answered:
    assert settings.drawn is not None
    count, seed = settings.drawn
    space = Space(suite.name, ranges)
    with launch(settings, suite, ranges, warn) as program:
        program.expect(count, (), _probes(settings, suite, ranges))
        trials = Trials(space, program, settings.tolerance, partial(_has_tags, settings, suite))
        hunt(space, trials, count, seed)
        hunted = len(trials.verdicts)
        # The first shrinking ignores the known failures, so that a seed always gives the cases
        # that were saved from it. The second simplifies any failure that is new.
        shrink(space, trials, lambda verdict: verdict.failed)
        if known:
            shrink(space, trials, lambda verdict: verdict.failed and verdict.case.id not in known)
        searched = len(trials.verdicts)
        trials.allow(len(retry))
        for inputs in retry.values():
            trials.run(inputs)
    if not hunted:
        raise nothing_left_error(settings)
    cases = [verdict.case for verdict in trials.verdicts]
    return _Answered(cases, program.answers, hunted=hunted, retried=len(cases) - searched)


def _has_tags(settings: Settings, suite: Suite, case: Case) -> bool:
    return bool(with_tags(suite, settings, [case]))


def _answers(
    settings: Settings, suite: Suite, ranges: Ranges, cases: Sequence[Case], warn: Warn
) -> list[Answer]:
    if settings.results is not None:
        file, outputs = os.fspath(settings.results), read_outputs(suite, settings.returns)
        return read_results(file, suite, outputs, cases, settings.hints, warn)
    with launch(settings, suite, ranges, warn) as program:
        program.expect(len(cases), cases, _probes(settings, suite, ranges))
        for done, case in enumerate(cases):
            progress.report("Validating", done, len(cases))
            program.ask(case)
    return program.answers


def _probes(settings: Settings, suite: Suite, ranges: Ranges) -> list[Case]:
    """The golden cases that the program may be asked, chosen or not."""
    return [c for c in suite.cases if ranges.admit(c) and settings.tolerance.has_reference(c)]
