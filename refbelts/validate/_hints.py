"""Find out whether wrong answers are the right answers to another question."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache

from refbelts import golden
from refbelts._base import progress
from refbelts._base.errors import RefbeltsError
from refbelts.golden import Case
from refbelts.golden._catalogue import Spec
from refbelts.golden._compute import answer
from refbelts.golden._inputs import COUNTS, Inputs, case_id, flat
from refbelts.validate._arithmetic import BINARY32
from refbelts.validate._judge import Verdict, compare
from refbelts.validate._mistakes import MISTAKES, Alternative, alternatives
from refbelts.validate._signature import method_of
from refbelts.validate._simplicity import complexity
from refbelts.validate._space import list_length
from refbelts.validate._tolerance import Tolerance

#: From a suite's name to its golden cases by id.
Stored = Callable[[str], Mapping[str, Case]]

#: An answer with this many correct digits uses the right method, and only lacks precision.
_RIGHT_METHOD_DIGITS, _RIGHT_METHOD_DIGITS_OF_SINGLES = 6, 4
#: An imprecise answer is "close to" an alternative if it has this many of its digits,
_CLOSE_DIGITS = 2
#: and this many more than it has of the suite's.
_CLOSER_BY = 1
#: Fewer matches than these may be chance.
_MIN_MATCHES = 3
#: References that are not in the golden files are computed until this many have not matched. A
#: mistake changes nearly every answer, so fewer misses rule it out.
_MAX_MISSES, _MAX_MISSES_OF_MISTAKE, _MAX_MISSES_OF_COSTLY = 10, 4, 2
#: A value of these kinds of suite needs the interval of every likely count.
_SUMS_OVER_COUNTS = ("sensitivity", "mean_limit", "coverage")


@dataclass(frozen=True)
class Match:
    """Wrong cases whose answers are right, or nearly so, for another suite or after a mistake."""

    suite: str
    method: str
    cases: tuple[str, ...]
    #: Whether all of them are within the tolerance there.
    within_tolerance: bool
    #: The name of the mistake, if there is one.
    mistake: str | None


@dataclass
class _Evidence:
    """The ids of the wrong cases that speak for an alternative, and against it."""

    exact: list[str] = field(default_factory=list)
    close: list[str] = field(default_factory=list)
    #: Those whose answers have fewer than `_CLOSE_DIGITS` of the alternative's digits.
    against: list[str] = field(default_factory=list)
    #: Those whose answers match only as an exact 0. That says little, since many faults give 0.
    zeros: list[str] = field(default_factory=list)

    @property
    def score(self) -> tuple[int, int]:
        return 2 * len(self.exact) + len(self.close), len(self.exact)


def find_matches(spec: Spec, verdicts: Sequence[Verdict], tolerance: Tolerance) -> list[Match]:
    """The method or mistake that explains most of the wrong numbers, if there is one."""
    wrong = _varied_first([v for v in verdicts if v.failed and v.digits is not None])
    singles = tolerance.floats is BINARY32
    enough = _RIGHT_METHOD_DIGITS_OF_SINGLES if singles else _RIGHT_METHOD_DIGITS
    if all((verdict.digits or 0) >= enough for verdict in wrong):
        return []
    stored = cache(lambda suite: {case.id: case for case in golden.cases(suite)})
    candidates = {each: _evidence(each, wrong, tolerance, stored) for each in alternatives(spec)}
    for best in sorted(candidates, key=lambda each: candidates[each].score, reverse=True):
        evidence = candidates[best]
        exact = evidence.exact
        if len(exact) > len(evidence.against):
            exact = exact + evidence.zeros
        within = 2 * len(exact) > len(wrong)
        cases = exact if within else exact + evidence.close
        # Unrelated methods can agree by chance: far below a large background b, every limit that
        # may be negative is about −b. So "close to" needs more cases, and few against it.
        convincing = within or len(cases) >= max(_MIN_MATCHES, 2 * len(evidence.against))
        if convincing and 2 * len(cases) > len(wrong):
            return [Match(best.spec.name, best.spec.method, tuple(cases), within, best.mistake)]
    return []


def _varied_first(verdicts: Sequence[Verdict]) -> list[Verdict]:
    """The simplest case of each observation first, so that misses at n = 0 rule nothing out."""
    seen: Counter[object] = Counter()
    ranked = []
    for position, verdict in enumerate(sorted(verdicts, key=lambda v: complexity(v.case.inputs))):
        observation = next(iter(verdict.case.inputs.values()))
        decades = complexity(verdict.case.inputs)[0]
        ranked.append((decades, seen[observation], position, verdict))
        seen[observation] += 1
    return [verdict for *_, verdict in sorted(ranked)]


def _evidence(
    alternative: Alternative, wrong: Sequence[Verdict], tolerance: Tolerance, stored: Stored
) -> _Evidence:
    """Compare the wrong answers with the values of an alternative."""
    other, mistake = alternative.spec, MISTAKES.get(alternative.mistake or "")
    misses_left = _MAX_MISSES_OF_MISTAKE if mistake else _MAX_MISSES
    if _costly(other) or other.kind in _SUMS_OVER_COUNTS:
        misses_left = _MAX_MISSES_OF_COSTLY
    evidence = _Evidence()
    for done, verdict in enumerate(wrong):
        progress.report("Looking for the cause", done, len(wrong))
        case = verdict.case
        if mistake and (mistake.inputs or mistake.function):
            known = None
        elif case.suite == other.name:
            known = case
        else:
            known = stored(other.name).get(case_id(other.name, case.inputs))
        if tolerance.floats is BINARY32 and known is not case:
            known = None  # The files have no answers for singles.
        # A slow reference is worth its time only to complete a majority that looks likely.
        matched = len(evidence.exact) + len(evidence.close)
        worth_waiting = max(_MIN_MATCHES, 2 * len(evidence.against)) <= matched <= len(wrong) / 2
        too_slow = not worth_waiting and _too_slow(other, case.inputs)
        if known is None and (misses_left <= 0 or too_slow):
            continue
        try:
            values = tolerance.reference(known) if known else _compute(alternative, case, tolerance)
            values = _as_outputs(alternative, values, case)
        except RefbeltsError:
            continue  # The other method has tighter limits, or the mistake leaves the domain.
        compared = [compare(m.got, values[name], tolerance) for name, m in verdict.outputs.items()]
        digits = min((m.digits for m in compared if m.digits is not None), default=None)
        if digits is None:
            if all(m.passed for m in compared):
                evidence.zeros.append(case.id)
            continue
        closer = digits >= (verdict.digits or 0) + _CLOSER_BY
        if closer and all(m.passed for m in compared):
            evidence.exact.append(case.id)
        elif closer and digits >= _CLOSE_DIGITS:
            evidence.close.append(case.id)
        else:
            if digits < _CLOSE_DIGITS:
                evidence.against.append(case.id)
            if known is None:
                misses_left -= 1
    return evidence


def _costly(spec: Spec) -> bool:
    method = method_of(spec)
    return method is not None and method.costly


def _too_slow(other: Spec, inputs: Inputs) -> bool:
    counts = [Decimal(text) for k in inputs if k in COUNTS for text in flat(inputs[k]).split()]
    # An entry of a list costs about as much as a hundred counts.
    size = max([*counts, Decimal(100 * list_length(inputs))])
    if _costly(other):
        return size > 5 or not 0.5 < float(str(inputs["cl"])) < 0.9999
    return size > 10**4


def _compute(alternative: Alternative, case: Case, tolerance: Tolerance) -> Mapping[str, str]:
    inputs = tolerance.exact_inputs(case)
    digits = max(8, min(50, 8 - tolerance.rtol.adjusted())) if tolerance.rtol else 20
    mistake = MISTAKES.get(alternative.mistake or "")
    if mistake and mistake.function:
        return mistake.function(inputs, digits)
    if mistake and mistake.inputs:
        inputs |= mistake.inputs(inputs)
    spec = alternative.spec
    return answer(spec.name, {name: inputs[name] for name in spec.inputs}, digits)


def _as_outputs(
    alternative: Alternative, values: Mapping[str, str], case: Case
) -> Mapping[str, str]:
    """An alternative's values under the case's names, such as z_exact for z_likelihood_ratio."""
    if alternative.mistake and (change := MISTAKES[alternative.mistake].outputs):
        changed = change({name: Decimal(text) for name, text in values.items()})
        return {**values, **{name: str(value) for name, value in changed.items()}}
    return dict(zip(case.expected, values.values(), strict=True))
