"""Decide the model of a catalogue, and which column feeds each argument."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from refbelts._base.errors import InputError
from refbelts._files.hints import Column, folded
from refbelts._files.table import Table
from refbelts._models import MODELS
from refbelts._numerics.exact import shown
from refbelts._tables.units import check_alike, check_counts

#: The arguments of each model that a row can hold, the observation first.
ARGUMENTS = {
    name: tuple(entry.name for entry in model.arguments)
    for name, model in MODELS.items()
    if not model.inputs[0].listed
}
INPUTS = {entry.name: entry for model in ARGUMENTS for entry in MODELS[model].arguments}
_EXPOSURE_NAMES = ("exposure", "exposure_time", "exptime", "expo", "livetime")
_LONGITUDE = Column("the longitude", ("l", "lii", "lon", "glon", "gal_l", "gal_lon", "longitude"))


@dataclass(frozen=True)
class Request:
    """What the user said: a model, and for each argument a column or one value for all rows."""

    model: str | None
    chosen: Mapping[str, str]
    constants: Mapping[str, str]

    def models(self) -> list[str]:
        """The models that agree with all of it."""
        for name in self.chosen.keys() & self.constants.keys():
            raise InputError(f"--{name} and --{name}-column clash; give only one")
        flags = {name: f"--{name}" for name in self.constants}
        flags |= {name: f"--{name}-column" for name in self.chosen}
        models = [m for m in ARGUMENTS if self.model in (None, m) and set(flags) <= {*ARGUMENTS[m]}]
        if not models:
            said = [f"--model {self.model}"] * bool(self.model) + list(flags.values())
            raise InputError(f"{' and '.join(said)} belong to different models; keep those of one")
        return models

    def columns(self, *models: str) -> dict[str, Column]:
        """The columns to look for, by argument."""
        return {
            name: Column(
                INPUTS[name].meaning,
                INPUTS[name].columns,
                f"--{name}-column",
                self.chosen.get(name),
            )
            for model in models
            for name in ARGUMENTS[model]
            if name not in self.constants and (INPUTS[name].columns or name in self.chosen)
        }


def assign(
    table: Table, request: Request, tell: Callable[[str], None]
) -> tuple[str, dict[str, int]]:
    """The model, and the position of the column for each argument that is not constant."""
    model = _model(table, request)
    columns = _columns(table, request, model)
    for name in ARGUMENTS[model][1:]:
        if name in columns and not INPUTS[name].optional and table.find(columns[name]) is None:
            table.require(columns[ARGUMENTS[model][0]])
            remedy = f"name it with --{name}-column, or give one value for all rows with --{name}"
            raise table.lacks(f"for {columns[name].meaning}", remedy)
    positions = dict(zip(columns, locate(table, list(columns.values()), tell), strict=True))
    found = [(columns[name], index) for name, index in positions.items() if INPUTS[name].unit]
    counted = MODELS[model].inputs[0].unit == "events"
    (check_counts if counted else check_alike)(table, found, tell)
    for name in request.constants:
        unused = Column(name, INPUTS[name].columns or _EXPOSURE_NAMES)
        unused = wary_of_b(table, unused, columns[ARGUMENTS[model][0]], "n")
        for index, title in enumerate(table.names):
            if unused.answers_to(title) and index not in positions.values():
                tell(f"the column {shown(title)} is ignored, since --{name} is given for all rows")
    return model, positions


def locate(table: Table, columns: list[Column], tell: Callable[[str], None]) -> list[int]:
    """The positions of distinct columns. Those found under a second name are told to the user."""
    positions = [table.require(column) for column in columns]
    for index in positions:
        if positions.count(index) > 1:
            meanings = [c.meaning for c, k in zip(columns, positions, strict=True) if k == index]
            raise InputError(
                f"{table.name}: the column {shown(table.names[index])} cannot be both "
                f"{' and '.join(meanings)}; name one for each"
            )
    guesses = [
        f"{column.meaning} from {shown(table.names[index])}"
        for column, index in zip(columns, positions, strict=True)
        if column.chosen is None and folded(table.names[index]) != folded(column.names[0])
    ]
    if guesses:
        tell(f"taking {' and '.join(guesses)}")
    return positions


def wary_of_b(table: Table, column: Column, partner: Column, letter: str) -> Column:
    """A bare b is a background only if its partner is a bare `letter` too, and no longitude is by.

    Elsewhere it is as likely a magnitude, a semi-axis or the Galactic latitude.
    """
    bare = Column(partner.meaning, (letter,))
    paired = any(
        bare.answers_to(name) and (partner.answers_to(name) or partner.chosen == str(number))
        for number, name in enumerate(table.names, 1)
    )
    if paired and not any(map(_LONGITUDE.answers_to, table.names)):
        return column
    return replace(column, names=tuple(name for name in column.names if name != "b"))


def _columns(table: Table, request: Request, model: str) -> dict[str, Column]:
    columns = request.columns(model)
    observed = columns[ARGUMENTS[model][0]]
    return {name: wary_of_b(table, column, observed, "n") for name, column in columns.items()}


def _model(table: Table, request: Request) -> str:
    def found(model: str) -> int:
        columns = _columns(table, request, model).values()
        return sum(any(map(column.answers_to, table.names)) for column in columns)

    models = request.models()
    if len(whole := [model for model in models[:2] if found(model) == 2]) == 1:
        return whole[0]
    if whole:
        raise InputError(
            f"{table.name} has columns for both models; give --model poisson or --model gaussian"
        )
    return max(models, key=found)
