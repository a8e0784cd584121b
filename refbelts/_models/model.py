"""The one description of a model, which the commands, tables, arrays, plots and suites read."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from refbelts._inputs.exact import input_error, read_positive
from refbelts._inputs.level import DEFAULT_CL, read_level
from refbelts._methods.procedure import Method, Procedure
from refbelts._models.sampler import Sampler
from refbelts._results.distribution import Distribution
from refbelts._results.result import Interval
from refbelts._results.significance import Significance

_OTHER_NAMES = {
    "kraft-burrows-nousek": "is called shortest here; give that",
    "kbn": "is called shortest here; give that",
    "cls": "is called upper here; give that",
    "rolke": "is called profile-likelihood or profile-likelihood-bounded here; give one of those",
    "all": "works only for single intervals on the command line and for plots; name one method",
}


class Input(NamedTuple):
    """An argument of a model's interval function."""

    name: str
    read: Callable[[str, Any], Any]
    #: What a message calls it, and what a column of them is called in the help.
    meaning: str
    plural: str
    #: The flag's placeholder and help. With none, the input is an argument of the command.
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
    #: Whether it is a list with one entry for each event.
    listed: bool = False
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
    "Divide both ends by this, to give a rate.",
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
    #: The inputs of its golden cases, and the model and its posterior density in ASCII words.
    case_inputs: tuple[str, ...]
    definition: str
    density: str
    #: Draws the inputs of a fresh case for a method, or for the posterior if that is "".
    draw: Callable[[Sampler, str], dict[str, Any]]
    #: Takes the `case_inputs` and `digits`, if the model has a significance.
    significance: Callable[..., Significance] | None = None
    #: The same function with its optional inputs in use, which has golden suites of its own.
    variant: "Model | None" = None

    @cached_property
    def methods(self) -> dict[str, Method]:
        """The methods by name."""
        return {method.name: method for method in self.offered}

    @property
    def arguments(self) -> tuple[Input, ...]:
        """The inputs, with the exposure if there is one."""
        return self.inputs + (EXPOSURE,) * self.gives_rates

    def family(self, given: Collection[str]) -> "Model":
        """The variant if any of its own inputs is among those given, else this model."""
        own = set(self.variant.case_inputs) - set(self.case_inputs) if self.variant else ()
        return self.variant if self.variant and any(name in given for name in own) else self

    def procedure(
        self,
        method: Any = "shortest",
        cl: object = DEFAULT_CL,
        alpha: object = None,
        upper_cl: object = None,
    ) -> Procedure:
        """Check a caller's method and levels."""
        if not isinstance(method, str) or method not in self.methods:
            if isinstance(method, str) and method.lower() in _OTHER_NAMES:
                raise input_error("method", method, _OTHER_NAMES[method.lower()])
            choices = f"choose from {', '.join(self.methods)}"
            raise input_error(
                "method", method, f"is not a method of the {self.name} model; {choices}"
            )
        rule, level = self.methods[method], read_level(cl, alpha)
        if upper_cl is None:
            raised = level.scaled(rule.upper_tail_fraction) if rule.upper_tail_fraction else None
        elif rule.upper_tail_fraction:
            raised = read_level(upper_cl, name="upper_cl")
        else:
            raise input_error(
                "upper_cl", upper_cl, "is only for the method conservative; leave it out"
            )
        return Procedure(self.name, rule, level, raised)

    def procedure_for(self, given: Collection[str], method: Any, *levels: object) -> Procedure:
        """The same, for a method that must take all the inputs that are given."""
        procedure, family = self.procedure(method, *levels), self.family(given)
        if method not in family.methods:
            extra = " or ".join(name for name in given if name not in self.case_inputs)
            choices = ", ".join(family.methods)
            raise input_error(
                "method", method, f"takes no {extra}; the methods that do are {choices}"
            )
        return procedure
