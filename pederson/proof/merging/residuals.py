"""Whether some numbers are within the noise of a product of others."""

from fractions import Fraction

from pederson import native
from pederson.data.arrays import Array, as_fractions, kernel_floats
from pederson.data.rationals import float_above, nearest_float, to_fraction
from pederson.runtime.budget import timed


def greatest_residuals(
    targets: Array, left: Array, right: Array, allowed: Fraction, scales: Array | None = None
) -> list[float] | None:
    """Upper bounds on ``|targets - left @ right|`` by column; None unless each row's are at most ``allowed``.

    A row's scale, if there is any, multiplies that. Where (N8) leaves a doubt, the residuals are taken exactly.
    """
    if native.is_compiled():
        float_scales = None if scales is None else kernel_floats(scales)
        greatest, doubtful = native.compiled.small_residuals(
            kernel_floats(targets), kernel_floats(left), kernel_floats(right), nearest_float(allowed), float_scales
        )
    else:
        greatest, doubtful = [0.0] * right.shape[1], list(range(len(left)))
    if not doubtful:
        return greatest
    right = as_fractions(right)
    for row in timed(doubtful):
        residuals = abs(as_fractions(targets[row]) - as_fractions(left[row]) @ right).tolist()
        if max(residuals, default=0) > allowed * (1 if scales is None else to_fraction(scales[row])):
            return None
        greatest = [max(before, float_above(size)) for before, size in zip(greatest, residuals, strict=True)]
    return greatest
