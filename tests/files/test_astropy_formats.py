import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from astropy import units
from astropy.io import fits
from astropy.table import QTable, Table
from astropy.utils.masked import Masked

from refbelts import InputError
from refbelts._files.reader import Column, Hints, open_table

COUNT = Column("the count", ("n",))


def cells(path, **hints):
    with open_table(str(path), [COUNT], Hints(**hints), pytest.fail) as table:
        return [list(table.names), *(row.cells for row in table)]


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("fits", {}),
        ("ascii.ecsv", {}),
        ("ascii.ecsv", {"delimiter": ","}),
        ("ascii.basic", {}),
        ("ascii.tab", {}),
        ("ascii.commented_header", {}),
        ("ascii.fixed_width_two_line", {}),
    ],
)
def test_what_astropy_writes_is_read_back(tmp_path, kind, options):
    table = Table({"name": ["NGC 1275", "M31"], "n": [2**62 + 1, 7], "b": [0.1, 2.5]})
    table["n"] = np.ma.array(table["n"], mask=[False, True])
    table.write(tmp_path / "table", format=kind, **options)
    assert cells(tmp_path / "table") == [
        ["name", "n", "b"],
        ["NGC 1275", "4611686018427387905", "0.1"],
        ["M31", "", "2.5"],
    ]


def test_scaled_and_unsigned_integers_are_exact(tmp_path):
    columns = [
        fits.Column("n", "K", bzero=2**63, array=np.uint64([2**64 - 1])),
        fits.Column("b", "J", array=[3]),
        fits.Column("band", "2E", array=[[0.1, 2]]),
        fits.Column("good", "L", array=[True]),
    ]
    fits.BinTableHDU.from_columns(columns).writeto(tmp_path / "t.fits")
    fits.setval(tmp_path / "t.fits", "TSCAL2", value=0.1, ext=1)
    assert cells(tmp_path / "t.fits")[1] == ["18446744073709551615", "0.3", "0.1 2.0", "True"]


def test_a_text_table_keeps_digits_that_a_double_cannot(tmp_path):
    path, long = tmp_path / "t.fits", "0.123456789012345678901"
    fits.TableHDU.from_columns([fits.Column("n", "F23.21", array=[0.5, 0.25])]).writeto(path)
    data = path.read_bytes().replace(b"0.5" + b"0" * 20, long.encode())
    path.write_bytes(data.replace(b"0.25" + b"0" * 19, b"  25" + b"0" * 19))
    assert cells(path)[1:] == [[long], ["0.25"]]


def test_the_null_of_a_text_table_may_be_written_with_decimals(tmp_path):
    column = fits.Column("n", "F8.2", null="-99", array=[-99.0, 3.0])
    fits.TableHDU.from_columns([column]).writeto(tmp_path / "t.fits")
    assert cells(tmp_path / "t.fits")[1:] == [[""], ["3.00"]]


def test_the_bytes_of_a_compressed_table_are_not_read_as_values(tmp_path):
    unit = fits.BinTableHDU.from_columns([fits.Column("n", "1QB", array=[np.uint8([7])])])
    unit.header["ZTABLE"] = True
    unit.writeto(tmp_path / "t.fits")
    with pytest.raises(InputError, match="tile-compressed"):
        cells(tmp_path / "t.fits")


def test_of_several_tables_the_fitting_one_is_taken_or_the_user_is_asked(tmp_path):
    def unit(name, column, value):
        return fits.BinTableHDU(Table({column: [value]}), name=name)

    units = fits.HDUList([fits.PrimaryHDU(), unit("GTI", "start", 1), unit("SOFT", "N", 2)])
    units.writeto(tmp_path / "one.fits")
    assert cells(tmp_path / "one.fits") == [["N"], ["2"]]
    units.append(unit("HARD", "N", 3))
    units.writeto(path := tmp_path / "two.fits")
    with pytest.raises(InputError, match="2 SOFT, 3 HARD; choose one with --hdu"):
        cells(path)
    assert cells(path, hdu="hard") == cells(path, hdu="3") == [["N"], ["3"]]


@pytest.mark.parametrize("length", [100, 7000])
def test_a_truncated_file_is_refused(tmp_path, length):
    path = tmp_path / "t.fits"
    Table({"n": range(1000)}).write(path)
    path.write_bytes(path.read_bytes()[:length])
    with pytest.raises(InputError, match="damaged"):
        cells(path)


def numbers(path, **hints):
    """The count of each row, or None where it has none."""
    with open_table(str(path), [COUNT], Hints(**hints), print) as table:
        index, found = table.require(COUNT), []
        for row in table:
            found.append(None)
            with suppress(InputError):
                found[-1] = table.number(row, index)
        return found


@pytest.mark.parametrize("kind", ["fits", "ascii.ecsv"])
@pytest.mark.parametrize("method", ["null_value", "data_mask"])
@pytest.mark.parametrize("dtype", ["u1", "i2", "u2", "u4", "u8", "f4", "quantity"])
def test_no_value_under_a_mask_is_read(tmp_path, kind, method, dtype):
    values = np.array([5, 7], "f8" if dtype == "quantity" else dtype)
    column = (
        Masked(values * units.ct, [0, 1])
        if dtype == "quantity"
        else np.ma.array(values, mask=[0, 1])
    )
    QTable({"n": column}).write(tmp_path / "t", format=kind, serialize_method=method)
    first, second = numbers(tmp_path / "t")
    assert (float(first), second in (None, "nan")) == (5, True)


def test_a_scale_and_a_null_act_within_arrays(tmp_path):
    columns = [
        fits.Column("n", "PI()", null=9, array=[np.int16([3]), np.int16([9]), np.int16([1, 234])]),
        fits.Column("pair", "2J", null=9, array=[[1, 9]] * 3),
        fits.Column("bits", "3X", array=[[True, False, True]] * 3),
    ]
    fits.BinTableHDU.from_columns(columns).writeto(path := tmp_path / "t.fits")
    # astropy would scale the stored numbers to match a new header, so a card is overwritten.
    card = fits.Card("TSCAL1", 0.1).image + "END".ljust(80)
    start = path.read_bytes().rindex(b"END".ljust(160))
    with path.open("r+b") as file:
        file.seek(start + -start % 80)
        file.write(card.encode())
    assert numbers(path) == ["0.3", None, None]
    assert cells(path)[3] == ["0.1 23.4", "1 null", "True False True"]


@pytest.mark.skipif(sys.platform != "linux", reason="reads the process's memory maps")
def test_a_fits_file_is_never_mapped_into_memory(tmp_path):
    Table({"n": range(1000)}).write(path := tmp_path / "t.fits")
    with open_table(str(path), [COUNT], Hints(), pytest.fail) as table:
        assert len(list(table)) == 1000
        assert str(path) not in Path("/proc/self/maps").read_text()


def votable(tmp_path, data, version="1.4", datatype="int"):
    (tmp_path / "t").write_text(
        f'<VOTABLE version="{version}"><RESOURCE><TABLE><FIELD name="n" datatype="{datatype}"/>'
        f"<DATA>{data}</DATA></TABLE></RESOURCE></VOTABLE>"
    )
    return tmp_path / "t"


@pytest.mark.parametrize("version", ["1.1", "1.4"])
def test_an_empty_integer_of_a_votable_is_not_zero(tmp_path, version):
    data = "<TABLEDATA><TR><TD/></TR><TR><TD>3</TD></TR></TABLEDATA>"
    assert numbers(votable(tmp_path, data, version)) == [None, "3"]


def test_an_integer_too_large_for_its_type_is_not_clipped(tmp_path):
    with pytest.raises(InputError, match="damaged VOTable"):
        numbers(votable(tmp_path, "<TABLEDATA><TR><TD>70000</TD></TR></TABLEDATA>", "1.4", "short"))


def test_rows_that_a_votable_only_links_to_are_not_fetched(tmp_path):
    (tmp_path / "rows").write_bytes(bytes(4))
    data = f'<BINARY><STREAM href="{(tmp_path / "rows").as_uri()}"/></BINARY>'
    with pytest.raises(InputError, match="only links to its rows"):
        numbers(votable(tmp_path, data))


def test_an_ipac_number_keeps_every_digit_and_loses_none_under_a_bar(tmp_path):
    long = "0.123456789012345678901"
    (tmp_path / "t").write_text(f"|{'n':>23}|\n|{'double':>23}|\n {long} \n")
    assert numbers(tmp_path / "t") == [long]
    (tmp_path / "t").write_text("|  n|  b|\n|int|int|\n1234   1 \n")
    with pytest.raises(InputError, match="character 1 of row 1 lies outside every column"):
        numbers(tmp_path / "t")


def test_a_deluxetable_is_read_as_authors_type_it(tmp_path):
    (tmp_path / "t").write_text(
        r"""\begin{deluxetable*}{lcc}[t] % a remark
        \tablehead{\colhead{Source} & \colhead{$N$} & \colhead{Net} \\
          \colhead{} & \colhead{} & \colhead{flux} \\
          \colhead{} & \colhead{(counts)} & \colhead{($\mu$Jy)} \\ (1) & (2) & (3)}
        \startdata
        A \& B & \phn3 & $-$1.5 \\ \hline
        C & $10^3$ & 1 \\[2pt]
        D & \nodata & 1 \\
        E & $<5$ & 1 \\
        F & 5\tablenotemark{1} & 1 \\
        G & 5{\tiny1} & 1
        \enddata
        \end{deluxetable*}"""
    )
    assert cells(tmp_path / "t")[:2] == [["Source", "N", "Net flux"], ["A & B", "3", "-1.5"]]
    assert numbers(tmp_path / "t") == ["3", *[None] * 5]
