"""Find a text table's delimiter and header from its first lines."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from refbelts._base.errors import InputError
from refbelts._files.hints import DELIMITERS, SPACE, Column, Hints
from refbelts._files.layout import WHOLE_LINE, Layout, aligned_places
from refbelts._files.numbers import is_number
from refbelts._files.records import Line, Word, fields, is_comment, joined, words
from refbelts._numerics.exact import shown

#: A cell that starts like a number, or stands for a missing one, is never taken for a name.
_DATUM = re.compile(r"""["'(<>~=+−.-]*\d|(?:n/?a|null|none|[-?.]+|#\S+|"")$""", re.IGNORECASE)
#: Nor is a number with letters for digits, as in O.2, or with one stray key before it.
_MISTYPED = re.compile(
    r"[+-]?(?=.*[\d.,]|[Oo]$)[\dOoIl]*[.,]?[\dOoIl]+(?:[eE][+-]?\d+)?|.\d*[.,]\d+(?:[eE][+-]?\d+)?"
)


class _Candidate(NamedTuple):
    """A line that names some of the wanted columns."""

    layout: Layout
    #: The positions of those columns, and how many different ones they are.
    named: list[int]
    hits: int
    commented: bool
    #: The share of the lines below that have its width.
    fit: float

    @property
    def rank(self) -> tuple[bool, int, bool]:
        return self.fit >= 0.5, self.hits, not self.commented

    def is_row(self, line: str) -> bool:
        cells = self.layout.cut(line)
        return len(cells) == len(self.layout.names) and any(is_number(cells[k]) for k in self.named)


def find_layout(
    sample: Sequence[Line], hints: Hints, wanted: Sequence[Column], warn: Callable[[str], None]
) -> Layout:
    """The layout of a table, from its first lines that are not blank."""
    body = [line for line in sample if not is_comment(line[1])]
    delimiters = [hints.delimiter] if hints.delimiter else [WHOLE_LINE, *DELIMITERS.values()]
    if hints.header_line:
        return _with_header_at(hints.header_line, sample, body, delimiters)
    found = [] if hints.header_line == 0 else list(_candidates(sample, body, delimiters, wanted))
    if not found:
        by_position = any((column.chosen or "").isdigit() for column in wanted)
        layout = _by_shape(body, delimiters, hints, by_position, warn)
        if layout.names == ("1",) and hints.header_line is None and not by_position:
            _note_commented_name([line for line in sample if line[0] < body[0][0]], warn)
        return layout
    best = found[0]
    for new in found:
        if new.rank > best.rank or (new.rank == best.rank and _ousts(new, best, body)):
            best = new
    last = best.layout.header_line
    for number, text in takewhile(lambda line: line[0] < last, body):
        headers = [best, *(each for each in found if each.layout.header_line < number)]
        if any(header.is_row(text) and _mostly_numbers(header, text) for header in headers):
            raise InputError(
                f"line {number} looks like a row, but stands above the header on line {last}; "
                "give the header's line with --header-line"
            )
    return best.layout


def _note_commented_name(comments: Sequence[Line], warn: Callable[[str], None]) -> None:
    """One word in a comment above a lone column may be its name, as NumPy's savetxt writes it."""
    for number, text in comments[-1:]:
        if re.fullmatch(r"\s*#+\s*[A-Za-z]\S*(?: +[(\[].*)?\s*", text):
            warn(
                f"line {number}, {shown(text)}, is taken for a comment; if it names the column, "
                "check that this is the right one. --header-line 0 silences this"
            )


def _mostly_numbers(header: _Candidate, line: str) -> bool:
    """Tells a row from a note such as "exposure,1000" above the table."""
    cells = header.layout.cut(line)
    return all(is_number(cells[k]) for k in header.named) and (
        len(header.named) > 1 or is_number(cells[0])
    )


def _ousts(new: _Candidate, old: _Candidate, body: Sequence[Line]) -> bool:
    """Of two equal headers the later is the real one, unless rows stand between them."""
    first, second = old.layout.header_line, new.layout.header_line
    if first == second:
        # Blanks never oust a tab, or the cells after an empty one would shift.
        return new.fit > old.fit and new.layout.delimiter == old.layout.delimiter
    return not any(old.is_row(text) for number, text in body if first < number < second)


def _candidates(
    sample: Sequence[Line], body: Sequence[Line], delimiters: list[str], wanted: Sequence[Column]
) -> Iterator[_Candidate]:
    for number, text in sample:
        commented = is_comment(text)
        below = [line for line in body if line[0] > number]
        for delimiter, names in _readings(text, delimiters):
            named = [k for k, name in enumerate(names) if any(c.answers_to(name) for c in wanted)]
            hits = sum(any(column.answers_to(names[k]) for k in named) for column in wanted)
            if not hits or (hits == 1 and any(map(is_number, names))):
                continue
            layout, fit = _headed((number, text), delimiter, names, below)
            candidate = _Candidate(layout, named, hits, commented, fit)
            if commented or delimiter in (SPACE, WHOLE_LINE):
                # Any sentence splits at its spaces, so such a header must be borne out by rows.
                rows = below[:1] if commented else below
                if any(candidate.is_row(row) for _, row in rows) or not (below or commented):
                    yield candidate
            elif len(names) > 1 or len(delimiters) == 1:
                yield candidate


def _uncommented(line: str) -> str:
    """A header without its leading #, and with every name where it stood."""
    return re.sub(r"^\s*#+(?![#,;|])", lambda match: " " * len(match[0]), line)


def _header_words(line: str, phrases: bool) -> list[Word]:
    return words(re.split(r"\s#\s", _uncommented(line))[0], phrases)


def _readings(line: str, delimiters: list[str]) -> Iterator[tuple[str, list[str]]]:
    for delimiter in delimiters:
        if delimiter == SPACE:
            for phrases in (True, False):
                yield SPACE, [word.text for word in _header_words(line, phrases)]
        else:
            yield delimiter, fields(_uncommented(line), delimiter)


def _headed(
    header: Line, delimiter: str, names: list[str], below: Sequence[Line]
) -> tuple[Layout, float]:
    """The layout under a header, and the share of the lines below that fit it."""
    number, text = header
    layout = Layout(delimiter, tuple(names), number, number + 1)
    if not below:
        return layout, 1
    if delimiter == SPACE:
        heads = _header_words(text, False)
        heads = heads if len(heads) == len(names) else _header_words(text, True)
        layout = replace(layout, places=aligned_places(heads, [row for _, row in below]))
    else:
        below = list(joined(below, delimiter))
        rows = [fields(row, delimiter) for _, row in below]
        width = len(names)
        while width > 1 and not names[width - 1] and _is_padding(rows, width - 1, delimiter):
            width -= 1
        usual = Counter(map(len, rows)).most_common(1)[0][0]
        layout = replace(layout, names=tuple(names[:width]), padded_widths=(len(names), usual))
    if delimiter == WHOLE_LINE:
        return layout, sum(is_number(layout.cut(row)[0]) for _, row in below) / len(below)
    return layout, sum(len(layout.cut(row)) == len(layout.names) for _, row in below) / len(below)


def _is_padding(rows: list[list[str]], index: int, delimiter: str) -> bool:
    """Whether a last, nameless column is empty, but for what decimal commas may have split off."""
    cells = [row[index] for row in rows if len(row) > index]
    return all(not cell or (delimiter == "," and cell.isdigit()) for cell in cells)


def _with_header_at(
    number: int, sample: Sequence[Line], body: Sequence[Line], delimiters: list[str]
) -> Layout:
    text = dict(sample).get(number)
    if text is None or not _header_words(text, False):
        raise InputError(f"line {number} is blank or past the end; give another --header-line")
    below = [line for line in body if line[0] > number]
    layouts = [
        _headed((number, text), delimiter, names, below)
        for delimiter, names in _readings(text, delimiters)
        if len(names) > 1 or delimiter == delimiters[0]
    ]
    return max(layouts, key=lambda pair: (pair[1], len(pair[0].names)))[0]


def _by_shape(
    body: Sequence[Line],
    delimiters: list[str],
    hints: Hints,
    by_position: bool,
    warn: Callable[[str], None],
) -> Layout:
    """With no known name to go by, the delimiter is the one that yields the most numbers."""
    if not body:
        return Layout(WHOLE_LINE, ())
    if hints.decimal == "," and len(delimiters) > 1:
        delimiters = [delimiter for delimiter in delimiters if delimiter != ","]
    layout = max((_shape(body, delimiter) for delimiter in delimiters), key=lambda pair: pair[1])[0]
    width = len(layout.names)
    if hints.header_line == 0:
        above = []
    else:
        starts = (k for k, (_, text) in enumerate(body) if _starts_rows(layout, text))
        above = list(body[: next(starts, 0)])
    if above and len(names := layout.cut(above[-1][1])) == width:
        layout = _headed(above[-1], layout.delimiter, names, body[len(above) :])[0]
    elif layout.delimiter == "," and len(delimiters) > 1 and hints.decimal is None:
        rows = body[len(above) :]
        if all(is_number(text) for _, text in rows):
            if not all("," in text for _, text in rows):
                return _by_shape(body, [WHOLE_LINE], hints, by_position, warn)
            number, text = rows[0]
            raise InputError(
                f"line {number}, {shown(text)}, may be one number or two; "
                "give --decimal comma or --delimiter comma"
            )
    if not above:
        return layout
    # A caller that looks for names will say that this one is not among them.
    if not layout.header_line or (width == 1 and (by_position or len(above) > 1)):
        number, text = above[-1]
        warn(
            f"all up to line {number}, {shown(text)}, is taken for a heading and not for data; "
            "--header-line settles that"
        )
    return replace(layout, first_line=above[-1][0] + 1)


def _shape(body: Sequence[Line], delimiter: str) -> tuple[Layout, int]:
    """The usual width under a delimiter, and how many numbers the lines of that width hold."""
    rows = [
        next(_readings(text.partition(" #")[0], [delimiter]))[1]
        if delimiter != SPACE
        else [word.text for word in words(text.partition(" #")[0])]
        for _, text in body
    ]
    numeric = [cells for cells in rows if any(map(is_number, cells))] or rows
    usual = Counter(map(len, numeric)).most_common(1)[0][0]
    fitting = [cells for cells in numeric if len(cells) == usual]
    width = max((k for cells in fitting for k, cell in enumerate(cells, 1) if cell), default=1)
    names = tuple(str(k) for k in range(1, width + 1))
    count = sum(is_number(cell) for cells in fitting for cell in cells)
    return Layout(delimiter, names, padded_widths=(usual,)), count


def _starts_rows(layout: Layout, line: str) -> bool:
    cells = layout.cut(line)
    if any(map(is_number, cells[:1])) or _DATUM.match(line.strip()):
        return True
    if _MISTYPED.fullmatch(line.partition(" #")[0].strip()):
        return True
    return len(cells) == len(layout.names) and any(map(is_number, cells))
