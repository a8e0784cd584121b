"""Whose error a column is, where its place or its values tell more than its heading does."""

import math
import re
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from itertools import combinations, islice

from refbelts._base.errors import InputError
from refbelts._files.hints import Column
from refbelts._files.table import Table
from refbelts._inputs.exact import shown
from refbelts._tables import headings

Warn = Callable[[str], None]

OWN_ERROR = "the count's own error, which the Poisson distribution accounts for"
ONE_SIDE = "takes one symmetric error, such as the larger side or the mean of the two"
_REGION = re.compile(r"region|channel|categor|selection|\b[scv]r\b", re.IGNORECASE)


def inner_errors(table: Table, index: int) -> list[int]:
    """The errors that are printed within the cells of a column."""
    return [k for k, owner in table.owners.items() if owner == index and k >= table.width]


def stated_owner(table: Table, index: int) -> int | None:
    """The column that an error surely belongs to: by HEPData's layout, or since it is in a cell."""
    is_sure = table.qualifiers is not None or index >= table.width
    return table.owners.get(index) if is_sure else None


def named_errors(table: Table, columns: Sequence[Column]) -> dict[int, Column]:
    """The errors that flags name, by position. One counts once, and so does a pair +x, -x."""
    positions = {table.require(column): column for column in columns}
    return {table.upper_sides.get(index, index): column for index, column in positions.items()}


def is_one_side(table: Table, index: int) -> bool:
    """Whether a column is one side of an error whose other side may differ."""
    is_symmetric = index in table.upper_sides or index in table.upper_sides.values()
    return not is_symmetric and headings.suggests_one_side(table.names[index])


def is_error_of_count(table: Table, index: int, count: int | None, background: int | None) -> bool:
    """Whether an error that names no quantity stands with the count, and so is its own."""
    if count is None:
        return False
    between = table.names[count + 1 : index]
    follows = count < index and all(map(headings.suggests_any_error, between))
    precedes_background = background is not None and index < background
    return follows and (precedes_background or is_root_of_count(table, index, count))


def is_root_of_count(table: Table, index: int, count: int | None) -> bool:
    """Whether a column is √n in the first rows, to the digits that it shows."""
    if count is None:
        return False
    rows = list(islice(table, 100))
    try:
        for row in rows:
            n, error = float(table.number(row, count)), Decimal(table.number(row, index))
            last_place = 10.0 ** min(int(error.as_tuple().exponent), 0)
            if n and abs(abs(float(error)) - math.sqrt(n)) > min(last_place, math.sqrt(n) / 10):
                return False
    except (InputError, ValueError, ArithmeticError):
        return False
    return bool(rows)


def warn_of_errors(table: Table, errors: Sequence[int], quantity: int | None, warn: Warn) -> None:
    """Warn if the columns that the user named for a quantity's error do not add up to it."""
    sides = [k for k in errors if is_one_side(table, k)]
    for first, second in combinations((table.names[k] for k in sides), 2):
        if headings.without_side(first) == headings.without_side(second):
            warn(
                f"{shown(first)} and {shown(second)} seem to be the two sides of one error, which "
                "in quadrature is counted twice; name only one, such as the larger"
            )
    for index in errors:
        owner, name = stated_owner(table, index), shown(table.names[index])
        if owner is not None and owner != quantity:
            warn(f"{name} is used, but is an error of {shown(table.names[owner])}")
        elif len(sides) == 1 and index in sides and index in table.owners:
            warn(f"{name} is one side of an asymmetric error, but is used for both")


def warn_of_mixed_blocks(table: Table, used: Collection[int], warn: Warn) -> None:
    """Warn if two of HEPData's blocks are used together, though they are of different regions."""
    blocks = table.qualifiers or {}
    for first, second in combinations(sorted(blocks.keys() & used), 2):
        ours, theirs = blocks[first], blocks[second]
        for key in (key for key in ours if key and ours[key] != theirs.get(key, ours[key])):
            # A qualifier may also tell the data from the background. It is one of a region if
            # some third block is the second's counterpart under the first's value.
            counterpart = {**theirs, key: ours[key]}
            if _REGION.search(key) or (counterpart != ours and counterpart in blocks.values()):
                warn(
                    f"{shown(table.names[first])} and {shown(table.names[second])} are used "
                    f"together, but their blocks differ in {shown(key)}: {shown(ours[key])} and "
                    f"{shown(theirs[key])}"
                )
                return
