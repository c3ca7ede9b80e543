"""Moving points that are nearly in a subspace into it. The proof checks how far they have moved."""

from fractions import Fraction

import numpy as np

from pederson.data.arrays import Array, as_fractions, nearest_floats
from pederson.data.rationals import nearest_float
from pederson.options import Options
from pederson.proof.rounding import forgiven_share
from pederson.runtime.budget import check_time
from pederson.system import System, with_numbers

_FLOAT_ERROR = 1e-13
"""Of the largest singular value."""


def flattened(generators: System, options: Options) -> System:
    """If the points are nearly in a subspace, move them into it. No coordinate changes by more than is forgiven.

    This is Gaussian elimination with complete pivoting, stopped when all that is left is small.
    """
    A, count = generators.stored_A, np.count_nonzero(generators.stored_b)
    reach = options.noise + forgiven_share(options) * Fraction(abs(A[:count]).max(initial=0))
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
