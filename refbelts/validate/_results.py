"""Read answers that a program left in a file: an export with its blanks filled in."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from refbelts._base.errors import InputError
from refbelts._files.numbers import is_number
from refbelts._files.reader import Column, Hints, Row, Table, open_table
from refbelts._files.source import first_bytes, plain_file, read_text
from refbelts._inputs.exact import shown
from refbelts.golden import Case, Suite
from refbelts.validate._answers import Answer, failed, from_record, parse_answers
from refbelts.validate._signature import Outputs

Warn = Callable[[str], None]
#: Where each answer stands in its file, and its members.
Records = Iterator[tuple[str, Any]]

ID = Column("the case's id", ("id",))
_ERROR = Column("the error", ("error",))


def read_results(
    file: str, suite: Suite, outputs: Outputs, cases: Sequence[Case], hints: Hints, warn: Warn
) -> list[Answer]:
    """The file's answer to each of `cases`. It may also answer other cases of the suite."""
    name = "standard input" if file == "-" else file
    ids, found = {case.id for case in suite.cases}, {}
    with plain_file(file) as path:
        for place, record in _records(path, name, outputs, hints, warn):
            identifier = record.get("id") if isinstance(record, dict) else None
            if not isinstance(identifier, str) or identifier not in ids:
                raise InputError(
                    f"{name}: {place}: the id {shown(identifier)} is no case of {suite.name}; "
                    f"fill in the file from 'refbelts golden export {suite.name}'"
                )
            if identifier in found:
                raise InputError(f"{name}: {place} answers {identifier} again; keep one answer")
            found[identifier] = _answer(record, outputs)
    return [found.get(case.id) or failed("missing", "the file lacks this case") for case in cases]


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
        return Answer(status="unsupported")
    filled = {k: v for k, v in record.items() if k in outputs.needed or v not in (None, "")}
    answer = from_record(filled, outputs)
    if answer.status in (None, "wrong") and all(value in (None, "") for value in values):
        return failed("missing", "the answer is not filled in")
    return answer


def _records(path: Path, name: str, outputs: Outputs, hints: Hints, warn: Warn) -> Records:
    # A byte-order mark, and the zero bytes of UTF-16 or UTF-32, may precede the first bracket.
    start = first_bytes(path).lstrip(b"\xef\xbb\xbf\xfe\xff\0 \t\r\n")
    if start[:1] in (b"{", b"[") or name.lower().endswith((".json", ".jsonl")):
        yield from _json_records(read_text(path, name, hints.encoding, warn), name)
        return
    columns = {output: Column(f"the output {output}", (output,)) for output in outputs.names}
    with table_at(path, name, [ID, *columns.values()], hints, warn) as table:
        given = [c for k, c in columns.items() if k in outputs.needed or table.find(c) is not None]
        yield from _table_records(table, given)


def _json_records(text: str, name: str) -> Records:
    try:
        document = parse_answers(text)
    except ValueError as error:
        try:
            document = [parse_answers(line) for line in text.split("\n") if line.strip()]
        except ValueError:
            raise InputError(f"{name} is neither JSON nor JSON lines: {error}") from None
    if isinstance(document, dict):
        document = [document] if "id" in document else document.get("cases")
    if not isinstance(document, list):
        raise InputError(f'{name} has no list of "cases"; give the export, or a list of answers')
    return ((f"answer {number}", record) for number, record in enumerate(document, 1))


def _table_records(table: Table, outputs: Sequence[Column]) -> Records:
    identifier, error = table.require(ID), table.find(_ERROR)
    indices = {column.names[0]: table.require(column) for column in outputs}
    for row in checked_rows(table):
        record = {name: _cell(table, row, index) for name, index in indices.items()}
        record["error"] = "" if error is None else row.cells[error]
        yield table.place(row), {"id": row.cells[identifier], **record}


def _cell(table: Table, row: Row, index: int) -> str:
    """A number in plain form. Any other text is passed on, to be reported as a wrong answer."""
    try:
        return table.number(row, index) if is_number(row.cells[index]) else row.cells[index]
    except InputError as error:
        raise InputError(f"{table.name}: {error}") from None
