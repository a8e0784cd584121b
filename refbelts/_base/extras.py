"""Load the libraries of the optional extras."""

import importlib
from types import ModuleType

from refbelts._base.errors import RefbeltsError
from refbelts._base.moved import set_module

_PACKAGES = {
    "arrays": "numpy",
    "plot": "matplotlib",
    "certify": "python-flint",
    "fits": "astropy",
    "excel": "python-calamine",
    "parquet": "pyarrow",
    "dask": "dask[distributed]",
}


@set_module("refbelts")
class MissingExtraError(RefbeltsError, ImportError):
    """A feature needs a library that is not installed.

    It is also an ImportError. The message gives the pip command that installs the library.
    """


def require(module: str, extra: str) -> ModuleType:
    """Import `module`, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"this needs {_PACKAGES[extra]}, which is not installed; in a clone of refbelts, run: "
            f'pip install ".[{extra}]", or anywhere: pip install "{_PACKAGES[extra]}"'
        ) from error
