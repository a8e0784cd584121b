"""The flags and the reader of a file that has one event, or one bin, in each row."""

from collections.abc import Callable
from typing import Any, NamedTuple

import click

from refbelts._cli.file_options import column_option, file_options, warn
from refbelts._cli.options import flag
from refbelts._cli.progress import showing_progress
from refbelts._models.model import Model

_EVENT_COLUMNS = {
    "ratio": "signal/background ratios",
    "signal": "signal densities",
    "background": "background densities",
}


class RowFile(NamedTuple):
    """How a command gets those of a model's inputs that are lists."""

    #: The argument FILE, and the flags that say how to read it.
    options: Callable[[Model], list[Callable[..., Any]]]
    #: Removes their values from the command's settings, and returns the lists by name. A third
    #: argument, `may_be_blind`, allows bins that have no counts.
    read: Callable[..., dict[str, Any]]


def _event_options(model: Model) -> list[Callable[..., Any]]:
    columns = [column_option(name, holds) for name, holds in _EVENT_COLUMNS.items()]
    return [click.argument("file"), *columns, file_options]


def _read_events(
    model: Model, settings: dict[str, Any], may_be_blind: bool = False
) -> dict[str, Any]:
    from refbelts._tables.events import read_events

    columns = [settings.pop(f"{name}_column") for name in _EVENT_COLUMNS]
    with showing_progress("Reading"):
        events = read_events(settings.pop("file"), settings.pop("hints"), warn, *columns)
    if not events:
        warn("the file lists no events")
    return {model.inputs[0].name: events}


def _bin_options(model: Model) -> list[Callable[..., Any]]:
    decorators: list[Callable[..., Any]] = [click.argument("file")]
    for entry in (each for each in model.inputs if each.listed):
        # The optional inputs of a bin are errors.
        name = entry.entry_name.replace("_", "-")
        decorators.append(column_option(name, entry.plural, repeatable=entry.optional))
        if entry.optional:
            text = f"Ignore any columns of {entry.plural}."
            decorators.append(click.option(f"--no-{name}", is_flag=True, help=text))
    return [*decorators, file_options]


def _read_bins(
    model: Model, settings: dict[str, Any], may_be_blind: bool = False
) -> dict[str, Any]:
    from refbelts._tables.bins import read_bins

    chosen: dict[str, tuple[str, ...]] = {}
    for entry in (each for each in model.inputs if each.listed):
        name = entry.entry_name
        if titles := settings.pop(f"{name}_column"):
            chosen[entry.name] = titles if entry.optional else (titles,)
        if settings.pop(f"no_{name}", False):
            if titles:
                flags = f"{flag(f'no_{name}')} and {flag(name)}-column"
                raise click.UsageError(f"{flags} clash; give only one.")
            chosen[entry.name] = ()
    with showing_progress("Reading"):
        file, hints = settings.pop("file"), settings.pop("hints")
        may_be_blind = may_be_blind or settings.get("sensitivity", False)
        return read_bins(model, file, chosen, hints, warn, may_be_blind)


#: By `Model.row`.
ROW_FILES = {
    "event": RowFile(_event_options, _read_events),
    "bin": RowFile(_bin_options, _read_bins),
}
