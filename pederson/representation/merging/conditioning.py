"""How far rounding moves the vertices of a long, thin set. The noise that "auto" chooses must leave room for that.

Rows with the condition number κ allow points about κ times as far out as their constants say. A value there is off by
the rounding of its terms, and a vertex by that over the least singular value, σ. So it moves by κ / σ roundings.
"""

import math
from contextlib import suppress
from fractions import Fraction
from functools import partial

import numpy as np

from pederson.data.arrays import Array, nearest_floats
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
ROUNDED_COLUMN = WEAKEST_DIRECTION**2
"""Of the longest column. A shorter one is only rounding."""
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
            found = budget.run(partial(merged_as_given, system, larger, options, budget, prefers_floats=False))
            if found is not None:
                _, core, _ = found
                return larger if _has_merged(core) else noise
    return noise


def _has_merged(core: MergedCorners | VertexProof) -> bool:
    """Whether more rows meet at some corner than need to. If not, the exact vertices will do."""
    if not isinstance(core, MergedCorners):
        return False
    count, length = core.corners.shape
    on_given_rows = int(core.boundary.starts[-2])  # The corners of 1 >= 0 start there.
    at_infinity = count - core.point_count  # Each ray is on that row, even if it is no facet.
    needed_for_each = length - 1
    return on_given_rows + at_infinity > count * needed_for_each


@np.errstate(all="ignore")
def _digits_for_distance(system: System, noise: float) -> int:
    """By how many powers of ten this noise may have to be larger."""
    m, n = system.shape
    if not noise or not m or not 0 < n <= MOST_VARIABLES or system.sparse_A is not None:
        return 0
    conditioning = _conditioning_of(nearest_floats(system.stored_A))
    if conditioning is None:
        return 0
    condition, least_singular_value = conditioning
    wanted = condition / least_singular_value / COVERED_ROUNDINGS
    allowed = min(SHARE_OF_WEAKEST * least_singular_value / noise, 10**MOST_DIGITS)
    if not (wanted > 1 and allowed > 1):
        return 0
    wanted_digits = math.ceil(math.log10(min(wanted, allowed)))
    allowed_digits = math.floor(math.log10(allowed))
    return min(wanted_digits, allowed_digits)


def _conditioning_of(A: Array) -> tuple[float, float] | None:
    """κ with the columns at like lengths, and σ for each row in the user's units. None if floats cannot tell."""
    products = A.T @ A
    lengths = np.sqrt(products.diagonal())
    is_used = lengths > ROUNDED_COLUMN * lengths.max()
    if not is_used.all():
        products, lengths = products[is_used][:, is_used], lengths[is_used]
    cosines = products / lengths / lengths[:, None]
    if not len(lengths) or not math.isfinite(cosines.sum()):
        return None
    squares = np.linalg.eigvalsh(cosines).tolist()  # Of the singular values, in rising order.
    strongest = math.sqrt(squares[-1])
    weakest = math.sqrt(min(square for square in squares if square > WEAKEST_DIRECTION**2 * squares[-1]))
    return strongest / weakest, weakest * lengths.min() / math.sqrt(len(A))
