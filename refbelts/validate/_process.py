"""Run the program under test as a child process, which can neither block nor outlive this one."""

import json
import os
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import IO, Any

from refbelts.validate._answers import Status

_STDERR_BYTES = 4096
#: On Windows an exit status from here on names a crash, as 0xC0000005 names an access violation.
_WINDOWS_EXCEPTIONS = 0xC0000000
#: How often to check whether the process has died, and how long it may take to exit by itself.
_POLL_SECONDS, _EXIT_SECONDS = 0.05, 1.0


class ProtocolError(Exception):
    """The program broke the protocol, and has to be started again."""

    def __init__(self, status: Status, message: str, errors: str = "") -> None:
        super().__init__(message)
        self.status: Status = status
        #: The end of its standard error, if it died.
        self.errors = errors


class Process:
    """One start of a program. Each pipe has a thread, since any of the three can fill up."""

    def __init__(self, arguments: Sequence[str], max_line_bytes: int) -> None:
        self._max_line_bytes = max_line_bytes
        pipe = subprocess.PIPE
        self._child = subprocess.Popen(
            arguments, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
        )
        self._requests: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._lines: queue.SimpleQueue[bytes | ProtocolError | None] = queue.SimpleQueue()
        self._errors = b""
        self._sent = 0
        self._killed = False
        jobs = {
            self._write: self._child.stdin,
            self._read: self._child.stdout,
            self._read_errors: self._child.stderr,
        }
        self._threads = [
            threading.Thread(target=job, args=(stream,), daemon=True)
            for job, stream in jobs.items()
        ]
        for thread in self._threads:
            thread.start()

    def send(self, request: dict[str, Any]) -> None:
        """Write one line of JSON."""
        if self._sent:
            self._errors = b""  # What it said about earlier cases does not explain this one.
        self._sent += 1
        self._requests.put(json.dumps(request).encode() + b"\n")

    def end_input(self) -> None:
        """Close the program's standard input."""
        self._requests.put(None)

    def receive(self, seconds: float) -> str:
        """The next line that is not blank, or a `ProtocolError`."""
        line = self._next(seconds)
        if line is None:
            raise ProtocolError(
                "crashed", self._describe_exit(), self._errors.decode(errors="backslashreplace")
            )
        return line

    def finish(self) -> str | None:
        """Let the program exit, and return any extra line that it printed after its last answer."""
        self.end_input()
        try:
            line = self._next(_EXIT_SECONDS)
        except ProtocolError as fault:
            return None if fault.status == "timed-out" else str(fault)
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(_EXIT_SECONDS if line is None else 0)
        return line

    def stop(self) -> None:
        """End the program and all that it started."""
        self._kill()
        self.end_input()
        for thread in self._threads:
            thread.join(_EXIT_SECONDS)

    def _next(self, seconds: float) -> str | None:
        deadline = time.monotonic() + seconds
        while True:
            try:
                line = self._lines.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                if self._child.poll() is not None:
                    # Its own children may hold the pipe open, and so hide that it has died.
                    self._kill()
                if time.monotonic() > deadline:
                    raise ProtocolError("timed-out", f"no answer within {seconds:g} s") from None
                continue
            if isinstance(line, ProtocolError):
                raise line
            return None if line is None else line.decode("utf-8-sig", "backslashreplace").strip()

    def _kill(self) -> None:
        if self._killed:
            return
        if sys.platform == "win32":
            tree = ["taskkill", "/F", "/T", "/PID", str(self._child.pid)]
            subprocess.run(tree, capture_output=True, check=False)
        else:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._child.pid, signal.SIGKILL)
        self._child.kill()
        self._child.wait()
        self._killed = True

    def _describe_exit(self) -> str:
        try:
            code = self._child.wait(_EXIT_SECONDS)
        except subprocess.TimeoutExpired:
            how = "closed its output"
        else:
            how = f"exited with status {code}"
            if code < 0:
                how = f"died of signal {-code} ({signal.strsignal(-code)})"
            elif code >= _WINDOWS_EXCEPTIONS:
                how = f"died of the exception 0x{code:X}"
        self.stop()
        said = self._errors.decode(errors="backslashreplace").strip().splitlines()
        # Python puts the cause last, and other runtimes put it above a stack.
        cause = next((line for line in reversed(said) if "Error" in line), said[-1] if said else "")
        message = f"the program {how} without answering"
        return f"{message}: {cause.strip()}" if cause else message

    def _write(self, stream: IO[bytes]) -> None:
        with suppress(OSError), stream:
            while (line := self._requests.get()) is not None:
                stream.write(line)
                stream.flush()

    def _read(self, stream: IO[bytes]) -> None:
        """Read at most one line more than was requested, so that endless output fills no memory."""
        count, room, limit = 0, self._max_line_bytes, self._max_line_bytes
        with stream:
            while count <= self._sent and (line := stream.readline(room)):
                room -= len(line)
                if not room:
                    flood = f"the program flooded its output: {limit} bytes and no answer"
                    self._lines.put(ProtocolError("crashed", flood))
                    break
                if line.strip():
                    count, room = count + 1, limit
                    self._lines.put(line)
        self._lines.put(None)

    def _read_errors(self, stream: IO[bytes]) -> None:
        with stream:
            while chunk := os.read(stream.fileno(), 1 << 16):
                self._errors = (self._errors + chunk)[-_STDERR_BYTES:]
