"""What is written as ECSV or FITS is read back here by astropy."""

import json
from decimal import Context, Decimal
from fractions import Fraction

import numpy as np
import pytest
from astropy.io import fits
from astropy.table import MaskedColumn, Table
from hypothesis import given
from hypothesis import strategies as st

from refbelts import PrecisionError, poisson_interval
from refbelts._tables.compute import nearest_doubles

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


def rounder(value):
    def values(digits):
        rounded = Context(prec=digits).divide(value.numerator, value.denominator)
        return [
            str(
                rounded.quantize(
                    Decimal(1).scaleb(rounded.adjusted() - digits + 1), context=Context(prec=digits)
                )
            )
        ]

    return values


@given(st.floats(1e-300, 1e300), st.integers(17, 200), st.sampled_from([-1, 1]))
def test_a_value_beside_a_midpoint_is_not_rounded_twice(low, nearness, side):
    high = float(np.nextafter(low, np.inf))
    value = (Fraction(low) + Fraction(high)) / 2 * (1 + Fraction(side, 10**nearness))
    assert nearest_doubles(rounder(value)) == [repr(high if side > 0 else low)]


def test_a_midpoint_is_refused_and_not_guessed_at():
    with pytest.raises(PrecisionError, match="midway"):
        nearest_doubles(rounder(Fraction(2**53 + 1)))
