"""Read a C prototype whose parameters are named after a suite's inputs and outputs."""

import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from refbelts._base.errors import InputError
from refbelts._inputs.exact import input_error
from refbelts.golden._inputs import COUNTS, LISTS
from refbelts.validate._signature import Outputs

_REALS = {"double": "c_double", "float": "c_float", "double long": "c_longdouble"}
#: The key is the type's words in alphabetical order, without `int` and `signed`.
_INTEGERS = {
    "": "c_int",
    "unsigned": "c_uint",
    "short": "c_short",
    "short unsigned": "c_ushort",
    "long": "c_long",
    "long unsigned": "c_ulong",
    "long long": "c_longlong",
    "long long unsigned": "c_ulonglong",
    "bool": "c_bool",
    "size_t": "c_size_t",
    "ssize_t": "c_ssize_t",
    "ptrdiff_t": "c_ssize_t",
    **{f"{u}int{bits}_t": f"c_{u}int{bits}" for u in ("", "u") for bits in (8, 16, 32, 64)},
}
_IGNORED = re.compile(r'/\*.*?\*/|//.*?$|"C"|\bstd::|\b(?:extern|(?:__)?restrict)\b', re.S | re.M)
_FUNCTION = re.compile(r"([^()]+)\(([^()]*)\)\s*;?")
_DECLARATION = re.compile(r"([\w\s]+?)(\s*[*&](?:\s*const\b)?\s*|\s+)(\w+)\s*(\[\s*(\w*)\s*\])?")
#: The names that the lists' length may have. {} stands for the name of a list.
_LENGTHS = ("length", "len", "size", "count", "n", "n_bins", "nbins", "n_{}", "n{}", "{}_length")
_CONSTANT = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|true|false")
_EXAMPLE = "write it as 'double limit(int n, double background, double cl)'"


class _Declared(NamedTuple):
    name: str
    #: Its name in ctypes, or None for void.
    type: str | None
    pointer: bool
    #: What stands between an array's brackets.
    extent: str | None
    #: The value of a parameter that is a constant, as in 'double sigma = 1'.
    constant: float | None = None

    @property
    def real(self) -> bool:
        return self.type in _REALS.values()


def read_prototype(
    prototype: str, inputs: Sequence[str], outputs: Outputs, fixed: Collection[str]
) -> dict[str, Any]:
    """How the worker is to call the function. The `fixed` inputs may be absent.

    >>> plan = read_prototype("double f(const double *p)", ["p"], Outputs(("x",), ("x",)), ())
    >>> plan["returns"], plan["parameters"]
    ('x', [{'name': 'p', 'role': 'input', 'type': 'c_double', 'pointer': True}])
    """
    match = _FUNCTION.fullmatch(_IGNORED.sub(" ", prototype).strip())
    if not match:
        raise input_error("prototype", prototype, f"is no C prototype; {_EXAMPLE}")
    listed = [] if match[2].strip() in ("", "void") else match[2].split(",")
    function, parameters = _declared(match[1]), [_parameter(text) for text in listed]
    lists = [each for each in parameters if each.name in LISTS and each.name in inputs]
    lengths = [each.extent for each in lists if each.extent]
    lengths = lengths or [form.format(k) for form in _LENGTHS for k in inputs if k in LISTS]
    roles = [_role(each, inputs, outputs, lengths) for each in parameters]
    names = [each.name for each in parameters]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"the prototype has {twice[0]} twice; give each parameter its own name")
    if absent := [name for name in inputs if name not in (*names, *fixed)]:
        remedy = f"add it, or say which value the code serves with --range {absent[0]}=VALUE"
        raise InputError(f"the prototype lacks the input {absent[0]}; {remedy}")
    if lists and not 1 <= roles.count("length") <= len(lists):
        which = ", ".join(each.name for each in lists)
        raise InputError(f"the prototype must have one length for {which}, such as 'int length'")
    # All the lists have one length, so any of them gives it.
    any_list = next((name for name in inputs if name in LISTS), None)
    return {
        "name": function.name,
        "type": function.type,
        "returns": _returned(function, [n for n in outputs.names if n not in names], outputs),
        "parameters": [
            {"name": any_list if role == "length" else each.name, "role": role}
            | {"type": each.type, "pointer": each.pointer}
            | ({"value": each.constant} if role == "constant" else {})
            for each, role in zip(parameters, roles, strict=True)
        ],
    }


def _parameter(text: str) -> _Declared:
    declaration, equals, value = (part.strip() for part in text.partition("="))
    if _CONSTANT.fullmatch(declaration):
        remedy = "give a constant its type and a name, as in 'double sigma = 1' or 'int tail = 1'"
        raise input_error("in the prototype, the constant", declaration, f"has no type; {remedy}")
    declared = _declared(declaration)
    if not equals:
        return declared
    if not _CONSTANT.fullmatch(value) or declared.type is None:
        raise input_error("in the prototype, the part", text.strip(), "is no constant number")
    if declared.pointer and "&" not in declaration:  # In C++, = 0 would make it a null pointer.
        remedy = f"to pass a constant by reference, write &{declared.name}"
        raise InputError(f"the prototype's constant {declared.name} is a pointer; {remedy}")
    number = float({"true": "1", "false": "0"}.get(value, value))
    if not (declared.real or number.is_integer()):
        raise InputError(f"the prototype's {declared.name} is an integer, and {value} is not")
    return declared._replace(constant=number)


def _declared(text: str) -> _Declared:
    text = " ".join(text.split())
    match = _DECLARATION.fullmatch(text)
    if not match or (match[2].strip() and match[4]):
        raise input_error(
            "in the prototype, the part", text, f"is not a type and a name; {_EXAMPLE}"
        )
    words = [word for word in match[1].split() if word != "const"]
    key = " ".join(sorted(word for word in words if word not in ("int", "signed")))
    if not words or key not in (*_REALS, *_INTEGERS, "void"):
        remedy = "give double, float, long double or a standard integer type, and no typedef"
        raise input_error("in the prototype, the part", text, f"has an unknown type; {remedy}")
    pointer = bool(match[2].strip() or match[4])
    return _Declared(match[3], (_REALS | _INTEGERS).get(key), pointer, match[5])


def _role(each: _Declared, inputs: Sequence[str], outputs: Outputs, lengths: Sequence[str]) -> str:
    name, integer = each.name, each.type in _INTEGERS.values()
    pointer = f"the prototype's {name} must be a pointer, as in 'double *{name}'"
    if each.constant is not None:
        if name in (*inputs, *outputs.names):
            remedy = "leave out its value, or give the constant another name"
            raise InputError(f"the prototype's {name} is a constant and the suite's too; {remedy}")
        return "constant"
    if name in outputs.names:
        if not (each.pointer and each.real):
            raise InputError(pointer)
        return "output"
    if name in inputs:
        if name in LISTS and not each.pointer:
            raise InputError(pointer)
        # A number of off counts need not be an integer, and yet many codes take one for it.
        if not (each.real or (integer and (name in COUNTS or name.startswith("n_")))):
            declaration = f"double *{name}" if name in LISTS else f"double {name}"
            raise InputError(f"the prototype's {name} is no count; declare it '{declaration}'")
        return "list" if name in LISTS else "input"
    if integer and name in lengths:
        return "length"
    known = [*inputs, "length", *outputs.names] if lengths else [*inputs, *outputs.names]
    remedy = f"name each one of {', '.join(known)}, or give it a constant, as in '{name} = 1'"
    raise InputError(f"the prototype's {name} is no input or output; {remedy}")


def _returned(function: _Declared, remaining: Sequence[str], outputs: Outputs) -> str | None:
    """The output that is the return value. One that is an integer is a status, and is not read."""
    needed = [name for name in remaining if name in outputs.needed]
    if function.pointer:
        raise InputError(f"{function.name} returns a pointer; it must return a number or void")
    if len(needed) > (1 if function.real else 0):
        remedy = "add pointers such as 'double *{}', or name the code's outputs with --returns"
        gap = ", ".join(needed)
        if function.real:
            gap += ", and can return only one"
        raise InputError(f"the prototype has no place for {gap}; {remedy.format(needed[0])}")
    return next(iter(needed or remaining), None) if function.real else None
