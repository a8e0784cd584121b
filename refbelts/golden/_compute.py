"""Compute a whole case from its inputs, for the files or for a live run."""

import math
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from refbelts._base.errors import InputError
from refbelts.golden._catalogue import Spec, spec_of
from refbelts.golden._inputs import LIST, Inputs, as_doubles, case_id, numbers, spell_all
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
    if rounded is not None and all(Fraction(t) == float(t) for t in numbers(exact)):
        binary64: dict[str, str] | None = dict(expected)
    else:
        binary64 = None if rounded is None else answer(suite, rounded)
    found = {*reasons, *observed_tags(spec, exact, expected, binary64)}
    tags = tuple(sorted(found, key=list(TAGS).index))
    return Case(case_id(suite, exact), suite, exact, expected, binary64, tags, "cross-checked")


def binary64_inputs(inputs: Inputs) -> dict[str, Any] | None:
    """The exact values of the nearest doubles, or None if those are outside the domain.

    The domain is that of the mathematics. A double that is merely past one of our limits, as the
    one nearest 1e30 is, has an answer: computing it must fail, and never pass for a null.
    """
    if any(math.isinf(float(text)) for text in numbers(inputs)):
        return None
    doubles = as_doubles(inputs)
    no_likelihood = doubles.get("background") == 0 and 0 in doubles.get(LIST, ())
    no_prior = doubles.get("efficiency_error") == 1 or (
        doubles.get("background") == 0 and doubles.get("background_error")
    )
    if (
        no_likelihood
        or no_prior
        or doubles.get("a") == 0
        or {doubles.get("cl"), doubles.get("p")} & {0, 1}
    ):
        return None
    return {
        name: list(map(Fraction, value)) if name == LIST else Fraction(value)
        for name, value in doubles.items()
    }


def assemble(spec: Spec, cases: Iterable[Case]) -> Suite:
    """A suite of these cases, which explains the tags that they use."""
    held = tuple(cases)
    used = {tag for case in held for tag in case.tags}
    tags = {tag: meaning for tag, meaning in TAGS.items() if tag in used}
    return Suite(spec.name, spec.definition, DIGITS, spec.inputs, spec.outputs, tags, held)
