"""Suggest a flag only if it is another spelling of what was typed.

The nearest flag by letters often means something else: --efficiency-error is the nearest to
--efficiency, and a user who follows that suggestion gets a wrong number with no error.
"""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher

_ABBREVIATIONS = {
    "bg": "background",
    "bkg": "background",
    "col": "column",
    "count": "n",
    "counts": "n",
    "eff": "efficiency",
    "err": "error",
    "exp": "exposure",
    "unc": "error",
    "uncertainty": "error",
}
#: Above the similarity of signal and sigma, and below that of scael and scale.
_MIN_SIMILARITY = 0.75
_MIN_PREFIX_LENGTH = 4


def intended_flag(typed: str, flags: Iterable[str]) -> str | None:
    """The flag whose words are those typed, each perhaps misspelt or cut short.

    >>> flags = ["--background", "--background-error"]
    >>> [intended_flag(typed, flags) for typed in ("--bkg_err", "--backgrond", "--background-rate")]
    ['--background-error', '--background', None]
    """
    words = [_ABBREVIATIONS.get(word, word) for word in _words(typed)]
    candidates = [flag for flag in flags if flag.startswith("--")]
    # A user may also leave out some words of a flag such as --n-off-column.
    for omitted in ((), ("column",), ("n",), ("column", "n")):
        matches = [
            flag
            for flag in candidates
            if _same_words(words, [word for word in _words(flag) if word not in omitted])
        ]
        if matches:
            return max(matches, key=lambda flag: _similarity(typed, flag))
    return None


def _words(flag: str) -> list[str]:
    return re.findall("[^-_]+", flag.lower())


def _similarity(first: str, second: str) -> float:
    return SequenceMatcher(None, first, second).ratio()


def _same_words(typed: list[str], known: list[str]) -> bool:
    if len(typed) != len(known):
        return "".join(typed) == "".join(known)
    return all(
        _similarity(word, other) >= _MIN_SIMILARITY
        or (len(word) >= _MIN_PREFIX_LENGTH and other.startswith(word))
        for word, other in zip(typed, known, strict=True)
    )
