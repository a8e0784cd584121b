import shutil

import pytest

from refbelts.golden import _store


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """A copy of the golden files that a test may damage, in the place of the real ones."""
    copy = shutil.copytree(_store.directory(), tmp_path / "golden")
    monkeypatch.setattr(_store, "directory", lambda: copy)
    return copy
