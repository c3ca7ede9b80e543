"""Guessing in floats which rows are within the noise of zero on the whole set, and which of those to make equalities."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pederson.arrays import Array
from pederson.budget import Budget
from pederson.proof.loosening import sides_of
from pederson.solving.float_route import search_in_floats
from pederson.system import System, stored_system

SUSPECT_UP_TO = 4
"""Times the noise. The floats are not sure of such values, so a row below this is left for the proof to refuse."""
PLAINLY_NEEDED = 100
"""Times the noise. A thin row that varies by less, given those before it, is made an equality only if it must be."""
RAY_NOISE = 1e-9


class ThinRows(NamedTuple):
    rows: list[int]
    """The given equalities first."""
    spread: float
    """How far apart the points were that the search saw, or 1 if that is more."""


@np.errstate(all="ignore")
def find_thin_rows(floats: System, noise: float, loosening: float, budget: Budget) -> ThinRows | None:
    """Raise the rows that have never been seen well above the noise, until that clears no more. None if it finds no point.

    The set is loosened, since as it stands rounding may have cut it down to a corner of itself.
    """
    A, b, (m, n) = floats.stored_A, floats.stored_b, floats.shape
    sides = sides_of(floats, np.arange(m))
    loosened = stored_system(sides.A, sides.b + loosening)
    is_suspect = np.ones(m, dtype=bool)
    is_suspect[floats.equalities] = False
    sizes = abs(A).max(axis=1, initial=0)
    points: list[Array] = []
    start: Sequence[int] = ()
    while True:
        # Uneven weights keep opposite rows from cancelling, and a new draw tries the other of the two.
        weights = np.random.default_rng(len(points)).uniform(0, 1, m) ** 4 * is_suspect
        found = search_in_floats(loosened, (weights / np.where(sizes > 0, sizes, 1)) @ A, start, budget)
        if found is None or (x := found[1].x) is None:
            return None
        start, ray = found[0].basis, found[1].ray
        points.append(x)
        is_cleared = A @ x + b > SUSPECT_UP_TO * noise
        if ray is not None:
            is_cleared |= A @ ray > RAY_NOISE * sizes * abs(ray).max()
        if not (is_cleared & is_suspect).any() or not (is_suspect & ~is_cleared).any():
            is_suspect &= ~is_cleared
            spread = float(np.ptp(points, axis=0).max(initial=1))
            return ThinRows([*floats.equality_rows, *is_suspect.nonzero()[0].tolist()], spread)
        is_suspect &= ~is_cleared


def plainly_independent(floats: System, rows: Sequence[int], noise: float, spread: float) -> list[int]:
    """Those of the rows, in order, that vary by far more than the noise where the ones chosen before are zero."""
    chosen: list[int] = []
    remainders = floats.stored_A[list(rows)]
    sizes = np.linalg.norm(remainders, axis=1)
    for position, row in enumerate(rows):
        length = np.linalg.norm(remainders[position])
        if length * spread > PLAINLY_NEEDED * noise and length > RAY_NOISE * sizes[position]:
            unit = remainders[position] / length
            remainders -= np.outer(remainders @ unit, unit)  # Gram-Schmidt
            chosen.append(row)
    return chosen
