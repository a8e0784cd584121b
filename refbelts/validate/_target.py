"""Read the text given to --python: a module or file, and a function's name or a call."""

import ast
import re
import warnings
from typing import NamedTuple

from refbelts._inputs.exact import input_error

_DOTTED_NAME = re.compile(r"\w+(?:\.\w+)*")
_MODULE_OR_FILE = re.compile(r"[\w.-]+|.*\.py", re.DOTALL)
_REMEDY = "write module:function, file.py:function, or a call such as 'file.py:f(n, 1 - cl)'"


class Target(NamedTuple):
    """The Python code under test."""

    #: The name of a module, or the path of a file.
    source: str
    #: A function's dotted name, or an expression in the suite's inputs.
    code: str

    @property
    def is_call(self) -> bool:
        """Whether the user wrote the arguments out."""
        return not _DOTTED_NAME.fullmatch(self.code)

    @property
    def names(self) -> set[str]:
        """The variables that the code mentions."""
        return {node.id for node in ast.walk(_parse(self.code)) if isinstance(node, ast.Name)}

    def __str__(self) -> str:
        return f"{self.source}:{self.code}"


def read_target(text: str) -> Target:
    r"""Split the text at its colon. A path and a slice may have colons of their own.

    >>> read_target(r"C:\work\mine.py:f(n, cl)[1:]")
    Target(source='C:\\work\\mine.py', code='f(n, cl)[1:]')
    """
    source, _, name = text.rpartition(":")
    if source and _DOTTED_NAME.fullmatch(name):
        return Target(source, name)
    problems = {}
    for colon in re.finditer(":", text):
        source, code = text[: colon.start()], text[colon.end() :].strip()
        if not (code and _MODULE_OR_FILE.fullmatch(source)):
            continue
        try:
            tree = _parse(code)
        except (SyntaxError, ValueError, RecursionError) as error:
            problems[source] = getattr(error, "msg", str(error))
        else:
            # The command that reruns a case has to be one line.
            return Target(source, code if code.isprintable() else ast.unparse(tree))
    if not problems:
        raise input_error("the function", text, f"is not a function's name; {_REMEDY}")
    problem = problems[max(problems, key=lambda source: source.endswith(".py"))]
    raise input_error("the function", text, f"is not valid Python ({problem}); {_REMEDY}")


def _parse(code: str) -> ast.Expression:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return ast.parse(code, mode="eval")
