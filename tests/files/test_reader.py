import gzip
import re
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refbelts import InputError
from refbelts._files.reader import Column, Hints, open_table

COUNT = Column("the count", ("n", "counts"), "--n-column")
BACKGROUND = Column("the background", ("b", "background"), "--background-column")
CLEAN = "name,n,b\nNGC 1275,3,0.5\nCafé,12,2.25\n"
ROWS = [("NGC 1275", "3", "0.5"), ("Café", "12", "2.25")]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Give the first cell and both numbers of each row, or its error; and the warnings."""
    path = tmp_path_factory.mktemp("reader") / "table"

    def call(content, **hints):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        rows, warnings = [], []
        with open_table(str(path), [COUNT, BACKGROUND], Hints(**hints), warnings.append) as table:
            columns = table.require(COUNT), table.require(BACKGROUND)
            for row in table:
                try:
                    rows.append((row.cells[0], *(table.number(row, k) for k in columns)))
                except InputError as error:
                    rows.append(str(error))
        return rows, warnings

    return call


SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "tabs and decimal commas": SEMICOLONS.replace(";", "\t"),
    "semicolons": SEMICOLONS,
    "sep line": "sep=;\n" + SEMICOLONS,
    "pipes": CLEAN.replace(",", " | "),
    "spaces after commas": CLEAN.replace(",", ", "),
    "quoted decimal commas": 'name,n,b\n"NGC 1275","3","0,5"\n"Café", "12" ,"2,25"',
    "aligned": "name       n     b\n--------  --  ----\nNGC 1275   3   0.5\nCafé      12  2.25\n",
    "aligned tightly": "    name  n    b\nNGC 1275  3  0.5\n    Café 12 2.25\n",
    "aligned by chance": "name  counts  background\nNGC 1275  3  0,5\nCafé  12  2,25\n",
    "aligned left": "id       n  b\nNGC 1275 3  0.5\nCafé     12 2.25\n",
    "aligned phrases": "Source name  Counts  Background\nNGC 1275  3  0.5\nCafé  12  2.25\n",
    "single spaces": 'name n b\n"NGC 1275" 3 0.5 # bright\nCafé 12 2.25\n',
    "commented header": "# A survey\n# " + CLEAN,
    "comments": "# n, b and more\n" + CLEAN.replace("\nC", '\n  # 5" wide\nC') + "# n,b\n",
    "remark in a row": CLEAN.replace("0.5", "0.5 # rough, old"),
    "title": "Counts, background, and names\n\n" + CLEAN,
    "padded title": "Survey,2024,\nexposure,1000,\n,,\n" + CLEAN,
    "title of as many words": 'Counts and background\nname n b\n"NGC 1275" 3 0.5\nCafé 12 2.25\n',
    "blank rows": "\n" + CLEAN.replace("\n", "\n,,\n  \n"),
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "case and units": CLEAN.replace("n,b", " COUNTS ,Back_Ground (cts)"),
    "units": CLEAN.replace("b\n", "b\n,ct,ct\n"),
    "aligned units": "name      n    b\n         ct   ct\nNGC 1275  3  0.5\nCafé     12 2.25\n",
    "tabs to align": "name\t\t\tn\tb\nNGC 1275\t3\t0.5\nCafé\t\t12\t2.25\n",
    "repeated header": CLEAN.replace("\nC", "\nname,n,b\nC"),
    "title in JSON": '{"run": 7}\n' + CLEAN,
    "title in angle brackets": "<table 1>\n" + CLEAN,
    "title in brackets": "[2024 run]\n" + CLEAN,
    "row names": CLEAN.replace("name,", ""),
    "qdp": "READ SERR 1\n!" + CLEAN.replace("\nC", "\nNO NO NO\nC"),
    "dashes for units": CLEAN.replace("b\n", "b\n,-,-\n"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "ecsv": "# %ECSV 1.0\n# ---\n# delimiter: ','\n# datatype:\n# - {name: n}\n" + CLEAN,
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_rows_with_no_warning(read, form):
    assert read(FORMS[form]) == (ROWS, [])


def test_a_western_code_page_is_read_with_a_warning(read):
    rows, [warning] = read(CLEAN.encode("cp1252"))
    assert rows == ROWS
    assert all(part in warning for part in ("line 3", "Café", "--encoding"))


@pytest.mark.parametrize(("name", "code"), [("Вега", "cp1251"), ("天体", "cp932")])
def test_another_code_page_must_be_named(read, name, code):
    content = f"name,n,b\n{name},1,2\n".encode(code)
    with pytest.raises(InputError, match=r"line 2.*--encoding"):
        read(content)
    assert read(content, encoding=code) == ([(name, "1", "2")], [])


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ("1.5D-3", "1.5e-3"),
        ("−2,5e−3", "-2.5e-3"),
        ("１２", "12"),
        ("1.234,5", "1234.5"),
        ("1,234,567", "1234567"),
        ("1\u202f234", "1234"),
        ("0,125", "0.125"),
        ("-Infinity", "-inf"),
        ("NaN", "nan"),
        ("0." + "1234567890" * 6, "0." + "1234567890" * 6),
    ],
)
def test_a_number_keeps_every_digit_however_it_is_typed(read, cell, text):
    assert read(f"name\tn\tb\nA\t1\t{cell}\n")[0] == [("A", "1", text)]


@pytest.mark.parametrize("cell", ["", "10²", "3 cts", "(3)", "3-", "1,2,3", "<5", "#N/A", "1_0"])
def test_what_is_not_a_number_is_reported_with_its_place(read, cell):
    [error] = read(f"\nname;n;b\nA;1;{cell}\n")[0]
    assert error.startswith("line 3, column 'b': ")


@pytest.mark.parametrize(
    ("delimiter", "cell", "other"),
    [("\t", "1,234", "2"), ("\t", "1,234", "0.5"), (";", "1.234", "2"), ("\t", "1.234", "0,5")],
)
def test_a_possible_thousands_separator_needs_the_flag(read, delimiter, cell, other):
    # The other number comes long after the lines by which the layout is judged.
    lines = ["name n b", f"A 1 {cell}", *["B 1 2"] * 300, f"C 1 {other}"]
    content = "\n".join(lines).replace(" ", delimiter)
    assert "--decimal" in read(content)[0][0]
    assert read(content, decimal=cell[1])[0][0] == ("A", "1", "1.234")
    assert read(content, decimal=",."[cell[1] == ","])[0][0] == ("A", "1", "1234")


@pytest.mark.parametrize("rows", ["A;1;1,234", "A;1;1.234\nB;1;0.5", "A\t1\t1,234\nB\t0,5\t1"])
def test_the_rest_of_the_file_can_decide_the_decimal_mark(read, rows):
    assert read(rows[1].join(["name", "n", "b\n"]) + rows)[0][0] == ("A", "1", "1.234")


@pytest.mark.parametrize("row", ["X,3,0,5", "X,3", "X,3,0,5,"])
def test_a_row_of_the_wrong_width_is_never_read(read, row):
    rows, _ = read(CLEAN + row)
    assert rows[:2] == ROWS
    assert rows[2].startswith("line 4: the row has ")


def test_a_point_that_a_spreadsheet_may_have_put_between_thousands_needs_the_flag(read):
    assert "--decimal" in read("n\tb\n1.000\t2\n")[0][0]


def test_a_decimal_comma_cannot_hide_in_a_trailing_delimiter(read):
    rows, _ = read("name,n,b,\nA,3,0,5\nB,3,1,\n")
    assert (rows[0][:6], rows[1]) == ("line 2", ("B", "3", "1"))


def test_an_empty_cell_between_tabs_is_not_closed_up(read):
    rows, _ = read("name\tn\tb\nA\t1\t2\nlong name here\t\t3\t4\nB\t1\t2\n")
    assert rows[1].startswith("line 3: the row has 4 cells")


def test_a_delimiter_that_ends_only_the_rows_is_ignored_with_a_warning(read):
    rows, [warning] = read(CLEAN.replace("5\n", "5,\n"))
    assert (rows, "--row-names" in warning) == (ROWS, True)


@pytest.mark.parametrize(
    "content",
    [
        "id  b  n  name\n1  3  5  NGC 1275\n  4  7  3 C",
        "id  b  n  name\n1  3  5  A\n  4  7  3 C",
        "name  n  b  pi\nNGC 1275  5  3  4\nNGC 1275  4  0.7",
        "name   n  b    pi\nNGC 1275  5  3  4\nNGC 1275  4  0.7",
        "name  n  b\nA  5  3\nNGC 1275    0.7",
    ],
)
def test_a_space_in_a_name_does_not_make_up_for_an_empty_cell(read, content):
    (first, second), _ = read(content)
    assert (first[1:], second[:8]) == (("5", "3"), "line 3: ")


def test_a_fixed_gap_outweighs_a_chance_alignment(read):
    assert read("bkg    n    b\n    4    6\n99.0    0    1")[0][0][:8] == "line 2: "


def test_a_wide_number_may_close_the_gap_before_it(read):
    rows, _ = read("name n   b\nA   3   0.5\nM31 120   0.5\n")
    assert rows == [("A", "3", "0.5"), ("M31", "120", "0.5")]


def test_an_error_bar_that_qdp_does_not_name_shifts_no_column(read):
    with pytest.raises(InputError, match="--n-column"):
        read("READ SERR 1\n!n b\n1 1 0.5\n2 1 0.5\n")


def test_a_short_row_between_tabs_is_not_cut_at_a_space(read):
    rows, _ = read("name\tn\tb\tnote\nMarkarian 1\t3\t0.5\n")
    assert rows[0].startswith("line 2: the row has 3 cells")


@pytest.mark.parametrize(
    "content",
    [
        "n,b\n1,0,5\n2,1,5\n",
        "t\tn\tb\n1\t3\t0.5\t7\n2\t4\t0.5\t8\n",
        "n;b;t\n1;3;2;\n2;4;2;\n",
        "n,b,t\n1,3,2,\n9,4,1,\n",
        "n,b,t\n1,3,2,\n1,4,1,\n",
        "n,b,t\n1,3,2,\n1,4,1,7\n1,4,1,8\n",
    ],
)
def test_an_extra_cell_that_may_stand_anywhere_needs_the_flag(read, content):
    with pytest.raises(InputError, match="--row-names"):
        read(content)
    cells = re.split("[,;\t]", content.split("\n")[1])
    start = 1 + content.startswith("t")
    assert read(content, row_names=True)[0][0] == ("1", *cells[start : start + 2])
    assert read(content, row_names=False)[0][0] != read(content, row_names=True)[0][0]


@pytest.mark.parametrize("gap", ["\nn,flux", "b,n", "\n# more\nlow,high"])
def test_no_row_of_a_second_table_is_read_under_the_first_header(read, gap):
    content = f"n,b\n1,2\n{gap}\n3,4\n"
    try:
        rows, _ = read(content)
    except InputError as error:
        rows = [("1", "1", "2"), str(error)]
    assert rows[0] == ("1", "1", "2")
    assert all("--header-line" in row for row in rows[1:])
    rows, [warning] = read(content, header_line=1)
    assert (rows, "the table ends before" in warning) == ([("1", "1", "2")], True)


def test_blocks_over_other_bins_are_not_joined(read):
    rows, _ = read("#: name: 1\nbin,n,b\n1,1,2\n\n#: name: 2\nbin,n,b\n7,3,4\n")
    assert [row[:7] for row in rows] == [("1", "1", "2"), "line 6:", "line 7:"]


def test_the_first_of_two_tables_is_not_dropped_as_a_title(read):
    with pytest.raises(InputError, match=r"line 2 .*--header-line"):
        read("n,b\n3,0.5\nn,b,x\n1,2,3\n")


@given(
    st.lists(st.sampled_from([*'nb1,;\t "#|\n\n\u2028', "0.5", "---"])), st.sampled_from([None, 1])
)
def test_any_text_gives_rows_or_an_input_error(tmp_path_factory, pieces, header_line):
    path = tmp_path_factory.getbasetemp() / "noise"
    path.write_bytes("".join(pieces).encode())
    hints = Hints(header_line=header_line)
    with suppress(InputError), open_table(str(path), [COUNT, BACKGROUND], hints, print) as table:
        assert all(row.fault or len(row.cells) == len(table.names) for row in table)


def test_an_empty_aligned_cell_does_not_shift_its_neighbours(read):
    rows, _ = read(FORMS["aligned"] + "NGC 4151       1.5\n")
    assert rows == [*ROWS, "line 5, column 'n': the cell is empty; give a number"]


def test_a_quoted_cell_may_span_lines_but_a_stray_quote_swallows_none(read):
    rows, _ = read('name,n,b\n"two\n# lines",1,2\n"stray,3,4\nC,5,6\n"D",7,8\n')
    assert rows == [
        ("two\n# lines", "1", "2"),
        ('"stray', "3", "4"),
        ("C", "5", "6"),
        ("D", "7", "8"),
    ]


def test_a_comment_that_looks_like_a_row_is_skipped_with_a_warning(read):
    rows, [warning] = read(CLEAN + '#3,1,2\n"#4",1,2\n')
    assert rows == [*ROWS, ("#4", "1", "2")]
    assert "line 4" in warning


def test_rows_above_the_header_are_not_dropped_as_a_title(read):
    with pytest.raises(InputError, match=r"line 1 .*--header-line"):
        read("A,1,2\n" + CLEAN)
    assert read("A,1,2\n" + CLEAN, header_line=2) == (ROWS, [])


@pytest.mark.parametrize(
    ("content", "hints", "message"),
    [
        ("", {}, "is empty"),
        ("n,counts,b\n1,2,3", {}, "'n' .* and 'counts' .*--n-column"),
        ("src,hits,b\nA,2,3", {}, "among 'src', 'hits', 'b'; name it with --n-column"),
        (b"PK\x03\x04", {}, "save the table as CSV"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], {}, "damaged gzip"),
        (CLEAN.encode("utf-16")[:-1], {}, "not valid utf-16"),
        (CLEAN, {"encoding": "nonsense"}, "--encoding"),
        (CLEAN, {"header_line": 9}, "--header-line"),
        (CLEAN, {"hdu": "1"}, "not a FITS file"),
    ],
)
def test_a_file_that_cannot_be_read_names_the_cause(read, content, hints, message):
    with pytest.raises(InputError, match=message):
        read(content, **hints)


@given(
    st.lists(st.tuples(st.text('ab1 ,;|\t"#\né'), st.integers(0, 10**30)), min_size=1, max_size=6),
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-16"]),
)
def test_any_quoted_text_comes_back(read, rows, delimiter, encoding):
    quoted = [('"' + name.replace('"', '""') + '"', str(n), "0.5") for name, n in rows]
    content = "\n".join(map(delimiter.join, [("name", "n", "b"), *quoted]))
    assert read(content.encode(encoding))[0] == [(a.strip(), str(n), "0.5") for a, n in rows]
