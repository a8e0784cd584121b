"""Call a function for each case. Run as a script, it speaks the protocol for one.

It imports nothing of refbelts, so that it restarts quickly and cannot disturb the function.
It may run in the user's own environment, and so keeps to Python 3.7.
"""

from __future__ import annotations

import ast
import builtins
import decimal
import importlib
import importlib.machinery
import importlib.util
import inspect
import io
import json
import math
import numbers
import os
import sys
import time
import traceback
from fractions import Fraction
from functools import reduce
from typing import Any, Callable, Dict, Mapping, Sequence

#: Well past the 50 digits of a reference.
_DIGITS = 80

#: No machine integer holds a count from here on.
_HUGE_COUNT = 2**63

#: From a case's inputs to the protocol's answer, with the seconds that the call took. With arrays,
#: also from a list of cases' inputs to {"answers": [...]}, or to the one answer of a failed call.
Caller = Callable[[Any], Dict[str, Any]]


class UnusableFunction(Exception):
    """The function cannot be called with a suite's inputs."""


def describe(error: BaseException) -> str:
    """An exception's name and text."""
    return f"{type(error).__name__}: {error}" if str(error) else type(error).__name__


def python_caller(function: Callable[..., Any], setup: Mapping[str, Any]) -> Caller:
    """Call a Python function. Raises `UnusableFunction` if its signature does not fit."""
    if not callable(function):
        raise UnusableFunction("it is not a function")
    pairs = _fitted(function, setup["arguments"], setup["fixed"])
    outputs, needed, bits = setup["outputs"], setup["needed"], setup["array_bits"]
    if bits and not importlib.util.find_spec("numpy"):
        raise UnusableFunction("--arrays needs NumPy; run 'pip install numpy' where the code runs")

    def attempt(arguments: Mapping[str, Any], count: int) -> dict[str, Any]:
        placed = [arguments[name] for keyword, name in pairs if not keyword]
        named = {keyword: arguments[name] for keyword, name in pairs if keyword}
        try:
            start = time.perf_counter()
            try:
                result = function(*placed, **named)
            except NotImplementedError as error:  # Raised anywhere else, it is a fault.
                return {"unsupported": True, "reason": str(error)[:1000]}
            if result is NotImplemented:
                return {"unsupported": True}
            seconds = (time.perf_counter() - start) / count
            if bits:
                rows = _rows(result, outputs, needed, count)
            else:
                rows = [_by_name(result, outputs, needed)]
            texts = [{name: _text(value) for name, value in row.items()} for row in rows]
            return {"answers": [{"seconds": seconds, **each} for each in texts]}
        except (Exception, SystemExit) as error:
            return {"error": describe(error)[:1000]}

    def call(inputs: Any) -> dict[str, Any]:
        if isinstance(inputs, list):
            return attempt(_arrays(inputs, bits), len(inputs))
        arguments = {name: _argument(value) for name, value in inputs.items()}
        reply = attempt(_arrays([inputs], bits) if bits else arguments, 1)
        if "error" in reply and not bits:
            # SciPy, Numba and others refuse an int that no machine integer holds.
            floats = {name: _huge_as_float(value) for name, value in arguments.items()}
            if repr(floats) != repr(arguments):
                reply = attempt(floats, 1)
        return dict(reply["answers"][0]) if "answers" in reply else reply

    return call


def _huge_as_float(value: Any) -> Any:
    if isinstance(value, list):
        return [_huge_as_float(each) for each in value]
    huge = isinstance(value, int) and value >= _HUGE_COUNT and float(value) == value
    return float(value) if huge else value


def _arrays(batch: Sequence[Mapping[str, Any]], bits: int) -> dict[str, Any]:
    """An array for each input, with a row for each case. Counts are integers if they all fit."""
    numpy, arrays = importlib.import_module("numpy"), {}
    for name in batch[0]:
        array = numpy.array([inputs[name] for inputs in batch], dtype=object)
        fit = [isinstance(each, int) and each < 2 ** (bits - 1) for each in array.flat]
        arrays[name] = array.astype(f"int{bits}" if fit and all(fit) else f"float{bits}")
    return arrays


def _rows(
    result: Any, outputs: Sequence[str], needed: Sequence[str], count: int
) -> list[dict[str, Any]]:
    """Each case's outputs, from an array for each output or one of the shape (outputs, cases)."""
    listed = isinstance(result, (list, tuple))
    numbers_only = listed and all(not getattr(x, "ndim", isinstance(x, list)) for x in result)
    if len(needed) == 1 and (
        getattr(result, "ndim", None) == 1 or (numbers_only and len(result) == count)
    ):
        result = [result]  # It holds the cases of the one output.
    rows: list[dict[str, Any]] = [{} for _ in range(count)]
    for name, column in _by_name(result, outputs, needed).items():
        # A constant, such as a lower end of 0, stands for every case.
        constant = not getattr(column, "ndim", isinstance(column, (list, tuple)))
        entries = [column] * count if constant else list(column)
        if len(entries) != count:
            remedy = "return an array for each output, or one of the shape (outputs, cases)"
            raise TypeError(f"{name} does not have one entry for each case; {remedy}")
        for row, entry in zip(rows, entries):
            row[name] = entry
    return rows


def _fitted(
    function: Callable[..., Any], pairs: Sequence[Sequence[str]], fixed: Sequence[str]
) -> Sequence[Sequence[str]]:
    """The keywords with their inputs, without any fixed input that the function does not take."""
    # A ufunc takes no inputs by keyword. Numba's keeps the names of the function that it compiled.
    is_ufunc = hasattr(function, "nin")
    named = getattr(getattr(function, "_dispatcher", None), "py_func", None) if is_ufunc else None
    if is_ufunc and named is None and len(pairs) == 1:
        return [("", pairs[0][1])]
    try:
        signature = inspect.signature(named or function)
    except (TypeError, ValueError):
        return pairs
    taken = [(k, name) for k, name in pairs if k != name or k in signature.parameters]
    errors = []
    for tried in (pairs, [(k, name) for k, name in pairs if (k, name) in taken or k not in fixed]):
        try:
            bound = signature.bind(*(n for k, n in tried if not k), **{k: n for k, n in tried if k})
        except TypeError as error:
            errors.append(error)
        else:
            return [("", name) for name in bound.args] if named else tried
    keywords = ", ".join(keyword or f"({name} by position)" for keyword, name in tried)
    raise UnusableFunction(
        f"it must take the keywords {keywords} ({errors[-1]}); if its parameters have other "
        f"names, give --arguments YOURS={pairs[0][1]},... or write the call out, as in "
        f"'module:function({', '.join(name for _, name in pairs)})'"
    )


def _library_caller(path: str, plan: Mapping[str, Any]) -> Caller:
    """Call compiled code as `_prototype` has planned."""
    import ctypes

    library, name = ctypes.CDLL(path), plan["name"]
    if not hasattr(library, name):
        spellings = [each for each in (f"{name}_", f"{name.lower()}_") if hasattr(library, each)]
        remedy = 'export it, with extern "C" in C++ or bind(c) in Fortran'
        if spellings:
            remedy = (
                f"it has Fortran's {spellings[0]}, so name that, with a * before each parameter"
            )
        raise UnusableFunction(f"it has no function {name}; {remedy}")
    function = library[name]
    function.restype = plan["type"] and getattr(ctypes, plan["type"])

    def call(inputs: Mapping[str, Any]) -> dict[str, Any]:
        cells, passed = {}, []
        for each in plan["parameters"]:
            kind, role = getattr(ctypes, each["type"]), each["role"]
            value = each["value"] if role == "constant" else inputs.get(each["name"])
            cell = _cell(kind, role, value)
            if cell is None:
                reason = f"the prototype's type cannot hold {each['name']}"
                return {"unsupported": True, "reason": reason}
            if role == "output":
                cells[each["name"]] = cell
            passed.append(ctypes.byref(cell) if each["pointer"] else cell)
        start = time.perf_counter()
        result = function(*passed)
        answer: dict[str, Any] = {"seconds": time.perf_counter() - start}
        answer.update((output, repr(cell.value)) for output, cell in cells.items())
        return {**answer, plan["returns"]: repr(result)} if plan["returns"] else answer

    return call


def _cell(kind: Any, role: str, value: Any) -> Any:
    """A C value, or None if its type cannot hold it: ctypes would wrap it round in silence."""
    if role == "output":
        return kind(math.nan)
    if role == "list":
        entries = [_cell(kind, "input", entry) for entry in value]
        return None if any(each is None for each in entries) else (kind * len(value))(*entries)
    number = len(value) if role == "length" else value
    integer = isinstance(kind().value, int)
    cell = kind(int(number) if integer else number)
    if integer or isinstance(number, int):
        return cell if cell.value == number else None
    return cell if math.isfinite(cell.value) and bool(cell.value) == bool(number) else None


def _argument(value: Any) -> Any:
    """An exact input arrives as text, and becomes a Fraction."""
    if isinstance(value, list):
        return [_argument(each) for each in value]
    return Fraction(value) if isinstance(value, str) else value


def _by_name(result: Any, outputs: Sequence[str], needed: Sequence[str]) -> dict[str, Any]:
    if isinstance(result, Mapping):
        return {name: result[name] for name in outputs if name in result}
    if result is None:
        return dict.fromkeys(outputs)
    # A NumPy number has methods called mean and std.
    named = [name for name in outputs if not callable(getattr(result, name, len))]
    if set(needed) <= set(named):
        return {name: getattr(result, name) for name in named}
    try:
        values = [result] if isinstance(result, (str, bytes, set)) else list(result)
    except TypeError:
        values = [result]
    if len(values) not in (len(outputs), len(needed)):
        remedy = "if it gives only some, name them with --returns"
        raise TypeError(
            f"the function must return {', '.join(outputs)}, not {result!r:.80}; {remedy}"
        )
    return dict(zip(outputs if len(values) == len(outputs) else needed, values))


def _text(value: Any) -> str:
    """Every digit of a number of any kind. What is no number stays recognisably so."""
    numpy = sys.modules.get("numpy")
    if numpy and isinstance(value, (numpy.ndarray, numpy.generic)):
        value = value.flat[0] if value.size == 1 else value  # item() would lose a mask.
    elif hasattr(value, "item") and set(getattr(value, "shape", [0])) <= {1}:
        value = value.item()  # It is an array of JAX, PyTorch or the like.
    wide = decimal.Context(_DIGITS, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[])
    if isinstance(value, (bool, str, decimal.Decimal)):
        return str(value)
    if isinstance(value, float):
        return float.__repr__(value)
    if isinstance(value, numbers.Rational):
        return str(wide.divide(int(value.numerator), int(value.denominator)))
    try:
        # The text of an mpf holds only the digits of the precision that is set at that moment.
        if hasattr(value, "man_exp") and value and value - value == 0:
            mantissa, exponent = map(int, value.man_exp)
            size = wide.multiply(abs(mantissa), wide.power(2, exponent))
            return f"-{size}" if value < 0 else str(size)
        if hasattr(value, "as_integer_ratio"):
            return str(wide.divide(*map(int, value.as_integer_ratio())))
    except (ValueError, OverflowError):
        pass  # NaN and the infinities are no ratios.
    if hasattr(value, "__float__") and not getattr(value, "imag", 0):
        return repr(float(getattr(value, "real", value)))
    return repr(value)[:80]


def _function(setup: Mapping[str, Any]) -> Any:
    """The function that the user named, or the user's call as a function of the suite's inputs."""
    module = _import(setup["source"])
    if "name" in setup:
        return reduce(getattr, setup["name"].split("."), module)
    inputs = [name for _, name in setup["arguments"]]
    code = f"lambda {', '.join(inputs)}: ({setup['call']}\n)"
    nodes = list(ast.walk(ast.parse(code)))
    names = [node for node in nodes if isinstance(node, ast.Name)]
    bound = {node.arg for node in nodes if isinstance(node, ast.arg)}
    bound |= {node.id for node in names if isinstance(node.ctx, ast.Store)}
    dotted = {getattr(node.value, "id", None) for node in nodes if isinstance(node, ast.Attribute)}
    namespace = {}
    for name in sorted({node.id for node in names} - bound):
        try:
            namespace[name] = _look_up(name, module, name in dotted)
        except LookupError:
            raise UnusableFunction(
                f"{name} is no name in {setup['source']}, and no input of the suite; "
                f"the inputs are {', '.join(inputs)}"
            ) from None
    return eval(code, namespace)


def _look_up(name: str, module: Any, may_be_module: bool) -> Any:
    """A name of the module or a built-in; or, before a dot, a submodule or any installed module."""
    for holder in (module, builtins):
        if hasattr(holder, name):
            return getattr(holder, name)
    if may_be_module:
        in_package = [f"{module.__name__}.{name}"] if hasattr(module, "__path__") else []
        for full_name in (*in_package, name):
            if full_name in sys.modules or importlib.util.find_spec(full_name):
                return importlib.import_module(full_name)
    raise LookupError(name)


def _import(source: str) -> Any:
    """A module by its name, or by the path of its file."""
    sys.argv[:] = [source]
    if not source.endswith(".py"):
        sys.path.insert(0, os.getcwd())
        return importlib.import_module(source)
    path = os.path.abspath(source)
    with open(path, "rb") as file:
        nodes = ast.walk(ast.parse(file.read(), path))
    levels = max((node.level for node in nodes if isinstance(node, ast.ImportFrom)), default=0)
    # The outermost package that holds the file. A relative import needs no __init__.py.
    package = path[: -len(".py")]
    parts: list[str] = []
    while os.path.basename(os.path.dirname(package)) and (
        len(parts) < levels or os.path.isfile(os.path.join(os.path.dirname(package), "__init__.py"))
    ):
        package, part = os.path.split(package)
        parts.insert(0, part)
    if parts:
        sys.path.append(os.path.dirname(package))
    if not levels:
        return _import_script(path)
    sys.path.append(os.path.dirname(path))
    try:
        return _import_in_package(package, parts)
    except Exception as error:
        # The file may be written to work both ways, in a package that cannot be imported here.
        try:
            return _import_script(path)
        except ImportError:
            raise error from None


def _import_script(path: str) -> Any:
    sys.path.insert(0, os.path.dirname(path))
    return _execute(importlib.util.spec_from_file_location(_free_name(path[: -len(".py")]), path))


def _import_in_package(folder: str, parts: Sequence[str]) -> Any:
    """Import this very package, even if another of its name is installed, and then its module."""
    name, init = _free_name(folder), os.path.join(folder, "__init__.py")
    if os.path.isfile(init):
        _execute(importlib.util.spec_from_file_location(name, init))
    else:
        spec = importlib.machinery.ModuleSpec(name, None, is_package=True)
        spec.submodule_search_locations = [folder]
        sys.modules[name] = importlib.util.module_from_spec(spec)
    return importlib.import_module(".".join([name, *(p for p in parts if p != "__init__")]))


def _free_name(path: str) -> str:
    """A module name for a file or folder that does not replace one that is already imported."""
    name = os.path.basename(path).replace(".", "_")
    return f"_{name}" if name in sys.modules else name


def _execute(spec: Any) -> Any:
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    # Python's cached bytecode misses an edit that keeps the size and falls in the same second.
    exec(spec.loader.source_to_code(spec.loader.get_data(spec.origin), spec.origin), vars(module))
    return module


def _describe_exit(error: SystemExit) -> str:
    """Why a script that calls sys.exit, or parses its arguments, cannot be imported."""
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.name == "<module>"]
    where = ""
    if frames:
        frame = frames[-1]
        where = f", at line {frame.lineno} of {os.path.basename(frame.filename)}: {frame.line:.80}"
    return (
        f"it exited while it was imported ({describe(error):.80}){where}; put the script's own "
        'work under if __name__ == "__main__":, so that importing it only defines its functions'
    )


def _lacks_package(error: BaseException) -> bool:
    """Whether an error says that a package is missing here, and not that the code is wrong."""
    if not isinstance(error, ImportError) or "relative import" in str(error):
        return False
    return (error.name or "").partition(".")[0] not in sys.modules


def _serve() -> None:
    # The protocol moves to private descriptors, so that even C code may print or read freely.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    for stream in (sys.stdout, sys.stderr):
        # On Windows a pipe has a code page such as 1252, in which printing θ would raise.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    setup = json.loads(requests.readline())
    here = os.path.dirname(os.path.realpath(__file__))
    sys.path[:] = setup["path"] or [each for each in sys.path if os.path.realpath(each) != here]
    ready = {"id": setup["id"], "error": None, "missing_package": False}
    try:
        if "plan" in setup:
            call = _library_caller(setup["source"], setup["plan"])
        else:
            call = python_caller(_function(setup), setup)
    except SystemExit as error:
        ready["error"] = _describe_exit(error)
    except Exception as error:
        ready["error"] = str(error) if isinstance(error, UnusableFunction) else describe(error)
        ready["missing_package"] = _lacks_package(error)
    print(json.dumps(ready), file=replies, flush=True)
    if ready["error"]:
        return
    for request in map(json.loads, requests):
        answer = {"id": request["id"], **call(request["inputs"])}
        print(json.dumps(answer), file=replies, flush=True)


if __name__ == "__main__":
    _serve()
