"""The files that a validation writes: reports, plots and the list of failures."""

import json
import os
from collections.abc import Callable, Mapping
from pathlib import Path

from refbelts._base.errors import InputError
from refbelts._base.extras import require
from refbelts._files.atomic import check_destination, replacing
from refbelts._inputs.exact import input_error
from refbelts.validate import _summary as summary
from refbelts.validate._chart import save_accuracy_plot
from refbelts.validate._failure_list import FailureList
from refbelts.validate._junit import junit
from refbelts.validate._report import Report
from refbelts.validate._results import Warn
from refbelts.validate._settings import Settings

TEXT_FORMATS: dict[str, Callable[[Report], str]] = {
    "json": lambda report: json.dumps(report.to_dict(), allow_nan=False) + "\n",
    "xml": junit,
    "md": summary.markdown,
    "txt": summary.text,
}
_PLOT_FORMATS = ("png", "svg", "pdf")


class OutputFiles:
    """Checked before the run, which may be long, and written after it."""

    def __init__(self, settings: Settings, warn: Warn) -> None:
        given = settings.output
        names = [given] if isinstance(given, str | os.PathLike) else given
        self._reports = [Path(name) for name in names]
        for path in self._reports:
            _check_format(path)
            _check_path(
                path, settings.results, settings.library, settings.known_failures, settings.baseline
            )
        self._failure_list = None
        if settings.save_failures is not None:
            path = Path(settings.save_failures)
            _check_path(path, settings.results, settings.library, settings.baseline)
            if os.path.realpath(path) in map(os.path.realpath, self._reports):
                raise InputError(f"{path} is given to both -o and --save-failures; give two names")
            self._failure_list = FailureList(path, settings.suite, settings.hints.encoding, warn)

    @property
    def saved_failures(self) -> Mapping[str, str]:
        """The reasons by id in the list of failures that is to be refreshed."""
        return self._failure_list.reasons if self._failure_list else {}

    def write(self, report: Report) -> None:
        """Write them all."""
        for path in self._reports:
            if _format(path) in _PLOT_FORMATS:
                save_accuracy_plot(report, path)
            else:
                with replacing(path) as stream:
                    stream.write(TEXT_FORMATS[_format(path)](report))
        if self._failure_list:
            self._failure_list.write(report)


def _format(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")


def _check_format(path: Path) -> None:
    if _format(path) in _PLOT_FORMATS:
        require("matplotlib", "plot")
    elif _format(path) not in TEXT_FORMATS:
        endings = ", ".join(f".{name}" for name in (*TEXT_FORMATS, *_PLOT_FORMATS))
        remedy = f"end it in one of {endings}"
        raise input_error("the output", str(path), f"has no known format; {remedy}")


def _check_path(path: Path, *inputs: object) -> None:
    check_destination(path)
    files = [file for file in inputs if isinstance(file, str | os.PathLike)]
    if path.exists() and any(os.path.exists(file) and path.samefile(file) for file in files):
        raise InputError(f"the output {path} is also an input; give it another name")
