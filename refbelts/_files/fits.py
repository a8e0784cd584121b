"""Tables in FITS files."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from refbelts._base.errors import InputError
from refbelts._base.extras import require
from refbelts._files.hints import Column
from refbelts._files.numbers import is_number, number_text
from refbelts._files.table import Row, Table
from refbelts._numerics.exact import read_real, to_text

SIGNATURE = b"SIMPLE  ="
_ROWS_AT_ONCE = 2000


@contextmanager
def fits_table(path: Path, name: str, hdu: str | None, wanted: Sequence[Column]) -> Iterator[Table]:
    """The extension `hdu`, or the one table that has most of the wanted columns."""
    fits = require("astropy.io.fits", "fits")
    with ExitStack() as stack:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                # Without this, a file cut short in its second table would pass for one with fewer.
                warnings.filterwarnings("error", "File may have been truncated")
                units = stack.enter_context(fits.open(stack.enter_context(path.open("rb"))))
                kinds = (fits.BinTableHDU, fits.TableHDU)
                tables = {k: unit for k, unit in enumerate(units) if isinstance(unit, kinds)}
                unit = _choose(tables, name, hdu, wanted)
                data, is_text = unit.data, isinstance(unit, fits.TableHDU)
        except InputError:
            raise
        except (OSError, ValueError, TypeError, KeyError, Warning, fits.VerifyError) as error:
            raise InputError(f"{name} is a damaged FITS file: {error}") from error
        names, declared = tuple(data.names), tuple(str(c.unit or "") for c in data.columns)
        yield Table(name, names, lambda: _rows(data, is_text), ".", None, "row", declared)


def _choose(tables: dict[int, Any], name: str, hdu: str | None, wanted: Sequence[Column]) -> Any:
    if not tables:
        raise InputError(f"{name} holds no table; give a FITS file with a table extension")
    if hdu is None:
        hits = {
            k: sum(any(map(column.answers_to, unit.columns.names)) for column in wanted)
            for k, unit in tables.items()
        }
        chosen = [k for k in tables if hits[k] == max(hits.values())]
    else:
        chosen = [k for k, unit in tables.items() if hdu.upper() in (str(k), unit.name.upper())]
    if len(chosen) != 1:
        choices = ", ".join(f"{k} {unit.name}".strip() for k, unit in tables.items())
        raise InputError(f"{name} has the tables {choices}; choose one with --hdu")
    return tables[chosen[0]]


def _rows(data: Any, is_text: bool) -> Iterator[Row]:
    # astropy's own view takes text and scaled integers through doubles.
    stored = data.view(require("numpy", "fits").ndarray)
    for start in range(0, len(data), _ROWS_AT_ONCE):
        part = slice(start, start + _ROWS_AT_ONCE)
        columns = []
        for index, column in enumerate(data.columns):
            if is_text or column.format.format in "BIJKED":
                values = stored[stored.dtype.names[index]][part]
                columns.append([_stored_text(value, column) for value in values])
            else:
                columns.append([_text(value) for value in data.field(index)[part]])
        for number, cells in enumerate(zip(*columns, strict=True), start + 1):
            yield Row(number, list(cells))


def _text(value: Any) -> str:
    """A float is the shortest decimal that gives it back at its own precision."""
    if getattr(value, "ndim", 0):
        return " ".join(map(_text, value.flat))
    return (value.decode("latin-1") if isinstance(value, bytes) else str(value)).strip()


def _stored_text(value: Any, column: Any) -> str:
    if getattr(value, "ndim", 0):
        return " ".join(_stored_text(each, column) for each in value.flat)
    text = _text(value)
    if column.null is not None and text == str(column.null).strip():
        return ""
    scale, zero = column.bscale or 1, column.bzero or 0
    # In a text table, a real number without a point has one implied by its format.
    implied = isinstance(value, bytes) and "." not in text and column.format.format in "FED"
    places = (column.format.precision or 0) if implied else 0
    if (scale, zero, places) == (1, 0, 0) or not is_number(text) or "n" in text.lower():
        return text
    exact = read_real(column.name, number_text(text, ".")) / 10**places
    return to_text(exact * read_real("TSCAL", scale) + read_real("TZERO", zero))
