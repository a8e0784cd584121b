import numpy as np
import pytest
from astropy.io import fits
from astropy.table import Table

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
