"""Put the cases to a running program: a command, or a Python function."""

import os
import re
import shlex
import sys
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from refbelts._base import progress
from refbelts._base.errors import InputError, RefbeltsError
from refbelts._numerics.exact import refuse
from refbelts.golden import Case, Suite
from refbelts.golden._inputs import COUNTS
from refbelts.validate import _worker as worker
from refbelts.validate._answers import Answer, failed, from_record, parse_json, printable, quoted
from refbelts.validate._process import Fault, Process

#: Importing a function may take this many seconds, however short the time for a case is.
_IMPORT_SECONDS = 120
#: After this many like failures and no answer, up to this many cases are tried from each of the
#: everyday cases, the chosen cases and the whole suite.
_FALSE_STARTS, _PROBES = 3, 4


class _Stray(Fault):
    """A line that is not the answer to the case in hand."""

    def __init__(self, message: str) -> None:
        super().__init__("crashed", message)


class Command:
    """A program that speaks the protocol. It is started again after each fault."""

    def __init__(self, arguments: Sequence[str], suite: Suite, timeout: float) -> None:
        self._arguments, self._suite, self._timeout = arguments, suite, timeout
        self._process: Process | None = None

    def answers(self, cases: Sequence[Case]) -> list[Answer]:
        """One answer for each case, whatever the program does."""
        answers: list[Answer] = []
        faults: list[Fault] = []
        try:
            self._start()
            for case in cases:
                progress.report("Validating", len(answers), len(cases))
                used = bool(answers) and self._process is not None
                reply = self._ask(case)
                if used and isinstance(reply, _Stray):
                    # The line may trail the last answer. A fresh start shows whose it is.
                    stray, reply = reply, self._ask(case)
                    if not isinstance(reply, _Stray):
                        answers[-1] = failed("crashed", f"after its answer, {stray}")
                if isinstance(reply, Fault):
                    if not answers and reply.status == "timed-out":
                        self._refuse_if_buffered(case)
                    faults.append(reply)
                    if len(faults) == len(answers) + 1 == min(_FALSE_STARTS, len(cases)):
                        self._refuse_if_dead(faults, cases)
                    reply = failed(reply.status, str(reply))
                answers.append(reply)
            if self._process and (line := self._process.last_words()) is not None:
                answers[-1] = failed("crashed", f"after its answer, {_noise(line)}")
        finally:
            self._stop()
        return answers

    def _start(self) -> Process:
        try:
            self._process = Process(self._arguments)
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            remedy = "give a program and its arguments, which no shell reads"
            raise refuse(
                "command", self._arguments[0], f"cannot start: {reason}; {remedy}"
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
        process.send(self._request(case))
        if alone:
            process.end_input()
        try:
            record = _record(process.receive(self._timeout / (2 if alone else 1)), case.id)
        except Fault as fault:
            self._stop()
            return fault
        return from_record(record, self._suite.outputs)

    def _refuse_if_dead(self, faults: Sequence[Fault], cases: Sequence[Case]) -> None:
        """A program that fails in one way, whatever it is asked, has not been run at all."""
        first = faults[0]

        def alike(reply: Answer | Fault) -> bool:
            # Process ids, times and addresses change from one start to the next.
            texts = (re.sub(r"0x\w+|\d+", "0", str(each)) for each in (reply, first))
            return isinstance(reply, Fault) and len(set(texts)) == 1

        if first.status != "crashed" or not all(map(alike, faults)):
            return
        everyday = [case for case in self._suite.cases if "everyday" in case.tags]
        groups = (everyday, cases[len(faults) :], self._suite.cases)
        probes = {c.id: c for group in groups for c in group[:: -(len(group) // _PROBES + 1)]}
        dead = all(alike(self._ask(case)) for case in probes.values())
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


class PythonFunction(Command):
    """A function, named as module:function or file.py:function, in a process of its own."""

    def __init__(self, name: str, suite: Suite, timeout: float, doubles: bool) -> None:
        super().__init__([sys.executable, "-P", worker.__file__], suite, timeout)
        self._name, self._doubles = name, doubles

    def _start(self) -> Process:
        source, _, name = self._name.rpartition(":")
        if not source or not name:
            remedy = "write module:function or file.py:function"
            raise refuse("the function", self._name, f"is not a function's name; {remedy}")
        process = super()._start()
        names = {"inputs": self._suite.inputs, "outputs": self._suite.outputs}
        path = list(map(str, sys.path))
        process.send({"id": "setup", "source": source, "name": name, "path": path, **names})
        try:
            ready = process.receive(max(self._timeout, _IMPORT_SECONDS))
            problem = _record(ready, "setup")["error"]
        except Fault as fault:
            problem = str(fault)
        if problem:
            raise InputError(f"{self._name} cannot be used: {quoted(problem)}")
        return process

    def _request(self, case: Case) -> dict[str, Any]:
        return {"id": case.id, "arguments": _arguments(case, self._doubles)}

    def _refuse_if_buffered(self, case: Case) -> None:
        """Our own worker flushes every answer."""


def call_here(
    function: Callable[..., Any], suite: Suite, cases: Sequence[Case], doubles: bool
) -> list[Answer]:
    """The answers of a function in this process, where fixtures and debuggers reach it."""
    if problem := worker.misfit(function, suite.inputs):
        raise refuse("the function", function, f"cannot be used: {problem}")
    records = (worker.call(function, _arguments(case, doubles), suite.outputs) for case in cases)
    return [from_record(record, suite.outputs) for record in records]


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
            raise refuse("command", command, f"cannot be split: {error}; mend its quotes") from None
    if not words:
        raise refuse("command", command, "is empty; give a program and its arguments")
    return [os.fspath(word) for word in words]


def _arguments(case: Case, doubles: bool) -> dict[str, Any]:
    if doubles:
        return case.binary64_inputs
    exact = {k: v if isinstance(v, str) else list(v) for k, v in case.inputs.items()}
    return exact | {k: int(Decimal(str(v))) for k, v in exact.items() if k in COUNTS}


def _record(line: str, identifier: str) -> dict[str, Any]:
    try:
        record = parse_json(line)
    except ValueError:
        record = None
    if not isinstance(record, dict):
        raise _Stray(_noise(line))
    if record.get("id") != identifier:
        raise _Stray(f"the program gave {'the wrong' if 'id' in record else 'no'} id: {line[:300]}")
    return record


def _noise(line: str) -> str:
    return f"the program printed a line that is no JSON answer: {line[:300]}"
