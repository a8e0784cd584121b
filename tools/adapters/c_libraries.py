"""The incomplete gamma functions and the normal quantile of GSL, R and Boost.Math.

On Debian they need the packages libgsl-dev, r-mathlib, libboost-math-dev and g++. An error that a
library reports becomes an exception here, except that an underflow gives 0.
"""

import ctypes
import ctypes.util
import subprocess
from ctypes import byref, c_char_p, c_double
from functools import cache
from pathlib import Path

_GSL_UNDERFLOW = 15
_BOOST_SOURCE = Path(__file__).with_name("boost_math.cpp")


@cache
def _library(name):
    if name == "boost":
        built = _BOOST_SOURCE.parents[2] / "build" / "boost_math.so"
        if not built.exists() or built.stat().st_mtime < _BOOST_SOURCE.stat().st_mtime:
            built.parent.mkdir(exist_ok=True)
            subprocess.run(
                ["c++", "-O2", "-shared", "-fPIC", _BOOST_SOURCE, "-o", built], check=True
            )
        return ctypes.CDLL(str(built))
    if name == "gsl":
        ctypes.CDLL(ctypes.util.find_library("gslcblas"), ctypes.RTLD_GLOBAL)
    library = ctypes.CDLL(ctypes.util.find_library(name))
    if name == "gsl":
        library.gsl_set_error_handler_off()  # The default handler ends the process.
    return library


def _call(library, name, returns, *arguments):
    function = getattr(_library(library), name)
    function.restype = returns
    return function(*(c_double(each) if isinstance(each, float) else each for each in arguments))


def version(library):
    if library == "gsl":
        return c_char_p.in_dll(_library("gsl"), "gsl_version").value.decode()
    if library == "boost":
        return _call("boost", "boost_version", c_char_p).decode().replace("_", ".")
    header = next(Path("/usr").glob("**/include/Rmath.h")).read_text()
    return header.partition("R_VERSION_STRING")[2].split('"')[1]


def gsl_gamma(a, x):
    tails = []
    for name in ("gsl_sf_gamma_inc_P_e", "gsl_sf_gamma_inc_Q_e"):
        value_and_error = (c_double * 2)()
        status = _call("gsl", name, ctypes.c_int, a, x, value_and_error)
        if status not in (0, _GSL_UNDERFLOW):
            raise ArithmeticError(_call("gsl", "gsl_strerror", c_char_p, status).decode())
        tails.append(value_and_error[0])
    return tails


def gsl_ppf(p):
    return _call("gsl", "gsl_cdf_ugaussian_Pinv", c_double, p)


def r_gamma(a, x):
    return [_call("Rmath", "pgamma", c_double, x, a, 1.0, lower, 0) for lower in (1, 0)]


def r_ppf(p):
    return _call("Rmath", "qnorm5", c_double, p, 0.0, 1.0, 1, 0)


def _boost(name, outputs, *inputs):
    values = [c_double() for _ in range(outputs)]
    if message := _call("boost", name, c_char_p, *inputs, *map(byref, values)):
        raise ArithmeticError(message.decode())
    return [each.value for each in values]


def boost_gamma(a, x):
    return _boost("boost_gamma", 2, a, x)


def boost_ppf(p):
    return _boost("boost_ppf", 1, p)[0]
