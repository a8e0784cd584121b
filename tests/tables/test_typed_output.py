"""What is written as ECSV or FITS is read back here by astropy."""

import json

import numpy as np
import pytest
from astropy.io import fits
from astropy.table import MaskedColumn, Table

from refbelts import poisson_interval

both_formats = pytest.mark.parametrize("suffix", ["ecsv", "fits"])


@pytest.fixture
def written(cli, tmp_path):
    def call(suffix, *flags):
        status, _, errors = cli("table", tmp_path / "in", "-o", tmp_path / f"out.{suffix}", *flags)
        assert status < 2, errors
        if suffix == "fits":
            with fits.open(tmp_path / "out.fits") as units:
                units.verify("exception")
        return Table.read(tmp_path / f"out.{suffix}")

    return call


@both_formats
@pytest.mark.parametrize("kind", ["ascii.ecsv", "fits"])
def test_types_units_masks_and_vectors_are_kept(written, tmp_path, kind, suffix):
    table = Table({"name": ['a "b", #c', "=1"], "ok": [True, False]})
    table["n"] = MaskedColumn([0, 10], dtype="i2", unit="ct")
    table["bkg"] = np.float32([2.88, 3])
    table["t"] = MaskedColumn([1e3, 3], unit="ks")
    table["big"] = np.uint64([2**64 - 1, 0])
    table["gap"] = MaskedColumn([7, 1], mask=[False, True], dtype="i4")
    table["cube"] = np.arange(12.0).reshape(2, 2, 3)
    table["ragged"] = np.array([np.int32([1, 234]), np.int32([5])], object)
    table.write(tmp_path / "in", format=kind)
    result = written(suffix, "--exposure-column", "t")
    for name, column in table.columns.items():
        back = result[name]
        assert (back.unit, back.shape) == (column.unit, column.shape)
        if name == "ragged":
            assert [(each.dtype.name, each.tolist()) for each in back] == [
                ("int32", [1, 234]),
                ("int32", [5]),
            ]
        else:
            assert back.tolist() == column.tolist()
            assert name == "name" or back.dtype.name == column.dtype.name
    assert result["lower"].unit == result["upper"].unit == "ct / ks"
    exact = poisson_interval(10, 3, exposure=3, digits=60).to_dict()
    assert list(result["lower", "upper"][1]) == [float(exact["lower"]), float(exact["upper"])]


@both_formats
def test_text_gets_the_narrowest_type_that_loses_nothing(written, tmp_path, suffix):
    (tmp_path / "in").write_text(
        ";grb;n;bkg;long;x;x\n;;ct;ct;;;\n1;041223;3;0,5;0,12345678901234567890123;NA;é\n2;7;;1;1;4;\n",
        "utf-8",
    )
    result = written(suffix)
    assert result.colnames == [
        "col1",
        "grb",
        "n",
        "bkg",
        "long",
        "x",
        "x_2",
        "lower",
        "upper",
        "error",
    ]
    kinds = "".join(column.dtype.kind for column in result.columns.values())
    assert kinds.replace("S", "U") == "iUifUiUffU"
    assert (result["grb"][0], result["bkg"][0], result["n"].tolist()) == ("041223", 0.5, [3, None])
    assert result["x_2"][0] == {"ecsv": "é", "fits": r"\xe9"}[suffix]
    assert (result["upper"].unit, result["upper"].mask.tolist()) == ("ct", [False, True])
    record = result.meta.get("refbelts") or json.loads(result.meta["REFBELTS"])
    assert (record["method"], record["columns"]["background"]) == ("shortest", "bkg")


@both_formats
def test_an_output_is_read_back_as_an_input(written, cli, tmp_path, suffix):
    (tmp_path / "in").write_text("name,n,b\nQX 1,10,3.5\n")
    written(suffix)
    row = cli("table", tmp_path / f"out.{suffix}", "--digits", 15)[1].splitlines()[1].split(",")
    assert row[:3] == ["QX 1", "10", "3.5"]
    assert float(row[4]) == pytest.approx(float(row[6]), rel=1e-14)


@both_formats
def test_significances_are_doubles_with_no_unit(written, tmp_path, suffix):
    (tmp_path / "in").write_text("n,bkg\nct,ct\n0,2\n")
    result = written(suffix, "--significance")
    assert [result[k].tolist() for k in result.colnames[-3:]] == [[1], [None], [-2]]
    assert result["p_value"].unit is None


@both_formats
def test_a_result_midway_between_two_doubles_goes_to_the_even_one(written, tmp_path, suffix):
    (tmp_path / "in").write_text(f"x,sigma\n{2**53 + 2},1\n")
    result = written(suffix, "--method", "central", "--cl", "1sigma")
    assert (result["lower"][0], result["upper"][0]) == (2**53, 2**53 + 4)
