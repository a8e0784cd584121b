"""Every public function, class and method has a docstring that numpydoc's validation accepts."""

import inspect
from contextlib import suppress

import pytest
from numpydoc.validate import validate

from tools.public_surface import listed, public_objects

#: The checks that this project's style does not follow.
IGNORED = {
    "ES01",  # An extended summary is optional,
    "SA01",  # and so is See Also.
    "SS05",  # A summary is a noun phrase or a formula, and not a command.
    # A summary or a description may start with a symbol, such as θ.
    "SS02",
    "PR08",
    "RT04",
}


def documented():
    """The dotted name of each public function, class and method, with its object."""
    for path, value in public_objects():
        if callable(value):
            yield path, value
        if inspect.isclass(value):
            for name, member in inspect.getmembers(value, inspect.isroutine):
                if name[0] != "_" and "refbelts" in str(getattr(member, "__module__", "")):
                    yield f"{path}.{name}", member


DOCUMENTED = dict(documented())
PROMISED = listed()


def faults(path):
    value, ignored = DOCUMENTED[path], set(IGNORED)
    if "\n" not in (inspect.getdoc(value) or ""):
        ignored.add("GL02")  # The quotes of a one-line docstring close on that line.
    if inspect.isclass(value) and not any(line.startswith(f"{path}(") for line in PROMISED):
        ignored.add("PR01")  # Users get these objects, and never call their constructors.
    if inspect.isclass(value) and issubclass(value, Exception):
        ignored.add("EX01")
    elif not inspect.isclass(value) and path.rpartition(".")[0] in DOCUMENTED:
        ignored.add("EX01")  # A method may leave examples to its class.
    return [f"{code}: {text}" for code, text in validate(path)["errors"] if code not in ignored]


@pytest.mark.parametrize("path", DOCUMENTED)
def test_a_public_docstring_passes_numpydoc_validation(path):
    assert faults(path) == []


@pytest.mark.parametrize("path", [path for path in DOCUMENTED if inspect.isclass(DOCUMENTED[path])])
def test_inspect_gives_a_class_its_own_source_or_none(path):
    # If this fails, give the class its public module with `set_module`.
    with suppress(OSError):
        source = inspect.getsource(DOCUMENTED[path])
        assert f"class {DOCUMENTED[path].__name__}" in source


def test_everything_that_takes_public_parameters_is_validated():
    callables = {line.partition("(")[0] for line in PROMISED if "(" in line}
    assert sorted(callables - set(DOCUMENTED)) == []
