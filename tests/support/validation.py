"""Run `check` and read its reports, whether it passes or fails."""

import json
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from refbelts.validate import check


def report_on(suite, function, **settings):
    """The JSON report, with the text report under "text"."""
    with TemporaryDirectory() as folder:
        data, text = Path(folder, "report.json"), Path(folder, "report.txt")
        with suppress(AssertionError):
            check(suite, function, output=[data, text], **settings)
        return json.loads(data.read_text("utf-8")) | {"text": text.read_text("utf-8")}


def case_of(report, member):
    """The case to which "simplest_failure" or "worst" points."""
    [case] = [case for case in report["cases"] if case["id"] == report[member]["id"]]
    return case
