"""How far rounding moves the vertices of a long, thin set. The noise that "auto" chooses must leave room for that.

Rows with the condition number κ allow points about κ times as far out as their constants say. A value there is off by
the rounding of its terms, and a vertex by that over the least singular value, σ. So it moves by κ / σ roundings.
"""

import math
from contextlib import suppress
from fractions import Fraction
from functools import partial

import numpy as np

from pederson.data.arrays import nearest_floats
from pederson.data.rationals import nearest_float
from pederson.options import EXACT
from pederson.proof.enumerations.vertices import VertexProof
from pederson.proof.merging.vertices import MergedCorners
from pederson.representation.merging.vertices import merged_as_given
from pederson.runtime.budget import Budget, LimitReached
from pederson.system import System

COVERED_ROUNDINGS = 1e5
"""The plain noise allows a distance of 3e7 roundings. The rest is left for the number of terms, and the proof."""
MOST_DIGITS = 4
SHARE_OF_WEAKEST = 0.01
"""Of σ. With a noise that came nearer to it, the set would be taken to hold a line."""
WEAKEST_DIRECTION = 1e-6
"""Of the greatest singular value. A direction that is weaker may be a line."""
MOST_VARIABLES, MOST_VERTICES = 10, 5000
"""For a larger set, trials would cost too much."""


def with_room_for_vertices(system: System, noise: Fraction, budget: Budget) -> Fraction:
    """The least of this noise and a few larger ones with which merged vertices are proven; or else this one.

    A larger noise loses more of the set's details, so none is taken on the estimate alone.
    """
    most_digits = _digits_for_distance(system, nearest_float(noise))
    if not most_digits:
        return noise
    with suppress(LimitReached):
        for larger in (noise * 10**digits for digits in range(most_digits + 1)):
            options = EXACT._replace(noise=larger, max_output=MOST_VERTICES)
            if found := budget.run(partial(merged_as_given, system, larger, options, budget, prefers_floats=False)):
                return larger if _has_merged(found[1]) else noise
    return noise


def _has_merged(core: MergedCorners | VertexProof) -> bool:
    """Whether more rows meet at some corner than need to. If not, the exact vertices will do."""
    if not isinstance(core, MergedCorners):
        return False
    count, length = core.corners.shape
    on_given_rows, at_infinity = int(core.boundary.starts[-2]), count - core.point_count
    return on_given_rows + at_infinity > count * (length - 1)


@np.errstate(all="ignore")
def _digits_for_distance(system: System, noise: float) -> int:
    """By how many powers of ten this noise may have to be larger. The variables' units count in σ, but not in κ."""
    m, n = system.shape
    if not noise or not m or not 0 < n <= MOST_VARIABLES or system.sparse_A is not None:
        return 0
    A = nearest_floats(system.stored_A)
    products = A.T @ A
    units = np.sqrt(products.diagonal())
    is_used = units > WEAKEST_DIRECTION**2 * units.max()  # Any other column is only rounding.
    if not is_used.all():
        products, units = products[is_used][:, is_used], units[is_used]
    cosines = products / units / units[:, None]
    if not len(units) or not math.isfinite(cosines.sum()):
        return 0
    squares = np.linalg.eigvalsh(cosines).tolist()
    weakest = math.sqrt(min(square for square in squares if square > WEAKEST_DIRECTION**2 * squares[-1]))
    condition, least_singular_value = math.sqrt(squares[-1]) / weakest, weakest * units.min() / math.sqrt(m)
    wanted = condition / least_singular_value / COVERED_ROUNDINGS
    allowed = min(SHARE_OF_WEAKEST * least_singular_value / noise, 10**MOST_DIGITS)
    if not (wanted > 1 and allowed > 1):
        return 0
    return min(math.ceil(math.log10(min(wanted, allowed))), math.floor(math.log10(allowed)))
