"""What noise or rounding makes of a degenerate set, and how to see through it.

Where more rows meet at a vertex than need to, the slightest error splits it into several. The rows are all still nearly
zero at one of the pieces, and that one represents the rest. The same holds for the pieces of a hull's facet.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

import numpy as np

from pederson.data.arrays import Array, as_fractions, nearest_floats
from pederson.data.rationals import nearest_float
from pederson.options import NOTHING
from pederson.runtime.budget import check_time
from pederson.system import System

_BLOCK_ENTRIES = 1 << 18
_FLOAT_ERROR = 1e-13
"""As a share of a sum's terms. Values that are nearer than this to the threshold are worked out exactly."""


@np.errstate(all="ignore")
def near_rows(system: System, vectors: Array, noise: Fraction, share: Fraction = NOTHING) -> list[set[int]]:
    """For each point ``(x, 1)`` or ray ``(r, 0)``, the rows that are within the noise of zero on it.

    A saved answer may forgive a ``share`` of the terms as well.
    """
    rows = np.column_stack([system.stored_A, system.stored_b])
    floats, float_rows = nearest_floats(vectors), nearest_floats(rows)
    float_noise, rounding = nearest_float(noise), nearest_float(share)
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
        is_far = values > float_noise + (rounding + _FLOAT_ERROR) * terms
        for k, i in np.argwhere(~is_far).tolist():
            size = terms[k, i]
            is_near = np.isfinite(size) and values[k, i] < float_noise + (rounding - _FLOAT_ERROR) * size
            if not is_near:
                row, vector = as_fractions(rows[i]), as_fractions(vectors[first + k])
                exact_size = Fraction(size) if np.isfinite(size) else abs(row) @ abs(vector)
                is_near = abs(row @ vector) <= noise + share * exact_size
            if is_near:
                near[first + k].add(i)
    return near


def representatives(sets: Mapping[int, set[int]], among: Iterable[int]) -> dict[int, int]:
    """For each of these sets that lies within another, one that does not. Of equal sets, the first stays."""
    staying: list[int] = []
    holders: dict[int, list[int]] = defaultdict(list)
    found = {}
    for k in sorted(among, key=lambda k: -len(sets[k])):
        fewest = min((holders[member] for member in sets[k]), key=len, default=staying)
        representative = next((other for other in fewest if sets[k] <= sets[other]), None)
        if representative is not None:
            found[k] = representative
            continue
        staying.append(k)
        for member in sets[k]:
            holders[member].append(k)
    return found


def neighbour_lists(edges: Iterable[Iterable[int]], listed: Sequence[int]) -> list[list[int]]:
    """For each listed part, the places in that list of the parts to which an edge joins it."""
    places = {part: place for place, part in enumerate(listed)}
    neighbours: list[list[int]] = [[] for _ in listed]
    for first, second in edges:
        if first in places and second in places:
            neighbours[places[first]].append(places[second])
            neighbours[places[second]].append(places[first])
    return list(map(sorted, neighbours))
