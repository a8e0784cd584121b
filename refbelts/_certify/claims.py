"""What a golden file, or a file of results, claims."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from refbelts._base.errors import InputError
from refbelts._inputs.exact import read_count, read_digits, shown
from refbelts._models import MODELS
from refbelts.golden import Suite
from refbelts.golden._catalogue import SPECS
from refbelts.golden._reader import parse

_RESULT_FORMAT = 1
_RESULT_KEYS = ("format", "model", "method", "cl", "digits", "inputs", "lower", "upper")
_SIGNIFICANCE_KEYS = (
    "format",
    "model",
    "digits",
    "inputs",
    "p_value",
    "z_exact",
    "z_likelihood_ratio",
)


@dataclass(frozen=True)
class Claim:
    """That a suite's true outputs for some inputs round to the given decimals."""

    label: str
    suite: str
    inputs: Mapping[str, Any]
    #: None claims that the inputs are outside the domain.
    outputs: Mapping[str, Any] | None
    digits: int
    #: Whether the inputs are first rounded to doubles.
    as_doubles: bool = False


@dataclass(frozen=True)
class Group:
    """Claims that share one line of the report."""

    title: str
    claims: tuple[Claim, ...]
    #: How the file's header differs from that of the suite that it names, if it does.
    mismatch: str = ""


def suite_group(suite: Suite, name: str) -> Group:
    """Both answers of every case."""
    digits = read_digits(suite.digits)
    if not suite.cases:
        raise InputError(f"{name} has no cases, so there is nothing to certify")
    count = len(suite.cases)
    source = name if name == suite.name else f"{name}, {suite.name}"
    title = f"{source}, {_counted(count, 'case')} at {_counted(digits, 'digit')}"
    if mismatch := _header_mismatch(suite):
        return Group(title, (), f"{name}: {mismatch}")
    claims = tuple(
        Claim(f"{case.id} {kind}", suite.name, case.inputs, outputs, digits, kind == "binary64")
        for case in suite.cases
        for kind, outputs in (("expected", case.expected), ("binary64", case.binary64))
    )
    return Group(title, claims)


def _header_mismatch(suite: Suite) -> str:
    """A proof is chosen by the suite's name, while a person goes by the rest of the header."""
    if (spec := SPECS.get(suite.name)) is None:
        raise InputError(f"this release has no proof for a golden suite {shown(suite.name)}")
    remedy = f"see 'refbelts golden list {spec.name}'"
    if suite.definition != spec.definition:
        return f"its definition is not that of {spec.name}; {remedy}"
    if set(suite.inputs) != set(spec.inputs):
        return f"its inputs are not those that {spec.name} defines; {remedy}"
    return ""


def file_groups(content: bytes, name: str) -> list[Group]:
    """The claims of a golden file, of a result, or of several results, in a list or end to end."""
    documents = list(_documents(content, name))
    if len(documents) == 1 and isinstance(documents[0], dict) and "cases" in documents[0]:
        suite = parse(content, name)
        if any(
            case.get(key) is not None for case in documents[0]["cases"] for key in suite.outputs
        ):
            raise InputError(
                f"{name} has a program's answers filled in, which a proof of its reference values "
                "would not cover; judge them with 'refbelts validate --results'"
            )
        return [suite_group(suite, name)]
    results = [r for each in documents for r in (each if isinstance(each, list) else [each])]
    if not results:
        raise InputError(f"{name} holds no result; make one with: refbelts poisson 10 -b 3 --json")
    groups = []
    for number, result in enumerate(results, 1):
        label = name if len(results) == 1 else f"{name} #{number}"
        try:
            claim = _result_claim(result, label)
        except InputError as error:
            raise InputError(f"{label}: {error}") from None
        title = f"{label}, {claim.suite} at {_counted(claim.digits, 'digit')}"
        groups.append(Group(title, (claim,)))
    return groups


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A second "upper" would otherwise hide the first, which is the one that a person reads."""
    members = dict(pairs)
    if len(members) < len(pairs):
        raise ValueError("an object has the same key twice")
    return members


def _documents(content: bytes, name: str) -> Iterator[Any]:
    # A number that has lost its quotes keeps its digits.
    decoder = json.JSONDecoder(parse_float=str, object_pairs_hook=_unique_keys)
    try:
        text, place = content.decode(json.detect_encoding(content)), 0
        while place < len(text):
            if text[place] in " \t\r\n\ufeff":
                place += 1
            else:
                document, place = decoder.raw_decode(text, place)
                yield document
    except (ValueError, RecursionError) as error:
        remedy = "give a golden file, or what a command prints with --json"
        raise InputError(f"{name} is not JSON ({error}); {remedy}") from None


def _result_claim(result: Any, label: str) -> Claim:
    only = "only intervals and significances, as --json prints them, can be certified"
    if not isinstance(result, dict):
        raise InputError(f"it is not a result; {only}")
    version = read_count("format", result.get("format", _RESULT_FORMAT))
    if version != _RESULT_FORMAT:
        remedy = "upgrade refbelts" if version else "compute it again"
        raise InputError(
            f"it has format {version}, and this release reads {_RESULT_FORMAT}; {remedy}"
        )
    keys = _SIGNIFICANCE_KEYS if "p_value" in result else _RESULT_KEYS
    for key in result:
        if key not in keys:
            raise InputError(f"{shown(key)} is no part of an interval; {only}")
    for key in keys:
        if key not in result:
            raise InputError(f"it has no {shown(key)}; {only}")
    inputs, model, digits = result["inputs"], result["model"], read_digits(result["digits"])
    if not isinstance(inputs, dict) or "cl" in inputs:
        raise InputError(f"its 'inputs' are not those of an interval; {only}")
    if "piece" in inputs:
        raise InputError("it is one piece of a set with gaps; certify the whole interval instead")
    figures = {k: result[k] for k in keys[keys.index("inputs") + 1 :]}
    figures = {k: str(v) if type(v) is int else v for k, v in figures.items()}
    if "p_value" in result:
        # A null claims that the figure is infinite, and the proof has no such output.
        finite = {name: value for name, value in figures.items() if value is not None}
        return Claim(label, f"{model}-significance", inputs, finite, digits)
    method = result["method"]
    if model not in [*MODELS] or method not in [*MODELS[model].family(inputs).methods]:
        raise InputError(f"there is no method {shown(method)} of a model {shown(model)}")
    suite = f"{MODELS[model].family(inputs).name}-{method}"
    return Claim(label, suite, {**inputs, "cl": result["cl"]}, figures, digits)
