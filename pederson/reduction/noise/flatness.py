"""Showing that the rows which were made equalities are within the noise of zero on the whole set."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from pederson.data.arrays import Array, as_fractions
from pederson.options import NOTHING
from pederson.proof.loosening import greatest_miss
from pederson.proof.reductions.minimal import MinimalProof
from pederson.proof.reductions.noise import FlatnessTrial, flatness_trial_of
from pederson.reduction.noise.candidates import TrialResult
from pederson.reduction.noise.guesses import Guess
from pederson.reduction.noise.task import SPARE_LOOSENING, Task


class Flatness(NamedTuple):
    shown: tuple[FlatnessTrial, MinimalProof] | None
    refused: list[int]
    """The rows that were not shown to be flat."""


def show_flat(task: Task, guess: Guess, result: TrialResult) -> Flatness:
    made_equal = sorted(set(result.equalities).difference(task.system.equality_rows))
    if not made_equal:
        return Flatness(None, [])
    # Few rows and some room make a quick proof.
    rows = sorted({*result.equalities, *result.facets, *guess.thin.rows})
    point, spare = _point_and_spare(task, guess, result)
    quick = _held(task, flatness_trial_of(task.system, rows, made_equal, point, task.noise, spare))
    return show_flat_on_all_rows(task, made_equal) if quick.refused else quick


def show_flat_on_all_rows(task: Task, flat_rows: list[int]) -> Flatness:
    """With the least loosening, which makes a proof if anything does."""
    rows, (point, _) = range(task.system.shape[0]), task.nearest
    return _held(task, flatness_trial_of(task.system, rows, flat_rows, point, task.noise, exactly=True))


def _point_and_spare(task: Task, guess: Guess, result: TrialResult) -> tuple[Array, Fraction]:
    """A point that misses no row by much. Given equalities stay so if they can: as slivers they are slow."""
    if guess.centre is not None and not task.system.equality_rows:
        return as_fractions(guess.centre), SPARE_LOOSENING
    point = result.evidence.interior()
    return point, SPARE_LOOSENING if greatest_miss(task.system, point) else NOTHING


def _held(task: Task, trial: FlatnessTrial) -> Flatness:
    found = task.reduce_exactly(trial.system) if trial.flat_rows and trial.loosening <= task.noise else None
    if found is None:
        return Flatness(None, trial.flat_rows)
    proof, _ = found
    return Flatness((trial, proof), trial.rows_not_shown_flat(proof))
