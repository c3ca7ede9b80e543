"""What noise or rounding makes of a degenerate set, and how to see through it.

Where more rows meet at a vertex than need to, the slightest error splits it into several. The rows are all still nearly
zero at one of the pieces, and that one can stand in for the rest. The same holds for the pieces of a hull's facet.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from pederson.data.arrays import Array, as_fractions, nearest_floats
from pederson.data.rationals import nearest_float
from pederson.representation.run import Accuracy
from pederson.runtime.budget import check_time
from pederson.system import System, with_numbers

_BLOCK_ENTRIES = 1 << 18
_FLOAT_ERROR = 1e-13
"""As a share of a sum's terms. Values that are nearer than this to the threshold are worked out exactly."""


@np.errstate(all="ignore")
def near_rows(system: System, vectors: Array, accuracy: Accuracy) -> list[set[int]]:
    """For each point ``(x, 1)`` or ray ``(r, 0)``, the rows that count as zero on it."""
    rows = np.column_stack([system.stored_A, system.stored_b])
    floats, float_rows = nearest_floats(vectors), nearest_floats(rows)
    noise, rounding = nearest_float(accuracy.noise), nearest_float(accuracy.rounding)
    # A point near the origin was still computed from numbers of the usual size.
    sizes = abs(floats[:, :-1]).max(axis=1, initial=0)
    is_point = floats[:, -1] != 0
    sizes = np.where(is_point, np.maximum(sizes, np.median(sizes[is_point]) if is_point.any() else 0), sizes)
    row_sizes = abs(float_rows[:, :-1]).sum(axis=1)
    near: list[set[int]] = [set() for _ in floats]
    block = 1 + _BLOCK_ENTRIES // (1 + len(rows))
    for first in range(0, len(floats), block):
        check_time()
        part = slice(first, first + block)
        values = abs(floats[part] @ float_rows.T)
        terms = np.outer(sizes[part], row_sizes) + np.outer(floats[part, -1], abs(float_rows[:, -1]))
        is_far = values > noise + (rounding + _FLOAT_ERROR) * terms
        for k, i in np.argwhere(~is_far).tolist():
            size = terms[k, i]
            is_near = np.isfinite(size) and values[k, i] < noise + (rounding - _FLOAT_ERROR) * size
            if not is_near:
                row, vector = as_fractions(rows[i]), as_fractions(vectors[first + k])
                exact_size = Fraction(size) if np.isfinite(size) else abs(row) @ abs(vector)
                is_near = abs(row @ vector) <= accuracy.noise + accuracy.rounding * exact_size
            if is_near:
                near[first + k].add(i)
    return near


def stand_ins(sets: Sequence[set[int]], among: Iterable[int]) -> dict[int, int]:
    """For each of these sets that lies within another, one that does not. Of equal sets, the first stays."""
    staying: list[int] = []
    holders: dict[int, list[int]] = defaultdict(list)
    found = {}
    for k in sorted(among, key=lambda k: -len(sets[k])):
        fewest = min((holders[member] for member in sets[k]), key=len, default=staying)
        stand_in = next((other for other in fewest if sets[k] <= sets[other]), None)
        if stand_in is not None:
            found[k] = stand_in
            continue
        staying.append(k)
        for member in sets[k]:
            holders[member].append(k)
    return found


def flattened(generators: System, accuracy: Accuracy) -> System:
    """If the points are nearly in a subspace, move them into it. No coordinate changes by more than is forgiven.

    This is Gaussian elimination with complete pivoting, stopped when all that is left is small.
    """
    A, count = generators.stored_A, np.count_nonzero(generators.stored_b)
    reach = accuracy.noise + accuracy.rounding * Fraction(abs(A[:count]).max(initial=0))
    if _is_solid(nearest_floats(A[:count]), nearest_float(reach)):
        return generators
    left = as_fractions(A).copy()
    left[:count] -= left[0].copy()
    while left.size:
        check_time()
        sizes = abs(left)
        # The subspace must hold the rays and lines exactly, so they come first.
        first = count if sizes[count:].any() else 0
        row, column = np.unravel_index(np.argmax(sizes[first:]), sizes[first:].shape)
        if not first and sizes[row, column] <= reach:
            break
        left -= np.outer(left[:, column], left[first + row] / left[first + row, column])
    return (
        with_numbers(generators, as_fractions(A) - left, as_fractions(generators.stored_b))
        if left.any()
        else generators
    )


def _is_solid(points: Array, reach: float) -> bool:
    """Whether the points plainly spread in every direction."""
    m, n = points.shape
    if m <= n or not n or not (abs(points) < 1e150).all():
        return False
    spreads = np.linalg.svd(points - points[0], compute_uv=False)
    return bool(spreads[-1] > 2 * reach * np.sqrt(m * n) + _FLOAT_ERROR * spreads[0])
