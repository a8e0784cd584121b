"""What a model is: its inputs, its data, its methods and the questions that it answers."""

import inspect
from collections.abc import Callable, Collection
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from typing import Any, Literal, NamedTuple

from refbelts._data.base import Data
from refbelts._inputs.exact import input_error, read_positive
from refbelts._inputs.level import DEFAULT_CL, read_level
from refbelts._methods.procedure import Method, Procedure
from refbelts._results.cls import CLs
from refbelts._results.detection import DetectionLimit
from refbelts._results.distribution import Distribution
from refbelts._results.interval import Interval
from refbelts._results.result import Result
from refbelts._results.sensitivity import Sensitivity

#: Names under which methods are known elsewhere, and our names for them.
_OTHER_NAMES = {
    "kraft-burrows-nousek": ("shortest",),
    "kbn": ("shortest",),
    "fc": ("feldman-cousins",),
    "unified": ("feldman-cousins",),
    "rolke": ("profile-likelihood", "profile-likelihood-bounded"),
}
#: Other words that users try as a method, and the complaint about each.
_NOT_METHODS = {
    "cls": "has two meanings here; give upper for the exact CLs limit of one count with a known "
    "efficiency, or asymptotic-cls for the asymptotic formulae that pyhf uses",
    "all": "works only for single intervals on the command line and for plots; name one method",
}

#: In place of counts that are yet to be seen.
NOT_SEEN = object()


class Input(NamedTuple):
    """An argument of a model's interval function."""

    name: str
    #: Takes the name and the value of one number. For a list, that is one of its entries.
    read: Callable[[str, Any], Any]
    #: What a message calls it, and what a column of them is called in the help.
    meaning: str
    plural: str
    #: The flag's placeholder and help. With no placeholder, the input is a positional argument
    #: of the model's own command.
    metavar: str = ""
    help: str = ""
    #: Whether it may be left out on the command line, and in a catalogue.
    default: str | None = None
    optional: bool = False
    #: Whether it is a number of events, in the unit of the other inputs, or a fraction, which its
    #: reader also takes as a percentage.
    unit: Literal["events", "shared", "fraction"] | None = None
    #: Whether it is a list with one entry for each event or bin.
    listed: bool = False
    #: For a list: the name of one entry, which also names the flag for its column.
    entry_name: str = ""
    #: Whether its reader takes None, and then says more than that a flag is missing.
    explains_absence: bool = False


EXPOSURE = Input(
    "exposure",
    read_positive,
    "the exposure",
    "exposures, by which both ends are divided",
    "T",
    "Divide the limits by this, to give a rate.",
    optional=True,
)


@dataclass(frozen=True)
class Model:
    """A kind of measurement."""

    name: str
    #: The arguments of `read`, the observation first.
    inputs: tuple[Input, ...]
    read: Callable[..., Data]
    offered: tuple[Method, ...]
    posterior: type[Distribution]
    #: Its public functions. Each takes those of the inputs that its signature names.
    interval: Callable[..., Interval]
    significance: Callable[..., Result] | None = None
    expected_significance: Callable[..., Result] | None = None
    sensitivity: Callable[..., Sensitivity] | None = None
    detection_limit: Callable[..., DetectionLimit] | None = None
    cls: Callable[..., CLs] | None = None
    #: If its inputs are lists: what one entry of each, and so one row of a file, stands for.
    row: Literal["event", "bin"] | None = None
    #: The symbol of the parameter that its intervals are for.
    parameter: str = "θ"

    @property
    def is_single_count(self) -> bool:
        """Whether its data are one count, which `read` also takes as `NOT_SEEN`."""
        return self.detection_limit is not None

    @cached_property
    def gives_rates(self) -> bool:
        """Whether `interval` also takes an exposure."""
        return EXPOSURE.name in inspect.signature(self.interval).parameters

    @cached_property
    def methods(self) -> dict[str, Method]:
        """The methods by name."""
        return {method.name: method for method in self.offered}

    @property
    def arguments(self) -> tuple[Input, ...]:
        """The inputs, with the exposure if there is one."""
        return (*self.inputs, EXPOSURE) if self.gives_rates else self.inputs

    @property
    def functions(self) -> list[Callable[..., Any]]:
        """Its public functions that give one result object."""
        every = [self.interval, self.significance, self.expected_significance]
        every += [self.sensitivity, self.detection_limit, self.cls]
        return [function for function in every if function is not None]

    def arguments_of(self, function: Callable[..., Any]) -> tuple[Input, ...]:
        """Those of the inputs and the exposure that one of its functions takes."""
        parameters = inspect.signature(function).parameters
        return tuple(entry for entry in self.arguments if entry.name in parameters)

    def _errors(self, given: Collection[str]) -> list[Input]:
        return [entry for entry in self.inputs if entry.optional and entry.name in given]

    def methods_for(self, given: Collection[str]) -> dict[str, Method]:
        """The methods that take all the inputs that are given."""
        errors = {entry.entry_name or entry.name for entry in self._errors(given)}
        return {k: method for k, method in self.methods.items() if errors.issubset(method.errors)}

    def procedure(
        self,
        method: Any = "shortest",
        cl: object = DEFAULT_CL,
        alpha: object = None,
        upper_cl: object = None,
    ) -> Procedure:
        """Check a caller's method and levels."""
        if not isinstance(method, str) or method not in self.methods:
            raise input_error("method", method, self._complaint_about(str(method).lower()))
        chosen, level = self.methods[method], read_level(cl, alpha)
        if upper_cl is None:
            fraction = chosen.upper_tail_fraction
            upper_level = level.scaled(fraction) if fraction else None
        elif chosen.takes_upper_cl:
            upper_level = read_level(upper_cl, name="upper_cl")
        else:
            raise input_error(
                "upper_cl", upper_cl, "is only for the method conservative; leave it out"
            )
        return Procedure(self.name, chosen, level, upper_level)

    def procedure_for(self, given: Collection[str], method: Any, *levels: object) -> Procedure:
        """The same, for a method that must take all the inputs that are given."""
        procedure = self.procedure(method, *levels)
        taken = procedure.method.errors
        refused = [e.name for e in self._errors(given) if (e.entry_name or e.name) not in taken]
        if not refused:
            return procedure
        extra = " or ".join(refused)
        choices = ", ".join(self.methods_for(given))
        raise input_error("method", method, f"takes no {extra}; the methods that do are {choices}")

    def _complaint_about(self, method: str) -> str:
        if method in _NOT_METHODS:
            return _NOT_METHODS[method]
        if ours := [name for name in _OTHER_NAMES.get(method, ()) if name in self.methods]:
            choice = "that" if len(ours) == 1 else "one of those"
            return f"is called {' or '.join(ours)} here; give {choice}"
        remedy = f"choose from {', '.join(self.methods)}"
        if near := get_close_matches(method.replace("_", "-"), self.methods, 1, 0.7):
            remedy = f"the nearest is {near[0]}, or {remedy}"
        return f"is not a method of the {self.name} model; {remedy}"
