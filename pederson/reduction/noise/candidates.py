"""Putting a guess on trial: exact ``reduce`` of its rows, with all the others loosened by the noise."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pederson import native
from pederson.proof.reductions.minimal import MinimalProof
from pederson.proof.reductions.noise import Trial, trial_of
from pederson.reduction.evidence import RowEvidence
from pederson.reduction.noise.guesses import Guess
from pederson.reduction.noise.task import Proven, Task, proven_part
from pederson.reduction.walk.route import reduce_from_walk


class TrialResult(NamedTuple):
    trial: Trial
    proof: MinimalProof
    evidence: RowEvidence
    # In the user's rows.
    equalities: list[int]
    facets: list[int]
    needed: list[int]
    """The loosened rows that its minimal system uses. The trial is passed if there are none."""


def hold_trial(
    task: Task,
    equalities: list[int],
    facets: list[int],
    exactly: bool = False,
    walk: native.Classification | None = None,
) -> TrialResult | None:
    """None if the trial's system is empty."""
    trial = trial_of(task.system, equalities, sorted(facets), task.noise, task.tolerance, exactly)
    found = (walk and _from_walk(task, trial, walk)) or task.reduce_exactly(trial.system)
    if found is None:
        return None
    proof, evidence = found
    kept_equalities, kept_facets = ([trial.row_at(k) for k in kept] for kept in (proof.equalities, proof.facets))
    return TrialResult(trial, proof, evidence, kept_equalities, kept_facets, trial.loosened_rows_in(proof))


def pass_trial(task: Task, guess: Guess) -> TrialResult | None:
    """Keep more rows until the others hold. A thin row comes as an equality, and may make the next needless."""
    equalities, facets, thin_rows = guess.equalities, guess.facets, guess.thin.rows
    while (result := hold_trial(task, equalities, facets, walk=guess.walk)) is not None and result.needed:
        if needed_thin := [row for row in result.needed if row in thin_rows]:
            equalities = [*equalities, min(needed_thin, key=thin_rows.index)]
        else:
            facets = [*facets, *result.needed]
    return result


def _from_walk(task: Task, trial: Trial, walk: native.Classification) -> Proven | None:
    """A trial that keeps the walk's facets differs from its rows only in the order, and in the others' constants."""
    if trial.system.equality_rows or trial.system.stored_A.dtype.hasobject:
        return None
    former_rows = np.concatenate([trial.kept, trial.others.rows])
    return proven_part(reduce_from_walk(trial.system, walk, former_rows, task.threads, task.budget))
