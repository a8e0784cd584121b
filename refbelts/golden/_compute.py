"""Compute a whole case from its inputs, for the files or for a live run."""

import math
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from refbelts._base.errors import InputError
from refbelts.golden._catalogue import Spec, spec_of
from refbelts.golden._inputs import Inputs, case_id, map_numbers, numbers, spell_all
from refbelts.golden._model import Case, Suite
from refbelts.golden._tagging import observed_tags
from refbelts.golden._tags import TAGS

DIGITS = 50
#: What a case can hold. An infinity, or a longer exponent, is no part of the format.
_NUMBER = re.compile(r"-?[\d.]+(E[+-]\d{1,6})?")


def answer(suite: str, inputs: Mapping[str, Any], digits: int = DIGITS) -> dict[str, str]:
    """A suite's outputs for any exact inputs."""
    spec = spec_of(suite)
    values = spec.function(**inputs, digits=digits)
    texts = {name: str(v) for name, v in zip(spec.outputs, values, strict=True)}
    for name, text in texts.items():
        if not _NUMBER.fullmatch(text):
            raise InputError(f"{name} is {text} there, which no case can hold; give other inputs")
    return texts


def compute_case(suite: str, inputs: Mapping[str, Any], reasons: Iterable[str] = ()) -> Case:
    """The case for these inputs. Its tags are `reasons` and those that can be seen in it.

    Its `evidence` is the weaker kind, since only the cases in the files have been certified.

    >>> case = compute_case("normal-ppf", {"p": "0.50"})
    >>> case.inputs, case.expected, case.binary64
    ({'p': '0.5'}, {'x': '0'}, {'x': '0'})
    """
    spec = spec_of(suite)
    if set(inputs) != set(spec.inputs):
        raise InputError(f"the inputs of {suite} are {', '.join(spec.inputs)}; give exactly those")
    exact = spell_all(spec.inputs, inputs)
    expected = answer(suite, exact)
    rounded = binary64_inputs(exact)
    binary64: dict[str, str] | None
    if rounded is None or _rounding_leaves_domain(suite, exact):
        binary64 = None
    elif all(Fraction(text) == float(text) for text in numbers(exact)):
        binary64 = dict(expected)
    else:
        binary64 = answer(suite, rounded)
    found = {*reasons, *observed_tags(spec, exact, expected, binary64)}
    tags = tuple(sorted(found, key=list(TAGS).index))
    return Case(case_id(suite, exact), suite, exact, expected, binary64, tags, "cross-checked")


def binary64_inputs(inputs: Inputs) -> dict[str, Any] | None:
    """The exact values of the nearest doubles, or None if one of them overflows."""
    if any(math.isinf(float(text)) for text in numbers(inputs)):
        return None
    return map_numbers(inputs, lambda name, text: Fraction(float(text)))


def _rounding_leaves_domain(suite: str, inputs: Inputs) -> bool:
    """Whether an input rounds to 0 or 1, as a level may, and the function is undefined there.

    Every boundary of a domain is at 0 or 1, so the other inputs stay exact for this trial. A double
    that is merely past one of our limits, as the one nearest 1e30 is, has an answer: computing it
    must fail, and never pass for a null.
    """

    def rounds_to_boundary(text: str) -> bool:
        return float(text) in (0, 1) and Fraction(text) != float(text)

    if not any(map(rounds_to_boundary, numbers(inputs))):
        return False
    trial = map_numbers(
        inputs, lambda name, text: int(float(text)) if rounds_to_boundary(text) else text
    )
    try:
        answer(suite, trial, digits=1)
    except InputError:
        return True
    return False


def assemble(spec: Spec, cases: Iterable[Case]) -> Suite:
    """A suite of these cases, which explains the tags that they use."""
    held = tuple(cases)
    used = {tag for case in held for tag in case.tags}
    tags = {tag: meaning for tag, meaning in TAGS.items() if tag in used}
    return Suite(spec.name, spec.definition, DIGITS, spec.inputs, spec.outputs, tags, held)
