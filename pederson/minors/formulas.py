"""The four blocks of the table after row ``K[s]`` is interchanged with column ``L[s]``, for every ``s``.

``rows`` lie outside ``K``, and ``columns`` outside ``L``. The printed signs count ``a`` and ``b`` from 1,
and these count from 0.
"""

import numpy as np

from pederson.data.arrays import Array
from pederson.minors.determinants import Determinants, Indices


def without(indices: Indices, place: int) -> Indices:
    return indices[:place] + indices[place + 1 :]


def formula_8_7(f: Determinants, K: Indices, L: Indices, rows: Indices, columns: Indices) -> Array:
    """``T[i, j]``: the rows and the columns that took no part."""
    return f.bordered([K + [i] for i in rows], [L], columns) / f(K, L)


def formula_8_8(f: Determinants, K: Indices, L: Indices, rows: Indices) -> Array:
    """``T[i, L[b]]``: the coefficients of the constraints that became basic."""
    r = len(K)
    minors = f.grid([without(K, b) + [i] for i in rows for b in range(r)], [L]).reshape(len(rows), r)
    return _alternating(r - 1, r) * minors / f(K, L)


def formula_8_9(f: Determinants, K: Indices, L: Indices, columns: Indices) -> Array:
    """``T[K[a], j]``: the constraints that ceased to be basic."""
    r = len(K)
    minors = f.bordered([K], [without(L, a) for a in range(r)], columns).reshape(r, len(columns))
    return _alternating(r, r)[:, None] * minors / f(K, L)


def formula_8_10(f: Determinants, K: Indices, L: Indices) -> Array:
    """``T[K[a], L[b]]``: the inverse of the block that was pivoted on."""
    r = len(K)
    minors = f.grid([without(K, b) for b in range(r)], [without(L, a) for a in range(r)]).T
    return np.outer(_alternating(0, r), _alternating(0, r)) * minors / f(K, L)


def _alternating(first: int, count: int) -> Array:
    return (-1) ** np.arange(first, first + count)
