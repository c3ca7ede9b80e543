"""Whether data is unlikely to have anything to merge, so that its exact answer comes first. Nothing rests on it."""

from pederson import native
from pederson.data.arrays import Array, kernel_floats
from pederson.proof.enumerations.row_orders import LARGEST_SMALL_NUMBER, SMALL_DENOMINATORS, is_combinatorial
from pederson.runtime.budget import Budget
from pederson.system import System

SMALL_POWER_OF_TWO = 8
"""The greatest among the small denominators."""
SAMPLED_EXACT_ROWS = 100
MOST_ROWS_FOR_A_LOOK = 500
"""The search takes the same first steps. With more rows, to take them twice costs more than a look saves."""


def seems_general(data: System, noise: float, budget: Budget, *, generators: bool) -> bool:
    """For a hull or a list of vertices, whose search would follow."""
    return len(data.stored_b) <= MOST_ROWS_FOR_A_LOOK and shows_no_tie(data, noise, budget, generators=generators)


def shows_no_tie(data: System, noise: float, budget: Budget, *, generators: bool) -> bool:
    """Whether a short look at some rows, or points and rays, finds no sign of anything to merge or flatten."""
    if not native.is_compiled() or data.equality_rows:
        return False
    A, b = kernel_floats(data.stored_A), kernel_floats(data.stored_b)
    return native.compiled.shows_no_tie(A, b, generators, noise, budget)


def has_unrounded_normals(system: System) -> bool:
    """Whether the coefficients are small ratios exactly. The float 0.1 is not: it has been rounded."""
    return is_combinatorial(system) and are_small_ratios(system.stored_A)


def are_small_ratios(table: Array) -> bool:
    """Of exact numbers only a sample is looked at."""
    if not table.dtype.hasobject:
        return bool((abs(table) < LARGEST_SMALL_NUMBER).all() and not (table % (1 / SMALL_POWER_OF_TWO)).any())
    sample = table[:: 1 + len(table) // SAMPLED_EXACT_ROWS]
    return not any(SMALL_DENOMINATORS % entry.denominator for entry in sample.flat)
