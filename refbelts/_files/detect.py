"""Find a text table's delimiter and header from its first lines."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from refbelts._base.errors import InputError
from refbelts._files.header import header_words, layout_under_header
from refbelts._files.hints import DELIMITERS, SPACE
from refbelts._files.layout import WHOLE_LINE, Blanks, Layout
from refbelts._files.numbers import is_missing, is_number
from refbelts._files.records import Line, fields, is_comment, uncommented, words
from refbelts._files.sample import Sample
from refbelts._inputs.exact import shown

#: A cell that starts like a number, or stands for a missing one, is never taken for a name.
_STARTS_LIKE_DATA = re.compile(
    r"""["'(<>~=+−.-]*\d|(?:n/?a|null|none|[-?.]+|#\S+|"")$""", re.IGNORECASE
)
#: Nor is a mistyped number: one with letters for digits, as in O.2, or after a stray key.
_MISTYPED = re.compile(
    r"[+-]?(?=.*[\d.,]|[Oo]$)(?:[\dOoIl]*+[.,])?[\dOoIl]++(?:[eE][+-]?\d+)?|.\d*[.,]\d+(?:[eE][+-]?\d+)?"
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
        cells = self.layout.split(line)
        return len(cells) == len(self.layout.names) and any(is_number(cells[k]) for k in self.named)

    def is_empty_row(self, line: str) -> bool:
        """Whether a line says that the wanted values are missing, and does not just end early."""
        layout, cells = self.layout, self.layout.split(line)
        if len(cells) != len(layout.names) or not all(is_missing(cells[k]) for k in self.named):
            return False
        marked = layout.delimiter != SPACE or layout.blanks == "one" or layout.ruled or '""' in line
        return marked or all(cells[k] for k in self.named)


def find_layout(sample: Sample, warn: Callable[[str], None]) -> Layout:
    """The layout of a table. If two fit, the error names the flag that chooses one."""
    layout = _best_layout(sample, warn)
    if layout.ambiguity:
        raise InputError(layout.ambiguity)
    if layout.note:
        warn(layout.note)
    return layout


def _best_layout(sample: Sample, warn: Callable[[str], None]) -> Layout:
    hints, body = sample.hints, sample.body
    delimiters = [hints.delimiter] if hints.delimiter else [WHOLE_LINE, *DELIMITERS.values()]
    if hints.header_line:
        return _with_header_at(hints.header_line, sample, delimiters)
    found = [] if hints.header_line == 0 else list(_candidates(sample, delimiters))
    if not found:
        by_position = any((column.chosen or "").isdigit() for column in sample.wanted)
        layout = _layout_from_numbers(sample, delimiters, by_position, warn)
        if layout.names == ("1",) and hints.header_line is None and not by_position:
            _note_commented_name([line for line in sample.lines if line[0] < body[0][0]], warn)
        return layout
    best = found[0]
    for new in found:
        # "counts" may be the unit of a column as well as its name.
        if (
            new.hits == 1
            and best.layout.header_line < new.layout.header_line < best.layout.first_line
        ):
            continue
        if new.rank == best.rank and (rival := _better_spacing(best, new, body)):
            best = rival
        elif new.rank > best.rank or (new.rank == best.rank and _is_better_header(new, best, body)):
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
    cells = header.layout.split(line)
    return all(is_number(cells[k]) for k in header.named) and (
        len(header.named) > 1 or is_number(cells[0])
    )


def _better_spacing(old: _Candidate, new: _Candidate, body: Sequence[Line]) -> _Candidate | None:
    """The better of two readings of one header, if they differ on whether a space ends a name."""
    first, second = old.layout, new.layout
    if first.header_line != second.header_line or not first.delimiter == second.delimiter == SPACE:
        return None
    for number, text in body:
        if number > first.header_line and old.is_row(text) and new.is_row(text):
            ours, theirs = first.split(text), second.split(text)
            if [ours[k] for k in old.named] != [theirs[k] for k in new.named]:
                break
    else:
        return None
    if bool(first.places) != bool(second.places):
        return old if first.places else new
    if new.fit != old.fit:
        return None
    ambiguity = f"a single space in line {number} may be a delimiter; quote any cell that has one"
    return old._replace(layout=replace(first, ambiguity=ambiguity))


def _is_better_header(new: _Candidate, old: _Candidate, body: Sequence[Line]) -> bool:
    """Of two equally good headers the later is the real one, unless rows stand between them."""
    first, second = old.layout.header_line, new.layout.header_line
    if first == second:
        # Tabs are never reread as blanks, since the cells after an empty one would shift.
        return new.fit > old.fit and new.layout.delimiter == old.layout.delimiter
    return not any(old.is_row(text) for number, text in body if first < number < second)


def _candidates(sample: Sample, delimiters: list[str]) -> Iterator[_Candidate]:
    for number, text in sample.lines:
        commented = is_comment(text)
        for delimiter, names in _readings(text, delimiters):
            named = sample.named(names)
            hits = sum(any(c.matches(names[k]) for k in named) for c in sample.wanted)
            hits = min(hits, len(named))
            if not hits or (hits == 1 and any(map(is_number, names))):
                continue
            if len(names) == 1 < len(delimiters) and delimiter not in (SPACE, WHOLE_LINE):
                continue
            layout, fit = layout_under_header(sample, (number, text), delimiter, names)
            if (
                delimiter == SPACE
                and not layout.ruled
                and _has_dash_under_each_word(sample, (number, text))
            ):
                continue
            candidate = _Candidate(layout, sample.named(layout.names), hits, commented, fit)
            below = [row for line, row in sample.body if line >= layout.first_line]
            # Any sentence splits at its spaces, so such a header needs a row that fits it.
            if commented:
                first = next((row for row in below if not candidate.is_empty_row(row)), None)
                if candidate.is_row(first) if first else below:
                    yield candidate
            elif (
                delimiter not in (SPACE, WHOLE_LINE)
                or any(map(candidate.is_row, below))
                or all(map(candidate.is_empty_row, below))
            ):
                yield candidate


def _has_dash_under_each_word(sample: Sample, header: Line) -> bool:
    """A dash under each word shows that every space separates two names."""
    return len(words(sample.rule_under(header[0]))) == len(header_words(header[1], False)) > 1


def _readings(line: str, delimiters: list[str]) -> Iterator[tuple[str, list[str]]]:
    for delimiter in delimiters:
        if delimiter == SPACE:
            for phrases in (True, False):
                yield SPACE, [word.text for word in header_words(line, phrases)]
        else:
            yield delimiter, fields(uncommented(line), delimiter)


def _with_header_at(number: int, sample: Sample, delimiters: list[str]) -> Layout:
    text = dict(sample.lines).get(number)
    if text is None or not header_words(text, False):
        raise InputError(f"line {number} is blank or past the end; give another --header-line")
    layouts = [
        layout_under_header(sample, (number, text), delimiter, names)
        for delimiter, names in _readings(text, delimiters)
        if len(names) > 1 or delimiter == delimiters[0]
    ]
    return max(layouts, key=lambda pair: (pair[1], len(pair[0].names)))[0]


def _layout_from_numbers(
    sample: Sample, delimiters: list[str], by_position: bool, warn: Callable[[str], None]
) -> Layout:
    """If no known name is found, the delimiter is the one that yields the most numbers."""
    body, hints = sample.body, sample.hints
    if not body:
        return Layout(WHOLE_LINE, ())
    if hints.decimal == "," and len(delimiters) > 1:
        delimiters = [delimiter for delimiter in delimiters if delimiter != ","]
    layout = max(
        (_usual_width(body, delimiter) for delimiter in delimiters), key=lambda pair: pair[1]
    )[0]
    width = len(layout.names)
    if hints.header_line == 0:
        above = []
    else:
        starts = (k for k, (_, text) in enumerate(body) if _looks_like_row(layout, text))
        above = list(body[: next(starts, 0)])
    if above and (titled := _with_unknown_header(sample, above, layout)):
        layout, above = titled, [line for line in above if line[0] <= titled.header_line]
    elif (
        (layout.delimiter == "," or body[0][1].startswith(","))
        and len(delimiters) > 1
        and hints.decimal is None
    ):
        rows = body[len(above) :]
        if all(is_number(text) for _, text in rows):
            if not all("," in text for _, text in rows):
                return _layout_from_numbers(sample, [WHOLE_LINE], by_position, warn)
            number, text = rows[0]
            raise InputError(
                f"line {number}, {shown(text)}, may be one number or two; "
                "give --decimal comma or --delimiter comma"
            )
    spaced = (re.fullmatch(r"(?: \S+)+|\t\S+", text) for _, text in body)
    if (
        by_position
        and layout.delimiter in (SPACE, WHOLE_LINE)
        and not hints.delimiter
        and all(spaced)
    ):
        raise InputError(
            "each line starts with one blank, which may follow an empty first cell; give "
            "--delimiter space, and count the columns from the first that is filled"
        )
    if not above:
        return _without_numbering(sample, layout, warn)
    # A heading that was read needs no warning: the caller reports it if it is an unknown name.
    if not layout.header_line or (width == 1 and (by_position or len(above) > 1)):
        number, text = above[-1]
        warn(
            f"all up to line {number}, {shown(text)}, is taken for a heading and not for data; "
            "--header-line settles that"
        )
    return replace(layout, first_line=max(layout.first_line, above[-1][0] + 1))


def _with_unknown_header(sample: Sample, above: Sequence[Line], shape: Layout) -> Layout | None:
    """The layout under the last line above the numbers, or under the line before its units."""
    for line in above[-2:]:
        names = shape.split(line[1])
        if len(shape.names) - len(names) in (0, 1):
            layout = layout_under_header(sample, line, shape.delimiter, names)[0]
            full = len(shape.names) in (len(names), len(layout.names))
            if full and layout.first_line > above[-1][0] and not layout.ambiguity:
                return layout
    return None


def _without_numbering(sample: Sample, layout: Layout, warn: Callable[[str], None]) -> Layout:
    """pandas heads columns that have no names with 0, 1, 2, ..., and its index with nothing."""
    number, text = sample.body[0]
    cells = [cell.strip() for cell in text.split(layout.delimiter)]
    if len(cells) > 1 and sample.hints.header_line is None:
        if cells == ["", *map(str, range(len(cells) - 1))]:
            return replace(layout, first_line=number + 1)
        if cells == list(map(str, range(len(cells)))):
            warn(
                f"line {number}, {shown(text)}, is taken for a row; if it only numbers the "
                f"columns, remove it. --header-line 0 silences this"
            )
    if layout.delimiter == "|" and not cells[0]:
        warn("columns are counted from the empty one before the first |, which is column 1")
    return layout


def _usual_width(body: Sequence[Line], delimiter: str) -> tuple[Layout, int]:
    """The usual width under a delimiter, and how many numbers the lines of that width hold."""
    rows = [
        next(_readings(text.partition(" #")[0], [delimiter]))[1]
        if delimiter != SPACE
        else [word.text for word in words(text.partition(" #")[0])]
        for _, text in body
    ]
    # Where every line has as many single spaces, and they align nothing, some cells are empty.
    spaced = [fields(text, SPACE) for _, text in body] if delimiter == SPACE else []
    gaps = {tuple(map(bool, cells)) for cells in spaced}
    gapped = len(set(map(len, gaps))) == 1 < len(gaps) and not _are_aligned(body)
    rows = spaced if gapped else rows
    numeric = [cells for cells in rows if any(map(is_number, cells))] or rows
    usual = Counter(map(len, numeric)).most_common(1)[0][0]
    fitting = [cells for cells in numeric if len(cells) == usual]
    width = max((k for cells in fitting for k, cell in enumerate(cells, 1) if cell), default=1)
    names = tuple(str(k + 1) for k in range(usual if delimiter == SPACE else width))
    count = sum(is_number(cell) for cells in fitting for cell in cells)
    blanks: Blanks = "one" if gapped else "any"
    return Layout(delimiter, names, padded_widths=(usual,), blanks=blanks), count


def _are_aligned(body: Sequence[Line]) -> bool:
    rows = [words(text) for _, text in body]
    return len(set(map(len, rows))) == 1 and all(
        max(word.start for word in column) < min(word.end for word in column)
        for column in zip(*rows, strict=True)
    )


def _looks_like_row(layout: Layout, line: str) -> bool:
    cells = layout.split(line)
    if any(map(is_number, cells[:1])) or _STARTS_LIKE_DATA.match(line.strip()):
        return True
    if _MISTYPED.fullmatch(line.partition(" #")[0].strip()):
        return True
    return len(cells) == len(layout.names) and any(map(is_number, cells))
