"""Read a file that is to be certified: a golden file, results, or the JSON of a table."""

import json
from collections.abc import Iterator
from typing import Any

from refbelts._base.errors import InputError
from refbelts._certify.claims import Group, counted, result_claims, suite_group
from refbelts._cli.certify_tables import table_group
from refbelts.golden._reader import parse

_NESTED = ("sensitivity", "expected_significance")


def file_groups(content: bytes, name: str) -> list[Group]:
    """The claims of a golden file, or of results and tables, in a list or end to end."""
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
    results = list(_results(documents))
    if not results:
        raise InputError(f"{name} holds no result; make one with: refbelts poisson 10 -b 3 --json")
    groups = []
    for number, result in enumerate(results, 1):
        label = name if len(results) == 1 else f"{name} #{number}"
        try:
            groups.append(_group(result, label))
        except InputError as error:
            raise InputError(f"{label}: {error}") from None
    return groups


def _group(result: Any, label: str) -> Group:
    if isinstance(result, dict) and "rows" in result:
        return table_group(result, label)
    claims = result_claims(result, label)
    return Group(f"{label}, {claims[0].suite} at {counted(claims[0].digits, 'digit')}", claims)


def _results(documents: list[Any]) -> Iterator[Any]:
    """Each result in turn. A command may put an expected result inside the observed one."""
    for document in documents:
        for result in document if isinstance(document, list) else [document]:
            members = result if isinstance(result, dict) else {}
            inner = [key for key in _NESTED if isinstance(members.get(key), dict)]
            if not inner:
                yield result
            elif outer := {key: value for key, value in members.items() if key not in inner}:
                yield outer
            yield from (members[key] for key in inner)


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
