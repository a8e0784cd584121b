"""One validation: choose the cases, get the answers, and judge them."""

import os
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from refbelts._base import progress
from refbelts._base.errors import InputError
from refbelts.golden import Case, Suite
from refbelts.golden._catalogue import spec_of
from refbelts.golden._inputs import Inputs
from refbelts.golden._tags import TAGS
from refbelts.validate._answers import Answer, failed, printable, quoted
from refbelts.validate._baseline import compare_with, read_baseline
from refbelts.validate._batch import batch_answers
from refbelts.validate._hints import find_matches
from refbelts.validate._hunt import hunt
from refbelts.validate._judge import is_explained, judge
from refbelts.validate._known import could_be_id, known_failures, listed_inputs
from refbelts.validate._launch import launch
from refbelts.validate._live import Trials, case_inside
from refbelts.validate._ranges import Ranges, read_ranges
from refbelts.validate._report import Report, Scope
from refbelts.validate._rerun import rerun, source
from refbelts.validate._results import Warn, read_results
from refbelts.validate._selection import nothing_left_error, select_cases, with_tags
from refbelts.validate._settings import Settings
from refbelts.validate._shrink import shrink
from refbelts.validate._signature import read_outputs
from refbelts.validate._space import Space
from refbelts.validate._suite_names import load_suite

#: The cases of a run with their answers, and how they came to be chosen.
_Answered = tuple[list[tuple[Case, Answer]], Scope]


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
    baseline = None
    if settings.baseline is not None:
        baseline = read_baseline(settings.baseline, suite, tolerance, warn)
    golden_ids, listed = {case.id for case in suite.cases}, listed_inputs(suite, known)
    # A live run may never draw an earlier run's cases again, so it tries them afterwards.
    retry = {key: inputs for key, inputs in listed.items() if key not in golden_ids}
    retry |= listed_inputs(suite, saved_failures or {})
    retry |= baseline.inputs if baseline else {}
    if settings.results is not None:
        pairs, scope = _run_results(settings, suite, ranges, warn)
    elif settings.hunt is not None:
        pairs, scope = _run_hunt(settings, suite, ranges, retry, known, warn)
    else:
        pairs, scope = _run_chosen(settings, suite, ranges, retry, warn)
    verdicts = []
    for done, (case, answer) in enumerate(pairs):
        progress.report("Judging", done, len(pairs))
        verdicts.append(judge(case, answer, tolerance))
    unknown = [key for key in known if key not in golden_ids and key not in listed]
    if settings.live or scope.own_inputs:
        # A live case may have any id, so only one of the wrong form is certainly a slip.
        unknown = [key for key in unknown if not could_be_id(suite.name, key)]
    return Report(
        suite=replace(suite, tags={**TAGS, **suite.tags}),
        program=printable(source(settings)[1]),
        tolerance=tolerance,
        arrays=bool(settings.arrays),
        seed=settings.drawn[1] if settings.drawn else None,
        scope=scope,
        verdicts=verdicts,
        ranges=ranges,
        seconds={case.id: a.seconds for case, a in pairs if a.values and a.seconds is not None},
        known={identifier: quoted(reason) for identifier, reason in known.items()},
        has_list=settings.known_failures is not None,
        unknown_ids=unknown,
        matches=find_matches(spec_of(suite.name), verdicts, tolerance),
        changes=compare_with(baseline, verdicts, tolerance) if baseline else None,
        rerun=partial(rerun, settings, ranges),
    )


def _judgeable(settings: Settings, suite: Suite) -> tuple[list[Case], Scope]:
    """The chosen cases that have a reference."""
    selection, tolerance, cases = select_cases(suite, settings), settings.tolerance, []
    for done, case in enumerate(selection.cases):
        progress.report("Computing references", done, len(selection.cases))
        if tolerance.has_reference(case):
            cases.append(case)
    if not cases:
        raise InputError("the chosen cases have no answer once rounded; give --inputs exact")
    return cases, Scope(outside=selection.outside, left_out=len(selection.cases) - len(cases))


def _run_results(settings: Settings, suite: Suite, ranges: Ranges, warn: Warn) -> _Answered:
    """Take the answers from a file."""
    assert settings.results is not None
    file, outputs = os.fspath(settings.results), read_outputs(suite, settings.returns)
    pairs, own_inputs = read_results(file, suite, outputs, ranges, settings.hints, warn)
    if own_inputs:
        held = replace(suite, tags=TAGS, cases=tuple(case for case, _ in pairs))
        cases, scope = _judgeable(settings, held)
        chosen = set(cases)
        return [pair for pair in pairs if pair[0] in chosen], replace(scope, own_inputs=True)
    cases, scope = _judgeable(settings, suite)
    # An export of an earlier release cannot hold the cases that were added since.
    edition = max((case.edition for case, _ in pairs), default=1)
    asked = [case for case in cases if case.edition <= edition or settings.cases] or cases
    answers, missing = dict(pairs), failed("missing", "the file lacks this case")
    scope = replace(scope, not_in_export=len(cases) - len(asked))
    return [(case, answers.get(case, missing)) for case in asked], scope


def _run_chosen(
    settings: Settings, suite: Suite, ranges: Ranges, retry: Mapping[str, Inputs], warn: Warn
) -> _Answered:
    """Run the golden cases, the random ones, or those of --at."""
    cases, scope = _judgeable(settings, suite)
    if settings.drawn and not settings.cases:
        space, drawn = Space(suite.name, ranges), {case.id for case in cases}
        extra = [case_inside(space, retry[key]) for key in retry if key not in drawn]
        tagged = with_tags(suite, settings, [case for case in extra if case])
        retried = list(filter(settings.tolerance.has_reference, tagged))
        cases, scope = cases + retried, replace(scope, retried=len(retried))
    with launch(settings, suite, ranges, warn) as program:
        program.expect(len(cases), cases, _probes(settings, suite, ranges))
        if settings.arrays:
            answers = batch_answers(program, cases, settings.tolerance)
        else:
            answers = program.answers
            for done, case in enumerate(cases):
                progress.report("Validating", done, len(cases))
                program.ask(case)
    return list(zip(cases, answers, strict=True)), scope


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
    space, tolerance, batch = Space(suite.name, ranges), settings.tolerance, {}
    with launch(settings, suite, ranges, warn) as program:
        program.expect(count, (), _probes(settings, suite, ranges))
        trials = Trials(
            space, program, tolerance, lambda case: bool(with_tags(suite, settings, [case]))
        )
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
        if settings.arrays:
            # A search needs each answer before its next case, so the batch comes last.
            passed = [verdict.case for verdict in trials.verdicts if verdict.status == "passed"]
            for case, answer in zip(passed, batch_answers(program, passed, tolerance), strict=True):
                if not is_explained(judge(case, answer, tolerance), tolerance):
                    batch[case] = answer
    if not hunted:
        raise nothing_left_error(settings)
    answers = dict(zip(trials.asked, program.answers, strict=False)) | batch
    scope = Scope(hunted=hunted, retried=len(trials.verdicts) - searched, skipped=trials.skipped)
    return [(verdict.case, answers[verdict.case]) for verdict in trials.verdicts], scope


def _probes(settings: Settings, suite: Suite, ranges: Ranges) -> list[Case]:
    """The golden cases that the program may be asked, chosen or not."""
    rounds = settings.tolerance.floats is not None
    return [case for case in suite.cases if ranges.admit(case) and (case.binary64 or not rounds)]
