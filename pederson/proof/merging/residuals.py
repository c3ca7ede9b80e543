"""Whether some numbers are within the noise of a product of others."""

import sys
from fractions import Fraction

import numpy as np

from pederson.data.arrays import Array, as_fractions, nearest_floats
from pederson.data.rationals import nearest_float
from pederson.proof.merging.nesting import SMALLEST_LENGTH


@np.errstate(all="ignore")
def residual_bounds(targets: Array, left: Array, right: Array, allowed: Fraction, scales: Array) -> Array | None:
    """Upper bounds on ``|targets - left @ right|``; None unless each row's are at most ``allowed`` times its scale.

    A bound in floats is as in (1) of docs/error-analysis.md. Where that leaves a doubt, the residual is taken exactly.
    """
    float_targets, float_left, float_right = map(nearest_floats, (targets, left, right))
    terms = abs(float_targets) + (abs(float_left) + SMALLEST_LENGTH) @ (abs(float_right) + SMALLEST_LENGTH)
    bounds = abs(float_targets - float_left @ float_right) + (len(right) + 4) * 2.0**-52 * terms
    limits = nearest_float(allowed) * nearest_floats(scales) * (1 - 2.0**-20)
    is_certain = bounds < np.minimum(limits, sys.float_info.max)[:, None]
    if not is_certain.all():
        is_doubtful = ~is_certain.all(axis=1)
        exact = abs(as_fractions(targets[is_doubtful]) - as_fractions(left[is_doubtful]) @ as_fractions(right))
        if (exact.max(axis=1, initial=0) > allowed * as_fractions(scales[is_doubtful])).any():
            return None
        bounds[is_doubtful] = nearest_floats(exact) + SMALLEST_LENGTH * (exact != 0)
    return bounds
