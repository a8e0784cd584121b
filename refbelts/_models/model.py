"""The one description of a model, which the commands, tables, arrays, plots and suites read."""

import inspect
from collections.abc import Callable, Collection
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from typing import Any, Literal, NamedTuple

from refbelts._inputs.exact import input_error, read_positive
from refbelts._inputs.level import DEFAULT_CL, read_level
from refbelts._methods.procedure import Method, Procedure
from refbelts._models.sampler import Sampler
from refbelts._results.cls import CLs
from refbelts._results.detection import DetectionLimit
from refbelts._results.distribution import Distribution
from refbelts._results.observation import Setup
from refbelts._results.result import Interval
from refbelts._results.sensitivity import Sensitivity
from refbelts._results.significance import Significance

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
    #: The columns that a catalogue may hold it in, the plainest name first. They are taken unasked,
    #: unless it is optional. {} stands for the name of the observation's column.
    columns: tuple[str, ...] = ()
    #: Whether it is a number of events, in the unit of the other inputs, or a fraction, which its
    #: reader also takes as a percentage.
    unit: Literal["events", "shared", "fraction"] | None = None
    #: Whether it is a list with one entry for each event or bin.
    listed: bool = False
    #: For a list: the name of one entry, which also names the flag for its column.
    entry_name: str = ""
    #: Whether its reader takes None, and then says more than that a flag is missing.
    explains_absence: bool = False
    #: Whether a catalogue's background scale multiplies it.
    scaled: bool = False


# Many catalogues list an exposure, and their users still expect limits in counts.
EXPOSURE = Input(
    "exposure",
    read_positive,
    "the exposure",
    "exposures, by which both ends are divided",
    "T",
    "Divide the limits by this, to give a rate.",
    optional=True,
    columns=("exposure", "exposure_time", "exptime", "expo", "livetime"),
)


@dataclass(frozen=True)
class Model:
    """A kind of measurement."""

    name: str
    #: The arguments of `posterior`, the observation first.
    inputs: tuple[Input, ...]
    interval: Callable[..., Interval]
    posterior: type[Distribution]
    offered: tuple[Method, ...]
    #: Whether `interval` also takes an exposure.
    gives_rates: bool
    #: The help of its command, and of `refbelts plot posterior`.
    help: str
    plot_help: str
    #: The inputs of its golden cases, and the model and its posterior density in ASCII words. A
    #: variant whose methods have no prior has no density, and so no suites for a posterior.
    case_inputs: tuple[str, ...]
    definition: str
    density: str
    #: Draws the inputs of a fresh case for a method, or for the posterior if that is "".
    draw: Callable[[Sampler, str], dict[str, Any]]
    #: If its inputs are lists: what one entry of each, and so one row of a file, stands for.
    row: Literal["event", "bin"] | None = None
    #: The symbol of the parameter that its intervals are for.
    parameter: str = "θ"
    #: What that parameter is, if a printed result must say so.
    parameter_meaning: str = ""
    #: For the help of --method: the names under which its methods are known elsewhere.
    method_help: str = ""
    #: For a single count: reads the inputs that follow the count. Its result has the distribution
    #: of the count, on which sensitivity, detection limits and coverage are built.
    setup: Callable[..., Setup] | None = None
    #: Its other public functions. Each takes those of the inputs that its signature names.
    significance: Callable[..., Significance] | None = None
    sensitivity: Callable[..., Sensitivity] | None = None
    detection_limit: Callable[..., DetectionLimit] | None = None
    cls: Callable[..., CLs] | None = None
    #: If some method's accepted sets have gaps: the name of the public function that lists their
    #: pieces. That function is built on the model, and so cannot be imported here.
    accepted_set: str = ""
    #: The same functions with optional inputs in use. Each has golden suites of its own.
    variants: "tuple[Model, ...]" = ()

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
        every = self.interval, self.significance, self.sensitivity, self.detection_limit, self.cls
        return [function for function in every if function is not None]

    def arguments_of(self, function: Callable[..., Any]) -> tuple[Input, ...]:
        """Those of the inputs and the exposure that one of its functions takes."""
        parameters = inspect.signature(function).parameters
        return tuple(entry for entry in self.arguments if entry.name in parameters)

    def _families(self, given: Collection[str]) -> "list[Model]":
        """Those of this model and its variants that take every optional input that is given."""
        optional = {entry.name for entry in self.inputs if entry.optional and entry.name in given}
        if not optional:
            return [self]
        return [variant for variant in self.variants if optional <= set(variant.case_inputs)]

    def family(self, given: Collection[str], method: str = "") -> "Model":
        """This model or the variant for the inputs that are given, and for the method if any is."""
        families = self._families(given)
        return next((each for each in families if method in each.methods), families[0])

    def methods_for(self, given: Collection[str]) -> dict[str, Method]:
        """The methods that take all the inputs that are given."""
        names = {name for family in self._families(given) for name in family.methods}
        return {name: method for name, method in self.methods.items() if name in names}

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
        rule, level = self.methods[method], read_level(cl, alpha)
        if upper_cl is None:
            upper_level = (
                level.scaled(rule.upper_tail_fraction) if rule.upper_tail_fraction else None
            )
        elif rule.upper_tail_fraction:
            upper_level = read_level(upper_cl, name="upper_cl")
        else:
            raise input_error(
                "upper_cl", upper_cl, "is only for the method conservative; leave it out"
            )
        return Procedure(self.name, rule, level, upper_level)

    def procedure_for(self, given: Collection[str], method: Any, *levels: object) -> Procedure:
        """The same, for a method that must take all the inputs that are given."""
        procedure = self.procedure(method, *levels)
        if method in self.methods_for(given):
            return procedure
        optional = [entry.name for entry in self.inputs if entry.optional and entry.name in given]
        extra = " or ".join(name for name in optional if method not in self.methods_for([name]))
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
