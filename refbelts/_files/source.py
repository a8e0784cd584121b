"""Turn a name into a plain file that can be read more than once, and read it within the limits."""

import codecs
import gzip
import io
import re
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import IO, TextIO

from refbelts._base import limits
from refbelts._base.errors import InputError
from refbelts._files.other_kinds import check_signature
from refbelts._inputs.exact import input_error, shown

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
#: The signatures of binary formats, to which the limit on a line's length does not apply.
_BINARY = (b"SIMPLE  =", b"PAR1", b"\x1f\x8b")
#: Western text has its accents one or two at a time; other scripts fill whole words with them.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\x80-\x9f][\xa1-\xff]|[\x81\x8d\x8f\x90\x9d]")


def first_bytes(path: Path, count: int = 4096) -> bytes:
    """Enough of a file to tell its kind."""
    with path.open("rb") as file:
        return file.read(count)


def last_bytes(path: Path, count: int = 4096) -> bytes:
    """The end of a file."""
    with path.open("rb") as file:
        file.seek(max(0, file.seek(0, 2) - count))
        return file.read()


def first_text(path: Path) -> str:
    """Enough of a file's text to tell its format, in which only ASCII can be trusted."""
    start = first_bytes(path, 1 << 16)
    text = start.decode(_encoding_from_bom(start) or _encoding_without_bom(start), "replace")
    return re.sub("\r\n?", "\n", text.lstrip("\ufeff"))


@contextmanager
def plain_file(name: str) -> Iterator[Path]:
    """The file itself, or a temporary copy if it is standard input (-), a pipe or gzipped."""
    with ExitStack() as stack:

        def copied(stream: IO[bytes] | gzip.GzipFile) -> Path:
            path = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "table"
            with path.open("wb") as copy:
                copy.writelines(_blocks(stream.read, "standard input" if name == "-" else name))
            return path

        path = Path(name)
        if name == "-" or not path.is_file():
            path = copied(sys.stdin.buffer if name == "-" else stack.enter_context(path.open("rb")))
        if first_bytes(path).startswith(b"\x1f\x8b"):
            try:
                with gzip.open(path) as packed:
                    path = copied(packed)
            except (EOFError, gzip.BadGzipFile, zlib.error) as error:
                raise InputError(f"{name} is a damaged gzip file: {error}") from error
        yield path


def _blocks(read: Callable[[int], bytes], name: str) -> Iterator[bytes]:
    """A stream's bytes. One endless line is refused before it can fill the disk."""
    unbroken, binary = 0, None
    for block in iter(partial(read, 1 << 20), b""):
        binary = block.startswith(_BINARY) if binary is None else binary
        unbroken = 0 if binary or b"\n" in block or b"\r" in block else unbroken + len(block)
        if unbroken > limits.WHOLE_FILE:
            raise _long_line(name, "a line")
        yield block


def _long_line(name: str, which: str) -> InputError:
    return InputError(
        f"{name}: {which} is past the limit of {limits.LINE_LENGTH} characters; "
        "write each row on a line of its own"
    )


def _bounded_lines(file: TextIO, name: str) -> Iterator[str]:
    for number, line in enumerate(iter(partial(file.readline, limits.LINE_LENGTH + 1), ""), 1):
        if len(line) > limits.LINE_LENGTH and line[-1] != "\n":
            raise _long_line(name, f"line {number}")
        yield line


def check_whole(name: str, size: int = 0, values: int = 0) -> None:
    """Refuse a file that is too large to be held in memory."""
    if size > limits.WHOLE_FILE or values > limits.WHOLE_FILE_VALUES:
        raise InputError(
            f"{name} is past the limit of {limits.WHOLE_FILE >> 20} MiB and "
            f"{limits.WHOLE_FILE_VALUES} values for a file that is read whole; split it, or save "
            "a table as CSV or FITS"
        )


def read_whole(file: str | Path, name: str) -> bytes:
    """All of a file within the limits, or of standard input if `file` is the text "-"."""
    content = bytearray()
    with ExitStack() as stack:
        stream = sys.stdin.buffer if file == "-" else stack.enter_context(open(file, "rb"))
        for block in iter(partial(stream.read, 1 << 20), b""):
            content += block
            check_whole(name, len(content))
    # In JSON, one of these stands before every value but the first.
    check_whole(name, values=sum(map(content.count, b",[{")))
    return bytes(content)


def read_text(path: Path, name: str, encoding: str | None, warn: Callable[[str], None]) -> str:
    """A whole file, in whatever encoding the reader of tables would take it."""
    content = read_whole(path, name)

    def decoded(encoding: str, errors: str = "strict") -> TextIO:
        return io.TextIOWrapper(io.BytesIO(content), encoding, errors)

    encoding = _choose_encoding(content[:4096], decoded, name, encoding, warn)
    return decoded(encoding, "replace").read().lstrip("\ufeff")


def find_encoding(path: Path, name: str, given: str | None, warn: Callable[[str], None]) -> str:
    """An encoding in which the whole file can be read. A line past the limit is refused here."""

    def lines(encoding: str) -> Iterator[str]:
        with path.open(encoding=encoding) as file:
            yield from _bounded_lines(file, name)

    return _choose_encoding(first_bytes(path), lines, name, given, warn)


def _choose_encoding(
    start: bytes,
    lines: Callable[[str], Iterator[str]],
    name: str,
    given: str | None,
    warn: Callable[[str], None],
) -> str:
    """An encoding for which `lines` raises no error. A byte-order mark overrides `given`."""
    check_signature(name, start)
    stated = _encoding_from_bom(start) or given
    encoding = stated or _encoding_without_bom(start)
    try:
        for _ in lines(encoding):
            pass
    except LookupError:
        raise input_error("--encoding", given, "is not known; give one such as cp1252") from None
    except UnicodeError:
        if stated is None and encoding == "utf-8":
            return _code_page(lines("latin-1"), name, warn)
        remedy = "give another --encoding" if stated is given else "save it again"
        raise InputError(f"{name} is not valid {encoding} throughout; {remedy}") from None
    return encoding


def _encoding_from_bom(start: bytes) -> str | None:
    return next((encoding for mark, encoding in _BYTE_ORDER_MARKS if start.startswith(mark)), None)


def _encoding_without_bom(start: bytes) -> str:
    """UTF-16 shows itself by a zero in every other byte of its digits and Latin letters."""
    if 4 * start.count(0) <= len(start):
        return "utf-8"
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def _code_page(lines: Iterator[str], name: str, warn: Callable[[str], None]) -> str:
    """A file does not state its code page, so the commonest is assumed, with a warning."""
    example = None
    for number, line in enumerate(lines, 1):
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
