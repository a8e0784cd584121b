"""The layout under a header whose names blanks separate, whether or not the rows line up."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from refbelts._files.aligned import Alignment, align, are_numbers
from refbelts._files.hints import SPACE
from refbelts._files.layout import REMARK, Blanks, Layout
from refbelts._files.numbers import is_number
from refbelts._files.plus_minus import glued, has_own_column
from refbelts._files.records import (
    Line,
    Word,
    fields,
    is_comment,
    uncommented,
    words,
)
from refbelts._files.sample import Sample
from refbelts._inputs.exact import shown


def header_words(line: str, phrases: bool) -> list[Word]:
    """The names in a header whose cells are separated by blanks."""
    return words(re.split(r"\s#\s(?=\S)", uncommented(line))[0], phrases)


def with_blanks(sample: Sample, header: Line, layout: Layout, below: Sequence[Line]) -> Layout:
    """A layout whose cells blanks separate. If it has names already, the first is for row names."""
    text, rule = header[1], sample.rule_under(header[0])
    is_parted = any(has_own_column(uncommented(text), row) for _, row in below[:2])
    layout = replace(layout, joins_errors=not is_parted)
    rows = [glued(row) if layout.joins_errors else row for _, row in below]
    dashes = words(rule.replace("+", SPACE))
    found = _alignment(text, rows, dashes, row_names=bool(layout.names))
    phrases = [word.text for word in header_words(text, True)]
    # Words may stand under part of a name by chance, above all where tabs move them.
    has_one_word_each = bool(rows) and all(len(words(row)) == len(phrases) for row in rows)
    may_be_chance = "\t" in text or (
        has_one_word_each and not dashes and found and not found.is_flush
    )
    if found and may_be_chance and list(filter(None, found.names)) != phrases:
        found = None
    if layout.names:
        places = found.places if found and found.names == layout.names else ()
        layout = replace(layout, places=places)
    elif found is None:
        layout = replace(layout, names=_unaligned_names(text, rows, len(dashes)))
    else:
        # Unless the rule has a piece for it, a first column with no heading may hold row names.
        first = 0 if found.names[0] or len(dashes) == len(found.names) else 1
        layout = replace(layout, names=found.names[first:], places=found.places[first:])
    if found and layout.places and found.is_ambiguous and sample.by_position:
        # Whichever heading the word belongs to, the columns are the same.
        joined = next(name for name in layout.names if SPACE in name)
        layout = replace(layout, note=_spacing_note(joined, True))
    elif found and layout.places and found.is_ambiguous:
        problem = f"a single space in line {header[0]} may stand within a heading or between two"
        layout = replace(layout, ambiguity=f"{problem}; put two spaces between the columns")
    elif found and layout.places and found.doubtful:
        is_joined = any(found.doubtful in name for name in layout.names)
        layout = replace(layout, note=_spacing_note(found.doubtful, is_joined))
    layout = replace(layout, ruled=len(dashes) == len(layout.names))
    if even := _split_evenly(text, len(layout.names), rows):
        # With a fixed gap, cells may line up under the wrong names by chance.
        agreed = all(layout.split(row) == cells for row, cells in even.items())
        return replace(layout, blanks="wide", places=layout.places if agreed else ())
    return replace(layout, blanks=_blank_rule(text, layout, rows))


def _spacing_note(heading: str, is_joined: bool) -> str:
    return (
        f"{shown(heading)} is taken to head {'one column' if is_joined else 'two columns'}; to "
        "be sure, put two spaces between columns, or quote each cell that holds a space"
    )


def _alignment(
    header: str, rows: list[str], dashes: list[Word], row_names: bool
) -> Alignment | None:
    """The columns by the rule's dashes, or else by the gaps that line up."""
    heads = header_words(header, False)
    if row_names:
        if not heads or heads[0].start < 2:
            return None
        heads = [Word("", 0, 1), *heads]
    rows = [REMARK.split(row)[0] for row in rows]
    # A remark below the table need not line up.
    numeric = [row for row in rows if any(map(is_number, row.split()))]
    for some in (rows, numeric) if len(numeric) < len(rows) else (rows,):
        # With a piece of the rule above it, a # starts a heading and not a comment.
        if len(dashes) > 1 and (found := align(words(uncommented(header)), some, dashes)):
            return found
        found = align(heads, some, [])
        if not (found and found.names[0]) and not row_names and re.match(r"\s*# ?\S", header):
            # The first column may start under the # of a commented header.
            under_mark = [*(w._replace(start=header.index("#")) for w in heads[:1]), *heads[1:]]
            other = align(under_mark, some, [])
            if other and other.is_flush:
                first_cells = (row[: other.places[0][1]] for row in some)
                has_pair = any(len(c.split()) == 2 and are_numbers(c) for c in first_cells)
                found = found if has_pair else other
        # Cells that are always one space apart line up only by chance, unless all lines are
        # flush and of one length.
        is_padded = any("  " in row or "\t" in row for row in some)
        is_block = all(len(row) == len(header) for row in some) and not row_names
        if found and some and (is_padded or (is_block and found.is_flush and found.names[0])):
            # The # of a commented header may have pushed its names to the right.
            is_pushed = is_comment(header) and not found.names[0] and not row_names
            if not (is_pushed and all(len(words(row)) == len(heads) for row in some)):
                return found
    return None


def _unaligned_names(header: str, rows: list[str], dashes: int) -> tuple[str, ...]:
    """A single space stands within a name only if the rule or the rows have as few cells."""
    singles, phrases = (tuple(w.text for w in header_words(header, each)) for each in (False, True))
    has_wide_gap = re.search(r"\S(?:  |\s*\t)\s*\S", uncommented(header))
    if not has_wide_gap or dashes == len(singles):
        return singles
    for_singles = sum(len(words(row)) == len(singles) for row in rows)

    def fits_phrases(row: str) -> bool:
        cells = [word.text for word in words(row, phrases=True)]
        # An indented header leaves room for the names of the rows.
        has_width = len(cells) in (len(phrases), len(phrases) + header.startswith(SPACE))
        is_doubtful = for_singles and any(map(are_numbers, cells))
        return len(words(row)) == len(phrases) or (has_width and not is_doubtful)

    fits = sum(map(fits_phrases, rows)) >= max(for_singles, 1) or not rows
    return phrases if dashes == len(phrases) or fits else singles


def with_each_word(sample: Sample, header: str, layout: Layout, below: Sequence[Line]) -> Layout:
    """Split a column "n b" if each of its cells has two words too, and they are no one name."""
    singles = tuple(word.text for word in header_words(header, False))
    sizes = [len(name.split()) for name in layout.names]
    if layout.delimiter not in (SPACE, "\t") or layout.ruled or sample.hints.delimiter == "\t":
        return layout
    if not len(sizes) < len(singles) == sum(sizes):
        return layout
    rows = [layout.split(text) for number, text in below if number >= layout.first_line]
    rows = [cells for cells in rows if len(cells) == len(sizes)]
    if (below and not rows) or any(
        [len(cell.split()) for cell in cells] != sizes for cells in rows
    ):
        return layout
    split = Layout(SPACE, singles, layout.header_line, layout.first_line)
    if rows and all(any(map(are_numbers, cells)) for cells in rows):
        return split
    row_words = [SPACE.join(cells).split() for cells in rows]
    numeric = [name for k, name in enumerate(singles) if all(is_number(r[k]) for r in row_words)]
    if sample.hits(numeric) > sample.hits(layout.names):
        joined = next(name for name in layout.names if SPACE in name)
        return replace(split, note=_spacing_note(joined, False))
    return layout


def _blank_rule(header: str, layout: Layout, rows: list[str]) -> Blanks:
    width = len(layout.names)
    if "\t" in header:
        return "wide" if len(header_words(header, True)) >= width - 1 else "any"
    if any(len(words(row, phrases=True)) == width < len(words(row)) for row in rows):
        return "wide"
    if layout.ruled or "  " in header or header.endswith(" "):
        return "any"
    exact = [cells for row in rows if len(cells := fields(row, SPACE)) == width]
    # A column that is always empty is more likely a wide gap, unless names stand before it.
    filled = not layout.names[0] or all(map(any, zip(*exact, strict=True)))
    return "one" if filled and len(exact) >= 0.9 * len(rows) else "any"


def _split_evenly(header: str, width: int, rows: list[str]) -> dict[str, list[str]]:
    """Each row's cells, if a fixed number of spaces separates them in the header and the rows."""
    lines = [header_words(header, True), *(words(row, phrases=True) for row in rows)]
    gaps = {b.start - a.end for line in lines if len(line) == width for a, b in pairwise(line)}
    is_in_rows = any(len(line) == width for line in lines[1:])
    if len(lines[0]) != width or not is_in_rows or len(gaps) != 1 or gaps == {1}:
        return {}
    gap = SPACE * gaps.pop()
    parted = {row: cells for row in rows if len(cells := row.split(gap)) == width}
    return {row: cells for row, cells in parted.items() if all(c == c.strip() for c in cells)}
