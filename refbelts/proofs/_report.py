"""What a run of the claims found. Plain text only, so that it needs no SymPy."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Any, Literal, get_args

from refbelts._base.errors import InputError
from refbelts._base.moved import set_module
from refbelts.proofs import _coq

#: The layout of `Report.to_dict()`, which users store.
REPORT_FORMAT = 1

Status = Literal["proved", "checked", "erratum", "failed"]
Kind = Literal[
    "given", "fact", "uses", "symbolic", "finite", "numeric", "counterexample", "tie", "error"
]
_CHECKED_KINDS = ("symbolic", "finite", "numeric", "counterexample")


@set_module("refbelts.proofs")
@dataclass(frozen=True)
class Step:
    """One step of a proof.

    Parameters
    ----------
    kind : str
        What the machine did. It checks the kinds "symbolic", "finite", "numeric" and
        "counterexample". It does not check "given" (a hypothesis, definition or case) or "fact"
        (an inference from a standard fact). "uses" cites another claim, "tie" is a spot check
        against the library, and "error" is a step that could not run.
    text : str
        The step in words.
    detail : str
        Its formula or its numbers, as text.
    holds : bool
        False if the step was refuted, and also if it could not be decided.
    depth : int
        How many cases or suppositions the step stands inside.

    Examples
    --------
    >>> from refbelts.proofs import prove
    >>> [step.kind for step in prove("quoted-bound").claims[0].steps]
    ['numeric']
    """

    kind: Kind
    text: str
    detail: str
    holds: bool
    depth: int


@set_module("refbelts.proofs")
@dataclass(frozen=True, repr=False)
class Claim:
    """A statement of the paper, with the result of checking it.

    Parameters
    ----------
    id : str
        Its permanent name.
    status : {"proved", "checked", "erratum", "failed"}
        Whether it holds for all values, holds as far as `scope` says, corrects a misprint, or was
        not established.
    scope : str
        How far the statement was established, such as "all values" or "3 digits". For an erratum
        this is about the corrected statement.
    section : str
        Where the paper states it.
    equations : tuple of int
        The numbers of the paper's equations that it is about.
    statement : str
        The claim in words.
    assumptions : tuple of str
        Its hypotheses, its definitions and the ranges of its symbols.
    facts : tuple of str
        The standard facts that it takes as known, with those of the claims that it cites.
    uses : tuple of str
        The ids of the claims that it cites.
    steps : tuple of Step
        Every step of its proof, up to the first that failed.

    Examples
    --------
    >>> from refbelts.proofs import prove
    >>> claim = prove("gaussian-x0")["gaussian-x0"]
    >>> claim.status, claim.scope, claim.equations
    ('proved', 'all values', (6,))
    """

    id: str
    status: Status
    scope: str
    section: str
    equations: tuple[int, ...]
    statement: str
    assumptions: tuple[str, ...]
    facts: tuple[str, ...]
    uses: tuple[str, ...]
    steps: tuple[Step, ...]

    @property
    def checked_steps(self) -> int:
        """The number of its own steps that the machine verified, without the spot checks.

        Examples
        --------
        >>> from refbelts.proofs import prove
        >>> prove("gaussian-x0")["gaussian-x0"].checked_steps
        4
        """
        return sum(step.holds and step.kind in _CHECKED_KINDS for step in self.steps)

    @property
    def trusted_steps(self) -> int:
        """The number of its own steps that are hypotheses, definitions or standard facts.

        A case or a supposition is not counted, since the checker discharges it.

        Examples
        --------
        >>> from refbelts.proofs import prove
        >>> prove("gaussian-x0")["gaussian-x0"].trusted_steps
        1
        """
        unchecked = sum(step.kind in ("given", "fact") for step in self.steps)
        cases = sum(following.depth > step.depth for step, following in pairwise(self.steps))
        return unchecked - cases

    @property
    def coq_theorems(self) -> tuple[str, ...]:
        """The theorems of tools/coq/Appendix.v that confirm it in the Coq proof assistant, if any.

        They are compiled in refbelts' continuous integration, and not by this call.

        Examples
        --------
        >>> from refbelts.proofs import prove
        >>> prove("normal-cdf")["normal-cdf"].coq_theorems
        ('normal_distribution',)
        """
        return _coq.THEOREMS.get(self.id, ())

    def __repr__(self) -> str:
        return f"<Claim {self.id} {self.status}>"

    def to_dict(self) -> dict[str, Any]:
        """Convert the claim to the types of JSON.

        Returns
        -------
        dict
            Every field and property, under its own name.

        Examples
        --------
        >>> from refbelts.proofs import prove
        >>> prove("gaussian-x0")["gaussian-x0"].to_dict()["equations"]
        [6]
        """
        fields = {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(self).items()}
        counts = {"checked_steps": self.checked_steps, "trusted_steps": self.trusted_steps}
        return {**fields, **counts, "coq_theorems": list(self.coq_theorems)}


def equations_text(claim: Claim) -> str:
    """Such as "Eqs. 3, 11"; or nothing."""
    numbers = ", ".join(map(str, claim.equations))
    if len(claim.equations) > 1:
        return f"Eqs. {numbers}"
    return f"Eq. {numbers}" if numbers else ""


def step_counts(claim: Claim, lemmas: Iterable[Claim]) -> str:
    """How much is checked and how much is trusted, given all the claims that it rests on."""
    text = f"{claim.checked_steps} checked, {claim.trusted_steps} trusted"
    if inherited := sum(lemma.trusted_steps for lemma in lemmas):
        text += f", and {inherited} more trusted in its lemmas"
    return text


@set_module("refbelts.proofs")
@dataclass(frozen=True, repr=False)
class Report:
    """The claims that were checked. ``report[id]`` gives one of them.

    Parameters
    ----------
    claims : tuple of Claim
        The claims, in the order asked for.

    Examples
    --------
    >>> from refbelts.proofs import prove
    >>> prove("poisson-cls", "erratum-normal-tail")["poisson-cls"]
    <Claim poisson-cls proved>
    """

    claims: tuple[Claim, ...]

    @property
    def counts(self) -> dict[str, int]:
        """The number of claims with each status.

        Examples
        --------
        >>> from refbelts.proofs import prove
        >>> prove("poisson-cls", "erratum-normal-tail").counts
        {'proved': 1, 'checked': 0, 'erratum': 1, 'failed': 0}
        """
        statuses = [claim.status for claim in self.claims]
        return {status: statuses.count(status) for status in get_args(Status)}

    @property
    def passed(self) -> bool:
        """Whether no claim failed. An erratum is not a failure.

        Examples
        --------
        >>> from refbelts.proofs import prove
        >>> prove("erratum-normal-tail").passed
        True
        """
        return not self.counts["failed"]

    def __getitem__(self, id: str) -> Claim:
        for claim in self.claims:
            if claim.id == id:
                return claim
        raise InputError(f"claim = {id!r} is not in this report; see its `claims`")

    # Python would otherwise take `__getitem__` for a sequence's, and call it with 0.
    __iter__ = None

    def __str__(self) -> str:
        return ", ".join(f"{count} {status}" for status, count in self.counts.items())

    def __repr__(self) -> str:
        return f"<Report {self}>"

    def to_dict(self) -> dict[str, Any]:
        """Convert the report to what ``refbelts prove --json`` prints.

        Returns
        -------
        dict
            The keys "format", "passed", "counts" and "claims".

        Examples
        --------
        >>> from refbelts.proofs import prove
        >>> prove("quoted-bound").to_dict()["claims"][0]["status"]
        'checked'
        """
        claims = [claim.to_dict() for claim in self.claims]
        summary = {"passed": self.passed, "counts": self.counts}
        return {"format": REPORT_FORMAT, **summary, "claims": claims}
