"""Fresh inputs for any suite, so that a program cannot be tuned to the files."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import isqrt
from typing import Any

from refbelts._models import FAMILIES
from refbelts._models.dice import Dice
from refbelts.golden._catalogue import Spec, spec_of
from refbelts.golden._inputs import Inputs, case_id, spell_all


def random_inputs(suite: str, seed: int) -> Iterator[Inputs]:
    """Endless distinct inputs: most are ordinary, and all stay in the domain as doubles.

    >>> next(random_inputs("gamma-tails", 1)) == next(random_inputs("gamma-tails", 1))
    True
    """
    spec, dice, seen = spec_of(suite), Dice(f"{suite} {seed}"), set()
    draw = _DRAWS[suite if spec.kind == "special" else spec.kind]
    while True:
        inputs = spell_all(spec.inputs, draw(dice, spec))
        if (identifier := case_id(suite, inputs)) not in seen:
            seen.add(identifier)
            yield inputs


def _level(dice: Dice) -> Fraction:
    if dice.one_in(6):
        return 1 - dice.decades(-12, -2)
    return Fraction(dice.whole(6000, 9990), 10**4)


def _interval(dice: Dice, spec: Spec) -> dict[str, Any]:
    return {**FAMILIES[spec.model].draw(dice, spec.method), "cl": _level(dice)}


def _posterior(dice: Dice, spec: Spec) -> dict[str, Any]:
    theta = dice.decades(-8, 2) if dice.one_in(3) else dice.between(0, 12)
    return {**FAMILIES[spec.model].draw(dice, spec.method), "theta": theta}


def _moments(dice: Dice, spec: Spec) -> dict[str, Any]:
    return FAMILIES[spec.model].draw(dice, "")


def _significance(dice: Dice, spec: Spec) -> dict[str, Any]:
    """A count or a background of 0 can make z infinite, which no case can hold."""
    while True:
        inputs = _moments(dice, spec)
        if spec.outputs == ("p_value",) or (inputs[spec.inputs[0]] and inputs.get("background", 1)):
            return inputs


def _coverage(dice: Dice, spec: Spec) -> dict[str, Any]:
    theta = dice.between(0, 15 if spec.model == "poisson" else 6)
    return {"theta": theta, "background": dice.between(0, 10), "cl": _level(dice)}


def _gamma_tails(dice: Dice, spec: Spec) -> dict[str, Any]:
    if dice.one_in(3):
        a = dice.decades(1, 7)
        return {"a": a, "x": abs(a + dice.between(-8, 8) * isqrt(int(a)))}
    return {"a": dice.decades(-2, 2), "x": dice.decades(-3, 3)}


def _normal_ppf(dice: Dice, spec: Spec) -> dict[str, Any]:
    if dice.one_in(4):
        return {"p": dice.decades(-300, -1)}
    tail = dice.decades(-12, -1) if dice.one_in(3) else Fraction(dice.whole(1, 500_000), 10**6)
    return {"p": tail if dice.one_in(2) else 1 - tail}


def _c_nm(dice: Dice, spec: Spec) -> dict[str, Any]:
    ratios = dice.ratios()
    return {"ratios": ratios, "m": dice.whole(0, len(ratios))}


_DRAWS: dict[str, Callable[[Dice, Spec], dict[str, Any]]] = {
    "interval": _interval,
    "posterior": _posterior,
    "moments": _moments,
    "significance": _significance,
    "coverage": _coverage,
    "gamma-tails": _gamma_tails,
    "normal-ppf": _normal_ppf,
    "c-nm": _c_nm,
}
