"""Checking a guess: exact ``reduce`` of its rows, with all the others loosened by the noise."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pederson import native
from pederson.proof.reductions.answers import KeptRows
from pederson.proof.reductions.minimal import require_exact
from pederson.proof.reductions.noise import CandidateSystem
from pederson.reduction.noise.guesses import Guess
from pederson.reduction.noise.task import Task
from pederson.reduction.walk.route import reduce_from_walk


class CheckedCandidate(NamedTuple):
    candidate: CandidateSystem
    minimal: KeptRows
    """The exact reduction of the candidate's system."""
    # In the user's rows.
    equalities: list[int]
    facets: list[int]
    needed: list[int]
    """The loosened rows that its minimal system uses. The candidate holds if there are none."""


def check_candidate(
    task: Task,
    equalities: list[int],
    facets: list[int],
    exactly: bool = False,
    walk: native.Classification | None = None,
) -> CheckedCandidate | None:
    """Reduce the kept rows together with the others loosened by the noise.

    The candidate holds if no loosened row is kept in that system. None if the system is empty.
    """
    noise, tolerance, tilt = task.options.noise, task.options.tolerance, task.options.tilt
    candidate = CandidateSystem(task.system, equalities, sorted(facets), noise, tolerance, exactly, tilt)
    minimal = (walk and _from_walk(task, candidate, walk)) or task.reduce_exactly(candidate.system)
    if minimal is None:
        return None
    proof = require_exact(minimal.partition, candidate.system)
    kept_equalities, kept_facets = candidate.rows_at(proof.equalities), candidate.rows_at(proof.facets)
    return CheckedCandidate(candidate, minimal, kept_equalities, kept_facets, candidate.loosened_rows_in(proof))


def complete_guess(task: Task, guess: Guess) -> CheckedCandidate | None:
    """Keep more rows until the others hold. A thin row comes as an equality, and may make the next needless.

    A given equality must be among the thin rows. None if the rows that are kept leave nothing.
    """
    equalities, facets, thin_rows = guess.equalities, guess.facets, guess.thin.rows
    while (checked := check_candidate(task, equalities, facets, walk=guess.walk)) is not None and checked.needed:
        if needed_thin := [row for row in checked.needed if row in thin_rows]:
            equalities = [*equalities, min(needed_thin, key=thin_rows.index)]
        else:
            facets = [*facets, *checked.needed]
    return checked


def _from_walk(task: Task, candidate: CandidateSystem, walk: native.Classification) -> KeptRows | None:
    """A candidate that keeps the walk's facets differs from its rows only in order, and in the others' constants."""
    if candidate.system.equality_rows or candidate.system.stored_A.dtype.hasobject:
        return None
    former_rows = np.concatenate([candidate.kept, candidate.others.rows])
    return reduce_from_walk(candidate.system, walk, former_rows, task.options.threads, task.budget)
