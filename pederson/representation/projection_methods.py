"""The choice of a way to project, and the searches of each. proof/projections.py checks every step.

| Way | It suits | Its cost |
|---|---|---|
| Elimination (Fourier and Motzkin) | Few variables going | A reduction of all pairs of rows, for each |
| The hull of the vertices' shadows | A set with few vertices | Listing them |
| The hull method (Lassez and Lassez 1992) | Few variables staying | A linear program for each vertex and facet |
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from pederson.checker.basic import rank
from pederson.data.arrays import as_fractions
from pederson.proof.enumerations.cones import TooLarge, unit_floats
from pederson.proof.enumerations.projections import Elimination, InnerHull, ProjectionProof
from pederson.proof.enumerations.vertices import VertexProof, prove_hull, prove_vertices
from pederson.reduction.result import Reduction, minimal_proof_of
from pederson.representation.run import Run
from pederson.runtime.budget import LimitReached
from pederson.solving.exact_route import solve_exactly
from pederson.status import Status
from pederson.system import Problem, System, stored_system

MOST_VERTICES = {1: 500, 2: 2_000, 3: 60_000, 4: 60_000}
"""By the number of variables that stay. To list more vertices would take longer than the hull method does.
With still more variables a projection has far more vertices than facets, which favours elimination."""
MOST_VERTICES_OTHERWISE = 1_000
ALL_ARE_LIKELY = 64

Steps = list[tuple[int | None, Reduction]]
"""Of an elimination: each variable that went, or None at the start, and the reduction that followed."""
PLAIN_CUT = 1e-12
"""A value of unit vectors in floats that is below minus this is taken for negative."""


def project_exactly(reduction: Reduction, keep: list[int], run: Run) -> tuple[ProjectionProof, Steps]:
    """From the exact reduction of a set that is not empty."""
    system = reduction.original
    going = _free_variables_going(reduction, keep)
    if going <= 1:
        return by_elimination(reduction, keep, run)
    options, few_stay = run.cone_options(system.shape[1]), len(keep) in MOST_VERTICES
    most = min(options.most_rays, MOST_VERTICES.get(len(keep), MOST_VERTICES_OTHERWISE))
    try:
        vertices = prove_vertices(system, options._replace(most_rays=most), minimal_proof_of(reduction))
    except TooLarge:
        if few_stay or going > len(keep):
            return by_supports(system, keep, run), []
        return by_elimination(reduction, keep, run)
    return by_vertices(vertices, keep, run), []


def _free_variables_going(reduction: Reduction, keep: list[int]) -> int:
    """Those that the equalities fix go by substitution, which adds no row."""
    going = [j for j in range(reduction.original.shape[1]) if j not in keep]
    planes = as_fractions(reduction.original.stored_A[reduction.equalities][:, going])
    return len(going) - rank(planes.tolist())


def by_elimination(reduction: Reduction, keep: list[int], run: Run) -> tuple[ProjectionProof, Steps]:
    elimination, options = Elimination(reduction.original), run.cone_options(reduction.original.shape[1])
    steps: Steps = [(None, reduction)]
    while True:
        minimal = minimal_proof_of(steps[-1][1])
        if minimal is None:
            raise LimitReached("a stage of the elimination was not proven; please report this fault")
        elimination.accept(minimal)
        sizes = {
            variable: _new_rows(elimination, variable) for variable in elimination.variables if variable not in keep
        }
        if not sizes:
            return elimination.proof(keep), steps
        variable = min(sizes, key=sizes.__getitem__)
        if sizes[variable] > options.most_rays:
            raise options.too_large()
        elimination.eliminate(variable)
        steps.append((variable, run.reduce_exactly(elimination.system)))


def _new_rows(elimination: Elimination, variable: int) -> int:
    column = elimination.variables.index(variable)
    entries = [row[column] for row in elimination.rows or ()]
    if any(entries[row] for row in elimination.equalities):
        return -1
    return sum(entry > 0 for entry in entries) * sum(entry < 0 for entry in entries)


def by_vertices(vertices: VertexProof, keep: list[int], run: Run) -> ProjectionProof:
    """The hull of the shadows in floats says which vertices are worth their exact numbers."""
    system, cone, options = vertices.system, vertices.cone, run.cone_options(len(keep))
    likely = list(range(len(cone)))
    if len(cone) > ALL_ARE_LIKELY:
        columns = [*keep, system.shape[1]]
        shadows = np.vstack([cone.floats[:, columns], unit_floats(cone.lines, system.shape[1] + 1)[:, columns]])
        shadows[vertices.rays, -1] = 0
        if (shadows[vertices.points, -1] > 0).all():
            rounded = stored_system(shadows[:, :-1].copy(), shadows[:, -1].copy(), range(len(cone), len(shadows)))
            on_boundary = prove_hull(rounded, options).polar.incidence()
            likely = sorted({int(vertices.points[0])}.union(*on_boundary))
    return InnerHull(system, keep, options, cone.lines).proof_from_vertices(vertices, likely)


def by_supports(system: System, keep: list[int], run: Run) -> ProjectionProof:
    """Push each facet of the inner hull outwards, until none moves."""
    hull = InnerHull(system, keep, run.cone_options(len(keep)))
    proof = solve_exactly(Problem(system), (), run.budget)
    assert proof.claim.status is not Status.INFEASIBLE
    hull.accept(proof)
    start: Sequence[int] = proof.claim.basis
    while (found := hull.proof()) is None:
        rows = hull.open_rows()
        floats, is_cut = unit_floats(rows, len(keep) + 1), np.zeros(len(rows), bool)
        for k, row in enumerate(rows):
            if is_cut[k]:
                continue
            proof = solve_exactly(hull.lowest(row), start, run.budget)
            start = proof.claim.basis
            # The rows that a new shadow plainly violates will be gone in the next round.
            is_cut |= (floats @ unit_floats(hull.accept(proof), len(keep) + 1).T < -PLAIN_CUT).any(axis=1)
    return found
