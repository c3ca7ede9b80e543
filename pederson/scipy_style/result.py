"""A solution in the fields of scipy's ``OptimizeResult``."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from pederson.arithmetic import Arithmetic
from pederson.data.arrays import Array
from pederson.data.entrywise import FLOATS_AT_A_TIME, PYTHON_NUMBERS_AT_A_TIME, blocks
from pederson.engine.entry import Pivot
from pederson.runtime.pickling import keeps_digits
from pederson.scipy_style.counterparts import scipy_class
from pederson.scipy_style.program import BLOCKS, Block, Program
from pederson.solving.solution import Solution
from pederson.status import Status

STATUS_CODES = {Status.OPTIMAL: 0, Status.LIMIT: 1, Status.INFEASIBLE: 2, Status.UNBOUNDED: 3}
NUMERICAL_TROUBLE = 4


@keeps_digits
class Result(dict[str, Any]):
    """A dict whose keys are also its attributes."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __delattr__(self, name: str) -> None:
        del self[name]

    def __dir__(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        width = max(map(len, self), default=0)
        indent = "\n" + " " * (width + 2)
        return "\n".join(f"{name:>{width}}: " + str(self[name]).replace("\n", indent) for name in self)


def result_class() -> type[Result]:
    """``Result``, which is an ``OptimizeResult`` too if the program has loaded scipy."""
    theirs = scipy_class("OptimizeResult")
    return Result if theirs is None else _subclass_of_both(theirs)


@cache
def _subclass_of_both(theirs: type) -> type[Result]:
    return type("OptimizeResult", (Result, theirs), {"__module__": __name__})


def __getattr__(name: str) -> type[Result]:
    """Where a pickle finds that subclass. Without scipy it gets ``Result``, and so opens all the same."""
    if name != "OptimizeResult":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return result_class()


def bare_result(solution: Solution, pivots: int, relaxation: float = 0.0) -> Result:
    """All the fields, with no point."""
    status = NUMERICAL_TROUBLE if solution.cycle else STATUS_CODES[solution.status]
    result = result_class()(message=_message(solution, relaxation), success=status == 0, status=status)
    result.update(fun=None, x=None, slack=None, con=None, nit=pivots)
    result.update({name: result_class()(residual=None, marginals=None) for name in BLOCKS})
    result.update(crossover_nit=0, proven=False)
    return result


def final_result(
    program: Program, arithmetic: Arithmetic, solution: Solution, pivots: int, relaxation: float
) -> Result:
    result = bare_result(solution, pivots, relaxation)
    if solution.status is Status.OPTIMAL:
        x, zero = arithmetic.array(solution.x), arithmetic.number(0)
        if arithmetic.precision == "float":
            x = _on_bounds(program, x, solution.basis)
        result.update(_at_point(program, arithmetic, x))
        multipliers = program.by_block(arithmetic.array(solution.multipliers), zero)
        for name, block in program.blocks.items():
            marginals = np.full(block.size, zero)
            marginals[block.positions] = multipliers[name] * block.sign
            result[name].residual = _residuals(block, arithmetic, x)
            result[name].marginals = arithmetic.export_array(marginals)
        result.update(mip_node_count=0, mip_dual_bound=0.0, mip_gap=0.0)
    result.proven = arithmetic.exact and solution.proven
    return result


class PivotReports:
    """Calls the user's callback once for each pivot. A report waits until it is known whether it is the last."""

    def __init__(self, program: Program, arithmetic: Arithmetic, callback: Callable[[Result], object]) -> None:
        self._program, self._arithmetic, self._callback = program, arithmetic, callback
        self._waiting: Result | None = None

    def __call__(self, pivot: Pivot) -> None:
        report = result_class()(_at_point(self._program, self._arithmetic, self._arithmetic.array(pivot.x)))
        phase = 1 if pivot.purpose == "feasibility" else 2
        report.update(nit=pivot.number, phase=phase, status=0, success=False, message="", complete=False)
        if self._waiting is not None:
            self._callback(self._waiting)
        self._waiting = report

    def finish(self, result: Result) -> None:
        if self._waiting is not None:
            self._waiting.update(status=result.status, success=result.success, message=result.message, complete=True)
            self._callback(self._waiting)


def _at_point(program: Program, arithmetic: Arithmetic, x: Array) -> dict[str, Any]:
    return {
        "fun": arithmetic.export(arithmetic.array(program.problem.objective) @ x),
        "x": arithmetic.export_array(x),
        "slack": _residuals(program.blocks["ineqlin"], arithmetic, x),
        "con": _residuals(program.blocks["eqlin"], arithmetic, x),
    }


def _residuals(block: Block, arithmetic: Arithmetic, x: Array) -> Array:
    residuals = np.full(block.size, math.inf, dtype=x.dtype)
    for rows in blocks(len(block.A), len(x), PYTHON_NUMBERS_AT_A_TIME if x.dtype == object else FLOATS_AT_A_TIME):
        values = (arithmetic.array(block.A[rows]) @ x - arithmetic.array(block.sides[rows])) * block.sign
        residuals[block.positions[rows]] = arithmetic.export_array(values)
    return residuals


def _on_bounds(program: Program, x: Array, basis: list[int]) -> Array:
    """``x`` without rounding noise at its bounds, so that ``x >= 0`` and ``x == 0`` can be relied on."""
    x, basic = x.copy(), np.zeros(program.problem.system.shape[0], dtype=bool)
    basic[basis] = True
    basic_in = program.by_block(basic, False)
    for name in ("lower", "upper"):
        block = program.blocks[name]
        sides = block.sides.astype(float)
        reached = basic_in[name] | ((x[block.positions] - sides) * block.sign < 0)
        x[block.positions[reached]] = sides[reached]
    return x


def _message(solution: Solution, relaxation: float) -> str:
    message = f"{solution.status}: {solution.message}"
    if relaxation and solution.x is not None:
        message += (
            f", after relaxing rows by at most {relaxation:.2g}: "
            "the data is infeasible, but only within primal_feasibility_tolerance"
        )
    return message
