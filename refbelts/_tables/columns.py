"""Decide the model of a catalogue, and which column feeds each argument."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from refbelts._base.errors import InputError
from refbelts._files.hints import Column, normalized_name, without_unit
from refbelts._files.table import Row, Table
from refbelts._inputs.exact import shown
from refbelts._models import MODELS
from refbelts._models.model import Input
from refbelts._tables import error_columns, headings
from refbelts._tables.inputs import (
    ARGUMENTS,
    BACKGROUND_SCALE,
    EFFICIENCY_ERROR,
    ERRORS,
    INPUTS,
    SCALED,
    column_flag,
    flag,
)
from refbelts._tables.units import (
    check_counts,
    check_dimensionless,
    check_not_multiple,
    check_not_percent,
    check_same_unit,
    check_scaled,
)
from refbelts._tables.unused import ignored, join_words, note_unused
from refbelts._tables.usual_names import BACKGROUND_NAMES, usual_names
from refbelts._tables.values import Columns, understood_value

_LONGITUDE = Column("the longitude", ("l", "lii", "lon", "glon", "gal_l", "gal_lon", "longitude"))
#: Names of the count that are tried only if no other name fits, since obs may also be an id.
_FALLBACK_COUNT = Column("the count", ("obs", "data"), "--n-column")
#: How a message offers each model.
_MEASUREMENTS = {
    "poisson": "a count over a known mean background",
    "onoff": "counts in an on and an off region",
    "gaussian": "a measurement with a Gaussian error",
}
#: A column's name, what else it may mean, and the names beside which it may.
_AMBIGUOUS_NAMES = (
    ("x", "a coordinate", ("y",)),
    ("r", "a radius", ("y", "z", "theta", "phi")),
    ("r", "a magnitude", ("g",)),
    ("b", "a magnitude", ("v",)),
    ("alpha", "the right ascension", ("delta",)),
    ("area_ratio", "the off region over the on region", ("area_ratio",)),
)


def _required_inputs(model: str) -> list[Input]:
    return [entry for entry in ARGUMENTS[model] if not entry.optional]


@dataclass(frozen=True)
class Request:
    """What the user said: a model, and for each argument a column or one value for all rows."""

    model: str | None
    #: Names or positions. Only an error has more than one.
    chosen: Mapping[str, Sequence[str]]
    constants: Mapping[str, str]
    #: Whether results are wanted that only a model of counts has, such as a significance.
    needs_counts: bool = False

    def models(self) -> list[str]:
        """The models that agree with all of it."""
        for name in self.chosen.keys() & self.constants.keys():
            raise InputError(f"{flag(name)} and {flag(name)}-column clash; give only one")
        flags = {name: flag(name) for name in self.constants}
        flags |= {name: column_flag(name) for name in self.chosen}
        models = [
            model
            for model, entries in ARGUMENTS.items()
            if self.model in (None, model) and set(flags) <= {entry.name for entry in entries}
        ]
        if not models:
            said = list(flags.values())
            if self.model:
                said.insert(0, f"--model {self.model}")
            raise InputError(f"{' and '.join(said)} belong to different models; keep those of one")
        return models

    def columns(self, entry: Input, observed: str = "") -> list[Column]:
        """The columns of an input, given the name of the observation's column if that is known."""
        names = tuple(
            name.format(observed) for name in usual_names(entry) if observed or "{" not in name
        )
        column = Column(entry.meaning, names, column_flag(entry.name))
        return [replace(column, chosen=each) for each in self.chosen.get(entry.name, ())] or [
            column
        ]

    def column_inputs(self, model: str) -> list[Input]:
        """The inputs that must come from columns."""
        return [
            entry
            for entry in ARGUMENTS[model]
            if entry.name in self.chosen or not (entry.optional or entry.name in self.constants)
        ]

    def wanted(self) -> list[Column]:
        """Every column that some model would look for."""
        models = sorted(self.models(), key=lambda model: len(_required_inputs(model)))
        columns: dict[str, list[Column]] = {}
        for model in models:
            breaks_ties = len(_required_inputs(model)) > len(_required_inputs(models[0]))
            for entry in self.column_inputs(model):
                columns.setdefault(
                    entry.name, [replace(c, breaks_ties=breaks_ties) for c in self.columns(entry)]
                )
        return [column for each in columns.values() for column in each]


def assign(table: Table, request: Request, warn: Callable[[str], None]) -> tuple[str, Columns]:
    """The model, and the columns of each input that is not constant. The user is told of both."""
    model = _model(table, request, warn)
    first, *others = ARGUMENTS[model]
    [observation] = request.columns(first)
    if table.find(observation) is None:
        if not _count_has_fallback_name(table, request):
            raise _missing_column(table, request, model, first)
        model, observation = "poisson", _FALLBACK_COUNT
        first, *others = ARGUMENTS[model]
    observed = without_unit(table.names[table.require(observation)])

    def columns_of(entry: Input) -> list[Column]:
        if entry is first:
            return [observation]
        found = (
            without_ambiguous_b(table, c, observation, "n")
            for c in request.columns(entry, observed)
        )
        if entry.name == "background":
            return [or_expected(table, column, observation) for column in found]
        return [_without_other_errors(table, entry, column, observed) for column in found]

    found: dict[str, dict[int, Column]] = {}
    required = request.column_inputs(model)
    # An error comes after its quantity, whose cells may hold it.
    for entry in sorted(ARGUMENTS[model], key=lambda entry: entry.name in ERRORS):
        [quantity] = found.get(ERRORS.get(entry.name, ""), [None])
        inner = [] if quantity is None else error_columns.inner_errors(table, quantity)
        named = [table.find(column) for column in columns_of(entry) if inner and column.chosen]
        if inner and entry.name not in request.constants and named in ([], [quantity]):
            found[entry.name] = dict.fromkeys(inner, columns_of(entry)[0])
        elif entry in required:
            if any(table.find(column) is None for column in columns_of(entry)):
                raise _missing_column(table, request, model, entry)
            found[entry.name] = error_columns.named_errors(table, columns_of(entry))
            if entry.name in ERRORS:
                error_columns.warn_of_errors(table, list(found[entry.name]), quantity, warn)
    found = {entry.name: found[entry.name] for entry in ARGUMENTS[model] if entry.name in found}
    columns = {name: list(each) for name, each in found.items()}
    inputs = [name for name, each in found.items() for _ in each]
    positions = [index for each in found.values() for index in each]

    def understood(row: Row, number: int, index: int) -> str:
        return understood_value(table, row, columns, inputs[number], index)

    locate(
        table, [c for each in found.values() for c in each.values()], warn, understood, positions
    )
    error_columns.warn_of_mixed_blocks(table, positions, warn)
    _check_units(table, found, warn)
    noted = {index for indices in columns.values() for index in indices}
    for entry in others:
        if entry.name not in request.constants:
            continue
        [overridden] = columns_of(entry)
        for index, title in enumerate(table.names):
            if overridden.matches(title) and index not in noted:
                warn(f"{ignored([title])}, since {flag(entry.name)} is given for all rows")
                noted.add(index)
    note_unused(table, model, columns, noted, warn)
    return model, columns


def _count_has_fallback_name(table: Table, request: Request) -> bool:
    """Whether a column obs or data is the count, in a table that has all else that it needs."""
    if "poisson" not in request.models() or not any(map(_FALLBACK_COUNT.matches, table.names)):
        return False
    others = [
        or_expected(
            table, without_ambiguous_b(table, column, _FALLBACK_COUNT, "n"), _FALLBACK_COUNT
        )
        for entry in request.column_inputs("poisson")[1:]
        for column in request.columns(entry)
    ]
    used = [table.find(column) for column in others]
    if None in used:
        return False
    index = table.require(_FALLBACK_COUNT)
    rivals = (name for k, name in enumerate(table.names) if k != index and k not in used)
    cells = [row.cells[index] for row in islice(table, 100)]
    is_id = any(len(cell) > 1 and cell.isdigit() and cell[0] == "0" for cell in cells)
    is_row_number = len(cells) > 2 and is_running_number(cells)
    return not (is_id or is_row_number or any(map(headings.mentions_counts, rivals)))


def is_running_number(cells: list[str]) -> bool:
    """Whether cells count the rows, from 0 or from 1."""
    numbers = list(map(str, range(len(cells) + 1)))
    return [cell.removesuffix(".0") for cell in cells] in (numbers[:-1], numbers[1:])


def _missing_column(table: Table, request: Request, model: str, missing: Input) -> InputError:
    """The error for a missing column, with the flags of each model that could be meant.

    To ask only for one model's next flag could lead a user to take an off count for a known mean.
    """

    def flags(other: str) -> str:
        entries = _required_inputs(other)
        words = [
            f"{column_flag(e.name)} (or {flag(e.name)} for all rows)"
            if e.metavar
            else column_flag(e.name)
            for e in entries
        ]
        return f"for {_MEASUREMENTS.get(other, other)}, {join_words(words)}"

    first = ARGUMENTS[model][0]
    remedy = f"name it with {column_flag(missing.name)}"
    if missing.metavar:
        remedy += f", or give one value for all rows with {flag(missing.name)}"
    remedy += _explanation(missing)
    if request.model is None:
        # Once the observation is found, only models with the same kind of observation remain.
        rivals = [
            other
            for other, entries in ARGUMENTS.items()
            if other != model and (missing is first or entries[0].unit == first.unit)
        ]
        if rivals and missing is first:
            remedy = f"name the columns of your model: {'; '.join(map(flags, [model, *rivals]))}"
        elif rivals:
            own = _MEASUREMENTS.get(model, model)
            remedy = f"for {own}, {remedy}; or give instead, {'; '.join(map(flags, rivals))}"
    if missing is first and request.needs_counts:
        remedy += (
            "; a blind search, with no counts, gets its expected limits in Python, from "
            "refbelts.map_intervals(refbelts.poisson_sensitivity, backgrounds), which "
            "refbelts.plot.limits can draw"
        )
    return table.missing_column_error(f"for {missing.meaning}", remedy)


def _explanation(entry: Input) -> str:
    try:
        if entry.explains_absence:
            entry.read(entry.name, None)
    except InputError as error:
        return f" ({error})"
    return ""


def _check_units(
    table: Table, found: dict[str, dict[int, Column]], warn: Callable[[str], None]
) -> None:
    used = [(INPUTS[name], (c, k)) for name, each in found.items() for k, c in each.items()]
    for entry, (column, index) in used:
        # An optional column is always named by its flag, which overrules any other unit.
        if entry.optional and entry.unit != "fraction":
            check_not_percent(
                table, (column, index), "in events" if entry.unit else "a plain factor"
            )
        if entry.unit == "fraction":
            check_not_multiple(table, (column, index))
        if entry.unit is None and not entry.optional:
            check_dimensionless(table, (column, index), warn)
    scales = [each for entry, each in used if entry is BACKGROUND_SCALE]
    scaled = [each for entry, each in used if scales and entry.name in SCALED]
    counts = [each for entry, each in used if entry.unit == "events" and each not in scaled]
    check_counts(table, counts, warn)
    alike = [each for entry, each in used if entry.unit == "shared"] or scaled
    for error in alike[1:]:
        check_same_unit(table, [alike[0], error], warn)
    if scaled:
        check_scaled(table, scaled[0], scales[0], warn)


def locate(
    table: Table,
    columns: list[Column],
    warn: Callable[[str], None],
    understood: Callable[[Row, int, int], str],
    positions: list[int] | None = None,
) -> list[int]:
    """The positions of distinct columns. The user is told each one's role and first value.

    `understood` words that value, given the row, the column's number in `columns` and its position.
    """
    positions = positions or [table.require(column) for column in columns]
    for column, index in zip(columns, positions, strict=True):
        if column.chosen is None:
            _check_unambiguous(table, column, table.names[index])
        if positions.count(index) > 1:
            meanings = [c.meaning for c, k in zip(columns, positions, strict=True) if k == index]
            raise InputError(
                f"{table.name}: the column {shown(table.names[index])} cannot be both "
                f"{' and '.join(meanings)}; name one for each"
            )
    first_row = next(iter(table), None)
    roles = []
    for number, (column, index) in enumerate(zip(columns, positions, strict=True)):
        name = table.names[index]
        if index >= table.width:
            label = "the same cells"
        elif table.headless or not name:
            label = f"column {index + 1}"
        elif table.names.count(name) > 1:
            label = f"{shown(name)} in column {index + 1}"
        else:
            label = shown(name)
        if first_row:
            value = understood(first_row, number, index)
            label += f" ({value})" if number else f" (first row: {value})"
        roles.append(f"{column.meaning} from {label}")
    warn(f"taking {join_words(roles)}")
    return positions


def _check_unambiguous(table: Table, column: Column, title: str) -> None:
    for name, meaning, beside in _AMBIGUOUS_NAMES:
        if normalized_name(without_unit(title)) == normalized_name(name):
            for rival in filter(Column(meaning, beside).matches, table.names):
                context = "" if rival == title else f"beside {shown(rival)}, "
                raise InputError(
                    f"{table.name}: {context}the column "
                    f"{shown(title)} may be {meaning}; if it is {column.meaning}, or another "
                    f"column is, name that with {column.flag}"
                )


def without_ambiguous_b(table: Table, column: Column, partner: Column, letter: str) -> Column:
    """The column, less its name b unless `partner` is named `letter` and there is no longitude.

    In other tables b is as likely a magnitude, a semi-axis or the Galactic latitude.
    """
    by_letter = Column(partner.meaning, (letter,))
    paired = any(by_letter.matches(n) and partner.is_at(k, n) for k, n in enumerate(table.names))
    if paired and not any(map(_LONGITUDE.matches, table.names)):
        return column
    return replace(column, names=tuple(name for name in column.names if name != "b"))


def or_expected(table: Table, background: Column, count: Column) -> Column:
    """The background, which beside "observed" may be headed "expected" if nothing else fits."""
    is_observed = any(count.matches(name) and "obs" in name.lower() for name in table.names)
    # Beside "total bkg", "expected" may well include the signal.
    has_rival = any(
        re.search(r"^b$|bk?g|backg", name, re.IGNORECASE)
        and not headings.suggests_error_of(name, BACKGROUND_NAMES)
        for name in table.names
    )
    if is_observed and not (has_rival or background.chosen) and table.find(background) is None:
        return replace(background, names=("expected",))
    return background


def _without_other_errors(table: Table, entry: Input, column: Column, observed: str) -> Column:
    """Beside a column flux, flux_err is its error, and that of no other measurement."""
    others = {normalized_name(without_unit(name)) for name in table.names} - {
        normalized_name(observed),
        "",
    }
    taken = {
        normalized_name(form.format(name))
        for form in usual_names(entry)
        if "{" in form
        for name in others
    }
    return replace(
        column, names=tuple(name for name in column.names if normalized_name(name) not in taken)
    )


def _efficiency_error_chooses_poisson(table: Table, request: Request, complete: list[str]) -> bool:
    """Whether a request is one that meant poisson when only that model took an efficiency error.

    Scripts rely on that choice. With a significance, only an error of 0 was allowed.
    """
    error = request.constants.get(EFFICIENCY_ERROR)
    if error is None and EFFICIENCY_ERROR not in request.chosen:
        return False
    if request.needs_counts and (
        error is None or INPUTS[EFFICIENCY_ERROR].read(EFFICIENCY_ERROR, error)
    ):
        return False
    return "poisson" in complete or _count_has_fallback_name(table, request)


def _model(table: Table, request: Request, warn: Callable[[str], None]) -> str:
    """Of the models that find all their columns, the one that needs fewest."""

    def found(model: str) -> list[bool]:
        required = (entry for entry in request.column_inputs(model) if not entry.optional)
        columns = [request.columns(entry)[0] for entry in required]
        columns = [without_ambiguous_b(table, column, columns[0], "n") for column in columns]
        present = [bool(c.chosen) or any(map(c.matches, table.names)) for c in columns]
        # The cells of a Gaussian measurement may hold its sigma.
        with_errors = (k for index, k in table.owners.items() if index >= table.width)
        has_sigma = model == "gaussian" and any(
            columns[0].is_at(k, table.names[k]) for k in with_errors
        )
        return [True] * len(present) if has_sigma else present

    models = request.models()
    complete = sorted(
        (m for m in models if all(found(m))), key=lambda model: len(_required_inputs(model))
    )
    if not complete:
        return max(models, key=lambda model: (any(found(model)), -found(model).count(False)))
    if "onoff" in complete and _efficiency_error_chooses_poisson(table, request, complete):
        warn("taking the model poisson; the columns also fit --model onoff")
        return "poisson"
    ties = [
        model
        for model in complete
        if len(_required_inputs(model)) == len(_required_inputs(complete[0]))
    ]
    # A background that was estimated from the off count would overstate the significance.
    if request.needs_counts and (counting := [m for m in complete if MODELS[m].is_single_count]):
        complete = ties = counting
    if len(ties) > 1:
        choices = " or ".join(f"--model {model}" for model in ties)
        raise InputError(f"{table.name} has columns for several models; give {choices}")
    for other in complete[1:]:
        warn(f"taking the model {complete[0]}; the columns also fit --model {other}")
    return complete[0]
