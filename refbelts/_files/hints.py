"""What a caller tells the reader: how the file is written, and which columns are wanted."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache

#: Stands for any run of blanks.
SPACE = " "
DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": SPACE}
DECIMALS = {"point": ".", "comma": ","}

#: A longer text is no name that is looked for, and patterns would be slow on it.
_LONGEST_NAME = 300
_UNIT = re.compile(r"\s*(\((?:[^()]|\([^()]*\))*\)|\[[^\[\]]*\])$")


@dataclass(frozen=True)
class Hints:
    """The user's word on a file. What is None is found from the file itself."""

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


def folded(name: str) -> str:
    """A column's name without its case, spacing and joining marks, or QDP's leading !."""
    return re.sub(r"^!|[\s_.-]+", "", unicodedata.normalize("NFKC", name).casefold())


def bracketed(name: str) -> str:
    """What stands in brackets at the end of a column's name, which is mostly its unit."""
    match = _UNIT.search(name[-_LONGEST_NAME:])
    return match[1][1:-1].strip() if match else ""


def bare(name: str) -> str:
    """A column's name without what stands in brackets at its end."""
    return _UNIT.sub("", name) if len(name) <= _LONGEST_NAME else name


@lru_cache(maxsize=2**14)
def _spellings(name: str) -> tuple[str, str]:
    return folded(name), folded(bare(name))


@dataclass(frozen=True)
class Column:
    """A column that a caller looks for. The wanted names also tell the header from a title."""

    #: What it holds, for messages: "the count".
    meaning: str
    #: The names under which it is found unasked.
    names: tuple[str, ...]
    #: The flag that names it, if there is one.
    flag: str | None = None
    #: What the user gave to that flag: a name, or a position counted from 1.
    chosen: str | None = None
    #: Whether it counts, in choosing among a file's tables, only where the other columns tie.
    minor: bool = False

    @cached_property
    def _keys(self) -> set[str]:
        if self.chosen is None:
            return set(map(folded, self.names))
        # A position is no name, or a row of the numbers 1 and 2 could pass for the header.
        return set() if self.chosen.isdigit() else {folded(self.chosen)}

    def answers_to(self, name: str) -> bool:
        """Whether a header's cell names this column, with or without a unit in brackets."""
        return len(name) <= _LONGEST_NAME and not self._keys.isdisjoint(_spellings(name))
