"""Call a vectorised function on all the cases at once, and find the cause if that call fails."""

from collections.abc import Sequence
from dataclasses import replace

from refbelts._base import progress
from refbelts.golden import Case
from refbelts.validate._answers import Answer, failed
from refbelts.validate._judge import judge
from refbelts.validate._programs import Program
from refbelts.validate._space import list_length
from refbelts.validate._tolerance import Tolerance

#: A message names at most this many cases.
_MAX_NAMED = 4


def batch_answers(program: Program, cases: Sequence[Case], tolerance: Tolerance) -> list[Answer]:
    """The answers from one call, or from one for each length if the inputs are lists."""
    batches: dict[int, list[Case]] = {}
    for case in cases:
        batches.setdefault(list_length(case.inputs), []).append(case)
    answers: dict[Case, Answer] = {}
    for batch in batches.values():
        answers |= _answer_batch(program, batch)
    for done, (case, answer) in enumerate(answers.items()):
        progress.report("Calling the failures alone", done, len(answers))
        if judge(case, answer, tolerance).failed and not answer.fails_alone:
            alone = judge(case, program.ask(case), tolerance)
            answers[case] = replace(answer, right_alone=alone.status == "passed")
    return [answers[case] for case in cases]


def _answer_batch(program: Program, cases: Sequence[Case]) -> dict[Case, Answer]:
    """If the call fails, the cases that fail alone are taken out, and it is made again."""
    reply = program.ask_batch(cases)
    if not isinstance(reply, Answer):
        return dict(zip(cases, reply, strict=True))
    answers, others, seconds = {}, [], 0.0
    for done, case in enumerate(cases):
        progress.report("Finding the cases that fail the call", done, len(cases))
        alone = program.ask(case)
        if alone.status in ("crashed", "timed-out", "unsupported"):
            answers[case] = replace(alone, fails_alone=True)
        else:
            others.append(case)
            seconds += alone.seconds or 0
    # A large batch may need more than the time-out, but hardly more than its cases need alone.
    reply = program.ask_batch(others, extra_seconds=2 * seconds) if others else []
    if isinstance(reply, Answer):
        reply = [_blame(program, others, reply)] * len(others)
    return answers | dict(zip(others, reply, strict=True))


def _blame(program: Program, cases: Sequence[Case], fault: Answer) -> Answer:
    """The answer for cases that fail the call together, though none does alone."""
    if fault.status == "timed-out":  # Each further trial would cost a time-out.
        return failed("timed-out", f"only in a batch: {fault.message}")
    needed, width = list(cases), len(cases)
    while width > 1:
        width = (width + 1) // 2
        for start in reversed(range(0, len(needed), width)):
            rest = needed[:start] + needed[start + width :]
            if len(rest) > 1 and isinstance(program.ask_batch(rest), Answer):
                needed = rest
    named = " and ".join(case.id for case in needed)
    if len(needed) > _MAX_NAMED:
        named = f"{len(needed)} cases"
    return failed("crashed", f"only in a batch, as of {named}: {fault.message or 'declined'}")
