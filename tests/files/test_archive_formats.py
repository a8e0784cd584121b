"""Nulls, units and query statuses, in each spelling that the formats' standards allow."""

import pytest
from astropy import units
from astropy.table import QTable

GOOD = ",2.178,3.822"


@pytest.fixture
def table(cli, tmp_path):
    def call(text, *flags):
        (tmp_path / "t").write_text(text)
        return cli("table", tmp_path / "t", "--digits", 4, *flags)

    return call


def mrt(explanation, cell):
    rule = "-" * 80
    return (
        f"Byte-by-byte Description of file: t.txt\n{rule}\n"
        f"   Bytes Format Units  Label  Explanations\n{rule}\n"
        f"   1-  9 F9.2   mJy    Flux   {explanation}\n"
        f"  11- 14 F4.2   mJy  e_Flux   Uncertainty\n{rule}\n"
        f"     3.00 0.50\n{cell:>9} 0.50\n"
    )


@pytest.mark.parametrize(
    ("explanation", "cell"),
    [
        ("?=-99 Flux", "-99.00"),
        ("?=-99.000 Flux", "-99.0"),
        ("?=-9.9e1", "-99.00"),
        ("*?=-99 Flux", "-99.00"),
        ("[0/100]?=-99 Flux", "-99.00"),
        ("*]0, 100[? = -99 Flux", "-99.00"),
        ("?=-99+ Flux, in rising order", "-99.00"),
        ('?="-99" Flux', "-99.00"),
        ("Flux (?=-99)", "-99.00"),
        ("Flux\n" + " " * 30 + "density ?=-99", "-99.00"),
        ("?=0 Flux", "0.00"),
        ("?=- Flux", "---"),
        ("?=INDEF Flux", "INDEF"),
        ("? Flux", ""),
    ],
)
def test_an_mrt_null_is_matched_as_a_number(table, explanation, cell):
    status, output, _ = table(mrt(explanation, cell))
    assert (status, GOOD in output, "the cell is empty" in output) == (1, True, True)


@pytest.mark.parametrize("explanation", ["?+= Flux", "?=-99 Flux", "[0/9]? 0 if faint", "Seen? =0"])
def test_no_other_number_of_an_mrt_is_a_null(table, explanation):
    assert table(mrt(explanation, "0.00"))[0] == 0


def test_a_readme_without_its_data_is_named(table):
    text = mrt("Flux", "").rpartition("-\n")[0] + "-\n(End)    A. Author [CDS]   01-Jan-2020\n"
    assert "is a CDS ReadMe" in table(text)[2]


@pytest.mark.parametrize("kind", ["double", "d", "DOUB", "r", "f"])
@pytest.mark.parametrize("cell", ["-999", "-999.00", "-9.99e+02", "null"])
def test_an_ipac_null_is_matched_as_a_number_under_any_type_name(table, kind, cell):
    header = [("flux", "err"), (kind, kind), ("mJy", "mJy"), ("-999", "null")]
    text = "".join(f"|{a:>10}|{b:>10}|\n" for a, b in header)
    status, output, _ = table(f"{text} {3.0:10} {0.5:10}\n {cell:>10} {0.5:10}\n")
    assert (status, GOOD in output, "the cell is empty" in output) == (1, True, True)


def votable(info, arraysize=""):
    return (
        '<VOTABLE version="1.4"><RESOURCE type="results"><TABLE>'
        f'<FIELD name="flux" {arraysize} datatype="char"/><FIELD name="err" datatype="double"/>'
        "<DATA><TABLEDATA><TR><TD>03.0</TD><TD>0.5</TD></TR></TABLEDATA></DATA>"
        f"</TABLE>{info}</RESOURCE></VOTABLE>"
    )


@pytest.mark.parametrize(
    "text",
    [
        votable('<INFO name="QUERY_STATUS" value="OVERFLOW"/>'),
        votable("<INFO value='ERROR' name='QUERY_STATUS'>Timed out</INFO>"),
        votable('<INFO name="Warning" value="truncated result (maxtup=1)"/>'),
        "flux\terr\n3\t0.5\n#INFO\tWarning=truncated result (maxtup=1)\n",
    ],
)
def test_an_incomplete_query_stops_an_event_list_and_warns_for_a_catalogue(
    table, cli, tmp_path, text
):
    status, output, errors = table(text)
    assert (status, GOOD in output, "lacks some rows" in errors) == (0, True, True)
    status, _, errors = cli("events", tmp_path / "t", "-b", 1, "--ratio-column", "err")
    assert (status, "lacks some rows" in errors) == (2, True)


def test_a_failed_query_gives_the_servers_message(table):
    info = '<INFO name="QUERY_STATUS" value="ERROR">No such\n table</INFO>'
    assert "'No such table'" in table(f"<VOTABLE><RESOURCE>{info}</RESOURCE></VOTABLE>")[2]


@pytest.mark.parametrize("arraysize", ["", 'arraysize="2"', "arraysize='2*'"])
def test_a_votable_string_is_not_cut_to_its_declared_length(table, arraysize):
    assert f"03.0,0.5{GOOD}" in table(votable("", arraysize))[1]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", ["fits", "ascii.ecsv"])
@pytest.mark.parametrize(
    ("unit", "error_unit", "status"),
    [
        (units.dex(units.mJy), units.mJy, 2),
        (units.ABmag, units.uJy, 2),
        (units.dex(units.erg / units.s / units.cm**2 / units.arcsec**2 / units.keV), units.Jy, 2),
        (units.dex(units.mJy), units.dex, 0),
        (units.ABmag, units.mag, 0),
    ],
    ids=str,
)
def test_a_logarithmic_unit_needs_a_logarithmic_error(
    cli, tmp_path, kind, unit, error_unit, status
):
    QTable({"flux": [3.0] * unit, "err": [0.5] * error_unit}).write(tmp_path / "t", format=kind)
    assert cli("table", tmp_path / "t")[0] == status


def test_viziers_square_brackets_mark_a_logarithm(table):
    assert "must have the same unit" in table("Flux;e_Flux\n[mJy];mJy\n----;----\n3;0.5\n")[2]


@pytest.mark.parametrize(
    "datatype",
    [
        "datatype: [{name: flux, unit: mJy}, {name: err, unit: uJy}]",
        "datatype:\n  - name: flux\n    unit: mJy # milli\n  - name: err\n    unit: >-\n      uJy",
        '"datatype":\n- {"name": "flux", "unit": "mJy"}\n- {"name":"err","unit":"uJy"}',
        "datatype:\n- {name: flux, unit: mJy}\n- {name: err, unit: uJy}\nmeta: {a: [}",
    ],
)
def test_ecsv_units_are_found_in_every_style_of_yaml(table, datatype):
    header = "".join(f"# {line}\n" for line in ["%ECSV 1.0", "---", *datatype.split("\n")])
    assert "'flux' is in 'mJy' and 'err' is in 'uJy'" in table(header + "flux err\n3 100\n")[2]


def test_an_ecsv_header_that_is_not_yaml_gets_a_warning(table):
    status, output, errors = table("# %ECSV 1.0\n# ---\n# datatype: [}\nflux,err\n3,0.5\n")
    assert (status, GOOD in output, "not valid YAML" in errors) == (0, True, True)


def test_names_with_spaces_in_qdp_may_stand_one_space_apart(table):
    text = "READ SERR 2\n!Time Rate (ct/s) Error\n1 3 0.5\n"
    assert GOOD in table(text, "--x-column", "Rate")[1]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("---\ndependent_variables:\n- header: {name: Data}\n", "HEPData YAML"),
        ('{"headers": [{"name": "m"}], "values": [{"x": [], "y": []}]}', "HEPData JSON"),
        ("# A search\nimax *\nobservation 3\nprocess s b\nrate 1 2\n", "Combine datacard"),
        ('{"patches": [{"patch": []}], "version": "1.0.0"}', "pyhf patch set"),
        ("<!DOCTYPE Channel SYSTEM 'HistFactorySchema.dtd'>\n<Channel Name='a'/>", "HistFactory"),
        ("BEGIN YODA_HISTO1D_V2 /a\n# xlow xhigh n\n0 1 3\n", "YODA"),
    ],
)
def test_a_known_kind_that_is_not_read_is_named(table, text, kind):
    status, _, errors = table(text)
    assert (status, kind in errors, "refbelts binned" in errors) == (2, True, True)
