"""What a caller tells the reader: how the file is written, and which columns are wanted."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache

#: Stands for any run of blanks.
SPACE = " "
DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": SPACE}
DECIMALS = {"point": ".", "comma": ","}

#: No wanted name is longer than this, and the patterns would be slow on a very long text.
_MAX_NAME_LENGTH = 300
_UNIT = re.compile(r"\s*(\((?:[^()]|\([^()]*\))*\)|\[[^\[\]]*\])$")


@dataclass(frozen=True)
class Hints:
    """The user's options for reading a file. Each that is None is detected from the file."""

    encoding: str | None = None
    #: A value of `DELIMITERS`.
    delimiter: str | None = None
    #: A value of `DECIMALS`.
    decimal: str | None = None
    #: Counted from 1; 0 means that the file has no header.
    header_line: int | None = None
    #: The name or number of one table among several: a FITS extension, or a sheet.
    hdu: str | None = None
    #: Whether each row starts with a cell that the header does not name.
    row_names: bool | None = None
    #: Whether each of the file's columns is a row, and its first column has the names.
    transpose: bool = False


def normalized_name(name: str) -> str:
    """A column's name without its case, spacing and joining marks, or QDP's leading !."""
    return re.sub(r"^!|[\s_.-]+", "", unicodedata.normalize("NFKC", name).casefold())


def unit_in_brackets(name: str) -> str:
    """What stands in brackets at the end of a column's name, which is mostly its unit."""
    match = _UNIT.search(name[-_MAX_NAME_LENGTH:])
    return match[1][1:-1].strip() if match else ""


def without_unit(name: str) -> str:
    """A column's name without what stands in brackets at its end."""
    return _UNIT.sub("", name) if len(name) <= _MAX_NAME_LENGTH else name


@lru_cache(maxsize=2**14)
def _spellings(name: str) -> tuple[str, str]:
    return normalized_name(name), normalized_name(without_unit(name))


@dataclass(frozen=True)
class Column:
    """A column that a caller looks for. The wanted names also tell the header from a title."""

    #: What it holds, for messages: "the count".
    meaning: str
    #: The names under which it is found without a flag.
    names: tuple[str, ...]
    #: The flag that names it, if there is one.
    flag: str | None = None
    #: What the user gave to that flag: a name, or a position counted from 1.
    chosen: str | None = None
    #: Whether it only breaks ties when one of a file's tables is chosen.
    breaks_ties: bool = False

    @cached_property
    def _keys(self) -> set[str]:
        if self.chosen is None:
            return set(map(normalized_name, self.names))
        # A position is no name, or a row of the numbers 1 and 2 could pass for the header.
        return set() if self.chosen.isdigit() else {normalized_name(self.chosen)}

    def is_at(self, index: int, name: str) -> bool:
        """Whether it is the column at a position, by that position or by the name there."""
        return self.chosen == str(index + 1) or self.matches(name)

    def matches(self, name: str) -> bool:
        """Whether a header's cell names this column, with or without a unit in brackets."""
        return len(name) <= _MAX_NAME_LENGTH and not self._keys.isdisjoint(_spellings(name))
