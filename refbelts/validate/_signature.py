"""What a code takes and gives, in the suite's names."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from refbelts._inputs.exact import input_error
from refbelts._methods.procedure import Method
from refbelts._models import MODELS
from refbelts.golden import Suite
from refbelts.golden._catalogue import Spec, spec_of
from refbelts.golden._families import FAMILIES

Names: TypeAlias = str | Iterable[str]


@dataclass(frozen=True)
class Outputs:
    """The outputs that a code gives, in its order."""

    names: tuple[str, ...]
    #: Those that make a whole answer. The lower end of an upper limit may be left out.
    needed: tuple[str, ...]


def method_of(spec: Spec) -> Method | None:
    """The interval method of a suite, if it has one."""
    family = FAMILIES.get(spec.model)
    return MODELS[family.model].methods.get(spec.method) if family else None


def read_outputs(suite: Suite, returns: Names | None = None) -> Outputs:
    """The suite's outputs, or those that the user names."""
    if returns is None:
        spec = spec_of(suite.name)
        method = method_of(spec)
        limit = spec.kind == "interval" and method is not None and method.upper_limit_only
        return Outputs(suite.outputs, ("upper",) if limit else suite.outputs)
    names = tuple(_items(returns))
    if not names or len(set(names)) < len(names) or not set(names) <= set(suite.outputs):
        remedy = f"name one or more of {', '.join(suite.outputs)}, each once"
        raise input_error("returns", returns, f"are not outputs of {suite.name}; {remedy}")
    return Outputs(names, names)


def read_arguments(
    suite: Suite, arguments: Names | Mapping[str, str] | None
) -> list[tuple[str, str]]:
    """Each keyword with its input. The keyword is empty for an input that goes by position.

    >>> from refbelts import golden
    >>> read_arguments(golden.load("poisson-upper"), "n, bkg=background")
    [('', 'n'), ('bkg', 'background'), ('cl', 'cl')]
    """
    items = [item.rpartition("=") for item in argument_items(arguments or ())]
    pairs = [(keyword.strip(), name.strip()) for keyword, _, name in items]
    for keyword, name in pairs:
        if name not in suite.inputs or not (keyword or name).isidentifier():
            remedy = f"write YOURS=OURS, where OURS is one of {', '.join(suite.inputs)}"
            item = f"{keyword}={name}".lstrip("=")
            raise input_error("arguments", item, f"names no input of {suite.name}; {remedy}")
    pairs += [(name, name) for name in suite.inputs if name not in [each for _, each in pairs]]
    for names in ([name for _, name in pairs], [keyword for keyword, _ in pairs if keyword]):
        if twice := [name for name in names if names.count(name) > 1]:
            raise input_error(
                "arguments", arguments, f"use {twice[0]} twice; give each input one name"
            )
    return pairs


def argument_items(arguments: Names | Mapping[str, str]) -> Sequence[str]:
    """The arguments as they are typed."""
    if isinstance(arguments, Mapping):
        return [f"{keyword}={name}" for keyword, name in arguments.items()]
    return _items(arguments)


def _items(names: Names) -> list[str]:
    return [str(item).strip() for item in (names.split(",") if isinstance(names, str) else names)]
