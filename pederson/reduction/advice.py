"""Telling when rounding-sized amounts decided a minimal system, and when noise could not set them aside."""

from fractions import Fraction

import numpy as np

from pederson.data.arrays import nearest_floats
from pederson.options import Options
from pederson.proof.reductions.answers import KeptRows
from pederson.reduction.chooser import reduce_within
from pederson.reduction.near_twins import NEARLY_DEPENDENT, has_near_twins
from pederson.reduction.noise.far_rows import seems_unbounded
from pederson.report import Advice
from pederson.runtime.budget import Budget, LimitReached, none_if_out_of_time
from pederson.solving.advice import SAFETY, as_floats, rounding_size, row_terms
from pederson.system import System, subsystem

SPARE_PIVOTS = 10_000
"""Advice may take ten times the pivots of the answer, one for each row, and these."""


@none_if_out_of_time
def advice_on_reduction(system: System, found: KeptRows, pivots: int) -> Advice | None:
    """Only an answer that had close calls is found again with noise, to see whether they mattered."""
    equalities = found.equalities
    close = found.evidence.had_close_calls()
    if (close is False and len(equalities) < 2) or (floats := as_floats(system)) is None:
        return None
    if not (close or _are_nearly_dependent(floats, equalities) or (close is None and _has_close_points(floats, found))):
        return None
    rounding = rounding_size(row_terms(floats, nearest_floats(found.evidence.interior())))
    if rounding is None:
        return None
    budget = Budget(10 * pivots + system.shape[0] + SPARE_PIVOTS)
    tolerance, counts = found.partition.tolerance, _counts(found)
    with_noise = _with_noise(system, rounding, tolerance, budget)
    if with_noise is not None and _counts(with_noise) == counts:
        return None
    with_noise = _with_noise(system, SAFETY * rounding, tolerance, budget)
    if with_noise is None or _counts(with_noise) == counts:
        return None
    cause = "some facets cut off only rounding-sized amounts"
    if with_noise.dimension < found.dimension:
        cause = "the set is a sliver of rounding-sized thickness"
    elif with_noise.dimension > found.dimension:
        cause = "some equalities differ from the others only by rounding-sized amounts"
    return Advice(
        cause, SAFETY * rounding, f"there are {len(with_noise.facets)} facets in dimension {with_noise.dimension}"
    )


@none_if_out_of_time
def keeps_rows_that_part_far_away(system: System, found: KeptRows) -> bool:
    """Whether an unbounded set has kept rows that the others imply up to rounding, as nearly parallel ones do."""
    equalities, facets = found.equalities, found.facets
    floats = as_floats(subsystem(system, [*equalities, *facets], equalities))
    if floats is None:
        return False
    is_close = found.evidence.had_close_calls() or _are_nearly_dependent(floats, floats.equalities)
    is_close = is_close or has_near_twins(np.column_stack([floats.stored_A, floats.stored_b]))
    return is_close and seems_unbounded(floats, Budget())


@np.errstate(all="ignore")
def _has_close_points(floats: System, found: KeptRows) -> bool:
    """Whether some facet passes very near the interior point, or its own."""
    interior = nearest_floats(found.evidence.interior())
    for row in found.facets:
        normal, constant = floats.stored_A[row], floats.stored_b[row]
        for x in (interior, nearest_floats(found.evidence.point(row))):
            if not abs(normal @ x + constant) > NEARLY_DEPENDENT * (abs(normal).sum() * abs(x).max() + abs(constant)):
                return True
    return False


def _counts(found: KeptRows) -> tuple[int, int]:
    return len(found.equalities), len(found.facets)


def _with_noise(system: System, noise: Fraction, tolerance: Fraction, budget: Budget) -> KeptRows | None:
    try:
        found = reduce_within(system, Options(noise=noise, tolerance=tolerance), budget)
    except LimitReached:
        return None
    return found if isinstance(found, KeptRows) else None


@np.errstate(all="ignore")
def _unit_normals(floats: System, rows: list[int]) -> np.ndarray:
    normals = floats.stored_A[rows] / abs(floats.stored_A[rows]).max(axis=1, initial=0)[:, None]
    return np.nan_to_num(normals / np.linalg.norm(normals, axis=1)[:, None])


def _are_nearly_dependent(floats: System, rows: list[int]) -> bool:
    return len(rows) > 1 and np.linalg.matrix_rank(_unit_normals(floats, rows), NEARLY_DEPENDENT) < len(rows)
