"""The arguments of ``linprog`` that say how to solve."""

import math
import numbers
import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from pederson.budget import Budget
from pederson.errors import InputError

METHODS = ("highs", "highs-ds", "highs-ipm", "simplex", "revised simplex", "interior-point")
DEFAULT_TOLERANCE = 1e-7

_TOLERANCES = ("primal_feasibility_tolerance", "dual_feasibility_tolerance")
# These tune the insides of scipy's methods, and have no counterpart here.
_WITHOUT_EFFECT = (
    *("presolve", "ipm_optimality_tolerance", "simplex_dual_edge_weight_strategy", "mip_rel_gap"),
    *("mip_max_nodes", "tol", "autoscale", "rr", "rr_method", "bland", "maxupdate", "mast", "pivot"),
    *("alpha0", "beta", "sparse", "lstsq", "sym_pos", "cholesky", "pc", "ip", "permc_spec"),
)
_KNOWN = {"maxiter", "time_limit", "disp", *_TOLERANCES, *_WITHOUT_EFFECT}


class Tolerances(NamedTuple):
    primal: float
    dual: float


def read_options(options: Mapping[str, Any] | None) -> tuple[Budget, Tolerances, bool]:
    """The limits, the tolerances, and whether to print the outcome."""
    if options is not None and not isinstance(options, Mapping):
        raise InputError(f"options must be a dict, not {type(options).__name__}")
    given = {name: value for name, value in (options or {}).items() if value is not None}
    if unknown := [repr(name) for name in given if name not in _KNOWN]:
        warnings.warn(f"unknown options have no effect: {', '.join(unknown)}", stacklevel=3)
    pivots, seconds = (_amount(given, name, math.inf) for name in ("maxiter", "time_limit"))
    budget = Budget(None if pivots > np.iinfo(np.int64).max else int(pivots), seconds)
    tolerances = Tolerances(*(_amount(given, name, DEFAULT_TOLERANCE) for name in _TOLERANCES))
    return budget, tolerances, bool(given.get("disp"))


def check_method(method: str) -> None:
    if not isinstance(method, str) or method.lower() not in METHODS:
        raise InputError(f"method must be one of {', '.join(METHODS)}, not {method!r}")


def refuse_integers(integrality: Any) -> None:
    if integrality is not None and any(kind != 0 for kind in np.array(integrality, dtype=object).flat):
        raise InputError("integrality must be 0 for every variable: integer variables are not supported")


def _amount(options: Mapping[str, Any], name: str, default: float) -> float:
    value = options.get(name, default)
    if not isinstance(value, numbers.Real) or not float(value) >= 0:
        raise InputError(f"the option {name} must be a number, at least 0, not {value!r}")
    return float(value)
