"""Showing that the rows which were made equalities are within the noise of zero on the whole set."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from pederson.data.arrays import Array, as_fractions
from pederson.options import NOTHING
from pederson.proof.loosening import greatest_miss
from pederson.proof.reductions.answers import KeptRows
from pederson.proof.reductions.noise import FlatnessSystem
from pederson.reduction.noise.candidates import CheckedCandidate
from pederson.reduction.noise.guesses import Guess
from pederson.reduction.noise.task import SPARE_LOOSENING, Task


class Flatness(NamedTuple):
    shown: tuple[FlatnessSystem, KeptRows] | None
    refused: list[int]
    """The rows that were not shown to be flat."""


def show_flat(task: Task, guess: Guess, checked: CheckedCandidate) -> Flatness:
    made_equal = sorted(set(checked.equalities).difference(task.system.equality_rows))
    if not made_equal:
        return Flatness(None, [])
    # Few rows and some room make a quick proof.
    rows = sorted({*checked.equalities, *checked.facets, *guess.thin.rows})
    point, spare = _point_and_spare(task, guess, checked)
    noise, tilt = task.options.noise, task.options.tilt
    quick = _checked(task, FlatnessSystem(task.system, rows, made_equal, point, noise, spare, tilt=tilt))
    return show_flat_on_all_rows(task, made_equal) if quick.refused else quick


def show_flat_on_all_rows(task: Task, flat_rows: list[int]) -> Flatness:
    """With the least loosening, which makes a proof if anything does."""
    rows, (point, _) = range(task.system.shape[0]), task.nearest
    noise, tilt = task.options.noise, task.options.tilt
    return _checked(task, FlatnessSystem(task.system, rows, flat_rows, point, noise, exactly=True, tilt=tilt))


def _point_and_spare(task: Task, guess: Guess, checked: CheckedCandidate) -> tuple[Array, Fraction]:
    """A point that misses no row by much. Given equalities stay so if they can: as slivers they are slow."""
    if guess.centre is not None and not task.system.equality_rows:
        return as_fractions(guess.centre), SPARE_LOOSENING
    point = checked.minimal.evidence.interior()[: task.system.shape[1]]
    return point, SPARE_LOOSENING if greatest_miss(task.system, point) else NOTHING


def _checked(task: Task, flatness: FlatnessSystem) -> Flatness:
    may_hold = flatness.flat_rows and flatness.loosening <= task.options.noise
    minimal = task.reduce_exactly(flatness.system) if may_hold else None
    if minimal is None:
        return Flatness(None, list(flatness.flat_rows))
    return Flatness((flatness, minimal), flatness.rows_not_shown_flat(minimal))
