"""Kinds of file that are known and not read. Each is refused by name, with what to give instead."""

import re
from typing import Any

from refbelts._base.errors import InputError

_AS_BINS = (
    "write its yields as a CSV file with one bin a row (count, background, signal, and any "
    "background error), and give that to `refbelts binned FILE`"
)
_HEPDATA_CSV = (
    "download the table from HEPData as CSV; `refbelts table FILE` gives a limit for each bin, "
    "and `refbelts binned FILE` combines the bins"
)
_AS_CSV = "save the table as CSV or FITS"

#: For each kind, patterns that must all match the start of its text, and the remedy.
_TEXT_KINDS = {
    "a HEPData YAML file": (
        (r"(?:^|\A\{)(?:in)?dependent_variables *:|^data_file *: *\S+\.yaml",),
        _HEPDATA_CSV,
    ),
    "a Combine datacard": (
        (r"^[ \t]*(?:[ijk]max[ \t]+[\d*]|bin[ \t])", r"^[ \t]*process[ \t]", r"^[ \t]*rate[ \t]"),
        _AS_BINS,
    ),
    "a Combine datacard with shapes": (
        (r"^[ \t]*imax[ \t]+[\d*]", r"^[ \t]*shapes[ \t]+\S+[ \t]+\S+[ \t]+\S"),
        _AS_BINS,
    ),
    "a pyhf workspace in YAML": ((r"^channels:\n *- ", r"^[ -]+samples:$"), _AS_BINS),
    "a HistFactory XML file": (
        (r"<!DOCTYPE +(?:Combination|Channel)\b|^\s*<(?:Combination|Channel)\s",),
        _AS_BINS,
    ),
    "a YODA file": ((r"^(?:# *)?BEGIN YODA_",), _AS_BINS),
    "a Les Houches event file": ((r"^\s*<LesHouchesEvents",), _AS_CSV),
    "an ASDF file": ((r"\A#ASDF \d",), _AS_CSV),
    "an Excel 2003 XML workbook": (
        (r"\A\s*<", r"<(?:\w+:)?Workbook\s[^>]*office:spreadsheet"),
        "save it as xlsx",
    ),
    "a YAML file": (
        (
            r"\A%YAML \d|\A(?:---\n)?- +[\w\"']+: .*\n  +[\w\"']+:(?: |$)|"
            r"\A(?:---\n)?(?:\w+:(?: \[.*\]\n|\n(?: *- .*\n)+)){2,}\Z",
        ),
        _AS_CSV,
    ),
    "a PostScript file": ((r"\A%!PS",), _AS_CSV),
    "an RTF document": ((r"\A\{\\rtf",), _AS_CSV),
}
_SIGNATURES = {
    b"PK\x03\x04": "a zip archive",
    b"\xd0\xcf\x11\xe0": "an Office file",
    b"BZh91AY": "packed with bzip2",
    b"\xfd7zXZ": "packed with xz",
    b"\x28\xb5\x2f\xfd": "packed with zstd",
    b"7z\xbc\xaf": "a 7z archive",
    b"\x80\x04\x95": "a pickle",
    b"\x80\x05\x95": "a pickle",
    b"ARROW1": "a Feather file",
    b"SQLite format": "an SQLite database",
    b"X\n\x00\x00\x00": "an R object",
    b"RDX3\n": "an R workspace",
    b"MATLAB 5.0 MAT": "a MATLAB file",
    b"MATLAB 7.3 MAT": "a MATLAB file",
    b"<stata_dta>": "a Stata file",
    b"CDF\x01": "a netCDF file",
    b"CDF\x02": "a netCDF file",
    b"\x89HDF": "an HDF5 file",
    b"\x93NUMPY": "a NumPy file",
    b"root\x00": "a ROOT file",
    b"PAR1": "a Parquet file",
    b"<?xml": "an XML file",
    b"%PDF": "a PDF file",
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff": "a JPEG image",
}


def _refusal(name: str, kind: str, remedy: str) -> InputError:
    return InputError(f"{name} is {kind}, which refbelts does not read; {remedy}")


def check_signature(name: str, start: bytes) -> None:
    """Refuse a file whose first bytes show that it is no text."""
    for signature, kind in _SIGNATURES.items():
        if start.startswith(signature):
            raise _refusal(name, kind, _AS_CSV)
    if start[257:262] == b"ustar" and b"\0" in start[:257]:
        raise _refusal(name, "a tar archive", "unpack it, and give the table")


def check_text_kind(name: str, start: str) -> None:
    """Refuse a text whose start shows that it is no table."""
    for kind, (patterns, remedy) in _TEXT_KINDS.items():
        if all(re.search(pattern, start, re.MULTILINE) for pattern in patterns):
            raise _refusal(name, kind, remedy)


def check_json_kind(name: str, document: Any) -> None:
    """Refuse a JSON document whose keys show that it is no table."""

    def lists_objects_with(key: str, member: str) -> bool:
        entries = document.get(key)
        return isinstance(entries, list) and any(
            isinstance(entry, dict) and member in entry for entry in entries
        )

    first = document[0] if isinstance(document, list) and document else None
    if isinstance(first, dict) and first.keys() == {"op", "path", "value"}:
        raise _refusal(name, "a JSON patch for a pyhf workspace", _AS_BINS)
    if not isinstance(document, dict):
        return
    if lists_objects_with("channels", "samples"):
        raise _refusal(name, "a pyhf workspace", _AS_BINS)
    if lists_objects_with("patches", "patch"):
        raise _refusal(name, "a pyhf patch set", _AS_BINS)
    if lists_objects_with("distributions", "type"):
        raise _refusal(name, "a RooFit workspace in JSON (HS3)", _AS_BINS)
    if lists_objects_with("dependent_variables", "values") or (
        "headers" in document and lists_objects_with("values", "y")
    ):
        raise _refusal(name, "a HEPData JSON file", _HEPDATA_CSV)
    if lists_objects_with("cells", "cell_type"):
        raise _refusal(name, "a Jupyter notebook", _AS_CSV)
