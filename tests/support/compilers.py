"""Compilers and interpreters that tests run."""

import os
import shutil

import pytest


def tool(name):
    """A program's path. Without it the test is skipped, unless .ci/run has promised it."""
    path = shutil.which(name)
    if path is None and name in os.environ.get("REFBELTS_REQUIRED_TOOLS", "").split():
        pytest.fail(f"{name} is required, and is not installed")
    return path or pytest.skip(f"{name} is not installed")
