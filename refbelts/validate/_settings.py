"""What the caller asked for, and the checks that need no suite."""

import os
import secrets
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

from refbelts._base.errors import InputError
from refbelts._files.reader import Hints
from refbelts._inputs.exact import Number, input_error, read_count, read_non_negative, read_positive
from refbelts.validate._arithmetic import BINARY32, INPUT_FORMATS, MAX_DIGITS, decimal_context
from refbelts.validate._live import Points
from refbelts.validate._ranges import Given
from refbelts.validate._signature import Names
from refbelts.validate._tolerance import Tolerance


class _Default(str):
    """A default value that can be told from the same value given by the user."""


RTOL, SINGLES_RTOL, TIMEOUT = _Default("1e-9"), "1e-5", 10
_MAX_LIVE_CASES = 100_000
_MAX_TIMEOUT = 10**6


@dataclass(frozen=True)
class Settings:
    """The command line has a flag for each field. A property raises if its fields are bad."""

    suite: str
    function: str | Callable[..., Any] | None = None
    command: str | Sequence[str | os.PathLike[str]] | None = None
    results: str | os.PathLike[str] | None = None
    library: str | os.PathLike[str] | None = None
    prototype: str | None = None
    interpreter: str | os.PathLike[str] | None = None
    arguments: Names | Mapping[str, str] | None = None
    returns: Names | None = None
    inputs: str = "binary64"
    rtol: Number = RTOL
    atol: Number = 0
    tags: Names = ()
    skip_tags: Names = ()
    cases: str | Iterable[str] = ()
    ranges: Given = ()
    at: Points = ()
    known_failures: str | os.PathLike[str] | Mapping[str, str] | None = None
    random: Number | None = None
    hunt: Number | None = None
    seed: Number | None = None
    timeout: Number | None = None
    output: str | os.PathLike[str] | Iterable[str | os.PathLike[str]] = ()
    save_failures: str | os.PathLike[str] | None = None
    arrays: bool = False
    conditioned: bool = False
    baseline: str | os.PathLike[str] | None = None
    hints: Hints = field(default_factory=Hints)

    def check(self) -> None:
        """Refuse settings that do not go together."""
        sources = (self.function, self.command, self.library, self.results)
        named = 'name it as "module:function" to have it run in a process of its own'
        for clash, message in (
            (
                sum(source is not None for source in sources) != 1,
                "give exactly one of a function (--python), --command, --library and --results",
            ),
            (
                (self.library is None) != (self.prototype is None),
                "--library and --prototype go together; give both, the second as in "
                "'double limit(int n, double background, double cl)'",
            ),
            (
                self.library is not None and self.inputs == "exact",
                "a library is given doubles; leave out --inputs exact, or use --command",
            ),
            (
                self.function is None and self.arguments is not None,
                "--arguments is only for --python; in a prototype, write the suite's names",
            ),
            (
                self.arrays and self.function is None,
                "--arrays is only for a Python function; leave it out",
            ),
            (
                self.arrays and self.inputs == "exact",
                "--arrays gives arrays of floats; leave out it or --inputs exact",
            ),
            (
                not isinstance(self.function, str) and self.interpreter is not None,
                "--interpreter is only for a function that is named as module:function",
            ),
            (
                callable(self.function) and self.timeout is not None,
                f"a timeout cannot stop a function object; {named}",
            ),
            (
                self.live and self.results is not None,
                "a file of results cannot answer random or other live cases; give a program to "
                "run, or leave out the flag to judge the inputs that the file holds",
            ),
        ):
            if clash:
                raise InputError(message)
        self.check_selection()

    def check_selection(self) -> None:
        """Refuse ways to choose cases that do not go together."""
        if (self.random is not None) + (self.hunt is not None) + bool(self.at) > 1:
            raise InputError("give only one of --random, --hunt and --at")
        if self.seed is not None and self.random is None and self.hunt is None:
            raise InputError("a seed is only for random or hunted cases; give their number too")
        if self.hunt is not None and self.cases:
            raise InputError(
                "a hunt chooses its own cases; rerun one of them with --at, as its report shows"
            )

    @property
    def live(self) -> bool:
        """Whether the cases are computed in this run, in place of the golden ones."""
        return self.random is not None or self.hunt is not None or bool(self.at)

    @cached_property
    def tolerance(self) -> Tolerance:
        """The tolerance, from `rtol`, `atol`, `inputs` and `conditioned`."""
        if not isinstance(self.inputs, str) or self.inputs not in INPUT_FORMATS:
            remedy = "give binary32, binary64 or exact"
            raise input_error("inputs", self.inputs, f"is not known; {remedy}")
        given = self.default_rtol if self.rtol is RTOL else self.rtol
        rtol, atol = _tolerance("rtol", given), _tolerance("atol", self.atol)
        if rtol and rtol.adjusted() < -MAX_DIGITS:
            remedy = f"give 1e-{MAX_DIGITS} or more"
            raise input_error(
                "rtol", self.rtol, f"is finer than the references' 50 digits; {remedy}"
            )
        return Tolerance(rtol, atol, INPUT_FORMATS[self.inputs], bool(self.conditioned))

    @property
    def default_rtol(self) -> str:
        """Singles have only 7 digits, so they have a default of their own."""
        return SINGLES_RTOL if self.inputs == BINARY32.name else RTOL

    @cached_property
    def tag_lists(self) -> tuple[list[str], list[str]]:
        """The tags to choose, and those to skip."""
        tags, skip_tags = (
            [names] if isinstance(names, str) else list(names)
            for names in (self.tags, self.skip_tags)
        )
        return tags, skip_tags

    @cached_property
    def case_ids(self) -> list[str]:
        """The ids of the only cases to run, if there are any."""
        return [self.cases] if isinstance(self.cases, str) else list(self.cases)

    @cached_property
    def seconds(self) -> float:
        """The time that a case may take."""
        timeout = TIMEOUT if self.timeout is None else read_positive("timeout", self.timeout)
        return float(min(timeout, _MAX_TIMEOUT))

    @cached_property
    def drawn(self) -> tuple[int, int] | None:
        """The number of random or hunted cases, and their seed."""
        name, given = ("random", self.random) if self.hunt is None else ("hunt", self.hunt)
        if given is None:
            return None
        count = read_count(name, given)
        if not 1 <= count <= _MAX_LIVE_CASES:
            raise input_error(name, count, f"is not allowed; give 1 to {_MAX_LIVE_CASES} cases")
        seed = secrets.randbelow(10**9) if self.seed is None else read_count("seed", self.seed)
        return count, seed


def _tolerance(name: str, value: Number) -> Decimal:
    exact, wide = read_non_negative(name, value), decimal_context(2 * MAX_DIGITS)
    return wide.normalize(wide.divide(int(exact.numerator), int(exact.denominator)))
