"""Send cases to a running program, one at a time, and restart it when it fails."""

import json
import os
import re
import shlex
import shutil
import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

from refbelts._base.errors import RefbeltsError
from refbelts._inputs.exact import input_error
from refbelts.golden import Case
from refbelts.validate._answers import Answer, failed, from_record, parse_answers, printable, quoted
from refbelts.validate._process import Process, ProtocolError
from refbelts.validate._signature import Outputs
from refbelts.validate._tolerance import Tolerance

#: If this many first cases all crash with the same message, the program may not run at all.
_FALSE_STARTS = 3
#: It is then tried on up to this many of each of: the everyday cases, the chosen ones, and all.
_PROBES = 4


class Program(ABC):
    """The code under test, for the length of a `with` block."""

    def __init__(self) -> None:
        #: One for each case that was sent. Extra output after an answer turns it into a failure.
        self.answers: list[Answer] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *details: object) -> None:
        return None

    def expect(self, count: int, chosen: Sequence[Case], suite: Sequence[Case]) -> None:
        """Announce how many cases will come, and which may be used to test that it runs at all."""
        return None

    def ask(self, case: Case) -> Answer:
        """The answer to one case, whatever the program does."""
        self.answers.append(self._answer(case))
        return self.answers[-1]

    def ask_batch(self, cases: Sequence[Case], extra_seconds: float = 0) -> list[Answer] | Answer:
        """The answers from one call on arrays, or one answer that says why the call gave none."""
        raise NotImplementedError("only a Python function takes arrays")

    @abstractmethod
    def _answer(self, case: Case) -> Answer: ...


class _UnexpectedLine(ProtocolError):
    """A line that is not the answer to the current case."""

    def __init__(self, message: str) -> None:
        super().__init__("crashed", message)


class Command(Program):
    """A program that speaks the protocol. It is started again after each fault."""

    #: What to call the first of the arguments, and what to do if it cannot start.
    _launcher = "command", "give a program and its arguments, which no shell reads"
    #: The most that it may print on standard output for one request, in bytes.
    _max_line_bytes = 1 << 20

    def __init__(
        self, arguments: Sequence[str], outputs: Outputs, timeout: float, tolerance: Tolerance
    ) -> None:
        super().__init__()
        self._tolerance = tolerance
        self._arguments, self._outputs, self._timeout = arguments, outputs, timeout
        self._process: Process | None = None
        self._faults: list[ProtocolError] = []
        self._false_starts = _FALSE_STARTS
        self._probes: list[Case] = []
        #: Whether this start of the program has answered yet.
        self._has_answered = False

    def __enter__(self) -> Self:
        try:
            self._start()
        except BaseException:
            self._stop()
            raise
        return self

    def __exit__(self, kind: object, *details: object) -> None:
        try:
            ended = kind is None and self.answers
            if ended and self._process and (line := self._process.finish()) is not None:
                self.answers[-1] = failed("crashed", f"after its answer, {_not_an_answer(line)}")
        finally:
            self._stop()

    def expect(self, count: int, chosen: Sequence[Case], suite: Sequence[Case]) -> None:
        self._false_starts = min(_FALSE_STARTS, count)
        everyday = [case for case in suite if "everyday" in case.tags]
        groups = (everyday, chosen[self._false_starts :], suite)
        probes = (case for group in groups for case in group[:: -(len(group) // _PROBES + 1)])
        self._probes = list(dict.fromkeys(probes))

    def _answer(self, case: Case) -> Answer:
        used = bool(self.answers) and self._process is not None
        reply = self._ask(case)
        if used and isinstance(reply, _UnexpectedLine):
            # The line was printed either after the previous answer or before this one. If the
            # restarted program answers this case cleanly, the previous case printed it.
            unexpected, reply = reply, self._ask(case)
            if not isinstance(reply, _UnexpectedLine):
                self.answers[-1] = failed("crashed", f"after its answer, {unexpected}")
        if isinstance(reply, Answer):
            return reply
        if not self.answers and reply.status == "timed-out":
            self._check_flushes(case)
        self._faults.append(reply)
        if len(self._faults) == len(self.answers) + 1 == self._false_starts:
            self._check_runs_at_all()
        return failed(reply.status, str(reply))

    def _start(self) -> Process:
        try:
            self._process = Process(_on_path(self._arguments), self._max_line_bytes)
            self._has_answered = False
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            name, remedy = self._launcher
            raise input_error(
                name, self._arguments[0], f"cannot start: {reason}; {remedy}"
            ) from None
        return self._process

    def _stop(self) -> None:
        if self._process:
            self._process.stop()
        self._process = None

    def _request(self, case: Case) -> dict[str, Any]:
        return {"id": case.id, "suite": case.suite, "inputs": self._tolerance.sent_inputs(case)}

    def _ask(self, case: Case, *, alone: bool = False) -> Answer | ProtocolError:
        try:
            process = self._process or self._start()
        except RefbeltsError as error:
            self._stop()
            return ProtocolError("crashed", f"it did not start again: {error}")
        start = time.perf_counter()
        process.send(self._request(case))
        if alone:
            process.end_input()
        try:
            line = process.receive(self._timeout / (2 if alone else 1))
            # The first round trip includes the program's start-up, so it is not timed.
            seconds = time.perf_counter() - start if self._has_answered else None
            self._has_answered = True
            return self._read(read_record(line, case.id), seconds)
        except ProtocolError as fault:
            self._stop()
            return fault

    def _read(self, record: dict[str, Any], seconds: float | None) -> Answer:
        return replace(from_record(record, self._outputs), seconds=seconds)

    def _check_runs_at_all(self) -> None:
        """Raise an error if the program crashes in the same way whatever it is asked."""
        faults, probes = self._faults, self._probes
        first = faults[0]

        def alike(reply: Answer | ProtocolError) -> bool:
            # Process ids, times and addresses change from one start to the next.
            texts = (re.sub(r"0x\w+|\d+", "0", str(each)) for each in (reply, first))
            return isinstance(reply, ProtocolError) and len(set(texts)) == 1

        if first.status != "crashed" or not all(map(alike, faults)):
            return
        dead = all(alike(self._ask(case)) for case in probes)
        self._stop()
        if dead:
            lines = [line.strip() for line in first.errors.splitlines() if line.strip()]
            message = (
                f"the program could not be run: in each of {len(faults) + len(probes)} starts, on "
                f"cases from all over the suite, {quoted(str(first))}"
            )
            if len(lines) > 1:
                message += f"; its standard error ends: {printable(' | '.join(lines)[-1000:])}"
            raise RefbeltsError(message)

    def _check_flushes(self, case: Case) -> None:
        """A program that answers only once its input ends would time out on every case."""
        alone = self._ask(case, alone=True)
        self._stop()
        if isinstance(alone, Answer) and isinstance(self._ask(case), ProtocolError):
            raise RefbeltsError(
                "the program answers only when its input ends; make it read one line at a time, "
                "and flush its output after each answer"
            )


def _on_path(arguments: Sequence[str], system: str = os.name) -> list[str]:
    """The arguments with the program found as a shell would find it.

    Windows looks beside the running executable before it looks along PATH. In a virtual environment
    that executable is the base Python, so "python" would leave the environment.
    """
    found = shutil.which(arguments[0]) if system == "nt" else None
    return [found or arguments[0], *arguments[1:]]


def split_command(command: str | Sequence[str | os.PathLike[str]]) -> list[str]:
    """A command's words. Quotes group them as in a shell, and nothing else is special."""
    words = command
    if isinstance(command, str):
        lexer = shlex.shlex(command, posix=True)
        lexer.whitespace_split, lexer.commenters = True, ""
        if os.name == "nt":
            lexer.escape = ""  # A backslash there is part of a path.
        try:
            words = list(lexer)
        except ValueError as error:
            raise input_error(
                "command", command, f"cannot be split: {error}; check its quotes"
            ) from None
    if not words:
        raise input_error("command", command, "is empty; give a program and its arguments")
    return [os.fspath(word) for word in words]


def read_record(line: str, identifier: str) -> dict[str, Any]:
    """The object on a line, which must answer the request with this id."""
    try:
        record = parse_answers(line)
    except json.JSONDecodeError as error:
        where = (
            f"before {error.doc[error.pos :][:20]!r}" if error.doc[error.pos :] else "at its end"
        )
        why = f" ({error.msg} {where})" if line.startswith("{") else ""
        raise _UnexpectedLine(_not_an_answer(line, why)) from None
    except ValueError:
        record = None
    if not isinstance(record, dict):
        raise _UnexpectedLine(_not_an_answer(line))
    # Fortran pads its strings.
    if str(record.get("id")).strip() != identifier:
        raise _UnexpectedLine(
            f"the program gave {'the wrong' if 'id' in record else 'no'} id: {line[:300]}"
        )
    return record


def _not_an_answer(line: str, why: str = "") -> str:
    return f"the program printed a line that is no JSON answer{why}: {line[:300]}"
