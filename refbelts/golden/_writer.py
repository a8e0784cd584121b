"""Write suites as text: the golden files, their manifest, and the exports."""

import csv
import io
import json

from refbelts.golden._inputs import flat
from refbelts.golden._model import FORMAT, Suite


def json_text(suite: Suite, *, blanks: bool = False) -> str:
    """A golden file: the header on one line, then one case a line.

    With `blanks`, each case also has a null under each output name, for a program's answer.
    """
    header = {
        "format": FORMAT,
        "suite": suite.name,
        "definition": suite.definition,
        "digits": suite.digits,
        "inputs": suite.inputs,
        "outputs": suite.outputs,
        "tags": suite.tags,
    }
    lines = [
        json.dumps(
            {
                "id": case.id,
                "inputs": case.inputs,
                **dict.fromkeys(suite.outputs if blanks else ()),
                "expected": case.expected,
                "binary64": case.binary64,
                "tags": case.tags,
                "evidence": case.evidence,
            }
        )
        for case in suite.cases
    ]
    return json.dumps(header)[:-1] + ', "cases": [\n' + ",\n".join(lines) + "\n]}\n"


def csv_text(suite: Suite) -> str:
    """One row a case, with an empty column under each output name for a program's answer."""
    text = io.StringIO()
    rows = csv.writer(text, lineterminator="\n")
    references = [f"{kind}_{name}" for kind in ("expected", "binary64") for name in suite.outputs]
    rows.writerow(["id", *suite.inputs, *suite.outputs, *references, "evidence", "tags"])
    for case in suite.cases:
        values = [
            answer[name] if answer else ""
            for answer in (None, case.expected, case.binary64)
            for name in suite.outputs
        ]
        inputs = map(flat, case.inputs.values())
        rows.writerow([case.id, *inputs, *values, case.evidence, flat(case.tags)])
    return text.getvalue()
