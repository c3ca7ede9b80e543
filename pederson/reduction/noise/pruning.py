"""Dropping the facets that matter by no more than the noise, as far as every row still holds to within it."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from pederson.data.arrays import as_fractions
from pederson.data.rationals import nearest_float
from pederson.reduction.noise.candidates import CheckedCandidate, check_candidate, complete_guess
from pederson.reduction.noise.guesses import Guess
from pederson.reduction.noise.task import Task
from pederson.reduction.noise.thin_rows import ThinRows
from pederson.solving.exact_route import solve_exactly
from pederson.solving.float_route import search_in_floats
from pederson.solving.tilt import penalised
from pederson.system import Problem, subsystem

FLOAT_DOUBT = 1e-11
"""As a share of a row's terms. Floats do not decide what lies this near the threshold."""
MOST_ENTRIES_IN_FRACTIONS = 2000
"""A larger candidate is checked in floats, and may keep a facet that matters by a rounding less than the noise."""


def pruned(task: Task, guess: Guess, checked: CheckedCandidate) -> CheckedCandidate:
    """The later facets go first. They are tried at one stroke, and if their errors add up, one by one."""
    equalities, facets = checked.equalities, checked.facets
    for row in reversed(_weak_facets(task, guess, checked)):
        if _may_go(task, row, equalities, facets):
            facets = [other for other in facets if other != row]
    if facets == checked.facets:
        return checked
    at_one_stroke = check_candidate(task, equalities, facets)
    if at_one_stroke is not None and not at_one_stroke.needed:
        return at_one_stroke
    repaired = complete_guess(task, Guess(ThinRows(task.system.equalities, 1), equalities, facets))
    if repaired is not None and repaired.equalities == equalities:
        checked = repaired
    return _pruned_one_by_one(task, checked)


def _pruned_one_by_one(task: Task, checked: CheckedCandidate) -> CheckedCandidate:
    equalities = checked.equalities
    exactly = task.floats.stored_A.size <= MOST_ENTRIES_IN_FRACTIONS
    for row in reversed(checked.facets):
        if row in checked.facets and _may_go(task, row, equalities, checked.facets):
            without = check_candidate(task, equalities, [other for other in checked.facets if other != row], exactly)
            if without is not None and not without.needed:
                checked = without
    return checked


def _weak_facets(task: Task, guess: Guess, checked: CheckedCandidate) -> list[int]:
    """Those that are not known to matter by more than the noise."""
    no_row_was_added = len(checked.candidate.kept) == len(guess.equalities) + len(guess.facets)
    depths = guess.depths if guess.depths and no_row_was_added else _depths_in(task, checked)
    needed_for_rays = () if checked.equalities else guess.far_rows
    shallow = (row for row in checked.facets if not depths.get(row, 0) > task.float_allowance(row))
    return [row for row in shallow if row not in needed_for_rays]


@np.errstate(all="ignore")
def _depths_in(task: Task, checked: CheckedCandidate) -> dict[int, float]:
    """By the candidate's own points, exactly where they lie too far out for floats to tell. Less the tilt there."""
    system, positions, n = task.system, checked.candidate.own_positions(checked.minimal.facets), task.system.shape[1]
    points = np.array([checked.minimal.evidence.float_point(position)[:n] for position in positions])
    terms = task.floats.stored_A[checked.facets] * points.reshape(len(positions), n)
    depths = -terms.sum(axis=1) - task.floats.stored_b[checked.facets]
    for k in np.flatnonzero(~(depths > FLOAT_DOUBT * abs(terms).sum(axis=1))).tolist():
        row, point = checked.facets[k], checked.minimal.evidence.point(positions[k])[:n]
        depths[k] = -nearest_float(as_fractions(system.stored_A[row]) @ point + Fraction(system.stored_b[row]))
    return {
        row: depth - task.float_tilt_at(x)
        for row, depth, x in zip(checked.facets, depths.tolist(), points, strict=True)
    }


def _may_go(task: Task, row: int, equalities: list[int], facets: list[int]) -> bool:
    """As far as the row itself goes. Floats say no where they plainly can, and exact arithmetic says the rest."""
    others = [*equalities, *(other for other in facets if other != row)]
    normal, constant = task.floats.stored_A[row], task.floats.stored_b[row]
    found = search_in_floats(subsystem(task.floats, others, equalities), -normal, (), task.budget)
    if found is not None and (x := found[1].x) is not None:
        with np.errstate(all="ignore"):
            doubt = FLOAT_DOUBT * (abs(normal) @ abs(x) + abs(constant))
            if normal @ x + constant < -task.float_allowance(row) - task.float_tilt_at(x) - doubt:
                return False

    system = task.system
    lowest = Problem(subsystem(system, others, equalities), system.stored_A[row], system.stored_b[row], "min")
    start = () if found is None else found[0].basis
    if task.options.tilt:
        highest_gain = solve_exactly(penalised(lowest, task.options.tilt), start, task.budget).value
        least = None if highest_gain is None else lowest.constant - highest_gain
    else:
        least = solve_exactly(lowest, start, task.budget).value
    return least is not None and least >= -task.allowance(row)
