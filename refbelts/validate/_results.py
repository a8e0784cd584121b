"""Read answers that a program left in a file: for exported cases, or for the user's own inputs."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from refbelts._base import progress
from refbelts._base.errors import InputError
from refbelts._files.numbers import is_number, number_text
from refbelts._files.reader import Column, Hints, Row, Table, open_table
from refbelts._files.source import first_bytes, plain_file, read_text
from refbelts._inputs.exact import shown
from refbelts.golden import Case, Suite
from refbelts.golden._compute import compute_case
from refbelts.golden._inputs import LISTS
from refbelts.validate._answers import Answer, failed, from_record, parse_answers
from refbelts.validate._ranges import Ranges
from refbelts.validate._signature import Outputs

Warn = Callable[[str], None]
#: Where each answer stands in its file, and its members.
Records = Iterator[tuple[str, Any]]

ID = Column("the case's id", ("id",))
_ERROR = Column("the error", ("error",))
#: How the id of a case of any suite ends.
_ID_ENDING = re.compile(r"-[0-9a-f]{12}$")


def read_results(
    file: str, suite: Suite, outputs: Outputs, ranges: Ranges, hints: Hints, warn: Warn
) -> tuple[list[tuple[Case, Answer]], bool]:
    """The file's cases with their answers, and whether any is known by its inputs, not its id."""
    name = "standard input" if file == "-" else file
    golden = {case.id: case for case in suite.cases}
    fixed = {each: ranges.of(each)[0] for each in ranges.fixed if each in suite.inputs}
    found: list[tuple[Case, Answer]] = []
    seen, own_inputs, edited = set(), False, []
    with plain_file(file) as path:
        for place, record in _records(path, name, suite, outputs, hints, warn):
            progress.report("Reading the results", len(found))
            record = record if isinstance(record, dict) else {}
            identifier = str(record.get("id")) if record.get("id") else ""
            if identifier in seen:
                raise InputError(f"{name}: {place} answers {identifier} again; keep one answer")
            if _ID_ENDING.search(identifier):  # Any other id is the user's own label.
                seen.add(identifier)
            try:
                case = golden.get(identifier) or _own_case(suite, identifier, record, fixed)
            except InputError as error:
                raise InputError(f"{name}: {place}: {error}") from None
            own_inputs |= identifier not in golden
            if identifier in golden and _has_other_inputs(case, record):
                edited.append(place)
            found.append((golden.get(case.id, case), _answer(record, outputs)))
    if edited:
        warn(
            f"{name}: the inputs of {edited[0]} are not those of its id ({len(edited)} such in "
            "all); each answer is judged by its id, so remove the id where you changed the inputs"
        )
    return found, own_inputs


def _inputs_of(record: Mapping[str, Any]) -> dict[str, Any]:
    """A record's inputs, which stand under "inputs" or beside its outputs."""
    given = record.get("inputs", record)
    given = given() if callable(given) else given  # A table's are read only now.
    return given if isinstance(given, dict) else {}


def _has_other_inputs(case: Case, record: Mapping[str, Any]) -> bool:
    """Whether an input differs from the case's by more than a spreadsheet's rounding."""
    with suppress(InputError, ValueError, TypeError, OverflowError):
        given = _inputs_of(record)
        names = (given.keys() & case.inputs.keys()) - LISTS
        pairs = ((float(given[name]), float(str(case.inputs[name]))) for name in names)
        return not all(math.isclose(ours, theirs, rel_tol=1e-3) for ours, theirs in pairs)
    return False


def _own_case(
    suite: Suite, identifier: str, record: Mapping[str, Any], fixed: Mapping[str, Any]
) -> Case:
    """The case for a record's inputs."""
    inputs = {**fixed, **_inputs_of(record)}
    remedy = f"fill in the file from 'refbelts golden export {suite.name}'"
    unknown = f"the id {shown(identifier)} is no case of {suite.name}"
    if absent := [name for name in suite.inputs if inputs.get(name) is None]:
        problem = f"{unknown}, and there is" if identifier else "there is no id, and"
        raise InputError(
            f"{problem} no input {absent[0]}; give {', '.join(suite.inputs)}, or {remedy}"
        )
    for name in LISTS.intersection(suite.inputs):
        if not isinstance(inputs[name], list):
            inputs[name] = str(inputs[name]).split()
    case = compute_case(suite.name, {name: inputs[name] for name in suite.inputs})
    if _ID_ENDING.search(identifier) and identifier != case.id:
        raise InputError(f"{unknown}, nor that of these inputs; {remedy}, or remove the ids")
    return case


@contextmanager
def table_at(
    path: Path, name: str, wanted: Sequence[Column], hints: Hints, warn: Warn
) -> Iterator[Table]:
    """Open what may be a temporary copy of a user's file, with the user's name in each message."""

    def renamed(message: object) -> str:
        return str(message).replace(str(path), name)

    try:
        with open_table(str(path), wanted, hints, lambda text: warn(renamed(text))) as table:
            yield table
    except InputError as error:
        raise InputError(renamed(error)) from None


def checked_rows(table: Table) -> Iterator[Row]:
    """A table's rows. A row whose cells may be in the wrong columns is an error."""
    for row in table:
        if row.fault:
            raise InputError(f"{table.name}: {table.place(row)}: {row.fault}")
        yield row


def _answer(record: dict[str, Any], outputs: Outputs) -> Answer:
    values = [record.get(name) for name in outputs.names]
    if any(isinstance(value, str) and value.lower() == "unsupported" for value in values):
        return from_record({**record, "unsupported": True}, outputs)
    filled = {k: v for k, v in record.items() if k in outputs.needed or v not in (None, "")}
    answer = from_record(filled, outputs)
    if answer.status in (None, "wrong") and all(value in (None, "") for value in values):
        return failed("missing", "the answer is not filled in")
    return answer


def _records(
    path: Path, name: str, suite: Suite, outputs: Outputs, hints: Hints, warn: Warn
) -> Records:
    # A byte-order mark, and the zero bytes of UTF-16 or UTF-32, may precede the first bracket.
    start = first_bytes(path).lstrip(b"\xef\xbb\xbf\xfe\xff\0 \t\r\n")
    if start[:1] in (b"{", b"[") or name.lower().endswith((".json", ".jsonl")):
        yield from _json_records(read_text(path, name, hints.encoding, warn), name, outputs)
        return
    columns = {output: Column(f"the output {output}", (output,)) for output in outputs.names}
    inputs = [Column(f"the input {each}", (each,)) for each in suite.inputs]
    with table_at(path, name, [ID, *inputs, *columns.values()], hints, warn) as table:
        given = [c for k, c in columns.items() if k in outputs.needed or table.find(c) is not None]
        yield from _table_records(table, inputs, given)


def _json_records(text: str, name: str, outputs: Outputs) -> Records:
    try:
        document = parse_answers(text)
    except ValueError as error:
        try:
            document = [parse_answers(line) for line in text.split("\n") if line.strip()]
        except ValueError:
            raise InputError(f"{name} is neither JSON nor JSON lines: {error}") from None
    if isinstance(document, dict):
        one_answer = "id" in document or not document.keys().isdisjoint(outputs.names)
        document = [document] if one_answer else document.get("cases")
    if not isinstance(document, list):
        raise InputError(f'{name} has no list of "cases"; give the export, or a list of answers')
    return ((f"answer {number}", record) for number, record in enumerate(document, 1))


def _table_records(table: Table, inputs: Sequence[Column], outputs: Sequence[Column]) -> Records:
    indices = {column.names[0]: table.require(column) for column in outputs}
    texts = {column.names[0]: table.find(column) for column in (ID, _ERROR)}
    for row in checked_rows(table):
        record: dict[str, Any] = {name: _cell(table, row, k) for name, k in indices.items()}
        record |= {name: row.cells[k] for name, k in texts.items() if k is not None}
        # The inputs are read only if they are needed, since a spreadsheet may have spoilt them.
        yield table.place(row), {**record, "inputs": partial(_input_cells, table, row, inputs)}


def _input_cells(table: Table, row: Row, inputs: Sequence[Column]) -> dict[str, Any]:
    """The inputs that the table has. A list's entries are separated by spaces."""
    values: dict[str, Any] = {}
    for column in inputs:
        name, index = column.names[0], table.find(column)
        if index is not None and name in LISTS:
            entries = row.cells[index].split()
            commas = table.decimal == ","
            values[name] = [number_text(each, ",") for each in entries] if commas else entries
        elif index is not None:
            try:
                values[name] = table.number(row, table.require(column))
            except InputError as error:  # The caller gives the row's place.
                raise InputError(str(error).removeprefix(f"{table.place(row)}, ")) from None
    return values


def _cell(table: Table, row: Row, index: int) -> str:
    """A number in plain form. Any other text is passed on, to be reported as a wrong answer."""
    try:
        return table.number(row, index) if is_number(row.cells[index]) else row.cells[index]
    except InputError as error:
        raise InputError(f"{table.name}: {error}") from None
