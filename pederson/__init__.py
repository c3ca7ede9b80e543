"""Proven answers about systems of linear inequalities ``A x + b >= 0``."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# Each name is imported on first use, so that the command starts quickly and the checker loads no solver.
_HOMES = {
    "InputError": "errors",
    "Problem": "system",
    "System": "system",
    "Tableau": "engine.tableau",
    "Pivot": "engine.steps",
    "Status": "status",
    "Solution": "solving.solution",
    "solve": "solving.routes",
    "maximize": "solving.routes",
    "minimize": "solving.routes",
    "check_certificate": "proof.certificates",
    "CertificateError": "proof.checker",
    "Reduction": "reduction.result",
    "reduce": "reduction.routes",
    "Evidence": "reduction.result",
    "Solver": "solving.solver",
    "Choice": "engine.rules",
    "Verdict": "questions",
    "contains": "questions",
    "implies": "questions",
    "interior_point": "questions",
    "is_bounded": "questions",
    "is_empty": "questions",
    "is_redundant": "questions",
    "linprog": "scipy_style",
    "fewest_digits": "digits",
    "solve_many": "batch",
    "reduce_many": "batch",
    "read": "formats",
    "write": "formats",
}
_MODULES = ("generators", "limits", "minors", "plot", "textbook")
__all__ = sorted(_HOMES)

if TYPE_CHECKING:
    from pederson.errors import InputError as InputError
    from pederson.system import Problem as Problem
    from pederson.system import System as System


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f"pederson.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'pederson' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"pederson.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, *_MODULES, "__version__"]
