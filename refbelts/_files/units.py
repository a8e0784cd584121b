"""The units that a file gives its columns. They are compared, and never converted."""

import re
import unicodedata
from collections.abc import Iterable

#: What people put in brackets after a name, and is no unit.
_REMARK = re.compile(
    r"1-?(?:sigma|σ)|stat|sys|syst|total|tot|rms|obs|observed|measured|exp|expected|mean|known|"
    r"none|-*",
    re.IGNORECASE,
)
_UNIT_KEY = re.compile(r"""(?:[{,] *|^# {3})unit: +(?:'([^']*)'|"([^"]*)"|([^,}\n]*))""", re.M)


def spelled(unit: str) -> str:
    """One spelling of a unit, or "" for a mere remark. Case tells mJy from MJy, so it stays.

    >>> spelled("µJy"), spelled("erg / (s cm^2)"), spelled("1 sigma")
    ('uJy', 'erg/(scm2)', '')
    """
    text = unicodedata.normalize("NFKC", unit).replace("μ", "u").replace("−", "-")
    text = re.sub(r"[\s^*]|\.(?!\d)", "", text)
    return "" if _REMARK.fullmatch(text) else text


def ecsv_units(lines: Iterable[str]) -> tuple[str, ...]:
    """The unit of each column in an ECSV preamble, in order; "" where it has none."""
    entries: list[str] = []
    inside = False
    for line in lines:
        if not line.startswith("#"):
            break
        if re.match(r"# \w", line):
            inside = line.startswith("# datatype:")
        elif inside and line.startswith("# - "):
            entries.append("#   " + line[4:])
        elif inside and entries:
            # An entry in braces may wrap anywhere. In a block, each key has a line.
            wrapped = entries[-1].startswith("#   {") or line.startswith("#    ")
            entries[-1] += " " + line[1:].strip() if wrapped else "\n" + line
    found = map(_UNIT_KEY.search, entries)
    return tuple("".join(match.groups("")).strip() if match else "" for match in found)
