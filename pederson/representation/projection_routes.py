"""The choice of a route for ``project``, and the searches of each. proof/enumerations/ checks every step.

| Route | It suits | Its cost |
|---|---|---|
| Elimination (Fourier and Motzkin) | Few variables going | A reduction of all pairs of rows, for each |
| The hull of the vertices' shadows | A set with few vertices | Listing them |
| The hull method (Lassez and Lassez 1992) | Few variables staying | A linear program for each vertex and facet |
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from pederson.checker.basic import rank
from pederson.checker.merged import MOST_DISTANCE
from pederson.data.arrays import as_fractions, nearest_floats
from pederson.data.rationals import nearest_float
from pederson.options import EXACT, NOTHING, Options
from pederson.proof.auto_noise import largest_coefficient
from pederson.proof.enumerations.answers import EmptySet, Enumeration
from pederson.proof.enumerations.cones import TooLarge, most_rays, too_large, unit_floats
from pederson.proof.enumerations.elimination import Elimination
from pederson.proof.enumerations.hulls import prove_hull
from pederson.proof.enumerations.inner_hull import InnerHull
from pederson.proof.enumerations.projections import ProjectionProof, ProjectionRows, Steps
from pederson.proof.enumerations.row_orders import FEW_VARIABLES
from pederson.proof.enumerations.vertices import ListedVertices, VertexProof, prove_vertices
from pederson.proof.merging.hulls import MergedHull
from pederson.proof.merging.noises import exact_with, noise_of_coordinates, working_rows
from pederson.proof.merging.projections import MergedProjection, shadows_of
from pederson.proof.merging.vertices import MergedVertices
from pederson.reduction.result import Reduction
from pederson.representation.merging.hulls import merged_hull
from pederson.representation.merging.plain_data import has_unrounded_normals, shows_no_tie
from pederson.representation.steps import (
    minimal_proof_of,
    reduced,
    reduced_with_noise,
    tilt_if_unbounded,
    working_noise,
)
from pederson.representation.vertex_routes import vertices_with_noise, vertices_within
from pederson.runtime.budget import Budget, LimitReached
from pederson.solving.exact_route import solve_exactly
from pederson.status import Status
from pederson.system import Problem, System, in_floats, stored_system

MOST_VERTICES = {1: 500, 2: 2_000, 3: 60_000, 4: 60_000}
"""By the number of variables that stay. To list more vertices would take longer than the hull method does.
With still more variables a projection has far more vertices than facets, which favours elimination."""
MOST_VERTICES_OTHERWISE = 1_000
MOST_PAIRS_FOR_EACH_FACET = 10
"""If few variables stay, to eliminate one from more pairs of facets takes longer than to list the vertices."""
CHEAP_ROWS = {1: 500, 2: 500, 3: 500, 4: 100, 5: 18}
"""By the number of variables. With no more, to prove all the vertices in floats costs less than an exact projection."""
UNSEEN_BY_FLOATS = 1e-13
"""Of a row's terms. To round the row changes nothing that a larger noise would see."""
ALL_ARE_LIKELY = 64
PLAIN_CUT = 1e-12
"""A value of unit vectors in floats that is below minus this is taken for negative."""


def project_within(system: System, keep: Sequence[int], options: Options, budget: Budget) -> Enumeration:
    if not options.forgives_nothing:
        return _merged(system, keep, options, budget)
    before = reduced(system, options, budget)
    if before.status is Status.INFEASIBLE:
        return EmptySet("project", system, options, keep, before)
    return ProjectionRows(system, options, *project_exactly(before, keep, options, budget))


def _merged(system: System, keep: Sequence[int], options: Options, budget: Budget) -> Enumeration:
    """The merged hull of the shadows of the set's vertices; or the exact projection, merged if it is split.

    The exact one comes first where it is far the quicker, and serves too if the set has too many vertices.
    """
    noise, rows = working_noise(system, options, budget), working_rows(system, options)
    answer = partial(MergedProjection, system, options, keep, noise)
    of_coordinates = exact_with(noise_of_coordinates(rows, noise), options)

    def from_shadows() -> Enumeration | None:
        try:
            listed = _vertices_for_shadows(rows, keep, exact_with(noise, options), of_coordinates.noise, budget)
            if isinstance(listed, EmptySet):
                return EmptySet("project", system, options, keep, listed.reduction)
            assert isinstance(listed, MergedVertices)
            hull = _hull_of_shadows(listed, keep, of_coordinates, budget)
        except TooLarge:
            return None
        found = answer(listed=listed, hull=hull, note=hull.note or listed.note)
        return found if found.distance <= MOST_DISTANCE * noise else None

    is_rounded = bool(noise) and not has_unrounded_normals(rows)
    shadows_come_last = is_rounded and _exact_is_quicker(rows, keep, noise, budget)
    if is_rounded and not shadows_come_last and (found := from_shadows()) is not None:
        return found

    before = reduced_with_noise(rows, noise, options, budget)
    if before.status is Status.INFEASIBLE or before.system is None:
        return EmptySet("project", system, options, keep, before)
    exact = project_within(before.system, keep, options.exact(), budget)
    assert isinstance(exact, ProjectionRows)
    from_exact = partial(answer, reduced_before=before, exact=exact)
    if not noise or not may_be_split(exact.proof, of_coordinates.noise, budget, is_bounded=not before.tilt):
        return from_exact()
    if shadows_come_last and (found := from_shadows()) is not None:
        return found
    try:
        corners = vertices_within(exact.system, options.exact(), budget)
    except TooLarge:
        return from_exact(note="it has too many vertices for its facets to be merged; raise max_output or --max-output")
    assert isinstance(corners, ListedVertices)
    hull = _hull_of_shadows(corners, range(len(keep)), of_coordinates, budget)
    return from_exact(listed=corners, hull=hull, note=hull.note)


def _exact_is_quicker(rows: System, keep: Sequence[int], noise: Fraction, budget: Budget) -> bool:
    """For one variable going of many; and for many rows in general position, where it is likely to be the answer."""
    m, n = rows.shape
    few_stay = len(keep) in MOST_VERTICES
    if n - len(keep) <= 1 and not few_stay:
        return True
    return m > CHEAP_ROWS.get(n, 0) and shows_no_tie(rows, nearest_float(noise), budget, generators=False)


def _vertices_for_shadows(
    rows: System, keep: Sequence[int], options: Options, noise_of_shadows: Fraction, budget: Budget
) -> Enumeration:
    """In floats, since exact ones are slow; unless they are then so far off that they would split the hull's facets."""
    limited = options._replace(max_output=_most_vertices(rows, keep, options))
    listed = vertices_with_noise(rows, limited, budget, prefers_floats=True)
    is_too_far = isinstance(listed, MergedVertices) and listed.distance > noise_of_shadows
    return vertices_with_noise(rows, limited, budget) if is_too_far else listed


def _hull_of_shadows(
    listed: MergedVertices | ListedVertices, keep: Sequence[int], options: Options, budget: Budget
) -> MergedHull:
    shadows = shadows_of(listed, keep, options.noise)
    return MergedHull(shadows, options, *merged_hull(shadows, options.noise, options, budget))


def may_be_split(proof: ProjectionProof, noise: Fraction, budget: Budget, *, is_bounded: bool = False) -> bool:
    """Whether the noise would make anything else of an exact projection's rows."""
    rows = proof.unit_rows
    farthest = float(abs(nearest_floats(rows.stored_b)).max(initial=0))
    if _is_far_out(farthest, proof.system, noise):
        return True
    if noise > UNSEEN_BY_FLOATS * max(farthest, 1):
        rows = in_floats(rows)  # It spares the long numbers.
    try:
        tilt = NOTHING if is_bounded else tilt_if_unbounded(rows, noise, budget)
        kept = reduced(rows, exact_with(noise, EXACT, tilt), budget)
    except LimitReached:
        budget.check()
        return True
    return kept.status is not Status.FEASIBLE or bool(kept.redundant) or kept.equalities != rows.equalities


def _is_far_out(distance: float, original: System, noise: Fraction) -> bool:
    """Two rows that are opposite but for rounding leave one far out, which no noise shows to be redundant.

    Normals that cancel to a share s put their sum at size / s. It is far out if s is below 1000 times noise / size.
    """
    length = largest_coefficient([original])
    constant = float(abs(nearest_floats(original.stored_b)).max(initial=0))
    size = constant / length if length else 0.0
    return distance * MOST_DISTANCE * nearest_float(noise) > size * size


def _most_vertices(system: System, keep: Sequence[int], options: Options) -> int:
    """In few variables there are never too many: at most twice as many as rows."""
    n = system.shape[1]
    most = most_rays(options, n)
    return most if n <= FEW_VARIABLES else min(most, MOST_VERTICES.get(len(keep), MOST_VERTICES_OTHERWISE))


def project_exactly(
    reduction: Reduction, keep: Sequence[int], options: Options, budget: Budget
) -> tuple[ProjectionProof, Steps]:
    """From the exact reduction of a set that is not empty."""
    system = reduction.original
    going = _free_variables_going(reduction, keep)
    few_stay = len(keep) in MOST_VERTICES
    if going == 0 or (going == 1 and not _has_many_pairs(reduction, keep)):
        return by_elimination(reduction, keep, options, budget)
    most = _most_vertices(system, keep, options)
    try:
        vertices = prove_vertices(system, options._replace(max_output=most), budget, minimal_proof_of(reduction))
    except TooLarge:
        if going > 1 and (few_stay or going > len(keep)):
            return by_supports(system, keep, options, budget), []
        return by_elimination(reduction, keep, options, budget)
    return by_vertices(vertices, keep, options, budget), []


def _free_variables_going(reduction: Reduction, keep: Sequence[int]) -> int:
    """Those that the equalities fix go by substitution, which adds no row."""
    going = [j for j in range(reduction.original.shape[1]) if j not in keep]
    planes = as_fractions(reduction.original.stored_A[reduction.equalities][:, going])
    return len(going) - rank(planes.tolist())


def _has_many_pairs(reduction: Reduction, keep: Sequence[int]) -> bool:
    """For the one free variable that goes. With equalities, the column that has the most pairs stands for it."""
    facets, system = reduction.facets, reduction.original
    most_pairs_for_each = len(facets) / 4  # Half of them rise with the variable, and half fall.
    if len(keep) > FEW_VARIABLES or most_pairs_for_each <= MOST_PAIRS_FOR_EACH_FACET:
        return False
    columns = np.delete(nearest_floats(system.stored_A)[facets], list(keep), axis=1)
    pairs = (columns > 0).sum(axis=0) * (columns < 0).sum(axis=0)
    return bool(pairs.max() > MOST_PAIRS_FOR_EACH_FACET * len(facets))


def by_elimination(
    reduction: Reduction, keep: Sequence[int], options: Options, budget: Budget
) -> tuple[ProjectionProof, Steps]:
    elimination, most = Elimination(reduction.original), most_rays(options, reduction.original.shape[1])
    steps: list[tuple[int | None, Reduction]] = [(None, reduction)]
    while True:
        elimination.accept(minimal_proof_of(steps[-1][1]))
        sizes = {
            variable: _new_rows(elimination, variable) for variable in elimination.variables if variable not in keep
        }
        if not sizes:
            return elimination.proof(keep), steps
        variable = min(sizes, key=sizes.__getitem__)
        if sizes[variable] > most:
            raise too_large(most)
        elimination.eliminate(variable)
        steps.append((variable, reduced(elimination.system, options, budget)))


def _new_rows(elimination: Elimination, variable: int) -> int:
    column = elimination.variables.index(variable)
    entries = [row[column] for row in elimination.rows or ()]
    if any(entries[row] for row in elimination.equalities):
        return -1
    return sum(entry > 0 for entry in entries) * sum(entry < 0 for entry in entries)


def by_vertices(vertices: VertexProof, keep: Sequence[int], options: Options, budget: Budget) -> ProjectionProof:
    """The hull of the shadows in floats says which vertices are worth their exact numbers."""
    system, cone = vertices.system, vertices.cone
    likely = list(range(len(cone)))
    if len(cone) > ALL_ARE_LIKELY:
        columns = [*keep, system.shape[1]]
        shadows = np.vstack([cone.floats[:, columns], unit_floats(cone.lines, system.shape[1] + 1)[:, columns]])
        shadows[vertices.rays, -1] = 0
        if (shadows[vertices.points, -1] > 0).all():
            rounded = stored_system(shadows[:, :-1].copy(), shadows[:, -1].copy(), range(len(cone), len(shadows)))
            on_boundary = prove_hull(rounded, options, budget).polar.incidence()
            likely = sorted({int(vertices.points[0])}.union(*on_boundary))
    return InnerHull(system, keep, options, budget).proof_from_vertices(vertices, likely)


def by_supports(system: System, keep: Sequence[int], options: Options, budget: Budget) -> ProjectionProof:
    """Push each facet of the inner hull outwards, until none moves."""
    hull = InnerHull(system, keep, options, budget)
    solution = solve_exactly(Problem(system), (), budget)
    hull.accept(solution)
    start: Sequence[int] = solution.claim.basis
    while (found := hull.proof()) is None:
        rows = hull.open_rows()
        floats, is_cut = unit_floats(rows, len(keep) + 1), np.zeros(len(rows), bool)
        for k, row in enumerate(rows):
            if is_cut[k]:
                continue
            solution = solve_exactly(hull.lowest(row), start, budget)
            start = solution.claim.basis
            # The rows that a new shadow plainly violates will be gone in the next round.
            is_cut |= (floats @ unit_floats(hull.accept(solution), len(keep) + 1).T < -PLAIN_CUT).any(axis=1)
    return found
