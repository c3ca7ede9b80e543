"""The dual solution of a final basis, found afresh because the tableau may have dropped its inverse."""

import numpy as np

from pederson.arithmetic import Arithmetic
from pederson.data.arrays import Array
from pederson.engine.entry import eliminate
from pederson.textbook.start import BODY, COST, PENALTY, Start


def prices(start: Start, basis: list[int], optimal: bool, arithmetic: Arithmetic) -> Array | None:
    """``p`` with ``c - A'p >= 0`` at an optimum; with ``A'p <= 0`` and ``b.p > 0`` if there is no point."""
    data, m = start.data(arithmetic), len(basis)
    equations = np.hstack([data[BODY:, basis].T, data[:BODY, basis].T])
    for i in range(m):
        largest = i + int(np.argmax(abs(equations[i:, i])))
        equations[[i, largest]] = equations[[largest, i]]
        if not equations[i, i]:
            return None  # Rounding let the run pivot on a zero, and the basis is singular.
        eliminate(equations, i, i)
    p = equations[:, m:].T
    if not optimal:
        return p[PENALTY] * start.signs
    # Big-M can end with an artificial basic at zero. Any M that leaves no reduced cost negative then serves.
    reduced = data[:BODY, : start.n] - p @ data[BODY:, : start.n]
    rising = arithmetic.signs(reduced[PENALTY]) > 0
    M = np.max(-reduced[COST, rising] / reduced[PENALTY, rising], initial=0)
    return (p[COST] + p[PENALTY] * M) * start.signs
