"""Whole programs that speak the protocol for a suite, with one function left to fill in.

In a template, a line with a field such as @input@ or @list@ is repeated for each name of that kind,
and the lines from `@if list@` or `@if input@` to `@end@` are kept only if there is such a name.
"""

import re
import textwrap
from collections.abc import Iterator
from importlib.resources import files

from refbelts.golden import Suite
from refbelts.golden._inputs import COUNTS, LISTS
from refbelts.validate._signature import Names, read_outputs

LANGUAGES = ("c", "cpp", "rust", "fortran", "r", "julia", "python")
#: How a language declares a number and a list, if its lists know their own length.
_SIGNATURES = {
    "cpp": ("double {}", "const std::vector<double> &{}"),
    "rust": ("{}: f64", "{}: Vec<f64>"),
}
_WIDTH = 100


def template(language: str, suite: Suite, returns: Names | None = None) -> str:
    """The program's text."""
    text = (files("refbelts.validate") / "templates" / f"{language}.txt").read_text("utf-8")
    inputs, outputs = suite.inputs, read_outputs(suite, returns).needed
    lists = [name for name in inputs if name in LISTS]
    scalars = [name for name in inputs if name not in lists]
    for kind, names in (("list", lists), ("input", scalars)):
        text = re.sub(rf"@if {kind}@\n(.*?)@end@\n", r"\1" if names else "", text, flags=re.S)
    parameters, arguments = [], []
    for name in inputs:
        parameters.append(f"const double *{name}" if name in lists else f"double {name}")
        arguments.append(name)
        if lists and name == lists[-1]:  # In C, the length that the lists share follows them.
            parameters.append("size_t length")
            arguments.append("length")
    if language in _SIGNATURES:
        number, listed = _SIGNATURES[language]
        parameters = [(listed if name in lists else number).format(name) for name in inputs]
    for field, words in {
        "suite": [suite.name],
        "definition": [suite.definition],
        "inputs": inputs,
        "outputs": outputs,
        "names": [*inputs, *outputs],
        "quoted": [f'"{name}"' for name in outputs],
        "parameters": parameters,
        "pointers": [f"double *{name}" for name in outputs],
        "number of outputs": [str(len(outputs))],
        "arguments": arguments + [f"&{name}" for name in outputs],
    }.items():
        text = text.replace(f"@{field}@", ", ".join(words))
    repeated = {
        "@input@": scalars,
        "@count@": [name for name in scalars if name in COUNTS],
        "@real@": [name for name in scalars if name not in COUNTS],
        "@list@": lists,
        "@counts@": [name for name in lists if name in COUNTS],
        "@reals@": [name for name in lists if name not in COUNTS],
        "@output@": list(outputs),
    }
    fortran = language == "fortran"
    lines = [each for line in text.splitlines() for each in _lines(line, repeated, fortran)]
    return "\n".join(lines) + "\n"


def _lines(line: str, repeated: dict[str, list[str]], fortran: bool) -> Iterator[str]:
    if field := next((field for field in repeated if field in line), None):
        yield from (line.replace(field, name) for name in repeated[field])
    elif len(line) > _WIDTH and (comment := re.match(r" \* |[!#] |// ", line)):
        yield from textwrap.wrap(line, _WIDTH, subsequent_indent=comment[0], break_on_hyphens=False)
    elif len(line) > _WIDTH and fortran:
        # A Fortran line may have only 132 characters.
        yield " &\n".join(textwrap.wrap(line, _WIDTH - 2, subsequent_indent=" " * 8))
    else:
        yield line
