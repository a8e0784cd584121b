"""Numbers and titles that fit on a picture."""

from collections.abc import Sequence

from gmpy2 import mpq

from refbelts._inputs.exact import to_text
from refbelts._numerics.rounding import round_value

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
#: A number is written out if it takes at most this many characters.
_SHORT = 7


def decimal(value: mpq, digits: int) -> str:
    """A number to at most so many digits, with a power of ten where that is shorter.

    >>> decimal(mpq(10**30), 40), decimal(mpq(-25, 10**9), 40), decimal(mpq(1234567891), 40)
    ('10³⁰', '−2.5×10⁻⁸', '1234567891')
    """
    coefficient, exponent = round_value(abs(value), digits)
    plain = to_text(coefficient * mpq(10) ** exponent)
    if len(plain) > _SHORT:
        mantissa = to_text(mpq(coefficient, 10 ** (digits - 1)))
        power = f"10{str(exponent + digits - 1).translate(_SUPERSCRIPTS)}"
        plain = min(plain, power if mantissa == "1" else f"{mantissa}×{power}", key=len)
    return f"−{plain}" if value < 0 else plain


def input_label(name: str, value: mpq | int) -> str:
    """An input for a title. One that is too long to show whole is marked as rounded.

    >>> input_label("b", mpq(1, 3)), input_label("n", 10**18), input_label("n", 10**18 + 1)
    ('b = 1/3', 'n = 10¹⁸', 'n ≈ 10¹⁸')
    """
    value = mpq(value)
    if not round_value(value, 15).compare(value):
        return f"{name} = {decimal(value, 15)}"
    text = to_text(value)
    return f"{name} = {text}" if len(text) <= _SHORT else f"{name} ≈ {decimal(value, 6)}"


def heading(subject: str, inputs: Sequence[str], level: str, width: int) -> str:
    """A title on one line of this width, or else with the inputs on lines of their own."""
    level = level if len(level) <= 30 else f"{level[:20]}…{level[-9:]}"
    if len(whole := ", ".join([subject, *inputs, level])) <= width:
        return whole
    lines: list[str] = []
    for part in inputs:
        if lines and len(lines[-1]) + len(part) + 2 <= width:
            lines[-1] += f", {part}"
        else:
            lines.append(part)
    return "\n".join([f"{subject}, {level}", *lines])
