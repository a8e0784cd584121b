"""What a run of the claims found. Plain text only, so that it needs no SymPy."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal, get_args

from refbelts._base.errors import InputError

#: The layout of `Report.to_dict()`, which users store.
REPORT_FORMAT = 1

Status = Literal["proved", "checked", "erratum", "failed"]
Kind = Literal[
    "given", "fact", "uses", "symbolic", "finite", "numeric", "counterexample", "tie", "error"
]
_ROLES = {
    **dict.fromkeys(("symbolic", "finite", "numeric", "counterexample"), "checked"),
    **dict.fromkeys(("given", "fact"), "trusted"),
}


@dataclass(frozen=True)
class Step:
    """One line of an argument. The kinds "given" and "fact" are not proved; the rest are run.

    >>> from refbelts.proofs import prove
    >>> [step.kind for step in prove("quoted-bound").claims[0].steps]
    ['numeric']
    """

    __module__ = "refbelts.proofs"

    #: What the machine did, such as "symbolic"; docs/paper.md lists the kinds.
    kind: Kind
    text: str
    #: The relation or the figures, written for a person.
    detail: str
    #: False if the step was refuted, and also if it could not be decided.
    holds: bool
    #: How many cases or suppositions the step stands inside.
    depth: int


def roles(steps: Sequence[Step]) -> list[str]:
    """What each step is to a reader: "checked", "trusted", "case", "uses", "tie" or "error".

    The checker discharges a case or a supposition, so that needs no trust.
    """
    depths = [step.depth for step in steps[1:]] + [0] * bool(steps)
    return [
        "case" if following > step.depth else _ROLES.get(step.kind, step.kind)
        for step, following in zip(steps, depths, strict=True)
    ]


@dataclass(frozen=True, repr=False)
class Claim:
    """A statement of the paper, with the status that running its steps gave.

    >>> from refbelts.proofs import prove
    >>> claim = prove("gaussian-x0")["gaussian-x0"]
    >>> claim.status, claim.scope, claim.equations
    ('proved', 'all values', (6,))
    >>> claim.checked_steps, claim.trusted_steps
    (4, 0)
    """

    __module__ = "refbelts.proofs"

    id: str
    #: "proved", "checked", "erratum" or "failed".
    status: Status
    #: How far the statement was established; for an erratum, the corrected statement.
    scope: str
    #: Where the paper states it.
    section: str
    #: The numbers of the paper's equations that it is about.
    equations: tuple[int, ...]
    statement: str
    assumptions: tuple[str, ...]
    #: The standard facts that it rests on, with those of the claims that it uses.
    facts: tuple[str, ...]
    #: The ids of the claims that its steps cite.
    uses: tuple[str, ...]
    steps: tuple[Step, ...]

    @property
    def checked_steps(self) -> int:
        """How many of its own steps the machine settled. Spot checks and uses do not count."""
        pairs = zip(self.steps, roles(self.steps), strict=True)
        return sum(step.holds and role == "checked" for step, role in pairs)

    @property
    def trusted_steps(self) -> int:
        """How many of its own steps are assumptions, definitions or standard facts."""
        return roles(self.steps).count("trusted")

    def __repr__(self) -> str:
        return f"<Claim {self.id} {self.status}>"

    def to_dict(self) -> dict[str, Any]:
        """Every field and the two counts, in the types of JSON."""
        fields = {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(self).items()}
        return {**fields, "checked_steps": self.checked_steps, "trusted_steps": self.trusted_steps}


def equations_text(claim: Claim) -> str:
    """Such as "Eqs. 3, 11"; or nothing."""
    numbers = ", ".join(map(str, claim.equations))
    return numbers and f"{'Eqs.' if len(claim.equations) > 1 else 'Eq.'} {numbers}"


@dataclass(frozen=True, repr=False)
class Report:
    """The claims that were run. `report[id]` gives one of them.

    >>> from refbelts.proofs import prove
    >>> prove("poisson-cls", "erratum-normal-tail").counts
    {'proved': 1, 'checked': 0, 'erratum': 1, 'failed': 0}
    """

    __module__ = "refbelts.proofs"

    claims: tuple[Claim, ...]

    @property
    def counts(self) -> dict[str, int]:
        """How many claims have each status."""
        statuses = [claim.status for claim in self.claims]
        return {status: statuses.count(status) for status in get_args(Status)}

    @property
    def passed(self) -> bool:
        """Whether no claim failed."""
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
        """What `refbelts prove --json` prints."""
        claims = [claim.to_dict() for claim in self.claims]
        summary = {"passed": self.passed, "counts": self.counts}
        return {"format": REPORT_FORMAT, **summary, "claims": claims}
