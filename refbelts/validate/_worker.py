"""Call a Python function for each case. Run as a script, it speaks the protocol for one.

It imports nothing of refbelts, so that it restarts quickly and leaves the function's world alone.
"""

import decimal
import importlib
import importlib.util
import inspect
import json
import numbers
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

#: Well past the 50 digits of a reference.
_DIGITS = 80


def describe(error: BaseException) -> str:
    """An exception's name and text."""
    return f"{type(error).__name__}: {error}".removesuffix(": ")


def misfit(function: Callable[..., Any], inputs: Sequence[str]) -> str | None:
    """Why a function cannot be called with these keywords, if that shows beforehand."""
    if not callable(function):
        return "it is not a function"
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return None
    try:
        signature.bind(**dict.fromkeys(inputs))
    except TypeError as error:
        return f"it must take the keywords {', '.join(inputs)} ({error}); wrap it in one that does"
    return None


def call(
    function: Callable[..., Any], arguments: Mapping[str, Any], outputs: Sequence[str]
) -> dict[str, Any]:
    """The protocol's answer for one call. Text among the arguments stands for a Fraction."""
    try:
        result = function(**{name: _argument(value) for name, value in arguments.items()})
        if result is NotImplemented:
            return {"unsupported": True}
        return {name: _text(value) for name, value in _by_name(result, outputs).items()}
    except NotImplementedError:
        return {"unsupported": True}
    except (Exception, SystemExit) as error:
        return {"error": describe(error)}


def _argument(value: Any) -> Any:
    if isinstance(value, list):
        return [_argument(each) for each in value]
    return Fraction(value) if isinstance(value, str) else value


def _by_name(result: Any, outputs: Sequence[str]) -> dict[str, Any]:
    if isinstance(result, Mapping):
        return {name: result[name] for name in outputs if name in result}
    if result is None:
        return dict.fromkeys(outputs)
    if not isinstance(result, str) and all(hasattr(result, name) for name in outputs):
        return {name: getattr(result, name) for name in outputs}
    try:
        values = [result] if isinstance(result, str | bytes | set) else list(result)
    except TypeError:
        values = [result]
    if len(values) != len(outputs):
        raise TypeError(f"the function must return {', '.join(outputs)}, not {result!r:.80}")
    return dict(zip(outputs, values, strict=True))


def _text(value: Any) -> str:
    """Every digit of a number of any kind. What is no number stays recognisably so."""
    if getattr(value, "size", None) == 1 and hasattr(value, "flat"):
        value = value.flat[0]
    wide = decimal.Context(_DIGITS, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[])
    if isinstance(value, bool | str | decimal.Decimal):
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
            return f"{'-' if value < 0 else ''}{size}"
        if hasattr(value, "as_integer_ratio"):
            return str(wide.divide(*map(int, value.as_integer_ratio())))
    except (ValueError, OverflowError):
        pass  # NaN and the infinities are no ratios.
    if hasattr(value, "__float__") and not getattr(value, "imag", 0):
        return repr(float(getattr(value, "real", value)))
    return repr(value)[:80]


def _load(source: str, name: str) -> Any:
    if not source.endswith(".py"):
        sys.path.insert(0, os.getcwd())
        return reduce(getattr, name.split("."), importlib.import_module(source))
    folder, file = os.path.split(os.path.abspath(source))
    sys.path.insert(0, folder)
    stem = file.removesuffix(".py")
    spec = importlib.util.spec_from_file_location(
        f"_{stem}" if stem in sys.modules else stem, os.path.join(folder, file)
    )
    assert spec is not None
    assert spec.loader is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return reduce(getattr, name.split("."), module)


def _serve() -> None:
    # The protocol moves to private descriptors, so that even C code may print or read freely.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    setup = json.loads(requests.readline())
    sys.path[:] = setup["path"]
    try:
        function = _load(setup["source"], setup["name"])
        problem = misfit(function, setup["inputs"])
    except (Exception, SystemExit) as error:
        problem = describe(error)
    print(json.dumps({"id": setup["id"], "error": problem}), file=replies, flush=True)
    for request in () if problem else map(json.loads, requests):
        answer = call(function, request["arguments"], setup["outputs"])
        if "error" in answer:
            answer["error"] = answer["error"][:1000]
        print(json.dumps({"id": request["id"], **answer}), file=replies, flush=True)


if __name__ == "__main__":
    _serve()
