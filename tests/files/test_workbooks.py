"""What a workbook says besides its values, as each library writes it."""

import zipfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow
ERROR, FORMULA, PERCENT = "#DIV/0!", "=1+2", "20%"


def with_openpyxl(path, sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title == "old" else "visible"
        for r, row in enumerate(rows, 2):
            for c, value in enumerate(row, 2):
                cell = sheet.cell(r, c, 0.2 if value == PERCENT else value)
                cell.number_format = "0.0%" if value == PERCENT else "General"
    book.save(path)


def with_xlsxwriter(path, sheets):
    with pytest.importorskip("xlsxwriter").Workbook(path) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            if title == "old":
                sheet.hide()
            for r, row in enumerate(rows, 1):
                for c, value in enumerate(row, 1):
                    if value == PERCENT:
                        sheet.write(r, c, 0.2, book.add_format({"num_format": 9}))
                    elif value == ERROR:
                        sheet.write_formula(r, c, "=1/0", None, ERROR)
                    else:
                        sheet.write(r, c, value)


def with_xlwt(path, sheets):
    xlwt = pytest.importorskip("xlwt")
    book = xlwt.Workbook()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        sheet.visibility = int(title == "old")
        for r, row in enumerate(rows, 1):
            for c, value in enumerate(row, 1):
                if value == PERCENT:
                    sheet.write(r, c, 0.2, xlwt.easyxf(num_format_str="0%"))
                elif value == ERROR:
                    sheet.row(r).set_cell_error(c, ERROR)
                else:
                    sheet.write(r, c, xlwt.Formula(FORMULA[1:]) if value == FORMULA else value)
    book.save(path)


def with_odfpy(path, sheets):
    book = pytest.importorskip("odf.opendocument").OpenDocumentSpreadsheet()
    from odf import style, table, text

    hidden = style.Style(name="hidden", family="table")
    hidden.addElement(style.TableProperties(display="false"))
    book.automaticstyles.addElement(hidden)
    for title, rows in sheets.items():
        sheet = table.Table(name=title, **({"stylename": "hidden"} if title == "old" else {}))
        book.spreadsheet.addElement(sheet)
        for row in rows:
            sheet.addElement(line := table.TableRow())
            line.addElement(table.TableCell(numbercolumnsrepeated=2))
            for value in row:
                attributes = {
                    PERCENT: {"valuetype": "percentage", "value": 0.2},
                    ERROR: {"valuetype": "float", "value": 0, "formula": "of:=1/0"},
                    FORMULA: {"formula": f"of:{FORMULA}"},
                }.get(value, {"valuetype": "float", "value": value})
                is_name = isinstance(value, str) and value not in (PERCENT, ERROR, FORMULA)
                cell = table.TableCell(**({"valuetype": "string"} if is_name else attributes))
                if value != FORMULA:
                    cell.addElement(text.P(text=str(value)))
                line.addElement(cell)
    book.save(str(path))


@pytest.fixture(params=[with_openpyxl, with_xlsxwriter, with_xlwt, with_odfpy])
def run(request, cli, tmp_path):
    def call(command, rows, **other_sheets):
        request.param(tmp_path / "book", {"data": rows, **other_sheets})
        name, *flags = command.split()
        return cli(name, tmp_path / "book", "--digits", 4, *flags)

    return call


@pytest.mark.parametrize("heading", ["eff_err", "eff_err (%)"])
def test_a_cell_shown_as_a_percentage_is_that_percentage(run, heading):
    rows = [["n", "bkg", heading], [10, 3, PERCENT]]
    assert run("table --efficiency-error-column 3", rows)[1].endswith(",2.330,14.85\n")


def test_a_percentage_is_no_absolute_error(run):
    assert "same unit" in run("table", [["flux", "err"], [3, PERCENT]])[2]
    rows = [["n", "bkg", "s"], [10, 3, PERCENT]]
    assert "shown as a percentage" in run("table --background-error-column s", rows)[1]


def test_a_percentage_as_a_factor_is_its_fraction(run):
    rows = [["n", "bkg", "k"], [10, 15, PERCENT]]
    assert run("table --background-scale-column k", rows)[1].endswith(",2.632,13.19\n")


@pytest.mark.parametrize("cell", [ERROR, FORMULA])
@pytest.mark.parametrize("position", [0, 1, 2])
def test_no_event_without_a_value_is_dropped(run, cell, position):
    rows = [[1.5], [5]]
    rows.insert(position, [cell])
    assert run("events -b 3", rows)[:2] == (2, "")


@pytest.mark.parametrize("cell", [ERROR, FORMULA])
def test_a_background_without_a_value_gives_no_interval(run, cell):
    status, output, _ = run("table", [["n", "bkg"], [0, cell]])
    assert (status != 0, "2.303" in output) == (True, False)


@pytest.mark.parametrize("cell", [ERROR, FORMULA])
def test_an_unused_column_may_lack_values(run, cell):
    status, output, _ = run("table", [["n", "bkg", "snr"], [10, 3, cell]])
    assert (status, output.splitlines()[1:]) == (0, ["10,3,,2.632,13.19"])


def test_a_hidden_sheet_is_taken_only_if_no_other_serves_and_then_with_a_warning(run):
    old = [["n", "bkg"], [0, 1]]
    assert run("table", [["n", "bkg"], [10, 3]], old=old)[1].endswith(",2.632,13.19\n")
    assert "taking the sheet 2 old (hidden)" in run("table", [["Notes"]], old=old)[2]


def test_formulas_whose_values_were_supplied_are_read(cli, tmp_path):
    with pytest.importorskip("xlsxwriter").Workbook(tmp_path / "book") as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["n", 10, 0])
        sheet.write(0, 1, "bkg")
        sheet.write_formula(1, 1, FORMULA, None, 3)
        sheet.write_formula(2, 1, "=1-1", None, 0)
        sheet.set_row(2, options={"hidden": True})
    status, output, errors = cli("table", tmp_path / "book", "--digits", 4)
    assert (status, output.splitlines()[1:]) == (0, ["10,3,2.632,13.19", "0,0,0,2.303"])
    assert ("may never have been calculated" in errors, "such as row 3" in errors) == (True, True)


def test_a_percent_sign_that_is_only_text_gives_the_column_its_unit(cli, tmp_path):
    with pytest.importorskip("xlsxwriter").Workbook(tmp_path / "book") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["n", "bkg", "d"])
        sheet.write_row(1, 0, [10, 3])
        sheet.write(1, 2, 20, book.add_format({"num_format": '0"%"'}))
    output = cli("table", tmp_path / "book", "--digits", 4, "--efficiency-error-column", "d")[1]
    assert output.endswith(",2.330,14.85\n")


def test_a_password_is_not_called_damage(cli, tmp_path):
    pytest.importorskip("python_calamine")
    with zipfile.ZipFile(tmp_path / "book", "w") as archive:
        archive.writestr("content.xml", b"\x93\x01")
        archive.writestr("META-INF/manifest.xml", "<manifest:encryption-data/>")
    # msoffcrypto-tool encrypted this one, with the password "secret".
    for path in (tmp_path / "book", Path(__file__).with_name("encrypted.xlsx")):
        assert "protected by a password" in cli("table", path)[2]
