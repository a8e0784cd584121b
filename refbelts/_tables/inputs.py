"""What a row of a catalogue may hold: a model's arguments, and two factors that act on them."""

from typing import Any

from gmpy2 import mpq

from refbelts._inputs.exact import read_positive
from refbelts._models import MODELS
from refbelts._models.model import EXPOSURE, Input, Model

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
    columns=("background_scale", "area_ratio", "backscal", "scale", "alpha"),
)


def _arguments(model: Model) -> tuple[Input, ...]:
    scalable = any(entry.scaled for entry in model.inputs)
    return (*model.arguments, CORRECTION) + (BACKGROUND_SCALE,) * scalable


#: For each model that has one interval to a row, the observation first.
ARGUMENTS = {name: _arguments(m) for name, m in MODELS.items() if not m.inputs[0].listed}
INPUTS = {entry.name: entry for entries in ARGUMENTS.values() for entry in entries}


def flag(name: str) -> str:
    """The flag that gives an input one value for all rows."""
    return "--" + name.replace("_", "-")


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
        multiply([entry for entry in model.inputs if entry.scaled], taken(BACKGROUND_SCALE))
    if CORRECTION.name in own and model.gives_rates:
        own.setdefault(EXPOSURE.name, 1)
        multiply([EXPOSURE], 1 / taken(CORRECTION))
    elif CORRECTION.name in own:
        # Ends that share the inputs' unit scale with them.
        multiply([entry for entry in model.inputs if entry.unit == "shared"], taken(CORRECTION))
    return own
