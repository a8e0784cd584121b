"""The definition of a claim, and how it is run."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from refbelts.proofs._deduction import Deduction
from refbelts.proofs._lines import Part, join
from refbelts.proofs._record import StepFailedError
from refbelts.proofs._report import Claim

#: The section of a claim that the paper does not make.
BEYOND = "Beyond the paper"


@dataclass(frozen=True, eq=False)
class ClaimDefinition:
    """A statement, its formulas, and the function that proves them step by step."""

    id: str
    section: str
    equations: tuple[int, ...]
    statement: str
    formulas: dict[str, Any]
    steps: Callable[..., Any]
    #: For an erratum: the slip and its effect, in plain words.
    explanation: str

    def with_formulas(self, **formulas: Any) -> "ClaimDefinition":
        """The same steps for other formulas."""
        return replace(self, formulas={**self.formulas, **formulas})


def claim(
    id: str,
    section: str,
    statement: str,
    eqs: tuple[int, ...] = (),
    explanation: str = "",
    **formulas: Any,
) -> Callable[[Callable[..., Any]], ClaimDefinition]:
    """Make a claim of a function, which gets a `Proof` and the formulas by name."""
    return lambda steps: ClaimDefinition(id, section, eqs, statement, formulas, steps, explanation)


class Proof(Deduction):
    """A deduction that may cite other claims."""

    def __init__(self, runner: "Runner", id: str) -> None:
        super().__init__(id, runner.seed)
        self.uses: list[str] = []
        #: The outcome of every claim that it rests on, directly or through another.
        self.lemmas: dict[str, Claim] = {}
        #: What the claim's function returned: results for other claims to apply.
        self.results: Any = None
        self._runner = runner

    def run(self, definition: ClaimDefinition) -> None:
        with suppress(StepFailedError):
            try:
                self.results = definition.steps(self, **definition.formulas)
                self.finish()
            except StepFailedError:
                raise
            except Exception as error:
                # SymPy gives up by raising errors of many types. None may hide the other claims.
                detail = f"{type(error).__name__}: {error}"
                self._add("error", "The next step could not run", detail, holds=False)

    def assumed(self) -> list[tuple[Part, ...]]:
        """The assumptions, each once, and without θ ≥ 0 beside θ > 0."""
        texts = {join(each): each for each in self.assumptions}
        implied = {text.replace(" > ", " ≥ ") for text in texts if " > " in text}
        return [each for text, each in texts.items() if text not in implied]

    def use(self, other: ClaimDefinition) -> Any:
        """Cite another claim and return its results. Its facts and restrictions carry over."""
        outcome, proof = self._runner.run(other)
        self.uses.append(other.id)
        self.lemmas |= {**proof.lemmas, other.id: outcome}
        self.facts += proof.facts
        self.restrictions += proof.restrictions
        self._established |= proof._established
        holds = outcome.status != "failed"
        self._add("uses", other.id, other.statement, holds=holds, routine=True)
        return proof.results


class Runner:
    """Runs each claim once, however many others use it."""

    def __init__(self, seed: int = 0) -> None:
        self.seed = seed
        self._done: dict[ClaimDefinition, tuple[Claim, Proof]] = {}

    def run(self, definition: ClaimDefinition) -> tuple[Claim, Proof]:
        if definition not in self._done:
            proof = Proof(self, definition.id)
            proof.run(definition)
            self._done[definition] = _outcome(definition, proof), proof
        return self._done[definition]


def _outcome(definition: ClaimDefinition, proof: Proof) -> Claim:
    def distinct(texts: list[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(texts))

    status = proof.status()
    scope = ", ".join(distinct(proof.restrictions)) or "all values"
    return Claim(
        id=definition.id,
        status=status,
        scope="nothing" if status == "failed" else scope,
        section=definition.section,
        equations=definition.equations,
        statement=definition.statement,
        assumptions=tuple(map(join, proof.assumed())),
        facts=distinct(proof.facts),
        uses=distinct(proof.uses),
        steps=proof.steps,
    )
