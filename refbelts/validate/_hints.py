"""Find out whether wrong answers are the right answers to another question."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from refbelts import golden
from refbelts._base import progress
from refbelts._base.errors import RefbeltsError
from refbelts.golden import Case
from refbelts.golden._catalogue import Spec
from refbelts.golden._compute import answer, binary64_inputs
from refbelts.golden._inputs import COUNTS, LIST, case_id
from refbelts.validate._judge import Tolerance, Verdict, compare
from refbelts.validate._mistakes import MISTAKES, Alternative, alternatives
from refbelts.validate._space import complexity

#: An answer with this many digits right has the method right, and only lacks precision.
_RIGHT_METHOD = 6
#: A coarse code is "near" another method if it has this many of that method's digits,
_NEAR = 2
#: and this many more than it has of the suite's.
_NEARER = 1
#: References that are not in the files are computed until this many have not matched a method,
_MOST_COMPUTED = 10
#: or a mistake, which changes nearly every answer.
_MOST_FOR_MISTAKE = 4
#: This method takes a hundred times as long as the others.
_COSTLY = "roe-woodroofe-1999"


@dataclass(frozen=True)
class Match:
    """Wrong cases whose answers another suite would accept, or nearly so."""

    suite: str
    method: str
    cases: tuple[str, ...]
    #: Whether all of them meet the pass mark there.
    within_tolerance: bool
    #: The name of the mistake that must be made there too.
    mistake: str | None


def find_matches(spec: Spec, verdicts: Sequence[Verdict], tolerance: Tolerance) -> list[Match]:
    """The methods and mistakes that explain wrong answers, best first. A case counts for one."""
    wrong = [v for v in verdicts if v.failed and v.digits is not None and v.digits < _RIGHT_METHOD]
    wrong.sort(key=lambda verdict: complexity(verdict.case.inputs))
    matches = {
        alternative: _matches(alternative, wrong, tolerance)
        for alternative in alternatives(spec)
        if wrong
    }
    found = []
    while any(matches.values()):
        best = max(matches, key=lambda other: (len(matches[other]), sum(matches[other].values())))
        cases = matches.pop(best)
        # Among many coarse answers, a few lie near some method by chance.
        if all(cases.values()) or len(cases) >= max(3, len(wrong) / 20):
            ids, within = tuple(cases), all(cases.values())
            found.append(Match(best.spec.name, best.spec.method, ids, within, best.mistake))
        for rest in matches.values():
            for identifier in cases:
                rest.pop(identifier, None)
    return found


def _matches(
    alternative: Alternative, wrong: Sequence[Verdict], tolerance: Tolerance
) -> dict[str, bool]:
    """The ids of the cases that look like `rival`, and whether each meets the pass mark there."""
    other, mistake = alternative.spec, MISTAKES.get(alternative.mistake or "")
    moved = mistake and mistake.inputs
    stored = {} if moved else {case.id: case for case in golden.cases(other.name)}
    allowance = 2 if other.method == _COSTLY else _MOST_FOR_MISTAKE if mistake else _MOST_COMPUTED
    matches = {}
    for done, verdict in enumerate(wrong):
        progress.report("Looking for the cause", done, len(wrong))
        case = verdict.case
        twin = case if case.suite == other.name and not moved else None
        twin = twin or stored.get(case_id(other.name, case.inputs))
        if twin is None and (allowance <= 0 or _slow(other, case)):
            continue
        try:
            reference = (
                tolerance.reference(twin) if twin else _compute(alternative, case, tolerance)
            )
            reference = _outputs(alternative, reference, verdict)
        except RefbeltsError:
            continue  # The other method has tighter limits, or the mistake leaves the domain.
        allowance -= twin is None
        there = [compare(m.got, reference[name], tolerance) for name, m in verdict.outputs.items()]
        digits = min((m.digits for m in there if m.digits is not None), default=0)
        passed = all(m.passed for m in there)
        nearer = digits >= (verdict.digits or 0) + _NEARER
        if nearer and (passed or digits >= _NEAR):
            matches[verdict.case.id] = passed
            allowance += twin is None  # A method that keeps matching is worth following.
    return matches


def _slow(other: Spec, case: Case) -> bool:
    counts = [Decimal(str(value)) for name, value in case.inputs.items() if name in COUNTS]
    count = max([*counts, Decimal(100 * len(case.inputs.get(LIST, ())))])
    if other.method == _COSTLY:
        return count > 5 or not 0.5 < float(str(case.inputs["cl"])) < 0.9999
    return count > 10**4


def _compute(alternative: Alternative, case: Case, tolerance: Tolerance) -> Mapping[str, str]:
    inputs: dict[str, Any] = (
        (binary64_inputs(case.inputs) or {}) if tolerance.doubles else {**case.inputs}
    )
    if alternative.mistake and (change := MISTAKES[alternative.mistake].inputs):
        inputs |= change({k: Fraction(v) for k, v in inputs.items() if k != LIST})
    digits = min(50, 8 - tolerance.rtol.adjusted()) if tolerance.rtol else 20
    return answer(
        alternative.spec.name, {k: inputs[k] for k in alternative.spec.inputs}, max(digits, 8)
    )


def _outputs(
    alternative: Alternative, reference: Mapping[str, str], verdict: Verdict
) -> Mapping[str, str]:
    """A rival's values under the validated suite's names, which may be others, as with two z."""
    if alternative.mistake and (change := MISTAKES[alternative.mistake].outputs):
        changed = change({name: Decimal(text) for name, text in reference.items()})
        return {**reference, **{name: str(value) for name, value in changed.items()}}
    return dict(zip(verdict.case.expected, reference.values(), strict=True))
