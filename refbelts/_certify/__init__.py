"""Prove with Arb that a true value rounds to given digits. docs/certification.md has the arguments.

Only this module may be imported without python-flint.
"""

from typing import Literal

Evidence = Literal["enclosed", "cross-checked"]

_ENCLOSED: frozenset[str] = frozenset()


def evidence(suite: str) -> Evidence:
    """What the certifier establishes for every case of a golden suite."""
    return "enclosed" if suite in _ENCLOSED else "cross-checked"
