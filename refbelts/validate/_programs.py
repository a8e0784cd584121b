"""Put cases to a running program, one at a time."""

import json
import os
import re
import shlex
import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

from refbelts._base.errors import RefbeltsError
from refbelts._inputs.exact import input_error
from refbelts.golden import Case
from refbelts.validate._answers import Answer, failed, from_record, parse_answers, printable, quoted
from refbelts.validate._process import Fault, Process
from refbelts.validate._signature import Outputs

#: After this many like failures and no answer, up to this many cases are tried from each of the
#: everyday cases, the chosen cases and the whole suite.
_FALSE_STARTS, _PROBES = 3, 4


class Program(ABC):
    """The code under test, for the length of a `with` block."""

    def __init__(self) -> None:
        #: One for each case that was asked. What follows an answer can still spoil it.
        self.answers: list[Answer] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *details: object) -> None:
        return None

    def expect(self, count: int, chosen: Sequence[Case], suite: Sequence[Case]) -> None:
        """Hear how many cases will come, and which ones may be used to see if it runs at all."""
        return None

    def ask(self, case: Case) -> Answer:
        """The answer to one case, whatever the program does."""
        self.answers.append(self._answer(case))
        return self.answers[-1]

    @abstractmethod
    def _answer(self, case: Case) -> Answer: ...


class _Stray(Fault):
    """A line that is not the answer to the case in hand."""

    def __init__(self, message: str) -> None:
        super().__init__("crashed", message)


class Command(Program):
    """A program that speaks the protocol. It is started again after each fault."""

    #: What to call the first of the arguments, and what to do if it cannot start.
    _launcher = "command", "give a program and its arguments, which no shell reads"

    def __init__(self, arguments: Sequence[str], outputs: Outputs, timeout: float) -> None:
        super().__init__()
        self._arguments, self._outputs, self._timeout = arguments, outputs, timeout
        self._process: Process | None = None
        self._faults: list[Fault] = []
        self._false_starts = _FALSE_STARTS
        self._probes: list[Case] = []
        #: Whether this start of the program has answered yet.
        self._warm = False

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
            if ended and self._process and (line := self._process.last_words()) is not None:
                self.answers[-1] = failed("crashed", f"after its answer, {_noise(line)}")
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
        if used and isinstance(reply, _Stray):
            # The line may trail the last answer. A fresh start shows whose it is.
            stray, reply = reply, self._ask(case)
            if not isinstance(reply, _Stray):
                self.answers[-1] = failed("crashed", f"after its answer, {stray}")
        if isinstance(reply, Answer):
            return reply
        if not self.answers and reply.status == "timed-out":
            self._refuse_if_buffered(case)
        self._faults.append(reply)
        if len(self._faults) == len(self.answers) + 1 == self._false_starts:
            self._refuse_if_dead()
        return failed(reply.status, str(reply))

    def _start(self) -> Process:
        try:
            self._process, self._warm = Process(self._arguments), False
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
        return {"id": case.id, "suite": case.suite, "inputs": case.inputs}

    def _ask(self, case: Case, *, alone: bool = False) -> Answer | Fault:
        try:
            process = self._process or self._start()
        except RefbeltsError as error:
            self._stop()
            return Fault("crashed", f"it did not start again: {error}")
        start = time.perf_counter()
        process.send(self._request(case))
        if alone:
            process.end_input()
        try:
            line = process.receive(self._timeout / (2 if alone else 1))
            # The time to start is not the case's.
            seconds, self._warm = time.perf_counter() - start if self._warm else None, True
            return self._read(read_record(line, case.id), seconds)
        except Fault as fault:
            self._stop()
            return fault

    def _read(self, record: dict[str, Any], seconds: float | None) -> Answer:
        return replace(from_record(record, self._outputs), seconds=seconds)

    def _refuse_if_dead(self) -> None:
        """A program that fails in one way, whatever it is asked, has not been run at all."""
        faults, probes = self._faults, self._probes
        first = faults[0]

        def alike(reply: Answer | Fault) -> bool:
            # Process ids, times and addresses change from one start to the next.
            texts = (re.sub(r"0x\w+|\d+", "0", str(each)) for each in (reply, first))
            return isinstance(reply, Fault) and len(set(texts)) == 1

        if first.status != "crashed" or not all(map(alike, faults)):
            return
        dead = all(alike(self._ask(case)) for case in probes)
        self._stop()
        if dead:
            lines = [line.strip() for line in first.errors.splitlines() if line.strip()]
            said = f"; its standard error ends: {printable(' | '.join(lines)[-1000:])}"
            raise RefbeltsError(
                f"the program could not be run: in each of {len(faults) + len(probes)} starts, on "
                f"cases from all over the suite, {quoted(str(first))}{said * (len(lines) > 1)}"
            )

    def _refuse_if_buffered(self, case: Case) -> None:
        """A program that answers only once its input ends would time out on every case."""
        alone = self._ask(case, alone=True)
        self._stop()
        if isinstance(alone, Answer) and isinstance(self._ask(case), Fault):
            raise RefbeltsError(
                "the program answers only when its input ends; make it read one line at a time, "
                "and flush its output after each answer"
            )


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
                "command", command, f"cannot be split: {error}; mend its quotes"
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
        raise _Stray(_noise(line, f" ({error.msg} {where})" * line.startswith("{"))) from None
    except ValueError:
        record = None
    if not isinstance(record, dict):
        raise _Stray(_noise(line))
    # Fortran pads its strings.
    if str(record.get("id")).strip() != identifier:
        raise _Stray(f"the program gave {'the wrong' if 'id' in record else 'no'} id: {line[:300]}")
    return record


def _noise(line: str, why: str = "") -> str:
    return f"the program printed a line that is no JSON answer{why}: {line[:300]}"
