"""The private modules that the first release's pickles name, and the public homes of their names.

Such a pickle of a posterior also names classes in `_posteriors` and `_numerics`, which must stay.
"""

import importlib
import sys
from types import ModuleType

_OLD_HOMES = {
    "refbelts": "_batch _distributions _errors _extras _intervals _result _sensitivity _sets "
    "_calls.sensitivity",
    "refbelts.plot": "_plot _plot.density _plot.panels",
    "refbelts.proofs": "_proofs _proofs.report",
    "refbelts._posteriors.event_log_density": "_posteriors.event_outline",
}
_NEW_NAMES = {"Outline": "LogDensity"}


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
