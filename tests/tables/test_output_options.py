"""What `refbelts table` writes: its columns, levels, units and keywords, and that it reads back."""

import csv
import errno
import io
import json
import os
import random

import pytest
from astropy import units
from astropy.io import fits
from astropy.table import Table
from hypothesis import given, settings
from hypothesis import strategies as st

from refbelts import poisson_detection_limit, poisson_interval
from refbelts._files.atomic import replacing
from refbelts._tables import workers

SOURCES = "name,n,bkg\n1E5,0,2.88\nB,10,3\n"
SUFFIXES = ["csv", "json", "tex", "ecsv", "fits"]


@pytest.fixture
def table(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(text, flags=""):
        (tmp_path / "in").write_text(text, encoding="utf-8")
        return cli("table", "in", *flags.split())

    return call


def ecsv(columns, *rows):
    entries = "".join(f"# - {{name: {k}, unit: '{unit}'}}\n" for k, unit in columns.items())
    return f"# %ECSV 1.0\n# ---\n# datatype:\n{entries}" + "\n".join([" ".join(columns), *rows])


def test_columns_are_chosen_and_ordered(table):
    assert table(SOURCES, "--columns upper,name --digits 3")[1] == "upper,name\n2.30,1E5\n13.2,B\n"
    status, _, errors = table(SOURCES, "--columns name,p_value")
    assert (status, "no column 'p_value'" in errors, "'upper'" in errors) == (2, True, True)


def test_latex_typesets_our_headings_and_powers_of_ten_but_no_name(table, tmp_path):
    table(SOURCES, "--exposure 1e26 --digits 3 --sensitivity --significance -o out.tex")
    text = (tmp_path / "out.tex").read_text()
    assert r"$Z$ & $Z_\mathrm{LR}$ & expected & $-2\sigma$" in text
    assert r"1E5 & 0 & 2.88 & 0 & $2.30\times10^{-26}$" in text


def test_the_detection_threshold_may_have_its_own_level(table):
    output = table(SOURCES, "--alpha 0.1 --detection-limit --detection-cl 5sigma --digits 4")[1]
    row = list(csv.DictReader(io.StringIO(output)))[1]
    expected = poisson_detection_limit(3, cl="5sigma", digits=4)
    assert (row["upper"], row["detection_limit"]) == ("13.19", str(expected.limit))
    assert table(SOURCES, "--detection-cl 5sigma")[0] == 2


def test_fits_keeps_descriptive_keywords_and_the_unit_of_a_correction(cli, tmp_path):
    source = Table({"n": [3], "bkg": [1.0], "t": [10.0], "ecf": [2e-11]})
    source["t"].unit, source["ecf"].unit = "s", "erg / (cm2 ct)"
    source.meta.update(TELESCOP="Swift", MJDREF=51910.5, TLMIN1=0, MODEL="theirs")
    source.write(tmp_path / "in.fits")
    flags = "--exposure-column", "t", "--correction-column", "ecf", "--columns", "upper"
    cli("table", tmp_path / "in.fits", *flags, "-o", tmp_path / "out.fits")
    header = fits.getheader(tmp_path / "out.fits", 1)
    assert (header["TELESCOP"], header["MJDREF"], header["MODEL"]) == ("Swift", 51910.5, "poisson")
    assert "TLMIN1" not in header
    assert units.Unit(header["TUNIT1"], format="fits") == units.Unit("erg / (cm2 s)")


def test_a_femtobarn_is_not_written_as_a_femtobit(table):
    table(ecsv({"n": "", "bkg": "", "lumi": "1 / fb", "xs": "pb"}, "3 1 2 4"), "-o out.fits")
    assert [Table.read("out.fits")[k].unit for k in ("lumi", "xs")] == ["1 / fbarn", "pbarn"]


def test_ecsv_is_utf_8(table):
    table("name,n,bkg\nρ Oph,3,1\n", "-o out.ecsv")
    assert Table.read("out.ecsv", encoding="utf-8")["name"][0] == "ρ Oph"


def test_a_failed_write_names_its_file(tmp_path):
    with pytest.raises(OSError, match=r"out\.csv'"), replacing(tmp_path / "out.csv"):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def test_windows_gets_no_more_processes_than_it_allows(monkeypatch):
    monkeypatch.setattr(workers, "sys", type("Windows", (), {"platform": "win32"}))
    with workers.start_workers(64, None, print) as started:
        assert started.executor._max_workers == 61


def check_read_back(run, source, flags, suffix):
    """The output, read with the same flags, gives the same ends."""
    output, again = source.with_name(f"out.{suffix}"), source.with_name("again.json")
    assert run(["table", str(source), *flags, "-o", str(output)]) == 0
    ends = []
    for file in (source, output):
        assert run(["table", str(file), *flags, "-o", str(again)]) == 0
        ends.append([list(row.values())[-2:] for row in json.loads(again.read_text())["rows"]])
    assert ends[0] == ends[1]


BACKGROUNDS = ["2.88", "1.5e-3", "1/3", "2.88000000000000000001", "6.4 ± 1.1", "0,5", "1E+2"]


@settings(max_examples=15)
@given(
    st.sampled_from(BACKGROUNDS),
    st.sampled_from([("", "0.25"), ("%", "25"), ("", "25%")]),
    st.sampled_from([("", "0.05"), ("%", "5"), ("", "5%")]),
    st.sampled_from(SUFFIXES),
)
def test_whatever_is_written_reads_back_to_the_same_inputs(
    tmp_path_factory, background, efficiency, error, suffix
):
    from refbelts._cli.main import run

    source = tmp_path_factory.mktemp("back") / "in"
    columns = {"n": "", "bkg": "", "eff": efficiency[0], "err": error[0]}
    text = ecsv(columns, f'4 "{background}" {efficiency[1]} {error[1]}')
    if "," in background:
        text = f"n;bkg;eff;err\n4;{background};25%;5%\n"
    source.write_text(text, encoding="utf-8")
    flags = ["--efficiency-column", "eff", "--efficiency-error-column", "err"]
    check_read_back(run, source, flags, suffix)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_the_output_for_a_table_with_no_header_reads_back(cli, tmp_path, suffix):
    (tmp_path / "in").write_text("3 0.5\n7 2\n")
    flags = ["--n-column", "1", "--background-column", "2"]
    check_read_back(lambda words: cli(*words)[0], tmp_path / "in", flags, suffix)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_a_workbook_s_percentages_read_back(cli, tmp_path, seed):
    book, rng = pytest.importorskip("openpyxl").Workbook(), random.Random(seed)
    for column, (name, value) in enumerate({"n": 4, "bkg": 1, "eff": 0.5, "err": 0.2}.items(), 1):
        in_heading, in_format = (column > 2 and rng.random() < 0.5 for _ in range(2))
        book.active.cell(1, column, f"{name} (%)" if in_heading else name)
        cell = book.active.cell(2, column, 100 * value if in_heading and not in_format else value)
        cell.number_format = "0%" if in_format else "General"
    book.save(tmp_path / "in.xlsx")
    flags = ["--efficiency-column", "3"] * (seed % 4 > 0) + ["--efficiency-error-column", "4"]
    check_read_back(lambda words: cli(*words)[0], tmp_path / "in.xlsx", flags, SUFFIXES[seed % 5])


def test_each_kind_of_note_gets_one_line_with_its_number_of_rows(table):
    [note] = poisson_interval(0, 1, method="asymptotic-cls").notes
    status, _, errors = table("n,bkg\n0,1\n500,480\n0,1\n", "--method asymptotic-cls")
    assert (status, errors.splitlines()[1:]) == (0, [f"refbelts: note on 2 of 3 rows: {note}"])
