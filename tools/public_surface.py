"""Add the public names, parameters and flags that are new to tests/public-surface.txt."""

import dataclasses
import importlib
import inspect
from pathlib import Path

import click

import refbelts
from refbelts._cli.main import cli

LIST = Path(__file__).parents[1] / "tests" / "public-surface.txt"
#: Their constructors are not public.
MADE_FOR_USERS = (
    "BinnedSignificance",
    "CLs",
    "Calibration",
    "DetectionLimit",
    "RoundedNumber",
    "Interval",
    "Sensitivity",
    "Significance",
    "CoverageRange",
    "Extreme",
)


def public_objects():
    """Each public name with its object."""
    for name in ("", *refbelts._SUBMODULES):
        module = importlib.import_module(f"refbelts.{name}".rstrip("."))
        for member in module.__all__:
            yield f"{module.__name__}.{member}", getattr(module, member)


def _parameters(path, function):
    for place, p in enumerate(inspect.signature(function).parameters.values()):
        where = "keyword" if p.kind in (p.KEYWORD_ONLY, p.VAR_KEYWORD) else f"place {place}"
        yield f"{path}({p.name}) {where}"
        if p.default is not p.empty:
            yield f"{path}({p.name}) = {p.default!r}"


def _python():
    for path, value in public_objects():
        yield path
        if inspect.isfunction(inspect.unwrap(value)):
            yield from _parameters(path, value)
        if not inspect.isclass(value) or issubclass(value, Exception):
            continue
        if value.__name__ not in MADE_FOR_USERS and inspect.isfunction(value.__init__):
            yield from _parameters(path, value)
        fields = (
            [f.name for f in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        )
        ours = [
            name for kind in value.__mro__ if "refbelts" in kind.__module__ for name in vars(kind)
        ]
        for name in filter(lambda name: name[0] != "_", {*fields, *ours}):
            yield f"{path}.{name}"
            if inspect.isfunction(getattr(value, name, None)):
                yield from _parameters(f"{path}.{name}", getattr(value, name))


def _commands(command, path):
    yield path
    for parameter in command.params:
        yield from (f"{path} {name}" for name in (*parameter.opts, *parameter.secondary_opts))
        for choice in getattr(parameter.type, "choices", ()):
            yield f"{path} {parameter.opts[-1]} {choice}"
    if isinstance(command, click.Group):
        for name in command.list_commands(None):
            yield from _commands(command.get_command(None, name), f"{path} {name}")


def surface():
    """One line for each thing that a program may rely on."""
    return {*_python(), *_commands(cli, "$ refbelts")}


def listed():
    """The lines that have been promised."""
    return set(LIST.read_text("utf-8").splitlines())


if __name__ == "__main__":
    LIST.write_text("".join(f"{line}\n" for line in sorted(listed() | surface())), "utf-8")
