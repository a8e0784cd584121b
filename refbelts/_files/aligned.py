"""Find the columns of a table that is laid out with blanks, from where its words stand.

A gutter is a position that is blank in every line. No cell holds two spaces in a row, so a gutter
parts two columns unless some line has just a single space there, as "bkg error" and "NGC 1275"
have. Such a gutter parts them only if each side has both a heading and cells.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from refbelts._files.numbers import is_missing, is_number
from refbelts._files.records import Word, words

Span = tuple[int, int]
#: For each line, the words in each column. The header is the first line.
_Cells = list[list[list[Word]]]


class Alignment(NamedTuple):
    """The columns under a header."""

    names: tuple[str, ...]
    places: tuple[Span, ...]
    #: Whether the cells of each column all start, or all end, at one position.
    is_flush: bool
    #: Whether a word between two headings may belong to either.
    is_ambiguous: bool
    #: Two words of the header that may head one column or two, since every row has two as well.
    doubtful: str


def columns_under(word: Word, places: Sequence[Span]) -> range:
    """The numbers of the columns that a word overlaps."""
    first = bisect_right(places, word.start, key=lambda place: place[1])
    return range(first, bisect_left(places, word.end, key=lambda place: place[0]))


def between_gutters(items: Iterable[Word]) -> list[Span]:
    """The stretches that words of any line cover."""
    spans: list[Span] = []
    for _, start, end in sorted(items, key=lambda word: word.start):
        if spans and start <= spans[-1][1]:
            spans[-1] = spans[-1][0], max(end, spans[-1][1])
        else:
            spans.append((start, end))
    return spans


def are_numbers(cell: str) -> bool:
    """Whether a cell is several numbers, and so more likely several cells. 1 - 2 is not."""
    parts = cell.split()
    is_range = len(parts) == 3 and parts[1] == "-" and is_number(parts[0]) and is_number(parts[2])
    return len(parts) > 1 and all(map(_is_numeric, parts)) and not is_range


def _is_numeric(word: str) -> bool:
    return is_number(word) or is_missing(word) is not None


def align(heads: list[Word], rows: list[str], dashes: list[Word]) -> Alignment | None:
    """The columns, or None if the lines do not line up. Only the first may lack a heading.

    `dashes` are the pieces of the rule under the header, if it has one for each column.
    """
    lines = [heads, *map(words, rows)]
    neighbours = pairwise(head for head in heads if head.text)
    joined_heads = (Word("", a.start, b.end) for a, b in neighbours if b.start - a.end == 1)
    phrases = chain(heads, joined_heads, dashes, *(words(row, phrases=True) for row in rows))
    groups = between_gutters(phrases)
    choices, is_narrow, doubtful = _cuts(groups, lines, dashes)

    # A word that stands between two columns goes right if they are set flush right, or else left.
    to_right, to_left = (_cut(groups, [each[side] for each in choices]) for side in (0, -1))
    right, left = _cells(lines, to_right), _cells(lines, to_left)
    is_right, is_left = _is_flush(right, ["end"]), _is_flush(left, ["start"])
    if not (is_right or is_left):
        is_right, is_left = (_is_flush(each, ["start", "end"]) for each in (right, left))
    is_ambiguous = is_right == is_left and right[0] != left[0]
    if is_right == is_left:
        is_right = _count_numbers(right) > _count_numbers(left)
    places, cells = (to_right, right) if is_right else (to_left, left)

    if dashes:
        if [columns_under(dash, places)[0] for dash in dashes] != list(range(len(places))):
            return None
    elif not _is_table(cells, is_narrow):
        return None
    names = tuple(" ".join(word.text for word in cell) for cell in cells[0])
    return Alignment(
        names, tuple(places), _is_flush(cells, ["start", "end"]), is_ambiguous, doubtful
    )


def _cuts(
    groups: list[Span], lines: list[list[Word]], dashes: list[Word]
) -> tuple[list[list[int]], bool, str]:
    """Where columns are only one space apart.

    This gives the possible positions of each cut, whether the table has such narrow gaps at all,
    and any heading that is in doubt.
    """
    blocks = between_gutters(chain(dashes, *lines))
    heads, *rows = _cells(lines, blocks)
    if dashes:
        full = sorted({columns_under(dash, blocks)[0] for dash in dashes})
    else:
        full = [k for k, head in enumerate(heads) if head and any(row[k] for row in rows)]
        firsts = {row[0][0].text for row in rows if row[0]}
        are_indices = all(text.isdigit() and (text[0] != "0" or text == "0") for text in firsts)
        if not heads[0] and are_indices and len(firsts) == len(rows):
            # R and pandas number the rows under no heading.
            full.insert(0, 0)
    starts = [start for start, _ in groups]
    certain, possible, doubtful = [], [], ""
    for left, right in pairwise(full):
        if bisect_right(starts, blocks[left][0]) != bisect_right(starts, blocks[right][0]):
            continue
        gutters = [end for _, end in blocks[left:right]]
        pairs = (pairwise(chain(*line[left : right + 1])) for line in (heads, *rows))
        wide_gaps = [(a.end, b.start) for a, b in chain(*pairs) if b.start - a.end > 1]
        within = [k for k in gutters if all(start <= k < end for start, end in wide_gaps)]
        follows_numbers = all(_is_numeric(word.text) for row in rows for word in row[left])
        start, end = groups[bisect_right(starts, blocks[left][0]) - 1]
        head, *cells = ([w for w in line if start <= w.start < end] for line in lines)
        if not (dashes or wide_gaps) and any(_cuts_range(cell, gutters[0]) for cell in cells):
            continue
        # Under "RA (J2000)", 12 30 49.4 is one cell. Row numbers count as a heading.
        size = len(head) + (start == blocks[0][0] and not heads[0])
        is_one_cell = all(
            len(cell) > size and all(_is_numeric(word.text) for word in cell)
            for cell in filter(None, cells)
        )
        if dashes or wide_gaps or (follows_numbers and not is_one_cell):
            certain.append(within or gutters)
        elif heads[left] and all(
            row[right] and (row[left] or is_number(row[right][0].text)) for row in rows
        ):
            possible.append(gutters)
            doubtful = f"{heads[left][-1].text} {heads[right][0].text}"
    has_narrow_gutter = any(b[0] - a[1] == 1 for a, b in pairwise(groups))
    is_narrow = bool(certain) or has_narrow_gutter or len(groups) == 1
    return certain + possible if is_narrow else certain, is_narrow, doubtful


def _cuts_range(line: list[Word], gutter: int) -> bool:
    """Whether a position lies within a range such as 2 - 10."""
    return any(
        low.end <= gutter < high.start and dash.text in ("-", "–", "to")
        for low, dash, high in zip(line, line[1:], line[2:], strict=False)
        if is_number(low.text) and is_number(high.text) and high.start - low.end <= 4
    )


def _cut(groups: list[Span], gutters: list[int]) -> list[Span]:
    starts = sorted([*(start for start, _ in groups), *(gutter + 1 for gutter in gutters)])
    return list(zip(starts, sorted([*(end for _, end in groups), *gutters]), strict=True))


def _cells(lines: list[list[Word]], places: list[Span]) -> _Cells:
    cells: _Cells = [[[] for _ in places] for _ in lines]
    for row, line in zip(cells, lines, strict=True):
        for word in line:
            row[columns_under(word, places)[0]].append(word)
    return cells


def _count_numbers(cells: _Cells) -> int:
    return sum(len(cell) == 1 and is_number(cell[0].text) for cell in chain(*cells))


def _is_flush(cells: _Cells, sides: list[str]) -> bool:
    """Whether the cells of each column with a heading all start, or all end, at one position."""
    for column in zip(*cells, strict=True):
        filled = list(filter(None, column))
        edges = {"start": {c[0].start for c in filled}, "end": {c[-1].end for c in filled}}
        if column[0] and column[0][0].text and all(len(edges[side]) > 1 for side in sides):
            return False
    return True


def _is_table(cells: _Cells, is_narrow: bool) -> bool:
    """Whether lines that have no rule line up by design, and not by chance."""
    heads, *rows = cells
    has_wide_cell = any(b.start - a.end > 1 for cell in chain(*cells) for a, b in pairwise(cell))
    if has_wide_cell or not all(heads[1:]) or sum(map(bool, heads)) < 2:
        return False
    # If every line has as many words, each word may be a cell wherever it stands.
    has_equal_words = len({sum(map(len, line)) for line in cells}) == 1 and bool(heads[0])
    joined = [c for c in chain(*rows) if are_numbers(" ".join(word.text for word in c))]
    if is_narrow and not _is_flush(cells, ["start", "end"]):
        return not (has_equal_words or joined)
    # Three numbers may be a coordinate, but two are rather two cells.
    has_empty_column = not all(map(any, zip(*rows, strict=True)))
    has_pair = any(len(cell) == 2 for cell in joined)
    return not (has_equal_words and has_pair and (is_narrow or has_empty_column))
