"""The results of a validation, from which the text, JSON, JUnit and plot are made."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from statistics import median_high, median_low
from typing import Any, get_args

from refbelts._base import progress
from refbelts._base.version import __version__
from refbelts.golden import Suite
from refbelts.validate._answers import Status, quoted
from refbelts.validate._baseline import Changes
from refbelts.validate._hints import Match
from refbelts.validate._judge import Verdict, explained_outputs, is_explained
from refbelts.validate._live import SKIP_REASONS
from refbelts.validate._ranges import Ranges
from refbelts.validate._simplicity import complexity
from refbelts.validate._tolerance import Tolerance

#: The layout of the JSON report.
FORMAT = 1


@dataclass(frozen=True)
class Scope:
    """Where a run's cases came from, and how many others were not judged."""

    #: How many of the cases a hunt searched with. Those that shrank its failures come next.
    hunted: int | None = None
    #: How many cases, at the end, come from an earlier run and were not drawn in this one.
    retried: int = 0
    #: Whether the cases are the inputs in a file of results.
    own_inputs: bool = False
    #: How many golden cases, or random draws, were outside the ranges.
    outside: int = 0
    #: How many of the chosen cases have no answer once their inputs are rounded.
    left_out: int = 0
    #: How many golden cases are newer than the export that a file of results answers.
    not_in_export: int = 0
    #: How many cases a hunt skipped, by the keys of `SKIP_REASONS`.
    skipped: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Report:
    """The verdicts of one run. All text in it that came from outside is printable."""

    suite: Suite
    program: str
    tolerance: Tolerance
    arrays: bool
    #: None unless the cases are random or hunted.
    seed: int | None
    scope: Scope
    verdicts: Sequence[Verdict]
    ranges: Ranges
    #: The time of each case that was answered with values, by id.
    seconds: Mapping[str, float]
    known: Mapping[str, str]
    #: Whether a list of known failures was given, even an empty one.
    has_list: bool
    unknown_ids: Sequence[str]
    matches: Sequence[Match]
    #: None without a baseline.
    changes: Changes | None
    #: From a verdict to the command that gives it again.
    rerun: Callable[[Verdict], str]

    @property
    def counts(self) -> dict[str, int]:
        """The number of cases of each status."""
        counted = Counter(verdict.status for verdict in self.verdicts)
        return {status: counted[status] for status in get_args(Status)}

    @cached_property
    def failures(self) -> list[Verdict]:
        """The failures that are not listed as known, simplest first."""
        return sorted((v for v in self.verdicts if self.is_new_failure(v)), key=_complexity)

    @cached_property
    def explained(self) -> list[Verdict]:
        """The new failures whose errors conditioning explains."""
        found = []
        for done, verdict in enumerate(self.failures):
            progress.report("Finding the conditioning", done, len(self.failures))
            if is_explained(verdict, self.tolerance):
                found.append(verdict)
        return found

    @property
    def added_since_list(self) -> list[str]:
        """The ids of the new failures in golden cases that are newer than any in the list."""
        golden = {case.id: case.edition for case in self.suite.cases}
        edition = max((golden.get(key, 1) for key in self.known), default=1)
        added = [v.case.id for v in self.failures if golden.get(v.case.id, 1) > edition]
        return added if self.has_list else []

    @property
    def regressions(self) -> Mapping[str, str]:
        """What is worse than in the baseline, by id."""
        return self.changes.worse if self.changes else {}

    @property
    def excused(self) -> int:
        """How many cases pass only because of --conditioned."""
        passed = [verdict for verdict in self.verdicts if verdict.status == "passed"]
        return sum(any(each.excused for each in v.outputs.values()) for v in passed)

    @property
    def worst(self) -> Verdict | None:
        """The case with the largest error relative to the tolerance, except known failures."""
        measured = [v for v in self.verdicts if v.error_ratio and v.case.id not in self.known]
        return max(
            measured, key=lambda verdict: (verdict.failed, verdict.error_ratio), default=None
        )

    @property
    def unexpected_passes(self) -> list[str]:
        """The ids of the known failures that passed."""
        return [
            v.case.id for v in self.verdicts if v.status == "passed" and v.case.id in self.known
        ]

    @property
    def judged(self) -> bool:
        """Whether the program attempted any case at all."""
        return any(v.status not in ("unsupported", "missing") for v in self.verdicts)

    @property
    def passed(self) -> bool:
        """Whether the run as a whole passes."""
        faults = self.failures, self.unexpected_passes, self.unknown_ids, self.regressions
        return self.judged and not any(faults)

    def is_new_failure(self, verdict: Verdict) -> bool:
        """Whether a case failed without being listed as known."""
        return verdict.failed and verdict.case.id not in self.known

    def accuracy(self) -> dict[str, Any] | None:
        """Digits and ULPs, over the cases that were answered with numbers."""
        digits = [v.digits for v in self.verdicts if v.digits is not None]
        ulps = [v.ulps for v in self.verdicts if v.ulps is not None]
        if not digits:
            return None
        return {
            "cases": len(digits),
            "digits": {"median": median_low(digits), "worst": min(digits)},
            "ulps": {"median": median_high(ulps), "worst": max(ulps)},
        }

    def timing(self) -> dict[str, Any] | None:
        """The seconds that a case takes."""
        if not self.seconds:
            return None
        slowest = max(self.seconds, key=self.seconds.__getitem__)
        median = median_high(self.seconds.values())
        return {"median": median, "worst": self.seconds[slowest], "slowest": slowest}

    def by_tag(self) -> dict[str, tuple[int, int]]:
        """The new failures and the cases under each tag, with the worst share first."""
        taken = [verdict for verdict in self.verdicts if verdict.status != "unsupported"]
        cases = Counter(tag for verdict in taken for tag in verdict.case.tags)
        failed = Counter(tag for verdict in self.failures for tag in verdict.case.tags)
        order = sorted(cases, key=lambda tag: (-failed[tag] / cases[tag], -failed[tag], tag))
        return {tag: (failed[tag], cases[tag]) for tag in order}

    def to_dict(self) -> dict[str, Any]:
        """The JSON report, as docs/validation-reference.md describes it."""
        return {
            "format": FORMAT,
            "refbelts": __version__,
            "suite": self.suite.name,
            "program": self.program,
            "inputs": self.tolerance.inputs_name,
            "arrays": self.arrays,
            "conditioned": self.tolerance.conditioned,
            "rtol": f"{self.tolerance.rtol:g}",
            "atol": f"{self.tolerance.atol:g}",
            "seed": self.seed,
            "hunted": self.scope.hunted,
            "ranges": self.ranges.texts(),
            "passed": self.passed,
            "counts": self.counts,
            "left_out": self.scope.left_out,
            "out_of_range": self.scope.outside,
            "not_in_export": self.scope.not_in_export,
            "skipped": {reason: self.scope.skipped.get(reason, 0) for reason in SKIP_REASONS},
            "passed_by_conditioning": self.excused,
            "accuracy": self.accuracy(),
            "seconds": self.timing(),
            "inward": sum(verdict.inward for verdict in self.verdicts),
            "tags": {tag: {"failed": k, "cases": n} for tag, (k, n) in self.by_tag().items()},
            "matches": [{**asdict(each), "cases": list(each.cases)} for each in self.matches],
            "simplest_failure": self._id_and_command(next(iter(self.failures), None)),
            "worst": self._id_and_command(self.worst),
            "unexpected_passes": self.unexpected_passes,
            "unknown_ids": list(self.unknown_ids),
            "added_since_list": self.added_since_list,
            "baseline": asdict(self.changes) if self.changes else None,
            "cases": [self._case(verdict) for verdict in self.verdicts],
        }

    def _id_and_command(self, verdict: Verdict | None) -> dict[str, str] | None:
        return {"id": verdict.case.id, "reproduce": self.rerun(verdict)} if verdict else None

    def _case(self, verdict: Verdict) -> dict[str, Any]:
        case = verdict.case
        return {
            "id": case.id,
            "inputs": {k: v if isinstance(v, str) else list(v) for k, v in case.inputs.items()},
            "tags": list(case.tags),
            "status": verdict.status,
            "message": verdict.message,
            "known_failure": self.known.get(case.id),
            "digits": verdict.digits,
            "ulps": verdict.ulps,
            "inward": verdict.inward,
            "reference": dict(self.tolerance.reference(case)),
            "answer": {name: quoted(each.got) for name, each in verdict.outputs.items()},
            "right_alone": verdict.right_alone,
            "conditioning": self.conditioning(verdict),
        }

    def conditioning(self, verdict: Verdict) -> dict[str, dict[str, Any]]:
        """For each output that failed, its condition number and whether that explains the error."""
        explained = explained_outputs(verdict, self.tolerance)
        numbers = self.tolerance.condition_numbers(verdict.case) if explained else {}
        return {
            name: {"condition_number": numbers[name], "explains_error": explains}
            for name, explains in explained.items()
        }


def _complexity(verdict: Verdict) -> tuple[object, ...]:
    """Everyday cases come first, and cases that a file of results lacks come last."""
    case = verdict.case
    return verdict.status == "missing", "everyday" not in case.tags, complexity(case.inputs)
