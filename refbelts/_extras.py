"""Load the libraries of the optional extras."""

import importlib
from types import ModuleType

from refbelts._errors import RefbeltsError


class MissingExtraError(RefbeltsError, ImportError):
    """A feature needs a library that is not installed."""


def require(module: str, extra: str) -> ModuleType:
    """Import `module`, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"this needs {module.partition('.')[0]}, which is not installed; "
            f'in a clone of refbelts, run: pip install ".[{extra}]"'
        ) from error
