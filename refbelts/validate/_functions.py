"""Programs that are one function: in Python or compiled, in a worker's process or in this one."""

import os
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from refbelts._base.errors import InputError, RefbeltsError
from refbelts._inputs.exact import input_error
from refbelts.golden import Case
from refbelts.golden._inputs import COUNTS, as_doubles, map_numbers
from refbelts.validate import _worker as worker
from refbelts.validate._answers import Answer, failed, from_record, quoted
from refbelts.validate._process import Process, ProtocolError
from refbelts.validate._programs import Command, Program, read_record
from refbelts.validate._signature import Outputs
from refbelts.validate._tolerance import Tolerance

#: Importing a function may take this many seconds, however short the time for a case is.
_IMPORT_SECONDS = 120


class Worker(Command):
    """A function in a process of its own. `setup` tells the worker where it is and how to call."""

    _launcher = "interpreter", "give the path of a Python, such as .venv/bin/python"
    _max_line_bytes = 1 << 28  # One line answers a whole batch.

    def __init__(
        self,
        name: str,
        setup: Mapping[str, Any],
        outputs: Outputs,
        timeout: float,
        tolerance: Tolerance,
        interpreter: str | os.PathLike[str] | None = None,
    ) -> None:
        python = sys.executable if interpreter is None else os.fspath(interpreter)
        super().__init__([python, worker.__file__], outputs, timeout, tolerance)
        # Another Python must find its own packages, and not ours.
        path = list(map(str, sys.path)) if interpreter is None else None
        self._name = name
        self._setup = {"id": "setup", "path": path, **setup}

    def ask_batch(self, cases: Sequence[Case], extra_seconds: float = 0) -> list[Answer] | Answer:
        batch = [_inputs(case, self._tolerance) for case in cases]
        try:
            process = self._process or self._start()
            process.send({"id": "batch", "inputs": batch})
            record = read_record(process.receive(self._timeout + extra_seconds), "batch")
        except (ProtocolError, RefbeltsError) as fault:
            self._stop()
            return failed(getattr(fault, "status", "crashed"), str(fault))
        return _batch_answers(record, self._outputs)

    def _start(self) -> Process:
        process = super()._start()
        process.send(self._setup)
        try:
            ready = read_record(process.receive(max(self._timeout, _IMPORT_SECONDS)), "setup")
        except ProtocolError as fault:
            message = f"{self._name} cannot be used: {quoted(str(fault))}"
            if self._setup["path"] is None:
                message += "; --interpreter must be Python 3.7 or later"
            raise InputError(message) from None
        if ready["error"]:
            message = f"{self._name} cannot be used: {quoted(ready['error'], 500)}"
            if ready["missing_package"]:
                message += (
                    f"; it ran under {self._arguments[0]}, so if it has an environment of its own, "
                    "give that one's Python to --interpreter"
                )
            raise InputError(message)
        return process

    def _request(self, case: Case) -> dict[str, Any]:
        return {"id": case.id, "inputs": _inputs(case, self._tolerance)}

    def _read(self, record: dict[str, Any], seconds: float | None) -> Answer:
        return _timed_answer(record, self._outputs)

    def _check_flushes(self, case: Case) -> None:
        """Our own worker flushes every answer."""


class InProcess(Program):
    """A function in this process, where fixtures and debuggers reach it."""

    def __init__(
        self,
        function: Callable[..., Any],
        setup: Mapping[str, Any],
        outputs: Outputs,
        tolerance: Tolerance,
    ) -> None:
        super().__init__()
        try:
            self._call = worker.python_caller(function, setup)
        except worker.UnusableFunction as problem:
            raise input_error("the function", function, f"cannot be used: {problem}") from None
        self._outputs, self._tolerance = outputs, tolerance

    def ask_batch(self, cases: Sequence[Case], extra_seconds: float = 0) -> list[Answer] | Answer:
        batch = [_inputs(case, self._tolerance) for case in cases]
        return _batch_answers(self._call(batch), self._outputs)

    def _answer(self, case: Case) -> Answer:
        return _timed_answer(self._call(_inputs(case, self._tolerance)), self._outputs)


def _timed_answer(record: Mapping[str, Any], outputs: Outputs) -> Answer:
    seconds = float(record["seconds"]) if "seconds" in record else None
    return replace(from_record(record, outputs), seconds=seconds)


def _batch_answers(record: Mapping[str, Any], outputs: Outputs) -> list[Answer] | Answer:
    if "answers" not in record:
        return from_record(record, outputs)
    return [_timed_answer(each, outputs) for each in record["answers"]]


def _inputs(case: Case, tolerance: Tolerance) -> dict[str, Any]:
    if tolerance.floats:
        return as_doubles(tolerance.sent_inputs(case))
    return map_numbers(
        case.inputs, lambda name, text: int(Decimal(text)) if name in COUNTS else text
    )
