"""Prove with Arb that a true value rounds to given digits. docs/certification.md has the arguments.

Only this module and `claims` may be imported without python-flint.
"""

from typing import Literal

Evidence = Literal["enclosed", "cross-checked"]

CREDIBLE = ("shortest", "upper", "conservative")
METHODS = (*CREDIBLE, "feldman-cousins", "feldman-cousins-raw", "roe-woodroofe-1999", "central")

#: The suites that have a proof with no open step. A test holds this equal to `suites.SUITES`.
ENCLOSED = frozenset(
    [
        *(f"{model}-{method}" for model in ("poisson", "gaussian") for method in METHODS),
        *(f"events-{method}" for method in CREDIBLE),
        *("gamma-tails", "normal-ppf", "c-nm"),
        *(f"{model}-posterior" for model in ("poisson", "gaussian", "events")),
        *(f"coverage-{model}-shortest" for model in ("poisson", "gaussian")),
        *(f"coverage-{model}-conservative" for model in ("poisson", "gaussian")),
        "coverage-poisson-feldman-cousins",
    ]
)


def evidence(suite: str) -> Evidence:
    """What the certifier establishes for every case of a golden suite."""
    return "enclosed" if suite in ENCLOSED else "cross-checked"
