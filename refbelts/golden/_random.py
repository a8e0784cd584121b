"""Fresh inputs for any suite, so that a program cannot be tuned to the files."""

import random
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import islice
from math import isqrt
from typing import Any

from refbelts.golden._catalogue import Spec, spec_of
from refbelts.golden._compute import compute_case
from refbelts.golden._inputs import Inputs, case_id, spell_all
from refbelts.golden._model import Case

#: The largest counts that keep a case of these methods within about a second.
_MOST_COUNTS = {"roe-woodroofe-1999": 20, "feldman-cousins": 500, "feldman-cousins-raw": 500}


class _Dice:
    """Draws that are the same everywhere: Python promises only `random()` across its versions."""

    def __init__(self, seed: str) -> None:
        self._random = random.Random(seed).random

    def whole(self, low: int, high: int) -> int:
        return low + int(self._random() * (high - low + 1))

    def one_in(self, count: int) -> bool:
        return self.whole(1, count) == 1

    def between(self, low: int, high: int) -> Fraction:
        return Fraction(self.whole(low * 10**4, high * 10**4), 10**4)

    def decades(self, low: int, high: int) -> Fraction:
        """From 10^low up to 10^high, with every decade as likely."""
        return Fraction(self.whole(1000, 9999), 1000) * Fraction(10) ** self.whole(low, high - 1)


def random_inputs(suite: str, seed: int) -> Iterator[Inputs]:
    """Endless distinct inputs: most are ordinary, and all stay in the domain as doubles.

    >>> next(random_inputs("gamma-tails", 1)) == next(random_inputs("gamma-tails", 1))
    True
    """
    spec, dice, seen = spec_of(suite), _Dice(f"{suite} {seed}"), set()
    draw = _DRAWS[suite if spec.kind == "special" else spec.kind]
    while True:
        inputs = spell_all(spec.inputs, draw(dice, spec))
        if (identifier := case_id(suite, inputs)) not in seen:
            seen.add(identifier)
            yield inputs


def random_cases(suite: str, count: int, seed: int) -> Iterator[Case]:
    """`count` cases, each computed as it is asked for. A larger count only adds to them."""
    for inputs in islice(random_inputs(suite, seed), count):
        yield compute_case(suite, inputs, ["random"])


def _level(dice: _Dice) -> Fraction:
    if dice.one_in(6):
        return 1 - dice.decades(-12, -2)
    return Fraction(dice.whole(6000, 9990), 10**4)


def _ratios(dice: _Dice) -> list[Fraction]:
    span = 8 if dice.one_in(5) else 2
    return [dice.decades(-span, span) for _ in range(dice.whole(1, 60 if dice.one_in(8) else 10))]


def _observation(dice: _Dice, spec: Spec) -> dict[str, Any]:
    if spec.model == "gaussian":
        return {"x": dice.between(-60, 30) if dice.one_in(4) else dice.between(-4, 6)}
    background = dice.decades(-3, 3) if dice.one_in(4) else dice.between(0, 15)
    observed = {"background": 0 if dice.one_in(12) else background}
    if spec.model == "events":
        return {"ratios": _ratios(dice), **observed}
    if dice.one_in(4):
        n = min(int(dice.decades(1, 4)), dice.whole(1, _MOST_COUNTS.get(spec.method, 10**4)))
        return {"n": n, "background": abs(n + dice.between(-6, 3) * isqrt(n))}
    return {"n": dice.whole(0, 15), **observed}


def _interval(dice: _Dice, spec: Spec) -> dict[str, Any]:
    return {**_observation(dice, spec), "cl": _level(dice)}


def _posterior(dice: _Dice, spec: Spec) -> dict[str, Any]:
    theta = dice.decades(-8, 2) if dice.one_in(3) else dice.between(0, 12)
    return {**_observation(dice, spec), "theta": theta}


def _coverage(dice: _Dice, spec: Spec) -> dict[str, Any]:
    theta = dice.between(0, 15 if spec.model == "poisson" else 6)
    return {"theta": theta, "background": dice.between(0, 10), "cl": _level(dice)}


def _gamma_tails(dice: _Dice, spec: Spec) -> dict[str, Any]:
    if dice.one_in(3):
        a = dice.decades(1, 7)
        return {"a": a, "x": abs(a + dice.between(-8, 8) * isqrt(int(a)))}
    return {"a": dice.decades(-2, 2), "x": dice.decades(-3, 3)}


def _normal_ppf(dice: _Dice, spec: Spec) -> dict[str, Any]:
    if dice.one_in(4):
        return {"p": dice.decades(-300, -1)}
    tail = dice.decades(-12, -1) if dice.one_in(3) else Fraction(dice.whole(1, 500_000), 10**6)
    return {"p": tail if dice.one_in(2) else 1 - tail}


def _c_nm(dice: _Dice, spec: Spec) -> dict[str, Any]:
    ratios = _ratios(dice)
    return {"ratios": ratios, "m": dice.whole(0, len(ratios))}


_DRAWS: dict[str, Callable[[_Dice, Spec], dict[str, Any]]] = {
    "interval": _interval,
    "posterior": _posterior,
    "coverage": _coverage,
    "gamma-tails": _gamma_tails,
    "normal-ppf": _normal_ppf,
    "c-nm": _c_nm,
}
