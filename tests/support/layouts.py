"""Tables with awkward headings and cells, and the real programs that lay them out as text."""

import csv
import io
from functools import partial

import pytest
from hypothesis import strategies as st

NUMERIC_HEADINGS = [
    *("n", "observed", "counts", "N obs", "seen", "Observed events", "bkg", "expected", "b"),
    *("bkg error", "expected background", "total bkg", "signal", "signal error", "sig eff"),
    *("ratio", "s", "mass (GeV)", "flux [mJy]", "Run 2 yield", "m, GeV", "stat +-", "x", "ρ"),
]
TEXT_HEADINGS = ["name", "region", "source name", "signal region", "src id", "bkg model", "note"]
TEXTS = ["A", "R1", "M31", "NGC 1275", "3C 273", "Sco X-1", "high mass", "a,b", "x;y", "ρ Oph"]
NUMBERS = [
    st.integers(0, 9).map(str),
    st.integers(0, 10**6).map(str),
    st.integers(0, 999).map(lambda k: f"{k / 10:.1f}"),
    st.sampled_from(["0.5", "12.25", "-3.75", "1e-05", "1234567.125", "7.0"]),
    st.tuples(st.integers(1, 999), st.integers(1, 30)).map(lambda p: f"{p[0] / 10} ± {p[1] / 10}"),
]


@st.composite
def tables(draw):
    """A header and its rows, as text. Some cells below the first row may be empty."""
    numeric = draw(st.lists(st.sampled_from(NUMERIC_HEADINGS), min_size=2, max_size=5, unique=True))
    textual = draw(st.lists(st.sampled_from(TEXT_HEADINGS), max_size=2, unique=True))
    header = draw(st.permutations(numeric + textual))
    kinds = [
        st.sampled_from(TEXTS) if name in textual else draw(st.sampled_from(NUMBERS))
        for name in header
    ]
    rows = draw(st.lists(st.tuples(*kinds).map(list), min_size=1, max_size=5))
    for row in rows[1:]:
        if draw(st.integers(0, 7)) == 7:
            row[draw(st.integers(0, len(header) - 1))] = ""
    return header, rows


def with_tabulate(header, rows, **options):
    from tabulate import tabulate

    alignment = ["left" if name in TEXT_HEADINGS else "decimal" for name in header]
    return tabulate(rows, header, disable_numparse=True, colalign=alignment, **options)


def with_csv(header, rows, **options):
    stream = io.StringIO()
    csv.writer(stream, **options).writerows([header, *rows])
    return stream.getvalue()


def with_astropy(header, rows, kind, **options):
    from astropy.table import Table

    table, stream = Table(rows=rows, names=header), io.StringIO()
    if kind == "pprint":
        return "\n".join(table.pformat(max_lines=-1, max_width=-1))
    table.write(stream, format=f"ascii.{kind}", **options)
    return stream.getvalue()


def with_pandas(header, rows, method, **options):
    frame = pytest.importorskip("pandas").DataFrame(rows, columns=header)
    for name in header:
        if all(cell.isdigit() for cell in frame[name]):
            frame[name] = frame[name].astype(int)
    return getattr(frame, f"to_{method}")(**options)


STYLES = "plain simple github pipe orgtbl presto pretty psql rst grid outline fancy_grid"
#: The layouts by name. Those whose name ends in "index" have a first column of row numbers.
LAYOUTS = {
    **{f"tabulate-{style}": partial(with_tabulate, tablefmt=style) for style in STYLES.split()},
    **{f"csv-{mark!r}": partial(with_csv, delimiter=mark) for mark in ",;\t| "},
    **{
        f"astropy-{kind}": partial(with_astropy, kind=kind)
        for kind in ("fixed_width", "fixed_width_two_line", "rst", "pprint")
    },
    "astropy-no-pipes": partial(with_astropy, kind="fixed_width", delimiter=None, bookend=False),
    "astropy-no-frame": partial(with_astropy, kind="fixed_width", bookend=False),
    "pandas-string": partial(with_pandas, method="string", index=False),
    "pandas-string-index": partial(with_pandas, method="string"),
    "pandas-markdown": partial(with_pandas, method="markdown", index=False, disable_numparse=True),
    "pandas-markdown-index": partial(with_pandas, method="markdown", disable_numparse=True),
}
