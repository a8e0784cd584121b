"""The standard streams: closed, redirected, or in an encoding that lacks our symbols."""

import codecs
import errno
import io
import re
import sys
import unicodedata
from typing import Any

STANDARD_OUTPUT = "standard output"
#: A negative power is one symbol, although code page 1252 has the ¹ of Φ⁻¹.
_SYMBOL = re.compile("⁻[¹²³]|.", re.DOTALL)
_SPELLINGS = {
    **{"−": "-", "′": "'", "≤": "<=", "≥": ">=", "≈": "~", "→": "->", "±": "+-", "·": "*"},
    **{"⁻¹": "^-1", "²": "^2", "ⁿ": "^n", "₀": "_0", "½": "(1/2)", "…": "...", "ℓ": "l"},
    **{"√": "sqrt", "∞": "inf", "∫": "integral", "Σ": "sum", "Π": "product", "λ": "lambda"},
}


def prepare_streams() -> None:
    """Make the process's own streams safe to use. Standard output must be open."""
    if sys.stdin is None:
        sys.stdin = io.TextIOWrapper(_ClosedInput())
    if isinstance(sys.stdout, io.TextIOWrapper):
        if sys.stdout is sys.__stdout__ and not sys.stdout.isatty():
            raw = _RedirectedOutput(sys.stdout.fileno(), "w", closefd=False)
            sys.stdout = io.TextIOWrapper(io.BufferedWriter(raw), sys.stdout.encoding)
        codecs.register_error("refbelts.spell_out", _spell_out)
        sys.stdout.reconfigure(errors="refbelts.spell_out")


def _spell_out(error: Any) -> tuple[str, int]:
    """Write θ as theta and ≤ as <=. On Windows, the encoding of a pipe or a file lacks them."""
    text, start = error.object, error.start
    end = start + len(_SYMBOL.findall(text, start, start + 2)[0])
    symbol = text[start:end]
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(symbol[0], ""))
    if symbol in _SPELLINGS:
        spelling = _SPELLINGS[symbol]
    elif greek:
        spelling = greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    else:
        return symbol.encode("ascii", "backslashreplace").decode(), end
    # The factors of a product such as xΦ or θr must not run together.
    if spelling.isalpha() and text[start - 1 : start].isalpha():
        spelling = f" {spelling}"
    if spelling[-1].isalpha() and re.match("[A-Za-z]", text[end : end + 1]):
        spelling += " "
    return spelling, end


class _RedirectedOutput(io.FileIO):
    """Standard output in a file or a pipe, whose errors say where the write was going."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            # On Windows a pipe whose reader has gone raises EINVAL, where others raise EPIPE.
            number = errno.EPIPE if error.errno == errno.EINVAL else error.errno
            raise OSError(number, error.strerror, STANDARD_OUTPUT) from None


class _ClosedInput(io.BytesIO):
    """Stands for a closed standard input, which must not read as an empty file."""

    def read(self, size: int | None = -1, /) -> bytes:
        raise OSError("standard input is closed; give the name of a file")

    read1 = readline = read
