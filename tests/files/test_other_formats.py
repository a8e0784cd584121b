import sys
import zipfile

import numpy as np
import pytest

from refbelts import InputError
from refbelts._base import limits
from refbelts._files.reader import Column, Hints, open_table

COUNT = Column("the count", ("n",))


@pytest.fixture
def counts(tmp_path):
    """The count of each row of the file t, or the error in its place."""

    def call(text=None, **hints):
        if text is not None:
            (tmp_path / "t").write_text(text)
        with open_table(str(tmp_path / "t"), [COUNT], Hints(**hints), print) as table:
            index, found = 0 if table.headless else table.require(COUNT), []
            for row in table:
                try:
                    found.append(table.number(row, index))
                except InputError as error:
                    found.append(str(error).partition(": ")[2])
            return found

    return call


LONG, EMPTY = "1.234567890123456789012345", "the cell is empty; give a number"


@pytest.mark.parametrize(
    "form",
    [
        '{"n": {"0": X, "1": null}}',
        '{"a": {"n": X}, "b": {"n": null}}',
        '{"n": [X, null], "data": [1, 2]}',
        '[{"n": X}, {"other": 1}]',
        '{"n": X}\n{"n": null}\n',
        '{"columns": ["n"], "index": [5, 6], "data": [[X], [null]]}',
        '{"name": "n", "index": [0, 1], "data": [X, null]}',
        '{"format": 1, "rows": [{"n": "X"}, {"n": null}]}',
        '{"0": X, "1": null}',
        "[[X, 1], [null, 2]]",
        "[X, null]",
        '```json\n// A remark\n[{"n": X}, {"n": null}]\n```',
    ],
)
def test_json_keeps_every_digit_and_every_null(counts, form):
    assert counts(form.replace("X", LONG)) == [LONG, EMPTY]


def test_no_other_json_value_is_a_number(counts):
    found = counts('{"n": [[1, 234], true, {"a": 1}, "1,234"]}', decimal=",")
    assert found[0] == "the cell is a vector of 2 values; give one"
    assert ["not a number" in each for each in found[1:3]] == [True, True]
    assert counts("[1.234, 2]", decimal=",") == ["1.234", "2"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('[{"n": 1, "n": 2}]', "the key 'n' twice"),
        ('{"n": [1, 2], "b": [1]}', "is JSON, but no table"),
        ('[{"n": 1}, {"n"', "damaged JSON"),
        ('{"n": {"n": 1}}', "columns or rows"),
        ('{"a": 1, "b": [2]}', "no table"),
    ],
)
def test_json_that_is_no_plain_table_is_refused(counts, text, cause):
    with pytest.raises(InputError, match=cause):
        counts(text)


def test_cells_of_html_that_span_others_shift_nothing(counts):
    found = counts(
        "<table><tr><th>a<th>b<th>n<th>t<tr><td rowspan=2>1<td>2<td>3<td>9<tr><td>4<td>5<td>9"
        "<tr><td colspan=2>6<td>7<td>9<tr><td>1<td>1<td>10<sup>3</sup><td>9</table>"
    )
    assert found[:3] == ["3", "5", "7"]
    assert "'10^3' is not a number" in found[3]


def test_markup_between_digits_does_not_join_them(counts):
    html = counts("<table><tr><th>n<tr><td>3<a>1</a><tr><td><s>1</s>2<tr><td><del>5</del></table>")
    latex = counts("\\begin{tabular}{l}\nn \\\\ 1\\ldots2 \\\\ \\end{tabular}")
    assert ["not a number" in cell for cell in html + latex] == [True] * 4


def test_the_names_of_an_index_are_no_row_and_a_hash_starts_no_comment(counts):
    head = "<table><tr><th><th><th>n<tr><th>field<th>source<th>"
    assert counts(head + "<tr><td>#1<td>a<td>3<tr><td>#2<td>b<td>4</table>") == ["3", "4"]


def test_spanning_cells_count_towards_the_limit(counts, monkeypatch):
    monkeypatch.setattr(limits, "WHOLE_FILE_VALUES", 500)
    with pytest.raises(InputError, match="past the limit"):
        counts("<table><tr><th>n<tr><td colspan=1000>1</table>")


@pytest.mark.parametrize(
    ("extra", "module"), [("excel", "python_calamine"), ("parquet", "pyarrow.parquet")]
)
def test_a_missing_extra_gives_its_install_command(cli, tmp_path, monkeypatch, extra, module):
    (tmp_path / "t").write_bytes(b"PAR1\x15")
    if extra == "excel":
        with zipfile.ZipFile(tmp_path / "t", "w") as archive:
            archive.writestr("xl/workbook.xml", "")
    monkeypatch.setitem(sys.modules, module, None)
    status, _, errors = cli("table", tmp_path / "t")
    assert (status, f'pip install ".[{extra}]"' in errors) == (2, True)


@pytest.mark.slow
def test_a_workbook_may_have_a_title_several_sheets_and_cells_that_are_no_numbers(counts, tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["Notes"])
    for title, rows in (
        (
            "Soft",
            [[], ["Survey", 2024], ["id", "n"], [1, 1.234], [2, True], [3, "#N/A"], [4, "=1+1"]],
        ),
        ("Hard", [["n"], [3], [None], [4]]),
    ):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "t")
    with pytest.raises(InputError, match="2 Soft, 3 Hard; choose one with --hdu"):
        counts()
    first, second, *rest = counts(hdu="soft", decimal=",")
    assert (first, "not a number" in second) == ("1.234", True)
    assert ["holds #N/A" in rest[0], "no saved value" in rest[1]] == [True, True]
    assert counts(hdu="3") == ["3", EMPTY, "4"]
    book["Hard"]["XFD1048576"] = 1
    book.save(tmp_path / "t")
    with pytest.raises(InputError, match="past the limit"):
        counts()


@pytest.mark.slow
def test_a_formula_that_was_never_computed_is_pointed_out(cli, tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for cell in ("ratio", 1, "=1+1"):
        book.active.append([cell])
    book.save(tmp_path / "t")
    assert "no saved value" in cli("events", tmp_path / "t", "-b", 1)[2]


@pytest.mark.slow
def test_parquet_keeps_its_types(counts, tmp_path):
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    for column, expected in (
        (arrow.array([0.1, None], arrow.float32()), ["0.1", EMPTY]),
        (arrow.array(np.float16([0.1])), ["0.1"]),
        (arrow.array([2**63 + 1], arrow.uint64()), [str(2**63 + 1)]),
        (arrow.array([LONG]).cast(arrow.decimal128(30, 24)), [LONG]),
        (arrow.array([[3], [1, 234]]), ["3", "the cell is a vector of 2 values; give one"]),
    ):
        parquet.write_table(arrow.table({"n": column}), tmp_path / "t")
        assert counts() == expected
