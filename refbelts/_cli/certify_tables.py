"""What the JSON that `refbelts table` writes claims: each added cell of each row."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from gmpy2 import mpq

from refbelts._base.errors import InputError
from refbelts._certify.claims import Claim, Group, as_text, check_format, counted, suite_of
from refbelts._files.cells import Field
from refbelts._files.errors_of_columns import with_errors
from refbelts._files.hints import Column
from refbelts._files.table import Row, Table
from refbelts._inputs.exact import read_digits, read_non_negative, shown, to_text
from refbelts._models import MODELS
from refbelts._tables.inputs import ARGUMENTS, with_factors
from refbelts._tables.quadrature import root_bounds
from refbelts._tables.values import read_row

Document = Mapping[str, Any]

_OF_BINS = ("z_likelihood_ratio", "asymptotic_p_value")
#: The groups of added columns in the order in which they are written. Each has the pattern of its
#: proof's name, and its columns with the proof's names for them.
_GROUPS = (
    ("{}-{}", {"lower": "lower", "upper": "upper"}),
    ("{}-significance", {name: name for name in ("p_value", "z_exact", "z_likelihood_ratio")}),
    ("{}-significance", {name: name for name in _OF_BINS}),
    ("{}-expected-significance", {f"expected_{name}": name for name in _OF_BINS}),
    (
        "sensitivity-{}-{}",
        {
            "expected_median": "median",
            "expected_minus_2sigma": "minus_2_sigma",
            "expected_minus_1sigma": "minus_1_sigma",
            "expected_plus_1sigma": "plus_1_sigma",
            "expected_plus_2sigma": "plus_2_sigma",
        },
    ),
    ("{}-detection-limit", {"detection_threshold": "threshold", "detection_limit": "limit"}),
)
_HEADER: dict[str, type | tuple[type, ...]] = {
    **dict.fromkeys(("model", "method", "cl"), str),
    **dict.fromkeys(("inputs", "columns", "units"), dict),
    "digits": (int, str),
    "rows": list,
}
#: Errors that add in quadrature are bracketed to this many bits more than the results have.
_GUARD_BITS = 64


def table_group(document: Document, name: str) -> Group:
    """The claims of all rows. A row that has an error in place of results claims nothing."""
    check_format(document)
    for key, kind in _HEADER.items():
        if not isinstance(document.get(key, {} if key == "units" else None), kind):
            raise InputError(f"it has no {shown(key)} as 'refbelts table' writes it")
    if document["model"] not in (*ARGUMENTS, "binned"):
        raise InputError(f"there is no proof for a table of the model {shown(document['model'])}")
    digits, rows = read_digits(document["digits"]), document["rows"]
    document = {**document, "digits": digits}
    claims, proved_rows = [], 0
    added: dict[str, dict[str, str]] = {}
    for number, row in enumerate(rows, 1):
        if not isinstance(row, dict) or row.keys() != rows[0].keys():
            raise InputError(f"row {number} does not have the columns of a table")
        added = added or _added_columns(list(row))
        if any(row[key] is not None for keys in added.values() for key in keys):
            proved_rows += 1
            for inputs, pattern in product(_row_inputs(document, row, number), added):
                cells = {output: as_text(row[key]) for key, output in added[pattern].items()}
                claims.append(_claim(document, pattern, inputs, cells, f"{name}, row {number}"))
    if not claims:
        raise InputError("no row has a result, so there is nothing to certify")
    headings = ", ".join(key for keys in reversed(added.values()) for key in keys)
    title = f"{name}, {headings} in {counted(proved_rows, 'row')} at {counted(digits, 'digit')}"
    if proved_rows < len(rows):
        title += f", besides {counted(len(rows) - proved_rows, 'row')} with no result"
    return Group(title, tuple(claims))


def _added_columns(keys: list[str]) -> dict[str, dict[str, str]]:
    """For each group, last first: its headings, and the proof's names for them.

    They are the last columns, before any column of errors. They are found by position, since a
    column of the user's own may be called "upper", and ours is then "upper_2".
    """
    if keys and _without_suffix(keys[-1]) == "error":
        keys.pop()
    added = {}
    for pattern, names in reversed(_GROUPS):
        last = keys[-len(names) :]
        if list(map(_without_suffix, last)) == list(names):
            added[pattern] = dict(zip(last, names.values(), strict=True))
            del keys[-len(names) :]
    if not added and len(set(map(_without_suffix, keys))) == len(keys):
        # The columns have been sorted or chosen, and no name stands for two of them.
        added = {pattern: names for pattern, names in reversed(_GROUPS) if names.keys() <= {*keys}}
    if not added:
        raise InputError("row 1 has no whole set of results; write the table without --columns")
    return added


def _without_suffix(key: str) -> str:
    stem, _, suffix = key.rpartition("_")
    return stem if suffix.isdigit() else key


def _row_inputs(
    document: Document, row: Mapping[str, Any], number: int
) -> Iterator[dict[str, Any]]:
    """A row's inputs, read as `table` read them. Each irrational total error doubles the sets."""
    model = MODELS[document["model"]]
    table, cells, columns = _read_columns(document, row, number)
    bits = document["digits"] * 10 // 3 + _GUARD_BITS
    listed = {entry.name for entry in model.inputs if entry.listed}
    choices: dict[str, Sequence[Any]] = {}
    for name, positions in columns.items():
        # With --by, a cell holds the entries of all bins, or all the parts of a summed error.
        words = [cells.cells[index].split() for index in positions]
        if name in listed:
            totals = [_total(name, parts, bits) for parts in zip(*words, strict=False)]
            low, high = ([to_text(total[side]) for total in totals] for side in (0, -1))
            choices[name] = [low] if low == high else [low, high]
        elif "by" in document and len(parts := [part for each in words for part in each]) > 1:
            choices[name] = _total(name, parts, bits)
        else:
            # An efficiency's error may be in the unit of the efficiency.
            needed = {key: columns[key] for key in (name, "efficiency") if key in columns}
            texts = read_row(table, cells, needed)[name]
            choices[name] = texts if len(texts) == 1 else _total(name, texts, bits)
    readers = {entry.name: entry.read for entry in model.arguments if not entry.listed}
    defaults = {entry.name: entry.default for entry in model.inputs if entry.default}
    for choice in product(*choices.values()):
        given = {**defaults, **dict(zip(choices, choice, strict=True)), **document["inputs"]}
        inputs = with_factors(model, given)
        for name in inputs.keys() & readers:
            inputs[name] = to_text(mpq(readers[name](name, inputs[name])))
        # As in a single result, an error of 0 is no error.
        yield {k: v for k, v in inputs.items() if not (k.endswith("_error") and v == "0")}


def _read_columns(
    document: Document, row: Mapping[str, Any], number: int
) -> tuple[Table, Row, dict[str, list[int]]]:
    """A table of this one row, the row as that table reads it, and the columns of each input."""
    model, units = MODELS[document["model"]], document.get("units", {})
    headings = {k: v if isinstance(v, list) else [v] for k, v in document["columns"].items()}
    cells = Row(number, ["" if cell is None else str(cell) for cell in row.values()])
    table = Table(
        "", tuple(Field(key, str(units.get(key, ""))) for key in row), lambda: iter([cells])
    )
    # A cell such as "6.4 ± 1.1" gives a further column.
    table.wanted = [Column("", (), chosen=str(each[0])) for each in headings.values() if each]
    table = with_errors(table)
    known = {entry.name for entry in ARGUMENTS.get(model.name, model.inputs)}
    for name, listed in headings.items():
        if name not in known or not listed or any(each not in table.names for each in listed):
            remedy = "write the table with all its columns"
            raise InputError(f"row {number} has no column for the input {shown(name)}; {remedy}")
    columns = {name: list(map(table.names.index, listed)) for name, listed in headings.items()}
    return table, next(iter(table)), columns


def _total(name: str, parts: Sequence[str], bits: int) -> tuple[mpq, ...]:
    """The root of the sum of squares if it is rational, and otherwise two numbers around it."""
    return root_bounds(sum((read_non_negative(name, part) ** 2 for part in parts), mpq(0)), bits)


def _claim(
    document: Document, pattern: str, given: Mapping[str, Any], cells: dict[str, Any], label: str
) -> Claim:
    """One group of cells, with those of the row's inputs that it depends on."""
    inputs, result = {**given, "cl": document["cl"]}, {"model": document["model"]}
    count = MODELS[document["model"]].inputs[0].name
    if pattern.endswith("significance"):
        unused = ["cl", "upper_cl", "power", "exposure", "efficiency_error"]
        cells = {name: cell for name, cell in cells.items() if cell is not None}  # Infinite.
    elif pattern == "{}-detection-limit":
        unused = [count, "upper_cl"]
        inputs["cl"] = document.get("detection_cl", document["cl"])
    else:
        result["method"] = document["method"]
        # The asymptotic bands of bins come from a fit to the counts.
        fits_counts = (count, document["method"]) == ("counts", "asymptotic-cls")
        unused = ["power"] if pattern == "{}-{}" or fits_counts else ["power", count]
    inputs = {name: text for name, text in inputs.items() if name not in unused}
    suite = suite_of({**result, "inputs": inputs}, pattern)
    return Claim(label, suite, inputs, cells, document["digits"])
