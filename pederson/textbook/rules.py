"""Which column enters, and which row leaves."""

import numpy as np

from pederson.arithmetic import Arithmetic
from pederson.data.arrays import Array
from pederson.textbook.forms import Form
from pederson.textbook.start import BODY

RULES = ("bland", "most-negative", "lexicographic")


def improving(form: Form, objectives: list[int]) -> tuple[Array, Array]:
    """The columns whose reduced cost is negative, and those costs.

    With two objectives the cost is ``aM + b``, which has the sign of ``a`` unless that is zero.
    """
    costs, columns = form.lines(objectives), np.array(form.columns, dtype=int)
    signs = form.arithmetic.signs(costs)
    negative = np.where(signs[0], signs[0], signs[-1]) < 0
    negative[np.searchsorted(columns, form.basis)] = False
    return columns[negative], costs[:, negative]


def entering_column(rule: str, columns: Array, costs: Array, arithmetic: Arithmetic) -> int:
    """Ties go to the lowest index."""
    places = np.arange(len(columns))
    if rule != "bland":
        for line in costs:
            places = _least(places, line[places], arithmetic)
    return int(columns[places[0]])


def blocking_rows(form: Form, column: Array) -> Array:
    """The rows with the least ratio. If there are none, the column can rise for ever."""
    arithmetic, u = form.arithmetic, column[BODY:]
    rows = np.flatnonzero(arithmetic.have_sign(u, 1))
    if not len(rows):
        return rows
    # Rounding can leave a basic variable just below zero, which must not cause a step backwards.
    values, u = np.maximum(form.right_side[BODY:][rows], 0), u[rows]
    # Under rounding, a row ties if its step leaves no other below zero. A pivot dwarfed by a rival is noise.
    tied = values / u <= ((values + arithmetic.tolerance) / u).min()
    rows, u = rows[tied], u[tied]
    return rows[(u / u.max()) ** 2 > arithmetic.tolerance]


def leaving_row(rule: str, form: Form, column: Array, rows: Array, reference: list[int]) -> int:
    """Break a tie by the lowest basic index, or by the ratios in the columns of an earlier basis."""
    if rule == "lexicographic":
        for j in reference:
            if len(rows) > 1:
                rows = _least(rows, form.column(j)[BODY + rows] / column[BODY + rows], form.arithmetic)
    return min(rows.tolist(), key=form.basis.__getitem__)


def _least(places: Array, values: Array, arithmetic: Arithmetic) -> Array:
    return places[arithmetic.signs(values - values.min()) == 0]
