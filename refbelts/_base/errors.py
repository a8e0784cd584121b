"""The exceptions that refbelts raises."""


class RefbeltsError(Exception):
    """The base of every error that refbelts raises on purpose."""

    __module__ = "refbelts"


class InputError(RefbeltsError, ValueError):
    """An argument is malformed, outside its domain, or past a documented limit."""

    __module__ = "refbelts"

    #: The parts of a message about one argument: "{argument} = {value} {complaint}; {remedy}".
    #: They are private, for callers within the package that reword the message.
    _argument = _value = _complaint = _remedy = ""
    #: Whether the value is no single finite number at all, as opposed to one that is not allowed.
    _not_a_number = False


class PrecisionError(RefbeltsError, ArithmeticError):
    """The rounding was still undecided at the precision cap, so no digits are given."""

    __module__ = "refbelts"
