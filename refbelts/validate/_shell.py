"""Write a command so that the user's own shell reads it back word for word."""

import os
import re
import shlex
from collections.abc import Callable, Iterable, Mapping
from pathlib import PureWindowsPath

#: No shell treats these specially. A comma makes a list in PowerShell.
_BARE = re.compile(r"[\w./:+-][\w./:=+-]*", re.ASCII)


def users_shell(environment: Mapping[str, str] = os.environ, system: str = os.name) -> str:
    """The shell's name. On Windows only ported shells set SHELL, and only cmd sets PROMPT."""
    if "SHELL" in environment or system != "nt":
        return PureWindowsPath(environment.get("SHELL", "sh")).stem.lower()
    return "cmd" if "PROMPT" in environment else "powershell"


def command_line(words: Iterable[str], shell: str) -> str:
    """The words as one line. A shell that is not known is taken for a POSIX one.

    >>> print(command_line(["run", "it's"], "bash"), command_line(["run", "it's"], "pwsh"))
    run 'it'"'"'s' run 'it''s'
    """
    quote = _QUOTERS.get(shell, _posix)
    return " ".join(word if _BARE.fullmatch(word) else quote(word) for word in words)


def _posix(word: str) -> str:
    # zsh expands a leading =, which shlex leaves bare.
    if word.startswith("="):
        return "''" + shlex.quote(word)
    return shlex.quote(word)


def _fish(word: str) -> str:
    return "'" + re.sub(r"['\\]", r"\\\g<0>", word) + "'"


def _csh(word: str) -> str:
    return "'" + re.sub(r"['!]", r"'\\\g<0>'", word) + "'"


def _powershell(word: str) -> str:
    return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"


def _cmd(word: str) -> str:
    """Quote for the C runtime's parser, then escape for cmd, which expands % even within quotes."""
    quoted = '"' + re.sub(r'(\\*)("|\Z)', lambda m: 2 * m[1] + '\\"' * len(m[2]), word) + '"'
    return re.sub(r'[()%!^"<>&|]', r"^\g<0>", quoted) if re.search('["%!]', word) else quoted


_QUOTERS: dict[str, Callable[[str], str]] = {
    "fish": _fish,
    "csh": _csh,
    "tcsh": _csh,
    "pwsh": _powershell,
    "powershell": _powershell,
    "cmd": _cmd,
}
