"""Whatever real program wrote a table, it gives the right intervals or a refusal, never others."""

import csv
import io
import json
import random
import re
from fractions import Fraction
from functools import cache, partial

import pytest

from refbelts import poisson_interval
from tests.support.writers import WRITERS, catalogue

pytestmark = pytest.mark.filterwarnings("ignore")


@cache
def right(n, background):
    return str(poisson_interval(n, background, digits=6))


def advised(cli, *arguments):
    """Run a command, and again if it says that the rows may start with names, as here they do."""
    result = cli(*arguments)
    return cli(*arguments, "--row-names") if "give --row-names" in result[2] else result


def check_table(cli, path, columns, positions, default):
    flags = ["--n-column", positions[0], "--background-column", positions[1]] if positions else []
    status, output, errors = cli("table", path, "--digits", 6, *flags)
    pairs = zip(columns["counts"], columns["bkg"], strict=True)
    expected = [right(*pair) for pair in pairs if None not in pair]
    rows = list(csv.DictReader(io.StringIO(output)))
    given = [f"[{row['lower']}, {row['upper']}]" for row in rows if row["upper"]]
    if default:
        assert given == expected
        assert status == 0 or len(expected) < len(columns["bkg"])
    elif status == 0:
        assert given == expected
    else:
        remaining = iter(expected)
        assert all(interval in remaining for interval in given)
        assert re.search(r"(line|row) \d|--\w", errors)


def check_events(cli, path, columns, positions, default):
    flags = "--ratio-column", positions[1] if positions else "bkg"
    status, output, _ = cli("events", path, "-b", 1, "--digits", 1, "--json", *flags)
    ratios = columns["bkg"]
    if status:
        assert None in ratios or not default
        return
    assert [float(Fraction(text)) for text in json.loads(output)["inputs"]["ratios"]] == ratios


def check(cli, path, name, seeds):
    writer = WRITERS[name]
    cli = cli if writer.default else partial(advised, cli)
    for seed in seeds:
        columns = catalogue(random.Random(f"{name} {seed}"))
        positions = writer.write(columns, path)
        # With masked cells, astropy may write an MRT whose rows do not match its own header.
        flawed = "mrt" in name and any(None in values for values in columns.values())
        try:
            check_table(cli, path, columns, positions, writer.default and not flawed)
            check_events(cli, path, columns, positions, writer.default and not flawed)
        except AssertionError as error:
            error.add_note(f"seed {seed}: {columns}\n{path.read_bytes()[:900].decode('latin-1')}")
            raise


@pytest.mark.parametrize("name", [name for name, writer in WRITERS.items() if not writer.slow])
def test_a_table_from_each_writer_gives_the_right_intervals(cli, tmp_path, name):
    check(cli, tmp_path / "table", name, [0])


@pytest.mark.slow
@pytest.mark.parametrize("name", WRITERS)
def test_many_tables_from_each_writer_give_the_right_intervals(cli, tmp_path, name):
    check(cli, tmp_path / "table", name, range(1, 4 if name.startswith("r-") else 9))
