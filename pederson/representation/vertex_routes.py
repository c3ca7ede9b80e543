"""The choice of a route for ``vertices``: exact, or merged with noise or rounding."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from pederson.checker.merged import MOST_DISTANCE
from pederson.data.arrays import nearest_floats
from pederson.data.rationals import nearest_float
from pederson.options import Options
from pederson.proof.enumerations.answers import EmptySet, Enumeration
from pederson.proof.enumerations.row_orders import FEW_VARIABLES
from pederson.proof.enumerations.vertices import ListedVertices, NoVertices, prove_vertices
from pederson.proof.merging.noises import working_rows
from pederson.proof.merging.vertices import MergedVertices
from pederson.representation.merging.subspaces import LARGEST_ENTRY
from pederson.representation.merging.vertices import merged_as_given, merged_vertices, unmerged_vertices
from pederson.representation.steps import (
    ROUNDED_ROW,
    minimal_proof_of,
    reduced,
    reduced_with_noise,
    rows_at_like_sizes,
    working_noise,
)
from pederson.runtime.budget import Budget
from pederson.solving.float_route import search_in_floats
from pederson.status import Status
from pederson.system import System, stored_system, variable_label

PLAIN_MARGIN = 1e-7
"""A set has an inside beyond doubt if every row exceeds this share of its terms at one point."""


def vertices_within(system: System, options: Options, budget: Budget) -> Enumeration:
    route = _as_given if options.forgives_nothing else vertices_with_noise
    return route(system, options, budget)


def _as_given(system: System, options: Options, budget: Budget) -> Enumeration:
    """A flat or empty set is recognised first, since its cone would be degenerate, or large to no purpose."""
    minimal = None
    if system.shape[1] > FEW_VARIABLES and not _plainly_has_inside(system, budget):
        reduction = reduced(system, options, budget)
        if reduction.status is Status.INFEASIBLE:
            return EmptySet("vertices", system, options, None, reduction)
        minimal = minimal_proof_of(reduction)
    proof = prove_vertices(system, options, budget, minimal)
    return ListedVertices(system, options, proof) if len(proof.points) else NoVertices(proof, options)


def vertices_with_noise(
    system: System, options: Options, budget: Budget, *, prefers_floats: bool = False
) -> Enumeration:
    """Vertices with nothing to merge are left exact, unless a next step would then need all their long numbers."""
    system = rows_at_like_sizes(system, options)
    noise, rows, reduction = working_noise(system, options, budget), working_rows(system, options), None
    found = merged_as_given(rows, noise, options, budget, prefers_floats=prefers_floats)
    if found is None:
        reduction = reduced_with_noise(rows, noise, options, budget)
        if reduction.status is Status.INFEASIBLE or reduction.system is None:
            return EmptySet("vertices", system, options, None, reduction)
        found = merged_vertices(reduction.system, noise, options, budget)
        if _has_lost_rows(rows, MergedVertices(system, options, reduction, *found), noise):
            found = unmerged_vertices(reduction.system, noise, options, budget)
    placed, core, note = found
    if (placed.frame.along or placed.are_tilted) and not note:
        note = _note_on_units(rows, noise)
    return MergedVertices(system, options, reduction, placed, core, note)


@np.errstate(all="ignore")
def _has_lost_rows(rows: System, answer: MergedVertices, noise: Fraction) -> bool:
    """Whether a given row plainly falls along a ray or a line.

    It may have followed from a thin wedge of the kept rows, which moving their normals has opened.
    """
    points, rays, _ = answer.counts
    if not (answer.placed.frame.along or answer.placed.are_tilted):
        return False
    normals = nearest_floats(rows.stored_A)
    rates = normals @ nearest_floats(answer.generators[points:, :-1]).T
    falls = np.maximum(-rates[:, :rays].min(axis=1, initial=0), abs(rates[:, rays:]).max(axis=1, initial=0))
    sizes = abs(normals).sum(axis=1)
    return bool((falls > MOST_DISTANCE * nearest_float(noise) * np.maximum(sizes, 1) + ROUNDED_ROW * sizes).any())


def _note_on_units(system: System, noise: Fraction) -> str:
    """For an unbounded answer. A column that is small, but is more than rounding, may only be in other units."""
    A, float_noise = nearest_floats(system.stored_A), nearest_float(noise)
    if not A.size or min(map(abs, A[0].tolist())) > float_noise:
        return ""  # One row is as a rule enough to tell.
    sizes = abs(A).max(axis=0).tolist()
    largest = max(sizes)
    small = [j for j, size in enumerate(sizes) if ROUNDED_ROW * largest < size <= float_noise]
    if not small:
        return ""
    names = ", ".join(variable_label(system, j) for j in small)
    advice = "if the set is only very long, scale the variables alike"
    return f"the coefficients of {names} are within the noise of zero; {advice}"


def _plainly_has_inside(system: System, budget: Budget) -> bool:
    """Whether floats find a point at which every inequality has room to spare. Nothing rests on the answer."""
    A, b = nearest_floats(system.stored_A), nearest_floats(system.stored_b)
    sizes = abs(A).sum(axis=1)
    sizes[system.equalities] = 0
    if not ((sizes < LARGEST_ENTRY).all() and (abs(b) < LARGEST_ENTRY).all()):
        return False
    # Maximise t <= 1, with each row at least t times its size.
    top = np.eye(1, A.shape[1] + 1, A.shape[1])
    lifted = stored_system(np.vstack([np.column_stack([A, -sizes]), -top]), np.append(b, 1), system.equality_rows)
    found = search_in_floats(lifted, top[0], (), budget)
    if found is None:
        return False
    claim, numbers = found
    if claim.status is not Status.OPTIMAL or numbers.x is None:
        return False
    return bool(numbers.x[-1] > PLAIN_MARGIN * abs(numbers.x).max())
