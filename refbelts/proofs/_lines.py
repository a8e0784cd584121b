"""Steps as a reader is shown them: with a label, with formulas intact, and in outline."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from refbelts.proofs._relation import Relation
from refbelts.proofs._report import Kind, Step
from refbelts.proofs._symbols import Expr
from refbelts.proofs._text import to_text

#: Words, a formula or a relation.
Part: TypeAlias = str | Expr

Label = Literal[
    "hypothesis",
    "definition",
    "fact",
    "case",
    "suppose",
    "lemma",
    "checked",
    "contradiction",
    "counterexample",
    "spot check",
    "error",
]
#: The label of each kind of step, unless its rule gives a more specific one.
LABELS: dict[Kind, Label] = {
    "given": "hypothesis",
    "fact": "fact",
    "uses": "lemma",
    "symbolic": "checked",
    "finite": "checked",
    "numeric": "checked",
    "counterexample": "counterexample",
    "tie": "spot check",
    "error": "error",
}
_TRUSTED = ("hypothesis", "definition", "fact")
_OPENS_A_BLOCK = ("case", "suppose")


def join(parts: Iterable[Part]) -> str:
    """Words and formulas as one line of text."""
    return "".join(
        str(part) if isinstance(part, str | Relation) else to_text(part) for part in parts
    )


@dataclass(frozen=True)
class Line:
    """A step, with what is needed to print or typeset it."""

    step: Step
    label: Label
    #: The step's `detail` is its result followed by its reason.
    result: tuple[Part, ...]
    reason: tuple[Part, ...]
    #: Whether the outline can do without it.
    routine: bool

    @property
    def text_states_result(self) -> bool:
        """Whether the text ends in the result, as "If x ≤ 0" ends in 0 ≥ x."""
        if len(self.result) != 1 or not isinstance(relation := self.result[0], Relation):
            return False
        left, right = to_text(relation.left), to_text(relation.right)
        mirrored = {"=": "=", "≥": "≤", ">": "<"}[relation.sign]
        text = f" {self.step.text}".replace("−", "-")
        return text.endswith((f" {relation}", f" {right} {mirrored} {left}"))

    @property
    def summary(self) -> str:
        """The text and the result, without the reason."""
        if not self.result or self.text_states_result:
            return self.step.text
        return f"{self.step.text}: {join(self.result)}"


def outline(lines: Sequence[Line]) -> list[Line]:
    """The main steps, every trusted or failed step, and the cases that contain any of them."""
    kept: list[Line] = []
    #: The depth of the next line that is kept, which is deeper if it stands inside this one.
    next_depth = 0
    for line in reversed(lines):
        if not line.step.holds or line.label in _TRUSTED:
            keep = True
        elif line.label in _OPENS_A_BLOCK:
            keep = next_depth > line.step.depth
        else:
            keep = not line.routine
        if keep:
            kept.append(line)
            next_depth = line.step.depth
    return kept[::-1]
