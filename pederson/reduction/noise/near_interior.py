"""An interior point within the noise of every row. With a tilt, not every point of the kept system is."""

from collections.abc import Sequence
from fractions import Fraction

from pederson.data.arrays import Array
from pederson.options import NOTHING
from pederson.proof.loosening import greatest_miss
from pederson.proof.reductions.noise import CandidateSystem
from pederson.runtime.budget import Budget
from pederson.solving.exact_route import solve_exactly
from pederson.solving.tilt import penalised
from pederson.system import Problem, System


def drawn_within_noise(
    interior: Array, system: System, equalities: Sequence[int], facets: Sequence[int], noise: Fraction
) -> Array:
    """Move an interior point of the kept system towards one that misses no row by over half the noise, if any does.

    The greatest miss is convex, and every point on the way but the last is interior.
    """
    miss = greatest_miss(system, interior)
    if miss <= noise or not noise:
        return interior
    within_half = CandidateSystem(system, equalities, facets, noise / 2, NOTHING).system
    shortest = solve_exactly(penalised(Problem(within_half), Fraction(1)), (), Budget()).x
    if shortest is None:
        return interior
    anchor, halvings = shortest[: len(interior)], int(2 * miss / noise).bit_length()
    return anchor + (interior - anchor) / 2**halvings
