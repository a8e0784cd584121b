"""The exceptions that refbelts raises."""

from refbelts._base.moved import set_module


@set_module("refbelts")
class RefbeltsError(Exception):
    """The base class of every error that refbelts raises on purpose.

    Examples
    --------
    >>> import refbelts
    >>> issubclass(refbelts.InputError, refbelts.RefbeltsError)
    True
    """


@set_module("refbelts")
class InputError(RefbeltsError, ValueError):
    """An argument is malformed, outside its domain, or past a documented limit.

    It is also a ValueError. The message names the argument and its value, and says what to give.

    Examples
    --------
    >>> from refbelts import poisson_interval
    >>> poisson_interval(-1)
    Traceback (most recent call last):
    refbelts.InputError: n = -1 is negative; give 0 or more
    """

    #: The parts of a message about one argument: "{argument} = {value} {complaint}; {remedy}".
    #: They are private, for callers within the package that reword the message.
    _argument = _value = _complaint = _remedy = ""
    #: Whether the value is no single finite number at all, as opposed to one that is not allowed.
    _not_a_number = False


@set_module("refbelts")
class PrecisionError(RefbeltsError, ArithmeticError):
    """The rounding was still undecided at the highest precision, so no digits are given.

    It is also an ArithmeticError. It arises if the true value lies exactly, or almost exactly,
    halfway between two roundings. Asking for one more digit usually avoids it.
    """
