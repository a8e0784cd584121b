"""Random catalogues, and the real programs that write them."""

import csv
import shutil
import subprocess
from functools import partial
from typing import NamedTuple

import pytest

NAMES = ["A", "K", "M31", "QX 1", "NGC 1275", "3C 273", "Sco X-1", "a,b", "x;y", "7", "PKS 12 b"]


def catalogue(rng):
    """Columns by name, in any order. None is a missing cell."""
    length, holes = rng.choice([1, 2, 3, 5, 8]), rng.choice([0, 0, 0.1, 0.4])
    names, start = rng.choice([NAMES[:3], NAMES]), rng.choice([0, 1])
    draws = {
        "counts": lambda k: rng.choice([rng.randint(0, 3), rng.randint(0, 150)]),
        "bkg": lambda k: rng.choice([rng.randint(0, 4000) / 1000, rng.randint(0, 120) / 1]),
        "name": lambda k: rng.choice(names),
        "exposure": lambda k: rng.choice([100.0, 2500.5, 234.0]),
        "id": lambda k: k + start,
        "channel": lambda k: k + start,
        "pi": lambda k: rng.randint(0, 999),
    }
    keys = ["counts", "bkg", *rng.sample(list(draws)[2:], rng.randint(0, 3))]
    rng.shuffle(keys)
    columns = {
        key: [None if rng.random() < holes else draws[key](k) for k in range(length)]
        for key in keys
    }
    if rng.random() < 0.2:
        columns[rng.choice([keys[0], keys[-1], "note"])] = [None] * length
    return columns


class Writer(NamedTuple):
    """Writes columns to a path, and may return the flags that a file with no header needs."""

    write: object
    #: Whether these are the program's defaults for the format, which must never be refused.
    default: bool = False
    slow: bool = False


def by_position(columns):
    count, background = (str(list(columns).index(key) + 1) for key in ("counts", "bkg"))
    return count, background


def with_csv(columns, path, header=True, **options):
    with path.open("w", newline="") as file:
        rows = list(zip(*columns.values(), strict=True))
        if header:
            rows.insert(0, list(columns))
        csv.writer(file, **options).writerows(rows)
    return None if header else by_position(columns)


def with_join(columns, path, gap):
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    lines = (gap.join("" if cell is None else str(cell) for cell in row) for row in rows)
    path.write_text("\n".join(lines))


def with_numpy(columns, path, header=False, **options):
    import numpy as np

    numeric = {key: values for key, values in columns.items() if key != "name"}
    title = options.get("delimiter", " ").join(numeric) if header else ""
    np.savetxt(path, np.array(list(numeric.values()), float).T, header=title, **options)
    return None if header else by_position(numeric)


def with_astropy(columns, path, kind, unsigned=False, units=False, **options):
    from astropy.table import MaskedColumn, Table

    table = Table()
    for key, values in columns.items():
        dtype = {"name": str, "bkg": float, "exposure": float}.get(key, "u4" if unsigned else int)
        unit = {"counts": "ct", "bkg": "ct", "exposure": "s"}.get(key) if units else None
        filled = [77 if value is None else value for value in values]
        mask = [value is None for value in values]
        table[key] = MaskedColumn(filled, mask=mask, dtype=dtype, unit=unit)
    if kind == "ascii.qdp":
        # The format has only numbers.
        table.keep_columns([key for key in columns if key != "name"])
    if kind == "pprint":
        return path.write_text("\n".join(table.pformat(max_lines=-1, max_width=-1))) and None
    table.write(path, format=kind, overwrite=True, **options)
    return by_position(columns) if "no_header" in kind else None


def with_pandas(columns, path, method, labels=None, **options):
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame(
        {k: pandas.Series(v, dtype=None if any(v) or 0 in v else float) for k, v in columns.items()}
    )
    if labels == "text":
        frame.index = [f"S{k}" for k in frame.index]
    elif labels == "repeated":
        frame.index = [k // 2 for k in frame.index]
    elif labels:
        frame.index.name = labels
    with path.open("wb" if method in ("excel", "parquet") else "w") as file:
        getattr(frame, f"to_{method}")(file, **options)


def with_r(columns, path, call):
    if not shutil.which("Rscript"):
        pytest.skip("needs R")

    def cell(value):
        return "NA" if value is None else repr(value)

    frame = ", ".join(f"{k} = c({', '.join(map(cell, v))})" for k, v in columns.items())
    script = f"d <- data.frame({frame}); f <- commandArgs(TRUE); {call}"
    subprocess.run(["Rscript", "--default-packages=utils", "-e", script, path], check=True)


SEPARATORS = {"comma": ",", "tab": "\t", "semicolon": ";", "pipe": "|", "space": " "}
ASCII = (
    "basic commented_header csv tab rdb no_header ecsv ipac mrt qdp aastex latex html rst tdat "
    "fixed_width fixed_width_two_line fixed_width_no_header"
)
INDEXES = {
    "index": {},
    "no-index": {"index": False},
    "unlabelled": {"index_label": False},
    "named": {"labels": "row"},
    "text": {"labels": "text"},
    "unlabelled-repeated": {"labels": "repeated", "index_label": False},
    "unlabelled-text": {"labels": "text", "index_label": False},
}
R_CALLS = {
    "table": "write.table(d, f)",
    "csv": "write.csv(d, f)",
    "csv2": "write.csv2(d, f)",
    "tabs": "write.table(d, f, sep = '\\\\t', quote = FALSE, na = '')",
    "bare": "write.table(d, f, quote = FALSE)",
    "print": "capture.output(print(d), file = f)",
}

WRITERS = {}


def add(name, function, default=False, slow=False, **options):
    WRITERS[name] = Writer(partial(function, **options), default, slow)


for mark, separator in SEPARATORS.items():
    add(f"csv-{mark}", with_csv, mark == "comma", delimiter=separator)
    add(f"csv-{mark}-quoted", with_csv, delimiter=separator, quoting=csv.QUOTE_ALL)
    add(f"csv-{mark}-headless", with_csv, delimiter=separator, header=False)
    add(f"numpy-{mark}", with_numpy, True, delimiter=separator, header=True)
    for index, options in INDEXES.items():
        usual = mark == "comma" and "unlabelled" not in index
        add(
            f"pandas-{mark}-{index}",
            with_pandas,
            usual,
            True,
            method="csv",
            sep=separator,
            **options,
        )
for spaces in (2, 4):
    add(f"join-{spaces}", with_join, gap=" " * spaces)
add("numpy", with_numpy, True)
add("numpy-short", with_numpy, header=True, fmt="%g")
for kind in [*(f"ascii.{name}" for name in ASCII.split()), "fits", "votable", "parquet", "pprint"]:
    usual, heavy = kind != "pprint", kind == "parquet"
    add(f"astropy-{kind}", with_astropy, usual, heavy, kind=kind)
    add(f"astropy-{kind}-units", with_astropy, usual, True, kind=kind, units=True)
for kind in ("ascii.ecsv", "fits"):
    add(f"astropy-{kind}-masks", with_astropy, True, kind=kind, serialize_method="data_mask")
add("astropy-ecsv-commas", with_astropy, True, kind="ascii.ecsv", delimiter=",")
add("astropy-fits-unsigned", with_astropy, True, kind="fits", unsigned=True)
add("astropy-votable-binary2", with_astropy, True, kind="votable", tabledata_format="binary2")
for method in ("string", "html", "excel", "parquet", "latex"):
    for index in ("index", "no-index", "named", "text"):
        usual = index == "index" or method != "string"
        add(f"pandas-{method}-{index}", with_pandas, usual, True, method=method, **INDEXES[index])
add("pandas-string-blanks", with_pandas, False, True, method="string", index=False, na_rep="")
for orient in ("columns", "index", "records", "split", "table"):
    add(f"pandas-json-{orient}", with_pandas, True, True, method="json", orient=orient)
    add(
        f"pandas-json-{orient}-text",
        with_pandas,
        True,
        True,
        method="json",
        orient=orient,
        labels="text",
    )
add("pandas-json-lines", with_pandas, True, True, method="json", orient="records", lines=True)
add("pandas-decimal-comma", with_pandas, False, True, method="csv", sep=";", decimal=",")
for name, call in R_CALLS.items():
    add(f"r-{name}", with_r, name in ("table", "csv"), True, call=call)
