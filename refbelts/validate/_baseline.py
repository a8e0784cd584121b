"""Compare a run with the JSON report of an earlier one, from any release."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import median_low
from typing import Any, get_args

from refbelts._base.errors import InputError
from refbelts._files.source import plain_file, read_text
from refbelts.golden import Suite
from refbelts.golden._inputs import Inputs, case_id, spell_all
from refbelts.validate._answers import Answer, Status, parse_json, printable, quoted
from refbelts.validate._arithmetic import MAX_DIGITS, decimal_context
from refbelts.validate._judge import Comparison, Verdict, digits_text, judge
from refbelts.validate._results import Warn
from refbelts.validate._tolerance import Tolerance

#: From best to worst. A wrong answer that is no number, such as NaN, is worse than a wrong number.
_RANKS = {
    "passed": 0,
    "unsupported": 1,
    "wrong": 2,
    "no number": 3,
    "missing": 4,
    "crashed": 4,
    "timed-out": 4,
}
#: An error of up to this many epsilons is rounding noise, so no digit beyond it counts.
_NOISE_EPSILONS = 4


@dataclass(frozen=True)
class Baseline:
    """The cases of an earlier report, by id."""

    file: str
    inputs: Mapping[str, Inputs]
    answers: Mapping[str, Answer]


@dataclass(frozen=True)
class Changes:
    """How a run differs from its baseline. Each change is in words, under its case's id."""

    file: str
    compared: int
    #: How many of the baseline's cases this run lacks.
    not_run: int
    better: Mapping[str, str]
    worse: Mapping[str, str]


def read_baseline(
    given: str | os.PathLike[str], suite: Suite, tolerance: Tolerance, warn: Warn
) -> Baseline:
    """Read a report, which must be for the same suite and the same --inputs."""
    file = os.fspath(given)
    with plain_file(file) as path:
        text = read_text(path, file, None, warn)
    try:
        report = parse_json(text)
        wanted = {"format": "1", "suite": suite.name, "inputs": tolerance.inputs_name}
        found = {member: report[member] for member in wanted}
        cases = {case["id"]: case for case in report["cases"]}
        answers = {key: _stored_answer(case) for key, case in cases.items()}
        inputs = {}
        if found == wanted:
            inputs = {key: spell_all(suite.inputs, case["inputs"]) for key, case in cases.items()}
        if any(case_id(suite.name, each) != key for key, each in inputs.items()):
            raise ValueError
        if inputs and any(set(each.values) - set(suite.outputs) for each in answers.values()):
            raise ValueError
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError):
        remedy = "give a file that 'refbelts validate -o REPORT.json' wrote"
        raise InputError(f"the baseline {file} is no whole JSON report; {remedy}") from None
    for member, value in wanted.items():
        if found[member] != value:
            raise InputError(
                f"the baseline {file} has the {member} {quoted(str(found[member]))}, and this run "
                f"has {value}; give the report of a run like this one"
            )
    return Baseline(printable(file), inputs, answers)


def _stored_answer(case: Mapping[str, Any]) -> Answer:
    if case["status"] not in get_args(Status):
        raise ValueError
    values = {}
    for name, text in case["answer"].items():
        reference = case["reference"][name]
        values[name] = text
        if text.endswith("...") and (case["digits"] or case["status"] == "passed"):
            # A report cuts a long answer short, exponent and all. Stand in one with as many digits.
            context = decimal_context(2 * MAX_DIGITS)
            error = context.power(10, Decimal(case["digits"] or MAX_DIGITS).copy_negate())
            values[name] = str(context.fma(Decimal(reference), error, Decimal(reference)))
    return Answer(values) if values else Answer(status=case["status"])


def compare_with(baseline: Baseline, verdicts: Sequence[Verdict], tolerance: Tolerance) -> Changes:
    """What got better and worse. The earlier answers are judged again, by this run's tolerance."""
    pairs = [
        (judge(now.case, baseline.answers[now.case.id], tolerance), now)
        for now in verdicts
        if now.case.id in baseline.answers
    ]
    if not pairs:
        raise InputError(
            f"the baseline {baseline.file} has none of this run's cases; choose the same cases"
        )
    if tolerance.floats:
        noise = -math.log10(_NOISE_EPSILONS * tolerance.floats.epsilon)
    else:  # The code's precision is unknown, but its typical case shows it.
        noise = median_low([old.digits for old, _ in pairs if old.digits] or [MAX_DIGITS])
    better: dict[str, str] = {}
    worse: dict[str, str] = {}
    for before, now in pairs:
        old, new = _outcome(before), _outcome(now)
        if _RANKS[old] != _RANKS[new]:
            changed = better if _RANKS[new] < _RANKS[old] else worse
            changed[now.case.id] = f"from {old} to {new}"
        elif name := _less_accurate_output(now, before, noise, tolerance):
            worse[now.case.id] = _digits_change(name, before, now)
        elif name := _less_accurate_output(before, now, noise, tolerance):
            better[now.case.id] = _digits_change(name, before, now)
    not_run = len(baseline.answers.keys() - {now.case.id for now in verdicts})
    return Changes(baseline.file, len(pairs), not_run, better, worse)


def _outcome(verdict: Verdict) -> str:
    return "no number" if verdict.status == "wrong" and verdict.digits is None else verdict.status


def _less_accurate_output(
    verdict: Verdict, other: Verdict, noise: float, tolerance: Tolerance
) -> str | None:
    """An output that has over a digit less than in `other`, beyond rounding noise."""
    for name, each in verdict.outputs.items():
        if name not in other.outputs or each.error is None:
            continue
        if min(_digits(other.outputs[name]), noise) - _digits(each) <= 1:
            continue
        # Where an output is ill conditioned, the more accurate answer was only lucky.
        if not (
            tolerance.floats and tolerance.conditioning_explains(verdict.case, name, each.error)
        ):
            return name
    return None


def _digits(output: Comparison) -> float:
    """A true zero, an underflow or an overflow that passed counts as exact."""
    if output.digits is None:
        return MAX_DIGITS if output.passed else 0
    return output.digits


def _digits_change(name: str, before: Verdict, now: Verdict) -> str:
    old, new = (digits_text(_digits(each.outputs[name])) for each in (before, now))
    return f"{name} went from {old} to {new} digits"
