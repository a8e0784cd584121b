"""Whole programs that speak the protocol for a suite, with one function left to fill in.

In a template, a line with @input@, @count@, @real@ or @output@ is repeated for each such name, and
the lines from `@if list@` to `@end@` are kept only for a suite with a list.
"""

import re
import textwrap
from collections.abc import Iterator
from importlib.resources import files

from refbelts.golden import Suite
from refbelts.golden._inputs import COUNTS, LIST
from refbelts.validate._signature import Names, read_outputs

LANGUAGES = ("c", "fortran", "r", "julia", "python")
_WIDTH = 100


def template(language: str, suite: Suite, returns: Names | None = None) -> str:
    """The program's text."""
    text = (files("refbelts.validate") / "templates" / f"{language}.txt").read_text("utf-8")
    inputs, outputs = suite.inputs, read_outputs(suite, returns).needed
    text = re.sub(r"@if list@\n(.*?)@end@\n", r"\1" * (LIST in inputs), text, flags=re.S)
    parameters = [
        f"const double *{k}, size_t length" if k == LIST else f"double {k}" for k in inputs
    ]
    arguments = [f"{name}, length" if name == LIST else name for name in inputs]
    for field, words in {
        "suite": [suite.name],
        "definition": [suite.definition],
        "inputs": inputs,
        "outputs": outputs,
        "names": [*inputs, *outputs],
        "quoted": [f'"{name}"' for name in outputs],
        "parameters": parameters + [f"double *{name}" for name in outputs],
        "arguments": arguments + [f"&{name}" for name in outputs],
    }.items():
        text = text.replace(f"@{field}@", ", ".join(words))
    scalars = [name for name in inputs if name != LIST]
    repeated = {
        "@input@": scalars,
        "@count@": [name for name in scalars if name in COUNTS],
        "@real@": [name for name in scalars if name not in COUNTS],
        "@output@": list(outputs),
    }
    return "".join(f"{each}\n" for line in text.splitlines() for each in _lines(line, repeated))


def _lines(line: str, repeated: dict[str, list[str]]) -> Iterator[str]:
    if field := next((field for field in repeated if field in line), None):
        yield from (line.replace(field, name) for name in repeated[field])
    elif len(line) > _WIDTH and (comment := re.match(r" \* |[!#] ", line)):
        yield from textwrap.wrap(line, _WIDTH, subsequent_indent=comment[0], break_on_hyphens=False)
    else:
        yield line
