"""Write suites as text: the golden files, their manifest, and the exports."""

import csv
import io
import json
import textwrap
from collections.abc import Mapping
from typing import TypeAlias

from refbelts._base.errors import InputError
from refbelts._base.version import __version__
from refbelts.golden._inputs import LISTS, flat, spell
from refbelts.golden._model import EDITION, FORMAT, Case, Suite

#: The condition number of each output, by the id of the case. It is None if none is to be written.
Conditions: TypeAlias = Mapping[str, Mapping[str, float]] | None


def _condition(case: Case, conditions: Conditions) -> dict[str, str]:
    numbers = conditions[case.id] if conditions else {}
    return {name: spell(repr(number)) for name, number in numbers.items()}


def _condition_names(suite: Suite, conditions: Conditions) -> list[str]:
    return [f"condition_{name}" for name in suite.outputs] if conditions else []


def json_text(suite: Suite, conditions: Conditions = None, *, export: bool = False) -> str:
    """A golden file: the header on one line, then one case a line.

    An export also names the release that wrote it, and each of its cases has a null under each
    output name, for a program's answer.
    """
    header = {
        "format": FORMAT,
        **({"release": __version__, "edition": EDITION} if export else {}),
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
                **dict.fromkeys(suite.outputs if export else ()),
                "expected": case.expected,
                "binary64": case.binary64,
                "tags": case.tags,
                "evidence": case.evidence,
                **({"edition": case.edition} if case.edition > 1 else {}),
                **({"condition": _condition(case, conditions)} if conditions else {}),
            }
        )
        for case in suite.cases
    ]
    return json.dumps(header)[:-1] + ', "cases": [\n' + ",\n".join(lines) + "\n]}\n"


def csv_text(suite: Suite, conditions: Conditions = None) -> str:
    """One row a case, with an empty column under each output name for a program's answer."""
    text = io.StringIO()
    rows = csv.writer(text, lineterminator="\n")
    references = [f"{kind}_{name}" for kind in ("expected", "binary64") for name in suite.outputs]
    last = ["evidence", "tags", *_condition_names(suite, conditions)]
    rows.writerow(["id", *suite.inputs, *suite.outputs, *references, *last])
    for case in suite.cases:
        values = [
            answer[name] if answer else ""
            for answer in (None, case.expected, case.binary64)
            for name in suite.outputs
        ]
        inputs = map(flat, case.inputs.values())
        last = [case.evidence, flat(case.tags), *_condition(case, conditions).values()]
        rows.writerow([case.id, *inputs, *values, *last])
    return text.getvalue()


def c_text(suite: Suite, conditions: Conditions = None) -> str:
    """A header for C99 or C++: an array of the cases that have an answer in doubles."""
    cases = [(case, case.binary64) for case in suite.cases if case.binary64]
    if not cases:
        raise InputError(f"no chosen case of {suite.name} has an answer in doubles; choose others")
    name = f"refbelts_{suite.name.replace('-', '_')}"
    comment = (
        f"The golden suite {suite.name} of refbelts. {suite.definition} Each input is the nearest "
        "double, and each output is the double nearest to the answer for those inputs. "
        f"Cases left out for having no such answer: {len(suite.cases) - len(cases)}. Cases that "
        f"are not proved with Arb: {sum(case.evidence != 'enclosed' for case, _ in cases)}."
    )
    # A case's lists have one entry for each event or bin, so one `length` follows the last of them.
    last_list = next((key for key in reversed(suite.inputs) if key in LISTS), None)
    members = []
    for key in (*suite.inputs, *suite.outputs):
        members.append(f"const double *{key};" if key in LISTS else f"double {key};")
        if key == last_list:
            members.append("size_t length;")
    members.append("const char *tags;")
    members += [f"double {key};" for key in _condition_names(suite, conditions)]
    arrays, rows = [], []
    for number, (case, answer) in enumerate(cases):
        cells = [f'"{case.id}"']
        for key, value in (*case.inputs.items(), *answer.items()):
            if isinstance(value, str):
                cells.append(_c_double(value))
            elif value:
                array = f"{name}_{key}_{number}"
                entries = "\n    ".join(textwrap.wrap(", ".join(map(_c_double, value)), 96))
                arrays.append(f"static const double {array}[] = {{{entries}}};")
                cells.append(array)
            else:
                cells.append("NULL")  # C has no empty arrays.
            if key == last_list:
                cells.append(str(len(value)))
        cells += [f'"{flat(case.tags)}"', *map(_c_double, _condition(case, conditions).values())]
        rows.append(f"    {{{', '.join(cells)}}},")
    lines = [
        "/* " + "\n * ".join(textwrap.wrap(comment, 96)),
        f" * Written by refbelts {__version__}, with edition {EDITION} of the golden files.\n */",
        f"#ifndef {name.upper()}_H\n#define {name.upper()}_H\n",
        "#include <math.h>\n#include <stddef.h>\n",
        f"#define {name.upper()}_COUNT {len(cases)}\n",
        f"struct {name}_case {{",
        *(f"    {member}" for member in ("const char *id;", *members)),
        "};\n",
        *arrays,
        f"static const struct {name}_case {name}[{name.upper()}_COUNT] = {{",
        *rows,
        "};\n\n#endif\n",
    ]
    return "\n".join(lines)


def _c_double(text: str) -> str:
    """The nearest double, since a compiler complains of a constant that is out of range."""
    return repr(float(text)).replace("inf", "HUGE_VAL")
