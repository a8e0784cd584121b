"""Decide the model of a catalogue, and which column feeds each argument."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from refbelts._base.errors import InputError
from refbelts._files.hints import Column, bare, folded
from refbelts._files.table import Table
from refbelts._inputs.exact import shown
from refbelts._models import MODELS
from refbelts._models.model import Input
from refbelts._tables.inputs import ARGUMENTS, BACKGROUND_SCALE, INPUTS, flag
from refbelts._tables.units import check_alike, check_counts, check_pure, check_scaled, is_percent

_LONGITUDE = Column("the longitude", ("l", "lii", "lon", "glon", "gal_l", "gal_lon", "longitude"))
#: What a name that is found unasked may mean instead, beside any of some others.
_NAMESAKES = (
    ("x", "a coordinate", ("y",)),
    ("r", "a radius", ("y", "z", "theta", "phi")),
    ("r", "a magnitude", ("g",)),
    ("b", "a magnitude", ("v",)),
    ("alpha", "the right ascension", ("delta",)),
    ("area_ratio", "the off region over the on region", ("area_ratio",)),
)


def _needs(model: str) -> list[Input]:
    return [entry for entry in ARGUMENTS[model] if not entry.optional]


@dataclass(frozen=True)
class Request:
    """What the user said: a model, and for each argument a column or one value for all rows."""

    model: str | None
    chosen: Mapping[str, str]
    constants: Mapping[str, str]
    significance: bool = False

    def models(self) -> list[str]:
        """The models that agree with all of it."""
        for name in self.chosen.keys() & self.constants.keys():
            raise InputError(f"{flag(name)} and {flag(name)}-column clash; give only one")
        flags = {name: flag(name) for name in self.constants}
        flags |= {name: f"{flag(name)}-column" for name in self.chosen}
        models = [
            model
            for model, entries in ARGUMENTS.items()
            if self.model in (None, model) and set(flags) <= {entry.name for entry in entries}
        ]
        if not models:
            said = [f"--model {self.model}"] * bool(self.model) + list(flags.values())
            raise InputError(f"{' and '.join(said)} belong to different models; keep those of one")
        return models

    def column(self, entry: Input, observed: str = "") -> Column:
        """The column of an input, given the name of the observation's column if that is known."""
        names = tuple(
            name.format(observed) for name in entry.columns if observed or "{" not in name
        )
        return Column(
            entry.meaning, names, f"{flag(entry.name)}-column", self.chosen.get(entry.name)
        )

    def sought(self, model: str) -> list[Input]:
        """The inputs that must come from columns."""
        return [
            entry
            for entry in ARGUMENTS[model]
            if entry.name in self.chosen or not (entry.optional or entry.name in self.constants)
        ]

    def wanted(self) -> list[Column]:
        """Every column that some model would look for."""
        models = sorted(self.models(), key=lambda model: len(_needs(model)))
        columns: dict[str, Column] = {}
        for model in models:
            minor = len(_needs(model)) > len(_needs(models[0]))
            for entry in self.sought(model):
                columns.setdefault(entry.name, replace(self.column(entry), minor=minor))
        return list(columns.values())


def assign(
    table: Table, request: Request, tell: Callable[[str], None]
) -> tuple[str, dict[str, int]]:
    """The model, and the position of the column for each argument that is not constant."""
    model = _model(table, request, tell)
    first, *others = ARGUMENTS[model]
    observation = request.column(first)
    observed = bare(table.names[table.require(observation)])

    def column(entry: Input) -> Column:
        found = wary_of_b(table, request.column(entry, observed), observation, "n")
        return _without_others(table, entry, found, observed)

    columns = {entry.name: column(entry) for entry in request.sought(model)}
    for name, each in columns.items():
        if table.find(each) is None:
            constant = f", or give one value for all rows with {flag(name)}"
            remedy = f"name it with {each.flag}{constant * bool(INPUTS[name].metavar)}"
            raise table.lacks(f"for {each.meaning}", remedy + _explanation(INPUTS[name]))
    positions = dict(zip(columns, locate(table, list(columns.values()), tell), strict=True))
    _check_units(table, {name: (columns[name], k) for name, k in positions.items()}, tell)
    for entry in (entry for entry in others if entry.name not in columns):
        unused = column(entry)
        for index, title in enumerate(table.names):
            if not unused.answers_to(title) or index in positions.values():
                continue
            ignored = f"the column {shown(title)} is ignored"
            if entry.name in request.constants:
                tell(f"{ignored}, since {flag(entry.name)} is given for all rows")
            elif entry in (*MODELS[model].inputs, BACKGROUND_SCALE):
                tell(f"{ignored}; to use it, give it to {unused.flag}")
    return model, positions


def _explanation(entry: Input) -> str:
    try:
        if entry.explains_absence:
            entry.read(entry.name, None)
    except InputError as error:
        return f" ({error})"
    return ""


def _check_units(
    table: Table, found: dict[str, tuple[Column, int]], tell: Callable[[str], None]
) -> None:
    def of(kind: str) -> list[str]:
        return [name for name in found if INPUTS[name].unit == kind]

    for name, (column, index) in found.items():
        entry = INPUTS[name]
        # An optional column is always named by its flag, which overrules any other unit.
        if entry.optional and entry.unit != "fraction" and is_percent(table, index):
            raise InputError(
                f"{table.name}: {shown(table.names[index])} is a percentage, but {entry.meaning} "
                f"must be {'in events' if entry.unit else 'a plain factor'}; convert the numbers"
            )
        if entry.unit is None and not entry.optional:
            check_pure(table, (column, index), tell)
    scale = found.get(BACKGROUND_SCALE.name)
    scaled = [name for name in found if scale and INPUTS[name].scaled]
    check_counts(table, [found[name] for name in of("events") if name not in scaled], tell)
    check_alike(table, [found[name] for name in of("shared") or scaled], tell)
    if scale and scaled:
        check_scaled(table, found[scaled[0]], scale, tell)


def locate(table: Table, columns: list[Column], tell: Callable[[str], None]) -> list[int]:
    """The positions of distinct columns, which are told to the user with their roles."""
    positions = [table.require(column) for column in columns]
    for column, index in zip(columns, positions, strict=True):
        if column.chosen is None:
            _refuse_namesake(table, column, table.names[index])
        if positions.count(index) > 1:
            meanings = [c.meaning for c, k in zip(columns, positions, strict=True) if k == index]
            raise InputError(
                f"{table.name}: the column {shown(table.names[index])} cannot be both "
                f"{' and '.join(meanings)}; name one for each"
            )

    def label(index: int) -> str:
        name, unit = table.names[index], table.fields[index].unit
        if table.headless or not name:
            return f"column {index + 1}"
        place = f" (column {index + 1})" * (table.names.count(name) > 1)
        return shown(name) + place + f" in {unit}" * bool(unit)

    *roles, last = (f"{c.meaning} from {label(k)}" for c, k in zip(columns, positions, strict=True))
    tell(f"taking {', '.join(roles)}{' and ' * bool(roles)}{last}")
    return positions


def _refuse_namesake(table: Table, column: Column, title: str) -> None:
    for name, meaning, beside in _NAMESAKES:
        if folded(bare(title)) == folded(name):
            for rival in filter(Column(meaning, beside).answers_to, table.names):
                raise InputError(
                    f"{table.name}: {f'beside {shown(rival)}, ' * (rival != title)}the column "
                    f"{shown(title)} may be {meaning}; if it is {column.meaning}, or another "
                    f"column is, name that with {column.flag}"
                )


def wary_of_b(table: Table, column: Column, partner: Column, letter: str) -> Column:
    """A bare b is a background only if its partner is a bare `letter` too, and no longitude is by.

    Elsewhere it is as likely a magnitude, a semi-axis or the Galactic latitude.
    """
    lone = Column(partner.meaning, (letter,))
    paired = any(
        lone.answers_to(name) and (partner.answers_to(name) or partner.chosen == str(number))
        for number, name in enumerate(table.names, 1)
    )
    if paired and not any(map(_LONGITUDE.answers_to, table.names)):
        return column
    return replace(column, names=tuple(name for name in column.names if name != "b"))


def _without_others(table: Table, entry: Input, column: Column, observed: str) -> Column:
    """Beside a column flux, flux_err is its error, and that of no other measurement."""
    others = {folded(bare(name)) for name in table.names} - {folded(observed), ""}
    taken = {folded(form.format(name)) for form in entry.columns if "{" in form for name in others}
    return replace(column, names=tuple(name for name in column.names if folded(name) not in taken))


def _model(table: Table, request: Request, tell: Callable[[str], None]) -> str:
    """Of the models that find all their columns, the one that needs fewest."""

    def found(model: str) -> list[bool]:
        columns = [request.column(entry) for entry in request.sought(model) if not entry.optional]
        columns = [wary_of_b(table, column, columns[0], "n") for column in columns]
        return [bool(c.chosen) or any(map(c.answers_to, table.names)) for c in columns]

    models = request.models()
    whole = sorted((m for m in models if all(found(m))), key=lambda model: len(_needs(model)))
    if not whole:
        return max(models, key=lambda model: (any(found(model)), -found(model).count(False)))
    ties = [model for model in whole if len(_needs(model)) == len(_needs(whole[0]))]
    # A background that was estimated from the off count would overstate the significance.
    if request.significance and (able := [m for m in whole if MODELS[m].significance]):
        whole = ties = able
    if len(ties) > 1:
        choices = " or ".join(f"--model {model}" for model in ties)
        raise InputError(f"{table.name} has columns for several models; give {choices}")
    for other in whole[1:]:
        tell(f"taking the model {whole[0]}; the columns also fit --model {other}")
    return whole[0]
