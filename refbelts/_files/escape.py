"""Keep users' text as text, in a spreadsheet, in LaTeX and on a terminal."""

import re
import unicodedata
from collections.abc import Iterable

from refbelts._files.latex_symbols import SYMBOLS

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")
#: Signs, digits and separators alone name no function and no cell: -1.5e-3, or -05:23:28.
_HARMLESS = re.compile(r"[+-](?:[\d.,: ]*|[\d.,]+[eEdD][+-]?\d+|inf|infinity|nan)", re.IGNORECASE)
_FORMULA_STARTS = tuple("=+-@＝＋－＠")
# A spreadsheet set to another locale cuts a line at these, whatever the quotes say.
_INNER_FORMULA = re.compile(r'(?<=[;\t\r\n])(?=[ "]*(?:[=@]|[+-](?![\d.,: ]*(?:;|$))))')
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]|^#')
_LATEX = str.maketrans(
    {
        **{mark: "\\" + mark for mark in "&%$#_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        **SYMBOLS,
        # At the start of a row these would be read as part of the \\ before it.
        "[": "{[}",
        "*": "{*}",
    }
)


def visible(text: str) -> str:
    """Text whose control characters, but for tabs and line ends, are spelled out."""
    return _CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", text)


def csv_cell(text: str) -> str:
    """A cell for a CSV file. An apostrophe goes before what a spreadsheet would evaluate.

    >>> print(csv_cell("=1+1"), csv_cell("-1.5"), csv_cell("a, b"))
    '=1+1 -1.5 "a, b"
    """
    text = _INNER_FORMULA.sub("'", visible(text))
    if text.lstrip().startswith(_FORMULA_STARTS) and not _HARMLESS.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def csv_line(cells: Iterable[str]) -> str:
    """One line of CSV, with its line end."""
    return ",".join(map(csv_cell, cells)) + "\n"


def latex_text(text: str) -> str:
    r"""Text that LaTeX prints as it stands.

    >>> print(latex_text(r"50% of \input"))
    50\% of \textbackslash{}input
    """
    return " ".join(visible(unicodedata.normalize("NFC", text)).split()).translate(_LATEX)
