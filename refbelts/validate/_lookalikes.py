"""Find out whether wrong answers are the right answers of another method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from refbelts import golden
from refbelts._base import progress
from refbelts._base.errors import RefbeltsError
from refbelts.golden import Case
from refbelts.golden._catalogue import SPECS, Spec
from refbelts.golden._compute import answer, binary64_inputs
from refbelts.golden._inputs import case_id
from refbelts.validate._judge import Mark, Verdict, measure

#: An answer with this many digits right has the method right, and only lacks precision.
_RIGHT_METHOD = 6
#: A coarse code is "near" another method if it has this many of that method's digits,
_NEAR = 2
#: and this many more than it has of the suite's.
_NEARER = 1
#: A method's references that are not in the files are computed until this many have not matched.
_MOST_COMPUTED = 10
#: This method takes a hundred times as long as the others.
_COSTLY = "roe-woodroofe-1999"


@dataclass(frozen=True)
class Lookalike:
    """Wrong cases whose answers another suite would accept, or nearly so."""

    suite: str
    method: str
    cases: tuple[str, ...]
    #: Whether all of them meet the pass mark there.
    within_tolerance: bool


def find_lookalikes(spec: Spec, verdicts: Sequence[Verdict], mark: Mark) -> list[Lookalike]:
    """The methods that explain wrong answers, best first. Each case is put down to one."""
    wrong = [v for v in verdicts if v.failed and v.digits is not None and v.digits < _RIGHT_METHOD]
    others = [
        other
        for other in SPECS.values()
        if (other.kind, other.model) == (spec.kind, spec.model) and other.method != spec.method
    ]
    matches = {other: _matches(other, wrong, mark) for other in others if wrong}
    found = []
    while any(matches.values()):
        best = max(matches, key=lambda other: (len(matches[other]), sum(matches[other].values())))
        cases = matches.pop(best)
        # Among many coarse answers, a few lie near some method by chance.
        if all(cases.values()) or len(cases) >= max(3, len(wrong) / 20):
            found.append(Lookalike(best.name, best.method, tuple(cases), all(cases.values())))
        for rest in matches.values():
            for identifier in cases:
                rest.pop(identifier, None)
    return found


def _matches(other: Spec, wrong: Sequence[Verdict], mark: Mark) -> dict[str, bool]:
    """The ids of the cases that look like `other`, and whether each meets the pass mark there."""
    stored = {case.id: case for case in golden.cases(other.name)}
    matches, allowance = {}, 2 if other.method == _COSTLY else _MOST_COMPUTED
    for done, verdict in enumerate(wrong):
        progress.report(f"Comparing with {other.method}", done, len(wrong))
        twin = stored.get(case_id(other.name, verdict.case.inputs))
        if twin is None and (allowance <= 0 or _slow(other, verdict.case)):
            continue
        allowance -= twin is None
        reference = mark.reference(twin) if twin else _compute(other, verdict.case, mark)
        if reference is None:
            continue
        there = [measure(m.got, reference[name], mark) for name, m in verdict.outputs.items()]
        digits = min((m.digits for m in there if m.digits is not None), default=0)
        passed = all(m.passed for m in there)
        nearer = digits >= (verdict.digits or 0) + _NEARER
        if nearer and (passed or digits >= _NEAR):
            matches[verdict.case.id] = passed
            allowance += twin is None  # A method that keeps matching is worth following.
    return matches


def _slow(other: Spec, case: Case) -> bool:
    count = Decimal(str(case.inputs.get("n", 0)))
    ordinary = count <= 5 and 0.5 < float(str(case.inputs["cl"])) < 0.9999
    return count > 10**4 or (other.method == _COSTLY and not ordinary)


def _compute(other: Spec, case: Case, mark: Mark) -> Mapping[str, str] | None:
    inputs = binary64_inputs(case.inputs) if mark.doubles else case.inputs
    digits = min(50, 8 - mark.rtol.adjusted()) if mark.rtol else 20
    try:
        return answer(other.name, inputs or {}, max(digits, 8))
    except RefbeltsError:
        return None  # The other method has tighter limits.
