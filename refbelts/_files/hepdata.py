"""HEPData's CSV files, which stack one block for each variable, over the same bins."""

import re
from collections.abc import Callable, Iterator
from itertools import chain, islice, zip_longest

from refbelts._files.cells import Field
from refbelts._files.hints import unit_in_brackets, without_unit
from refbelts._files.layout import Layout
from refbelts._files.records import fields, is_comment, join_quoted_lines
from refbelts._files.rows import checked_row
from refbelts._files.sample import Lines
from refbelts._files.table import Row, Table

#: Each block keeps the file open once more, and a system limits the number of open files.
_MAX_BLOCKS = 100
#: A qualifier and its value, as in "#: SQRT(S) [GeV],,,13000". The other comments have a colon.
_QUALIFIER = re.compile(r"#: (?!(?:name|description|table_doi|data_\w+|keyword .*?):)([^,]+),+(.*)")


def hepdata_table(lines: Lines, name: str, warn: Callable[[str], None]) -> Table | None:
    """The blocks side by side. None unless there are several, and their rows have the same bins."""
    headers = list(islice(_headers(lines), _MAX_BLOCKS + 1))
    blocks = [block for block, _ in headers]
    if not 1 < len(blocks) <= _MAX_BLOCKS or min(len(block.names) for block in blocks) < 2:
        return None
    ends = [*(block.header_line - 1 for block in blocks[1:]), None]

    def rows_of(block: Layout, end: int | None) -> Iterator[Row]:
        for line in join_quoted_lines(islice(lines(), block.header_line, end), ","):
            if line[1].strip() and not is_comment(line[1]):
                yield checked_row(name, line, block.split(line[1]), block)

    def side_by_side() -> Iterator[tuple[Row, ...]]:
        return zip_longest(*map(rows_of, blocks, ends), fillvalue=Row(0, []))

    shared = min(
        _common_prefix_length(lists)
        for lists in chain(
            [[list(block.names[:-1]) for block in blocks]],
            ([[] if row.fault else row.cells for row in parts] for parts in side_by_side()),
        )
    )
    if not shared:
        warn(
            f"{name}: its blocks are not joined, since they do not list the same bins in the same "
            "order, or since some row does not fit its header"
        )
        return None

    def rows() -> Iterator[Row]:
        for first, *others in side_by_side():
            yield Row(first.line, first.cells + [c for row in others for c in row.cells[shared:]])

    columns, variables = list(map(Field, blocks[0].names[:shared])), {}
    for block, qualifiers in headers:
        variables[len(columns)] = {"": block.names[shared], **qualifiers}
        columns += map(Field, block.names[shared:])
    for index, variable in variables.items():
        columns[index] = _named(variable, list(variables.values()))
    return Table(name, tuple(columns), rows, "line", ".", qualifiers=variables)


def _named(variable: dict[str, str], variables: list[dict[str, str]]) -> Field:
    """A variable's column, named also by the qualifiers that tell it from others of its name."""
    title = variable[""]
    others = [each for each in variables if each[""] == title]
    own = [value for key, value in variable.items() if any(o.get(key) != value for o in others)]
    if not own:
        return Field(title)
    if title.endswith("]"):
        return Field(f"{without_unit(title)} ({', '.join(own)})", unit_in_brackets(title))
    return Field(f"{title} ({', '.join(own)})")


def _headers(lines: Lines) -> Iterator[tuple[Layout, dict[str, str]]]:
    """The first line that is no comment, and each after a gap that starts with the same name.

    Each comes with the qualifiers above it.
    """
    gap, first, qualifiers = True, None, {}
    for number, text in lines():
        if not text.strip() or is_comment(text):
            gap = True
            if match := _QUALIFIER.match(text):
                qualifiers[match[1].strip()] = match[2].strip(", ")
        elif gap:
            gap, names = False, fields(text, ",")
            first = names[0] if first is None else first
            if names[0] == first:
                yield Layout(",", tuple(names), number), qualifiers
            qualifiers = {}


def _common_prefix_length(lists: list[list[str]]) -> int:
    """How many cells at the start of the lists are the same in all."""
    columns = list(zip(*lists, strict=False))
    return next((k for k, cells in enumerate(columns) if len(set(cells)) > 1), len(columns))
