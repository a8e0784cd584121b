"""What a validation found. Every form of report is drawn from this."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from decimal import Decimal
from statistics import median_high, median_low
from typing import Any, get_args

from refbelts._base.version import __version__
from refbelts.golden import Suite
from refbelts.golden._inputs import numbers
from refbelts.validate._answers import Status, quoted
from refbelts.validate._judge import Mark, Verdict
from refbelts.validate._lookalikes import Lookalike

#: The layout of the JSON report.
FORMAT = 1


@dataclass(frozen=True)
class Report:
    """The verdicts of one run. All text in it that came from outside is printable."""

    suite: Suite
    program: str
    mark: Mark
    #: None unless the cases are random.
    seed: int | None
    verdicts: Sequence[Verdict]
    #: How many of the chosen cases have no answer in doubles.
    left_out: int
    known: Mapping[str, str]
    unknown_ids: Sequence[str]
    lookalikes: Sequence[Lookalike]
    #: From a case's id to the command that runs it alone.
    rerun: Callable[[str], str]

    @property
    def counts(self) -> dict[str, int]:
        """The number of cases of each status."""
        counted = Counter(verdict.status for verdict in self.verdicts)
        return {status: counted[status] for status in get_args(Status)}

    @property
    def failures(self) -> list[Verdict]:
        """The failures that are not listed as known, simplest first."""
        return sorted((v for v in self.verdicts if self.is_new_failure(v)), key=_complexity)

    @property
    def unexpected_passes(self) -> list[str]:
        """The ids of the known failures that passed."""
        return [
            v.case.id for v in self.verdicts if v.status == "passed" and v.case.id in self.known
        ]

    @property
    def judged(self) -> bool:
        """Whether the program took on any case at all."""
        return any(v.status not in ("unsupported", "missing") for v in self.verdicts)

    @property
    def passed(self) -> bool:
        """Whether the run as a whole passes."""
        return self.judged and not (self.failures or self.unexpected_passes or self.unknown_ids)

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

    def by_tag(self) -> dict[str, tuple[int, int]]:
        """The new failures and the cases under each tag, with the worst share first."""
        taken = [verdict for verdict in self.verdicts if verdict.status != "unsupported"]
        cases = Counter(tag for verdict in taken for tag in verdict.case.tags)
        failed = Counter(tag for verdict in self.failures for tag in verdict.case.tags)
        order = sorted(cases, key=lambda tag: (-failed[tag] / cases[tag], -failed[tag], tag))
        return {tag: (failed[tag], cases[tag]) for tag in order}

    def to_dict(self) -> dict[str, Any]:
        """The JSON report, as docs/validation.md describes it."""
        first = self.failures[0].case.id if self.failures else None
        return {
            "format": FORMAT,
            "refbelts": __version__,
            "suite": self.suite.name,
            "program": self.program,
            "inputs": "binary64" if self.mark.doubles else "exact",
            "rtol": f"{self.mark.rtol:g}",
            "atol": f"{self.mark.atol:g}",
            "seed": self.seed,
            "passed": self.passed,
            "counts": self.counts,
            "left_out": self.left_out,
            "accuracy": self.accuracy(),
            "inward": sum(verdict.inward for verdict in self.verdicts),
            "tags": {tag: {"failed": k, "cases": n} for tag, (k, n) in self.by_tag().items()},
            "matches": [{**asdict(each), "cases": list(each.cases)} for each in self.lookalikes],
            "simplest_failure": first and {"id": first, "reproduce": self.rerun(first)},
            "unexpected_passes": self.unexpected_passes,
            "unknown_ids": list(self.unknown_ids),
            "cases": [self._case(verdict) for verdict in self.verdicts],
        }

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
            "reference": dict(self.mark.reference(case)),
            "answer": {name: quoted(each.got) for name, each in verdict.outputs.items()},
        }


def _complexity(verdict: Verdict) -> tuple[object, ...]:
    """Ordinary inputs come before extreme ones, then short before long, then small before large."""
    texts = numbers(verdict.case.inputs)
    return (
        verdict.status == "missing",
        "everyday" not in verdict.case.tags,
        sum(map(len, texts)),
        [Decimal(text).copy_abs() for text in texts],
    )
