"""Other people's tables, which are read in place and are not part of the project."""

import csv
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FOLDER = Path(os.environ.get("REFBELTS_PUBLISHED", ROOT.parent / "shared" / "published"))


def published_path(name):
    if not (FOLDER / name).is_file():
        pytest.skip(f"{name} is absent; set REFBELTS_PUBLISHED to the folder of published tables")
    return FOLDER / name


def published_rows(name):
    with published_path(name).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))
