"""A Problem as a standard form, and that form's answer as the Problem's."""

from fractions import Fraction
from typing import Any

import numpy as np

from pederson import limits
from pederson.arithmetic import Arithmetic
from pederson.data.arrays import Array, as_fractions, fraction_zeros
from pederson.errors import InputError
from pederson.system import Problem, gain, row_label, sense_sign, stored_system, variable_label
from pederson.textbook.standard_form import stored_form


class Conversion:
    """A variable is measured from its first bound, or split in two if it has none.

    The columns are the variables, the negative parts of the free ones, and a slack for each other inequality.
    """

    def __init__(self, problem: Problem) -> None:
        system = problem.system
        m, n = system.shape
        self.stored_A, b = as_fractions(system.stored_A), as_fractions(system.stored_b)
        self._gain = as_fractions(gain(problem))
        equalities = set(system.equalities)
        self._bounds: dict[int, int] = {}
        for row in np.flatnonzero(np.count_nonzero(system.stored_A, axis=1) == 1).tolist():
            if row not in equalities:
                self._bounds.setdefault(int(np.flatnonzero(system.stored_A[row])[0]), row)
        self._rows = sorted(set(range(m)) - set(self._bounds.values()))
        self._free = [j for j in range(n) if j not in self._bounds]
        self._origin, self._directions = fraction_zeros(n), np.ones(n, dtype=int)
        names = [variable_label(system, j) + ("" if j in self._bounds else "+") for j in range(n)]
        for j, row in self._bounds.items():
            self._origin[j] = -b[row] / self.stored_A[row, j]
            self._directions[j] = 1 if self.stored_A[row, j] > 0 else -1
            if self._origin[j] or self._directions[j] < 0:
                names[j] += "'"
        slacked = [i for i, row in enumerate(self._rows) if row not in equalities]
        if len(self._rows) * (n + len(self._free) + len(slacked)) > limits.cells:
            raise InputError(
                f"the standard form needs more than {limits.cells} cells; raise pederson.limits.cells or --max-cells"
            )
        slacks = fraction_zeros(len(self._rows), len(slacked))
        slacks[slacked, range(len(slacked))] = Fraction(1)
        A, moved = self.stored_A[self._rows], np.flatnonzero(self._origin)
        names += [variable_label(system, j) + "-" for j in self._free]
        names += ["s" + row_label(system, self._rows[i]) for i in slacked]
        equations = stored_system(
            np.hstack([self._negated_columns(A), slacks]),
            b[self._rows] + A[:, moved] @ self._origin[moved],
            row_names=tuple(row_label(system, row) for row in self._rows),
            variable_names=tuple(names),
        )
        costs = np.hstack([self._negated_columns(self._gain), fraction_zeros(len(slacked))])
        self.form = stored_form(equations, costs, -sense_sign(problem) * problem.constant - self._gain @ self._origin)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The first release pickled the matrix under another name."""
        vars(self).update({"stored_A" if name == "_A" else name: value for name, value in state.items()})

    def direction(self, columns: Array) -> Array:
        n = len(self._origin)
        x = columns[:n] * self._directions
        x[self._free] -= columns[n : n + len(self._free)]
        return x

    def point(self, columns: Array, arithmetic: Arithmetic) -> Array:
        return arithmetic.array(self._origin) + self.direction(columns)

    def multipliers(self, prices: Array, optimal: bool, arithmetic: Arithmetic) -> Array:
        """A multiplier for each row of the system. A bound's is what it takes to cancel its variable."""
        y, A = arithmetic.array(fraction_zeros(len(self.stored_A))), arithmetic.array(self.stored_A)
        y[self._rows] = -prices
        remainder = y @ A + arithmetic.array(self._gain) * int(optimal)
        for j, row in self._bounds.items():
            y[row] = -remainder[j] / A[row, j]
        return y

    def _negated_columns(self, coefficients: Array) -> Array:
        signed = np.negative(coefficients, out=coefficients.copy(), where=self._directions > 0)
        return np.concatenate([signed, coefficients[..., self._free]], axis=-1)
