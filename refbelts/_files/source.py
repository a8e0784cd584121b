"""Turn a name into a plain file that can be read more than once, and find its encoding."""

import codecs
import gzip
import re
import shutil
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from refbelts._base.errors import InputError
from refbelts._numerics.exact import refuse, shown

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"\x89HDF": "an HDF5 file",
    b"\x93NUMPY": "a NumPy file",
    b"root\x00": "a ROOT file",
    b"PAR1": "a Parquet file",
    b"<?xml": "an XML file",
    b"%PDF": "a PDF file",
}
#: Western text has its accents one or two at a time; other scripts fill whole words with them.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\x80-\x9f][\xa1-\xff]|[\x81\x8d\x8f\x90\x9d]")


def first_bytes(path: Path) -> bytes:
    """Enough of a file to tell its kind."""
    with path.open("rb") as file:
        return file.read(4096)


@contextmanager
def plain_file(name: str) -> Iterator[Path]:
    """The file itself, or a temporary copy if it is standard input (-), a pipe or gzipped."""
    with ExitStack() as stack:

        def scratch() -> Path:
            return Path(stack.enter_context(tempfile.TemporaryDirectory())) / "table"

        path = Path(name)
        if name == "-" or not path.is_file():
            stream = sys.stdin.buffer if name == "-" else stack.enter_context(path.open("rb"))
            with (path := scratch()).open("wb") as copy:
                shutil.copyfileobj(stream, copy)
        if first_bytes(path).startswith(b"\x1f\x8b"):
            try:
                with gzip.open(path) as packed, (path := scratch()).open("wb") as copy:
                    shutil.copyfileobj(packed, copy)
            except (EOFError, gzip.BadGzipFile, zlib.error) as error:
                raise InputError(f"{name} is a damaged gzip file: {error}") from error
        yield path


def find_encoding(path: Path, name: str, given: str | None, warn: Callable[[str], None]) -> str:
    """An encoding in which the whole file can be read. A byte-order mark outranks `given`."""
    start = first_bytes(path)
    for signature, kind in _NOT_TEXT.items():
        if start.startswith(signature):
            raise InputError(f"{name} is {kind}; save the table as CSV or FITS")
    stated = next((encoding for mark, encoding in _MARKS if start.startswith(mark)), given)
    encoding = stated or _unmarked(start)
    try:
        with path.open(encoding=encoding) as file:
            while file.read(1 << 16):
                pass
    except LookupError:
        raise refuse("--encoding", given, "is not known; give one such as cp1252") from None
    except UnicodeError:
        if stated is None and encoding == "utf-8":
            return _code_page(path, name, warn)
        remedy = "give another --encoding" if stated is given else "save it again"
        raise InputError(f"{name} is not valid {encoding} throughout; {remedy}") from None
    return encoding


def _unmarked(start: bytes) -> str:
    """UTF-16 shows itself by a zero in every other byte of its digits and Latin letters."""
    if 4 * start.count(0) <= len(start):
        return "utf-8"
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def _code_page(path: Path, name: str, warn: Callable[[str], None]) -> str:
    """No file says which code page it is in, so the commonest is taken only aloud."""
    example = None
    with path.open(encoding="latin-1") as file:
        for number, line in enumerate(file, 1):
            if line.isascii():
                continue
            raw = line.encode("latin-1")
            cells = raw.partition(b"#")[0]
            if _NOT_WESTERN.search(cells) or not cells.decode("utf-8", "ignore").isascii():
                raise InputError(
                    f"{name} is not UTF-8, and the code page of line {number} cannot be told; "
                    "name it with --encoding, such as cp1252, cp1251 or cp932"
                )
            word = next(word for word in re.split(rb"[\s,;]", raw) if not word.isascii())
            example = example or f"line {number} has {shown(word.decode('cp1252', 'replace'))}"
    warn(f"{name} is not UTF-8; read as cp1252, {example}. If that is wrong, give --encoding")
    return "cp1252"
