"""The report for a person: the same findings as plain text or as Markdown."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping
from decimal import ROUND_DOWN, Decimal
from typing import Any

from refbelts.golden import Case
from refbelts.validate._answers import quoted
from refbelts.validate._arithmetic import MAX_RATIO, decimal_context
from refbelts.validate._judge import Verdict, digits_text, errs_inward
from refbelts.validate._live import SKIP_REASONS
from refbelts.validate._mistakes import MISTAKES
from refbelts.validate._report import Report

_MAX_MESSAGES = 5
_MAX_TAGS = 8
_MAX_ENTRIES = 8


class ShortDict(dict[str, Any]):
    """The JSON report, printing as one line where the whole would fill a notebook."""

    def __init__(self, report: Report) -> None:
        super().__init__(report.to_dict())
        self._line = f"<report on {report.suite.name}: {headline(report)}>"

    def __repr__(self) -> str:
        return self._line

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy or a pickle is a plain dict, which opens without refbelts."""
        return dict, (dict(self),)


def headline(report: Report) -> str:
    """The outcome and its grounds, in one line."""
    new = len(report.failures)
    known = sum(verdict.failed for verdict in report.verdicts) - new
    parts = []
    if not report.judged:
        parts.append("nothing was judged")
    if new:
        parts.append(f"{new} of {counted(len(report.verdicts), 'case')} failed")
    if report.passed:
        parts.append(f"{counted(report.counts['passed'], 'case')} within tolerance")
    if known:
        parts.append(counted(known, "known failure"))
    if report.unexpected_passes:
        parts.append(f"{len(report.unexpected_passes)} passed unexpectedly")
    if report.regressions:
        parts.append(f"{len(report.regressions)} worse than the baseline")
    if report.scope.not_in_export:
        parts.append(f"{counted(report.scope.not_in_export, 'newer case')} not in the file")
    if report.unknown_ids:
        parts.append(counted(len(report.unknown_ids), "unknown id"))
    return f"{'PASS' if report.passed else 'FAIL'}: {', '.join(parts)}"


def text(report: Report) -> str:
    """The report for a terminal."""
    lines = [
        f"{label:<9} {value}" for label, value in [("program", report.program), *_facts(report)]
    ]
    failing = [(tag, k, n) for tag, (k, n) in report.by_tag().items() if k]
    if failing and len(report.verdicts) > 1:
        width = max(len(tag) for tag, _, _ in failing[:_MAX_TAGS])
        lines += ["", "Failures by tag"]
        for tag, k, n in failing[:_MAX_TAGS]:
            meaning = textwrap.shorten(report.suite.tags[tag], 84 - width, placeholder="...")
            lines.append(f"  {tag:<{width}} {k:>4} of {n:<4} {meaning}")
        if rest := ", ".join(f"{tag}\0{k}/{n}" for tag, k, n in failing[_MAX_TAGS:]):
            wrapped = textwrap.wrap(f"and {rest}", 96, break_on_hyphens=False)
            lines += ["  " + line.replace("\0", " ") for line in wrapped]
    for title, entries in _sections(report):
        lines += ["", title, *(f"  {entry}" for entry in entries)]
    return "\n".join([*lines, "", headline(report)]) + "\n"


def markdown(report: Report) -> str:
    """The report for a pull request. Text from outside stands only in code, and in no table."""
    lines = [f"# Validation of {_code(report.program)}", "", f"**{headline(report)}**", ""]
    lines += [f"- **{label}:** {value}" for label, value in _facts(report)]
    if report.failures:
        lines += [
            "",
            "## Failures by tag",
            "",
            "| Tag | Failed | Cases | Meaning |",
            "|---|---|---|---|",
        ]
        for tag, (k, n) in report.by_tag().items():
            meaning = report.suite.tags[tag].replace("|", "\\|")
            if k:
                lines.append(f"| {tag} | {k} | {n} | {meaning} |")
    for title, entries in _sections(report):
        lines += ["", f"## {title}", "", *(f"    {entry}" for entry in entries)]
    if report.failures:
        lines += ["", "## Every failure", ""]
        for verdict in report.failures:
            where = f"`{verdict.case.id}` ({inputs_text(verdict.case)})"
            lines.append(f"- {where} {verdict.status}: {_code(verdict.message)}")
    return "\n".join(lines) + "\n"


def inputs_text(case: Case, *, whole: bool = False) -> str:
    """A case's inputs in one line. A long list is cut short, unless it is wanted `whole`."""

    def spelled(value: str | tuple[str, ...]) -> str:
        if isinstance(value, str):
            return value
        if len(value) > _MAX_ENTRIES and not whole:
            return f"[{', '.join(value[:_MAX_ENTRIES])}, ... {len(value)} in all]"
        return f"[{', '.join(value)}]"

    return ", ".join(f"{name} = {spelled(value)}" for name, value in case.inputs.items())


def time_text(seconds: float) -> str:
    """A time to two digits, in a unit that suits it.

    >>> time_text(0.0001234), time_text(2.5)
    ('120 us', '2.5 s')
    """
    size, unit = next((u for u in ((1, "s"), (1e-3, "ms")) if seconds >= u[0]), (1e-6, "us"))
    return f"{float(f'{seconds / size:.2g}'):g} {unit}"


def details(report: Report, verdict: Verdict) -> list[str]:
    """All that is needed to work on one failure."""
    near = f"its error is {verdict.error_ratio or 0:.2g} of that allowed"
    said = verdict.message or ("no reason given" if verdict.status == "unsupported" else near)
    lines = [inputs_text(verdict.case), f"{verdict.status}: {said}"]
    if verdict.right_alone:
        lines.append("it is right when it is called alone, and fails in the batch")
    largest = max(verdict.outputs.values(), key=lambda each: each.error_ratio or 0, default=None)
    largest = None if verdict.failed else largest
    for name, reference in report.tolerance.reference(verdict.case).items():
        each = verdict.outputs.get(name)
        if not verdict.outputs or (each and not each.passed) or (each and each is largest):
            got = f"is {quoted(each.got, 60) or 'empty'} and " if each else ""
            shown = _cut(reference, max(17, int(each.digits or 0) + 5 if each else 0))
            lines.append(f"{name} {got}should be {shown}")
    for name, each_output in report.conditioning(verdict).items():
        lines.append(_conditioning_text(name, **each_output))
    return [*lines, report.rerun(verdict)]


def _conditioning_text(name: str, condition_number: float, explains_error: bool) -> str:
    number = "infinite" if condition_number >= MAX_RATIO else f"{condition_number:.3g}"
    if explains_error:
        verdict = "rounding in a good code can explain the error; see --conditioned"
    else:
        verdict = "that does not explain the error"
    return f"the condition number of {name} is {number}: {verdict}"


def _facts(report: Report) -> Iterator[tuple[str, str]]:
    tolerance, counts, scope = report.tolerance, report.counts, report.scope
    left_out = f" ({scope.left_out} more need --inputs exact)" if scope.left_out else ""
    yield "suite", f"{report.suite.name}, {_origin(report)}{left_out}"
    if scope.not_in_export:
        newer = counted(scope.not_in_export, "case")
        yield "not run", f"{newer} added since this file's export; export again to answer them"
    if ranges := ", ".join(f"{name}={ends}" for name, ends in report.ranges.texts().items()):
        if report.scope.hunted is None:
            outside = counted(scope.outside, "case" if report.seed is None else "draw")
            ranges += f"; {outside} outside left out"
        yield "range", ranges
    if report.scope.hunted is not None:
        skips = [
            f"{scope.skipped[k]} {why}" for k, why in SKIP_REASONS.items() if k in scope.skipped
        ]
        yield "skipped", "; ".join(skips) or "none"
    inputs = f"inputs rounded to {tolerance.floats.plural}" if tolerance.floats else "exact inputs"
    yield "tolerance", f"rtol {tolerance.rtol:g}, atol {tolerance.atol:g}, for {inputs}"
    listed = [status for status in counts if counts[status] or status != "missing"]
    yield "cases", ", ".join(f"{counts[status]} {status.replace('-', ' ')}" for status in listed)
    if accuracy := report.accuracy():
        digits = (f"{k} {digits_text(v)}" for k, v in accuracy["digits"].items())
        ulps = (
            f"{k} {'over 1e16' if v > 1e16 else f'{v:.3g}'}" for k, v in accuracy["ulps"].items()
        )
        yield "digits", f"{', '.join(digits)}, over {counted(accuracy['cases'], 'answer')}"
        yield "ULPs", ", ".join(ulps)
    if timing := report.timing():
        yield (
            "time",
            f"median {time_text(timing['median'])} a case, worst {time_text(timing['worst'])}",
        )
    yield from _diagnoses(report)


def _diagnoses(report: Report) -> Iterator[tuple[str, str]]:
    """What the failures have in common, and how the run compares with earlier ones."""
    ends = [
        errs_inward(name, each)
        for verdict in report.verdicts
        for name, each in verdict.outputs.items()
        if name in ("lower", "upper") and not each.passed and each.side
    ]
    if ends:
        inward = f"{sum(ends)} inward, which loses coverage" if any(ends) else "0 inward"
        yield "ends", f"{len(ends)} wrong: {inward}; {len(ends) - sum(ends)} outward"
    if report.tolerance.conditioned:
        yield "condition", f"{counted(report.excused, 'case')} passed only with --conditioned"
    if wrong := sum(verdict.digits is not None for verdict in report.failures):
        explained = f"{len(report.explained)} of {counted(wrong, 'wrong answer')}"
        yield "condition", f"ill conditioning explains {explained}"
    if right_alone := sum(verdict.right_alone for verdict in report.verdicts):
        yield "batch", f"{counted(right_alone, 'case')} failed in the batch, and passed alone"
    if changes := report.changes:
        tally = f"{len(changes.better)} better and {len(changes.worse)} worse"
        not_run = f"; {changes.not_run} of its cases were not run" if changes.not_run else ""
        yield "baseline", f"{tally}, of {counted(changes.compared, 'case')} in both{not_run}"
    for each in report.matches:
        verb = "are" if each.within_tolerance else "are close to"
        claim = f"these {verb} `{each.method or each.suite}` values; try --suite {each.suite}"
        if each.mistake:
            claim = f"these {verb} the values {MISTAKES[each.mistake].words}"
        yield "hint", f"{len(each.cases)} of the wrong answers: {claim}"


def _origin(report: Report) -> str:
    count = len(report.verdicts) - report.scope.retried
    if report.seed is None:
        return counted(count, "case") + (" from the file" if report.scope.own_inputs else "")
    if report.scope.hunted is None:
        origin = f"{counted(count, 'random case')} from seed {report.seed}"
    else:
        origin = f"{counted(report.scope.hunted, 'hunted case')} from seed {report.seed}"
        if count > report.scope.hunted:
            origin += f", and {count - report.scope.hunted} to shrink"
    if report.scope.retried:
        earlier = "earlier runs" if report.changes else "the list of failures"
        origin += f", and {report.scope.retried} from {earlier}"
    return origin


def _sections(report: Report) -> Iterator[tuple[str, list[str]]]:
    failures = report.failures
    causes = Counter((v.status, v.message) for v in failures if v.digits is None)
    if causes and len(failures) > 1:
        entries = [f"{n:>4} {status}: {why}" for (status, why), n in causes.most_common()]
        yield "Failures without a number", _first(entries)
    reasons = Counter(v.message for v in report.verdicts if v.status == "unsupported" and v.message)
    if reasons:
        yield "Unsupported", _first([f"{n:>4} {why}" for why, n in reasons.most_common()])
    if failures:
        yield "Simplest failure", details(report, failures[0])
    explained = {verdict.case for verdict in report.explained}
    unexplained = [verdict for verdict in failures if verdict.case not in explained]
    if unexplained and unexplained[0] is not failures[0]:
        yield "Simplest failure that conditioning does not explain", details(report, unexplained[0])
    worst = report.worst
    if (
        worst
        and worst not in failures[:1] + unexplained[:1]
        and (worst.failed or report.scope.hunted)
    ):
        yield "Least accurate answer", details(report, worst)
    for title, ids in (
        ("Listed as known failures, but passed", report.unexpected_passes),
        ("Listed as known failures, but not cases of this suite", report.unknown_ids),
    ):
        if ids:
            yield title, [f"id {identifier}: {report.known[identifier]}" for identifier in ids]
    if added := report.added_since_list:
        title = f"{counted(len(added), 'failure')} in cases added since the list of known failures"
        yield title, _listed(report, {v.case.id: v.status for v in failures if v.case.id in added})
    if report.changes and report.changes.better:
        yield "Better than the baseline", _listed(report, report.changes.better)
    if report.regressions:
        yield "Worse than the baseline", _listed(report, report.regressions)


def _listed(report: Report, remarks: Mapping[str, str]) -> list[str]:
    """A line for each of the first few of these cases."""
    cases = {verdict.case.id: verdict.case for verdict in report.verdicts}
    lines = [f"{key} ({inputs_text(cases[key])}): {remark}" for key, remark in remarks.items()]
    more = len(lines) - _MAX_ENTRIES
    return [*lines[:_MAX_ENTRIES], f"and {more} more, which --json lists"] if more > 0 else lines


def _first(entries: list[str]) -> list[str]:
    more = len(entries) - _MAX_MESSAGES
    if more > 0:
        return [*entries[:_MAX_MESSAGES], f"     and {counted(more, 'other message')}"]
    return entries


def counted(count: int, noun: str) -> str:
    """A count with its noun, in the plural where that is due."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def _cut(reference: str, digits: int) -> str:
    """The first digits of a reference, with dots where more follow."""
    whole = Decimal(reference)
    short = decimal_context(digits, ROUND_DOWN).plus(whole)
    mantissa, letter, power = f"{short:g}".partition("e")
    dots = "" if short == whole else "..."
    return f"{mantissa}{dots}{letter}{power}"


def _code(text: str) -> str:
    """A Markdown code span that no backtick inside it can end."""
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {text} {fence}" if "`" in text or not text.strip() else f"`{text}`"
