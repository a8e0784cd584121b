"""What a row of a catalogue may hold: a model's arguments, and the factors that act on them."""

import shlex
from collections.abc import Iterable
from typing import Any

from gmpy2 import mpq

from refbelts._files.table import Table
from refbelts._inputs.exact import input_error, read_positive
from refbelts._models import MODELS
from refbelts._models.model import EXPOSURE, Input, Model


def _read_efficiency(name: str, value: str) -> mpq:
    efficiency = read_positive(name, value.removesuffix("%"))
    if value.endswith("%"):
        efficiency /= 100
    if efficiency > 1:
        remedy = "give a fraction, or end the column's name in (%) if it holds percentages"
        raise input_error(name, value, f"is above 100%; {remedy}")
    return efficiency


EFFICIENCY = Input(
    "efficiency",
    _read_efficiency,
    "the efficiency",
    "efficiencies, by which both ends are divided",
    optional=True,
    unit="fraction",
)
EFFICIENCY_ERROR = "efficiency_error"
#: Each input that is an error, and the input that it is the error of. An error may come from
#: several columns, which add in quadrature.
ERRORS = {"background_error": "background", EFFICIENCY_ERROR: EFFICIENCY.name, "sigma": "x"}
CORRECTION = Input(
    "correction",
    read_positive,
    "the correction",
    "corrections, by which both ends are multiplied",
    optional=True,
)
BACKGROUND_SCALE = Input(
    "background_scale",
    read_positive,
    "the background scale",
    "area ratios or times, by which the background is multiplied",
    optional=True,
)
#: The inputs that a background scale multiplies.
SCALED = ("background", "background_error")


def _arguments(model: Model) -> tuple[Input, ...]:
    arguments = (*model.arguments, EFFICIENCY, CORRECTION)
    if any(entry.name in SCALED for entry in model.inputs):
        return (*arguments, BACKGROUND_SCALE)
    return arguments


#: For each model that has one interval to a row, the observation first.
ARGUMENTS = {name: _arguments(m) for name, m in MODELS.items() if not m.inputs[0].listed}
INPUTS = {entry.name: entry for entries in ARGUMENTS.values() for entry in entries}


def flag(name: str) -> str:
    """The flag that gives an input one value for all rows."""
    return "--" + name.replace("_", "-")


def column_flag(name: str) -> str:
    """The flag that names an input's column."""
    return f"{flag(name)}-column"


def column_flags(table: Table, flag: str | None, indices: Iterable[int]) -> str:
    """The flags that name some columns, as they can be typed in a shell."""
    words = []
    for index in indices:
        name = table.names[index]
        is_plain = shlex.quote(name) == name and name[0] != "-" and table.names.count(name) == 1
        words.append(f"{flag} {name if is_plain else index + 1}")
    return " ".join(words)


def with_factors(model: Model, arguments: dict[str, Any]) -> dict[str, Any]:
    """The model's own arguments, into which the factors are multiplied exactly."""
    own = dict(arguments)

    def multiply(entries: list[Input], factor: mpq) -> None:
        for entry in entries:
            if entry.name in own:
                own[entry.name] = entry.read(entry.name, own[entry.name]) * factor

    def taken(entry: Input) -> mpq:
        return read_positive(entry.name, own.pop(entry.name))

    if BACKGROUND_SCALE.name in own:
        multiply([entry for entry in model.inputs if entry.name in SCALED], taken(BACKGROUND_SCALE))
    factor = mpq(1)
    if CORRECTION.name in own:
        factor *= taken(CORRECTION)
    if EFFICIENCY.name in own:
        factor /= taken(EFFICIENCY)
    if factor != 1 and model.gives_rates:
        own.setdefault(EXPOSURE.name, 1)
        multiply([EXPOSURE], 1 / factor)
    elif factor != 1:
        # Ends that share the inputs' unit scale with them.
        multiply([entry for entry in model.inputs if entry.unit == "shared"], factor)
    return own
