"""Point out the columns of a catalogue that are unused or may be misused."""

from collections.abc import Callable, Collection, Iterator

from refbelts._files.table import Table
from refbelts._inputs.exact import shown
from refbelts._models.model import EXPOSURE
from refbelts._tables import error_columns, headings
from refbelts._tables.inputs import (
    ARGUMENTS,
    BACKGROUND_SCALE,
    CORRECTION,
    EFFICIENCY,
    EFFICIENCY_ERROR,
    ERRORS,
    SCALED,
    column_flag,
    column_flags,
)
from refbelts._tables.units import is_percent, is_percent_fraction
from refbelts._tables.usual_names import usual_names
from refbelts._tables.values import Columns

_INVERSE_SCALE = "the on region's size over the off region's; if it is the inverse, invert it first"
#: An input, a test for headings that suggest something else, and what the column is taken as.
_DOUBTS = (
    ("scale", headings.suggests_inverse_scale, _INVERSE_SCALE),
    (BACKGROUND_SCALE.name, headings.suggests_inverse_scale, _INVERSE_SCALE),
    ("n", headings.suggests_net_count, "the whole count, with no background subtracted"),
    ("n_on", headings.suggests_net_count, "the whole count, with no background subtracted"),
    (
        "background",
        headings.suggests_off_count,
        "a known mean; if it is a count in an off region, give --n-on-column, --n-off-column and "
        "--scale-column",
    ),
)


def join_words(words: list[str], conjunction: str = "and") -> str:
    """Words as a sentence lists them.

    >>> join_words(["a", "b", "c"])
    'a, b and c'
    """
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} {conjunction} {words[-1]}"


def ignored(names: list[str]) -> str:
    """The start of a note on some columns that are not used."""
    if len(names) == 1:
        return f"the column {shown(names[0])} is ignored"
    return f"the columns {join_words(list(map(shown, names)))} are ignored"


def note_unused(
    table: Table, model: str, columns: Columns, noted: Collection[int], warn: Callable[[str], None]
) -> None:
    """Tell of errors, area ratios and efficiencies. The columns in `noted` were told of already."""
    taken = {*noted, *(index for positions in columns.values() for index in positions)}
    unused = [k for k in range(len(table.names)) if k not in taken and k not in table.upper_sides]
    if notes := list(_error_notes(table, model, columns, unused)):
        warn("; ".join(notes))
    ratios = [table.names[k] for k in unused if headings.suggests_area_ratio(table.names[k])]
    if ratios and BACKGROUND_SCALE in ARGUMENTS[model] and BACKGROUND_SCALE.name not in columns:
        warn(
            f"{ignored(ratios)}; if the background was counted in another region, give "
            "--n-on-column, --n-off-column and --scale-column; if it is a known mean that an "
            f"area ratio should multiply, give it to {column_flag(BACKGROUND_SCALE.name)}"
        )
    _warn_of_headings(table, columns, warn)
    if EFFICIENCY.name not in columns:
        for index in columns.get(EFFICIENCY_ERROR, ()):
            _warn_if_absolute(table, index, warn)
    absolute_errors = (name for name in ERRORS if name != EFFICIENCY_ERROR)
    for index in (k for name in absolute_errors for k in columns.get(name, ())):
        warn_if_other_error(table, index, warn)


def _warn_of_headings(table: Table, columns: Columns, warn: Callable[[str], None]) -> None:
    """Warn of each used column whose heading suggests that it holds something else."""
    for name, is_doubtful, meaning in _DOUBTS:
        for index in columns.get(name, ()):
            if is_doubtful(table.names[index]):
                warn(f"{shown(table.names[index])} is taken as {meaning}")


def warn_if_other_error(table: Table, index: int, warn: Callable[[str], None]) -> None:
    """Warn if an error's heading says that it is not an absolute standard deviation."""
    if headings.says_relative(table.names[index]) or (
        is_percent_fraction(table, index) and not is_percent(table, index)
    ):
        warn(
            f"{shown(table.names[index])} is taken as an absolute error; if it is a relative "
            "one, multiply it by its value first"
        )
    if headings.suggests_variance(table.names[index]):
        warn(
            f"{shown(table.names[index])} is taken as a standard deviation; if it is a variance or "
            "its inverse, convert it first"
        )


def _error_notes(table: Table, model: str, columns: Columns, unused: list[int]) -> Iterator[str]:
    """One note for the unused errors of each quantity, with the flag that takes them."""
    entries = {entry.name: entry for entry in ARGUMENTS[model]}
    errors = [name for name in entries if name in ERRORS]
    by_flag: dict[str | None, list[int]] = {}

    def names_of(quantity: str) -> list[str]:
        used = [table.names[index] for index in columns.get(quantity, ())]
        if quantity == EFFICIENCY.name:
            return [*used, *headings.EFFICIENCY_NAMES]
        # bkg_err is the error of a column background, but flux_err is not that of a column value.
        return [*used, *usual_names(entries[quantity])] if quantity in SCALED else used

    # An error of any factor of the signal acts as an error of the efficiency does.
    error_of = {quantity: error for error, quantity in ERRORS.items() if error in errors}
    if EFFICIENCY_ERROR in errors:
        error_of |= dict.fromkeys((EXPOSURE.name, CORRECTION.name), EFFICIENCY_ERROR)
    quantities = [*error_of, *(name for name in columns if name not in (*error_of, *ERRORS))]
    [observation], [background] = (
        columns[ARGUMENTS[model][0].name],
        columns.get("background", [None]),
    )
    is_count = ARGUMENTS[model][0].unit == "events"
    of_count = []
    for index in unused:
        heading, stated = table.names[index], error_columns.stated_owner(table, index)
        named = [each for each in quantities if headings.suggests_error_of(heading, names_of(each))]
        placed = [name for name in columns if table.owners.get(index) in columns[name]]
        owners = placed if stated is not None else named or placed
        if owners:
            by_flag.setdefault(error_of.get(owners[0]), []).append(index)
        elif stated is not None or not headings.suggests_any_error(heading):
            continue
        elif is_count and (
            error_columns.is_error_of_count(table, index, observation, background)
            or error_columns.is_root_of_count(table, index, observation)
        ):
            of_count.append(heading)
        else:
            # A bare "err" is in the unit of the measurement, and so is no error of an efficiency.
            absolute = next((name for name in errors if name != EFFICIENCY_ERROR), None)
            by_flag.setdefault(absolute, []).append(index)
    for error, indices in by_flag.items():
        names = [table.names[index] for index in indices]
        if error is None:
            yield f"{ignored(names)}, since the model takes no such error"
        elif indices[0] >= table.width:
            yield f"{ignored(names)}, since a flag gives {entries[error].meaning}"
        elif any(error_columns.is_one_side(table, index) for index in indices):
            yield f"{ignored(names)}; {column_flag(error)} {error_columns.ONE_SIDE}"
        elif any(map(headings.suggests_variance, names)):
            yield f"{ignored(names)}; {column_flag(error)} takes standard deviations, not variances"
        elif all(index in table.owners for index in indices):
            flags = column_flags(table, column_flag(error), indices)
            if len(names) > 1 and any(map(headings.suggests_total_error, names)):
                flags = f"the total, or each of its parts, to {column_flag(error)}"
            yield f"{ignored(names)}; a pair +x, -x is one error, which is used if you give {flags}"
        elif len(names) == 1 and error not in columns:
            yield f"{ignored(names)}; to use it, give it to {column_flag(error)}"
        else:
            yield f"{ignored(names)}; to add errors in quadrature, repeat {column_flag(error)}"
    if of_count:
        yield f"{ignored(of_count)}, as it seems to be {error_columns.OWN_ERROR}"


def _warn_if_absolute(table: Table, index: int, warn: Callable[[str], None]) -> None:
    """An error that is tabulated beside its efficiency is mostly in the same unit."""
    heading = table.names[index]
    label = f"{heading} {table.fields[index].unit}"
    if headings.says_relative(label):
        return
    efficiencies = [
        name
        for name in table.names
        if name != heading
        and (headings.suggests_efficiency(name) or headings.suggests_error_of(heading, [name]))
    ]
    if efficiencies or headings.says_absolute(label):
        efficiency = shown(efficiencies[0]) if efficiencies else "the efficiency"
        warn(
            f"{shown(heading)} is taken as a relative error; if it is an absolute one, in the unit "
            f"of {efficiency}, give that column to {column_flag(EFFICIENCY.name)}"
        )
