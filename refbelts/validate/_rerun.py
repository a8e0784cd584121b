"""What to type to run one case again."""

import os
import shlex
from decimal import Decimal
from typing import Any

from refbelts._files.reader import Hints
from refbelts.validate._answers import printable
from refbelts.validate._arithmetic import BINARY64
from refbelts.validate._judge import Verdict
from refbelts.validate._live import cases_at, point_text
from refbelts.validate._programs import split_command
from refbelts.validate._ranges import Ranges
from refbelts.validate._settings import TIMEOUT, Settings
from refbelts.validate._shell import command_line, users_shell
from refbelts.validate._signature import argument_items
from refbelts.validate._suite_names import load_suite
from refbelts.validate._target import read_target

_FLAGS = {"ranges": "range", "cases": "case", "tags": "tag", "skip_tags": "skip-tag"}


def source(settings: Settings) -> tuple[str | None, str]:
    """The flag that names the program, if one can, and the program's name."""
    if settings.results is not None:
        return "--results", os.fspath(settings.results)
    if settings.library is not None:
        return "--library", os.fspath(settings.library)
    if isinstance(settings.command, str):
        return "--command", settings.command
    if settings.command is not None:
        return "--command", shlex.join(split_command(settings.command))
    if isinstance(settings.function, str):
        return "--python", str(read_target(settings.function))
    return None, getattr(settings.function, "__qualname__", type(settings.function).__name__)


def rerun(settings: Settings, ranges: Ranges, verdict: Verdict) -> str:
    """A command for the user's shell, or a call of `check` for a function object."""
    chosen = (
        _whole_batch(settings, ranges)
        if verdict.right_alone
        else _one_case(settings, ranges, verdict)
    )
    keywords = {k: v for k, v in (_keywords(settings) | chosen).items() if v not in (None, [])}
    flag, program = source(settings)
    if flag is None:
        rest = "".join(f", {name}={value!r}" for name, value in keywords.items())
        return printable(f"check({settings.suite!r}, {program.rpartition('<locals>.')[2]}{rest})")
    words = ["refbelts", "validate", "--suite", settings.suite, flag, program]
    for name, value in keywords.items():
        for each in value if isinstance(value, list) else [value]:
            words.append(f"--{'no-' if each is False else ''}{_FLAGS.get(name, name)}")
            if not isinstance(each, bool):
                words.append(str(each).replace("\t", "tab"))
    return printable(command_line(words, users_shell()))


def _keywords(settings: Settings) -> dict[str, Any]:
    """How to call the code and how to judge it, where that is not the default."""
    tolerance = settings.tolerance
    return {
        "prototype": settings.prototype and " ".join(settings.prototype.split()),
        "interpreter": settings.interpreter and os.fspath(settings.interpreter),
        "arguments": ",".join(argument_items(settings.arguments or ())) or None,
        "returns": ",".join(argument_items(settings.returns or ())) or None,
        "arrays": True if settings.arrays else None,
        "inputs": None if tolerance.floats is BINARY64 else tolerance.inputs_name,
        "rtol": None if tolerance.rtol == Decimal(settings.default_rtol) else f"{tolerance.rtol:g}",
        "atol": f"{tolerance.atol:g}" if tolerance.atol else None,
        "conditioned": tolerance.conditioned or None,
        "timeout": None if settings.seconds == TIMEOUT else f"{settings.seconds:g}",
        **{
            name.replace("_", "-"): value
            for name, value in vars(settings.hints).items()
            if value != getattr(Hints(), name)
        },
    }


def _one_case(settings: Settings, ranges: Ranges, verdict: Verdict) -> dict[str, Any]:
    """A case that --random drew is rerun by its id, and any other live case by its inputs."""
    case = verdict.case
    random, seed = settings.drawn if settings.drawn and "random" in case.tags else (None, None)
    by_inputs = random is None and settings.live
    # Ranges shape the random cases, and say which inputs a function may lack.
    needed = {k: ends for k, ends in ranges.texts().items() if random or k in ranges.fixed}
    return {
        "ranges": [f"{name}={ends}" for name, ends in needed.items()],
        "random": random,
        "seed": seed,
        **({"at": point_text(case.inputs)} if by_inputs else {"cases": case.id}),
    }


def _whole_batch(settings: Settings, ranges: Ranges) -> dict[str, Any]:
    """A case that is right alone fails again only among the same cases."""
    count, seed = settings.drawn or (None, None)
    points = cases_at(load_suite(settings.suite), settings.at) if settings.at else []
    return {
        "tags": settings.tag_lists[0],
        "skip_tags": settings.tag_lists[1],
        "cases": settings.case_ids,
        "ranges": [f"{name}={ends}" for name, ends in ranges.texts().items()],
        "at": [point_text(case.inputs) for case in points],
        "random" if settings.hunt is None else "hunt": count,
        "seed": seed,
    }
