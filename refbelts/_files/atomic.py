"""Write a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from refbelts._inputs.exact import input_error


def check_destination(path: Path) -> None:
    """Refuse a folder, or a file in no folder, before long work whose result would go there."""
    if path.is_dir() or not path.parent.is_dir():
        raise input_error("the output", str(path), "is no file in a folder that exists; name one")


@contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    """A UTF-8 stream whose text takes the place of `path` only if the body raises no error."""
    if path.is_dir():
        raise input_error("the output", str(path), "is a folder; give the name of a file")
    try:
        with _replacing(path) as stream:
            yield stream
    except OSError as error:
        # A full disk names no file, and other errors would name the draft.
        if error.errno is not None and (
            not error.filename or str(error.filename).endswith(".part")
        ):
            error.filename, error.filename2 = str(path), None
        raise


@contextmanager
def _replacing(path: Path) -> Iterator[TextIO]:
    if path.exists() and not path.is_file():
        # A device or a pipe must be written to, and never replaced.
        with path.open("w", encoding="utf-8", newline="") as stream:
            yield stream
        return
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir():
        raise input_error(
            "the output", str(path), "is in a folder that does not exist; make it first"
        )
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise input_error("the output", str(path), "may not be written; give another name")
    # Unlike `tempfile`, this gives a new file the permissions that the user's umask asks for.
    draft = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.part")
    try:
        with draft.open("x", encoding="utf-8", newline="") as stream:
            if target.exists():
                shutil.copymode(target, draft)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
