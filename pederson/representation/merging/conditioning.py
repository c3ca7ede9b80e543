"""How far rounding moves the vertices of a long, thin set. The noise that "auto" chooses must leave room for that.

Rows with the condition number κ allow points about κ times as far out as their constants say. A value there is off by
the rounding of its terms, and a vertex by that over the least singular value, σ. So it moves by κ / σ roundings.
"""

import math

import numpy as np

from pederson.data.arrays import nearest_floats
from pederson.system import System, is_sparse

COVERED_ROUNDINGS = 1e5
"""The plain noise allows a distance of 3e7 roundings. The rest is left for the number of terms, and the proof."""
MOST_DIGITS = 4
SHARE_OF_WEAKEST = 0.01
"""Of σ. With a noise that came nearer to it, the set would be taken to hold a line."""
WEAKEST_DIRECTION = 1e-6
"""Of the greatest singular value. A direction that is weaker may be a line."""
SAMPLED_ROWS = 1000


@np.errstate(all="ignore")
def digits_for_distance(system: System, noise: float) -> int:
    """By how many powers of ten this noise should be larger. The variables' units count in σ, but not in κ."""
    if not noise or is_sparse(system) or not system.stored_A.size:
        return 0
    A = nearest_floats(system.stored_A)[:: 1 + system.shape[0] // SAMPLED_ROWS]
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
    condition, least_singular_value = math.sqrt(squares[-1]) / weakest, weakest * units.min() / math.sqrt(len(A))
    wanted = condition / least_singular_value / COVERED_ROUNDINGS
    allowed = min(SHARE_OF_WEAKEST * least_singular_value / noise, 10**MOST_DIGITS)
    if not (wanted > 1 and allowed > 1):
        return 0
    return min(math.ceil(math.log10(min(wanted, allowed))), math.floor(math.log10(allowed)))
