"""The modules that pickles name: a class's public home, and the first release's private modules.

That release's pickle of a posterior also names classes in `_posteriors` and `_numerics`, which
must stay.
"""

import importlib
import sys
from collections.abc import Callable
from types import ModuleType
from typing import TypeVar

_Class = TypeVar("_Class", bound=type)

_OLD_HOMES = {
    "refbelts": "_batch _distributions _errors _extras _intervals _result _sensitivity _sets "
    "_calls.sensitivity",
    "refbelts.plot": "_plot _plot.density _plot.panels",
    "refbelts.proofs": "_proofs _proofs.report",
    "refbelts._posteriors.event_log_density": "_posteriors.event_outline",
}
_NEW_NAMES = {"Outline": "LogDensity"}


def set_module(module: str) -> Callable[[_Class], _Class]:
    """Make a class name its public home in pickles and tracebacks, wherever it is defined."""

    def decorate(cls: _Class) -> _Class:
        cls.__module__ = module
        # From Python 3.13 on, `inspect` would look this line up in the public module's file, and
        # show unrelated code. Without it, `inspect` says that the source is not available.
        if "__firstlineno__" in vars(cls):
            delattr(cls, "__firstlineno__")
        return cls

    return decorate


class _Forwarder(ModuleType):
    def __init__(self, name: str, home: str) -> None:
        super().__init__(name)
        self._home = home

    def __getattr__(self, name: str) -> object:
        # Tools that walk `sys.modules` ask for such names, and must not make anything load.
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(importlib.import_module(self._home), _NEW_NAMES.get(name, name))


def keep_old_homes() -> None:
    """Let `pickle` import each old module."""
    for home, names in _OLD_HOMES.items():
        for name in names.split():
            sys.modules[f"refbelts.{name}"] = _Forwarder(f"refbelts.{name}", home)
