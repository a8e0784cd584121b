"""Write the list of known failures for --save-failures, or refresh one that it wrote."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from refbelts._base.errors import InputError
from refbelts._files.atomic import replacing
from refbelts._files.source import read_text
from refbelts.validate._known import could_be_id, split_line
from refbelts.validate._report import Report
from refbelts.validate._results import Warn
from refbelts.validate._summary import inputs_text

#: The first line, by which a list is recognised as ours even after its reasons have been edited.
_TITLE = "# Known failures of {}, saved by refbelts validate --save-failures."
_GENERATED_REASON = re.compile(r"(?:wrong|crashed|timed-out|missing) at \w+ = ")


class FailureList:
    """The file for --save-failures, with the lines that it has before the run."""

    def __init__(self, path: Path, suite: str, encoding: str | None, warn: Warn) -> None:
        self._path, self._title = path, _TITLE.format(suite)
        text = read_text(path, str(path), encoding, warn) if path.is_file() else ""
        self._lines = text.rstrip("\n").split("\n") if text.strip() else []
        if self._title not in map(str.strip, self._lines) and not _generated(self._lines, suite):
            raise InputError(
                f"{path} exists, and is not a list that --save-failures wrote for {suite}; "
                "give a new name"
            )
        #: The reasons by id.
        self.reasons = dict(filter(None, map(split_line, self._lines)))

    def write(self, report: Report) -> None:
        """Drop the entries that passed, keep every other line, and add the new failures."""
        with replacing(self._path) as stream:
            stream.writelines(f"{line}\n" for line in self._refreshed(report))

    def _refreshed(self, report: Report) -> Iterator[str]:
        if self._title not in map(str.strip, self._lines):
            yield self._title
        passed = {verdict.case.id for verdict in report.verdicts if verdict.status == "passed"}
        for line in self._lines:
            entry = split_line(line)
            if entry is None or entry[0] not in passed:
                yield line
        for verdict in report.verdicts:
            case = verdict.case
            if verdict.failed and case.id not in self.reasons:
                found = f"{verdict.status} at {inputs_text(case, whole=True)}: {verdict.message}"
                yield f"{case.id}  {report.known.get(case.id, found)}"


def _generated(lines: Sequence[str], suite: str) -> bool:
    """Whether a file without the title has only entries that --save-failures wrote."""
    entries = [split_line(line) for line in lines]
    return all(
        entry and could_be_id(suite, entry[0]) and _GENERATED_REASON.match(entry[1])
        for entry in entries
    )
