"""Prove or refute one claim."""

from dataclasses import dataclass
from typing import Literal

from refbelts._base import limits
from refbelts._base.errors import InputError
from refbelts._certify.balls import NoProof, Undecided, size_bits
from refbelts._certify.claims import Claim
from refbelts._certify.digits import read_printed, refutation
from refbelts._certify.inputs import Inputs
from refbelts._certify.suites import SUITES, Outputs
from refbelts._inputs.exact import shown

#: The outputs that are exact, however few digits the others have.
_WHOLE_NUMBERS = ("threshold",)


@dataclass(frozen=True)
class Finding:
    """An output that is not proved."""

    label: str
    output: str
    verdict: Literal["refuted", "not established"]
    reason: str


def judge(claim: Claim) -> list[Finding]:
    """What is wrong or unproved in a claim: nothing, if all of it is proved."""
    try:
        return _findings(claim)
    except InputError as error:
        raise InputError(f"{claim.label}: {error}") from None


def _findings(claim: Claim) -> list[Finding]:
    if claim.suite not in SUITES:
        raise InputError(f"this release has no proof for {shown(claim.suite)}")
    given = Inputs(claim.inputs, claim.as_doubles)
    try:
        values: Outputs = SUITES[claim.suite](given)
    except InputError as error:
        if not claim.as_doubles:
            raise
        reason = f"as doubles the inputs have no answer: {error}"
        return [] if claim.outputs is None else [Finding(claim.label, "answer", "refuted", reason)]
    given.finish()
    if claim.outputs is None:
        return [Finding(claim.label, "null", "refuted", "as doubles the inputs have an answer")]
    if set(claim.outputs) != set(values):
        raise InputError(f"the outputs must be {', '.join(values)}")
    # This is only the first precision: a poor guess costs time, never rigour.
    bits = 64 + 10 * claim.digits // 3 + size_bits(*given.seen)
    findings = []
    for name, value in values.items():
        printed, digits = read_printed(name, claim.outputs[name]), claim.digits
        if name in _WHOLE_NUMBERS:
            digits = max(digits, len(printed.figures) + min(printed.exponent, limits.DIGITS))
        try:
            if reason := refutation(value, printed, digits, bits):
                findings.append(Finding(claim.label, name, "refuted", reason))
        except Undecided:
            reason = "the true value is too near a halfway case to tell at the highest precision"
            findings.append(Finding(claim.label, name, "not established", reason))
        except NoProof as error:
            findings.append(Finding(claim.label, name, "not established", str(error)))
    return findings
