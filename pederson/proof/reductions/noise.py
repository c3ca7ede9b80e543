"""Proofs of a minimal system with noise, from exact proofs about two loosened systems."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pederson.data.arrays import Array, as_fractions, joined, part_of
from pederson.options import NOTHING
from pederson.proof.loosening import Sides, greatest_miss, raised, sides_of
from pederson.proof.reductions.minimal import MinimalProof
from pederson.system import System, system_of


class Trial(NamedTuple):
    """The rows that are to be kept, and after them all the others, loosened by what they may be missed by.

    If its minimal system uses none of the loosened rows, then they hold on it.
    """

    original: System
    noise: Fraction
    tolerance: Fraction
    kept: list[int]
    others: Sides
    system: System

    def row_at(self, position: int) -> int:
        return self.kept[position] if position < len(self.kept) else int(self.others.rows[position - len(self.kept)])

    def loosened_rows_in(self, proof: MinimalProof) -> list[int]:
        used = [*proof.equalities, *proof.facets]
        return sorted({self.row_at(position) for position in used if position >= len(self.kept)})


class FlatnessTrial(NamedTuple):
    """Some rows, loosened by at least what ``nearest`` misses any by; and then ``noise - row`` for the flat rows.

    If those last are redundant, the flat rows are at most the noise wherever the others hold.
    """

    original: System
    noise: Fraction
    nearest: Array
    loosening: Fraction
    sides: Sides
    flat_rows: list[int]
    system: System

    def rows_not_shown_flat(self, proof: MinimalProof) -> list[int]:
        first = len(self.sides.rows)
        return [
            self.flat_rows[position - first] for position in [*proof.equalities, *proof.facets] if position >= first
        ]


def trial_of(
    system: System,
    equalities: Sequence[int],
    facets: Sequence[int],
    noise: Fraction,
    tolerance: Fraction,
    exactly: bool,
) -> Trial:
    """Unless ``exactly``, floats and decimals are loosened by a rounding less than they may be."""
    kept = [*equalities, *facets]
    is_other = np.ones(system.shape[0], dtype=bool)
    is_other[kept] = False
    others = sides_of(system, is_other.nonzero()[0])
    amounts = np.array([allowance(system, row, noise, tolerance) for row in others.rows]) if tolerance else noise
    constants = raised(as_fractions(others.b) if exactly else others.b, amounts, at_most=True)
    A, b = joined([part_of(system.stored_A, kept), others.A]), joined([part_of(system.stored_b, kept), constants])
    return Trial(system, noise, tolerance, kept, others, system_of(A, b, range(len(equalities))))


def allowance(system: System, row: int, noise: Fraction, tolerance: Fraction) -> Fraction:
    """What a row may be missed by: the noise, or for an inequality a little under the tolerance times its length."""
    if not tolerance or row in system.equality_rows:
        return noise
    normal = as_fractions(system.stored_A[row])
    top, bottom = Fraction(normal @ normal).as_integer_ratio()
    length = Fraction(math.isqrt(top * bottom << 128), bottom << 64)
    return max(noise, tolerance * length)


def flatness_trial_of(
    system: System,
    rows: Sequence[int],
    flat_rows: list[int],
    nearest: Array,
    noise: Fraction,
    spare: Fraction = NOTHING,
    exactly: bool = False,
) -> FlatnessTrial:
    """The rows are loosened further by the share ``spare`` of what the noise leaves.

    Unless ``exactly``, float constants stay floats, each rounded in the direction that makes the trial harder.
    """
    loosening, sides = greatest_miss(system, nearest), sides_of(system, rows)
    constants, flat_constants = sides.b, -system.stored_b[flat_rows]
    if exactly:
        constants, flat_constants = as_fractions(constants), as_fractions(flat_constants)
    constants = raised(constants, loosening + spare * abs(noise - loosening), at_most=False)
    A = np.concatenate([sides.A, -system.stored_A[flat_rows]])
    b = joined([constants, raised(flat_constants, noise, at_most=True)])
    return FlatnessTrial(system, noise, nearest, loosening, sides, flat_rows, system_of(A, b))


def prove_with_noise(
    trial: Trial, minimal: MinimalProof, flatness: tuple[FlatnessTrial, MinimalProof] | None
) -> MinimalProof | None:
    """The kept system is minimal, the other rows hold on it to within the noise, and its new equalities are flat."""
    system, noise = trial.original, trial.noise
    if minimal.system is not trial.system or minimal.tolerance or minimal.noise or trial.loosened_rows_in(minimal):
        return None
    equalities, facets = (sorted(map(trial.row_at, positions)) for positions in (minimal.equalities, minimal.facets))
    # A given equality among the kept rows must have been one in the trial, or only one of its sides is shown.
    if not set(system.equality_rows).isdisjoint(trial.kept[len(trial.system.equality_rows) :]):
        return None
    made_equal = set(equalities).difference(system.equality_rows)
    if made_equal and not (flatness and made_equal <= _shown_flat(system, noise, *flatness)):
        return None
    return MinimalProof(system, equalities, facets, trial.tolerance, noise)


def _shown_flat(system: System, noise: Fraction, trial: FlatnessTrial, proof: MinimalProof) -> set[int]:
    is_sound = trial.original is system and trial.noise == noise and trial.loosening <= noise
    is_exact_proof = proof.system is trial.system and not proof.tolerance and not proof.noise
    return set(trial.flat_rows) if is_sound and is_exact_proof and not trial.rows_not_shown_flat(proof) else set()
