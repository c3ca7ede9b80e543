"""What the ways of reducing a system return: which rows stay, and the evidence on each."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pederson import native
from pederson.arithmetic import Number
from pederson.data.arrays import Array, nearest_floats
from pederson.native import RowVerdict
from pederson.options import NOTHING
from pederson.proof.certificates import Certificate, certificate_for
from pederson.proof.claim import Partition
from pederson.proof.reductions.minimal import MinimalProof
from pederson.runtime.budget import timed
from pederson.solving.chooser import Outcome
from pederson.system import Problem, System

Weights = dict[int, Number]
Fields = dict[str, object]


class RowEvidence(ABC):
    """The evidence on a non-empty set, in the user's own rows and variables. Each call gives a new object."""

    @abstractmethod
    def interior(self) -> Array:
        """A point of the set that lies on no facet."""

    @abstractmethod
    def point(self, facet: int) -> Array:
        """One that violates this facet, and satisfies every other kept row."""

    @abstractmethod
    def weights(self, row: int) -> Weights:
        """A redundant row's multipliers on the kept rows."""

    @abstractmethod
    def implied_weights(self, row: int) -> Weights:
        """Multipliers on the original rows that make up minus an implied equality."""

    @abstractmethod
    def methods(self) -> Counter[str]:
        """How many rows were settled in each way."""

    def float_point(self, facet: int) -> Array:
        return nearest_floats(self.point(facet))

    def had_close_calls(self) -> bool | None:
        """Whether floats could not see a facet, or the inside of the set. None if that was not noted."""
        return None

    def likely_basis(self, row: int) -> list[int]:
        """Kept rows that are thought to imply a redundant one, as far as that is known without an exact solve."""
        return list(self.weights(row))

    def certificate(self, system: System, found: Feasible, compact: Fields | None = None) -> Certificate:
        """The evidence must be exact. ``compact`` has the box and the reasons of version 2."""
        return certificate_for(system, "reduce", "feasible", **certificate_fields(system, found, compact))


class Feasible(NamedTuple):
    verdicts: MinimalProof | Partition
    """A bare partition is not proven."""
    evidence: RowEvidence
    tolerance: Fraction = NOTHING
    noise: Fraction = NOTHING
    rank: int | None = None
    """That of the matrix by the test for zero, if a tableau with rounding was used."""

    @property
    def partition(self) -> Partition:
        return Partition(self.verdicts.equalities, self.verdicts.facets)


class Empty(NamedTuple):
    feasibility: Problem
    outcome: Outcome
    """Of the search for any point."""
    conflict: list[int]

    @property
    def noise(self) -> Fraction:
        return self.outcome.noise

    @property
    def rank(self) -> int | None:
        return self.outcome.rank


class Stopped(NamedTuple):
    reason: str
    noise: Fraction = NOTHING


Record = Feasible | Empty | Stopped


class WalkRecord(NamedTuple):
    """What the compiled walk found, as ``Classification.evidence`` gives it."""

    verdicts: bytes
    numbers: bytes
    points: bytes
    bases: bytes

    def centre(self, n: int) -> Array:
        return np.frombuffer(self.points)[:n].copy()

    def point(self, row: int, n: int) -> Array:
        return np.frombuffer(self.points)[(1 + self._number(row)) * n :][:n].copy()

    def points_of(self, rows: Array, n: int) -> Array:
        first_entries = (1 + np.frombuffer(self.numbers, np.intc)[rows]) * n
        return np.frombuffer(self.points)[first_entries[:, None] + np.arange(n)]

    def basis(self, row: int, n: int) -> list[int | None]:
        """The one that was said to imply the row; no rows if there was none."""
        if self.verdicts[row] in (RowVerdict.OPEN, RowVerdict.FACET):
            return [None] * n
        basis = np.frombuffer(self.bases, np.intc)[self._number(row) * n :][:n]
        return [None if basic < 0 else basic for basic in basis.tolist()]

    def _number(self, row: int) -> int:
        return int(np.frombuffer(self.numbers, np.intc)[row])


def redundant_rows(system: System, kept: MinimalProof | Partition) -> list[int]:
    if native.is_compiled():
        return native.compiled.other_rows(system.shape[0], kept.equalities, kept.facets)
    return sorted(set(range(system.shape[0])).difference(kept.equalities, kept.facets))


def certificate_fields(system: System, found: Feasible, compact: Fields | None) -> Fields:
    (equalities, facets), evidence = found.partition, found.evidence
    redundant, given = redundant_rows(system, found.partition), set(system.equality_rows)
    return {
        "dimension": system.shape[1] - len(equalities),
        "equalities": equalities,
        "facets": facets,
        "redundant": redundant,
        "tolerance": found.tolerance,
        "interior": evidence.interior(),
        "implied": {row: evidence.implied_weights(row) for row in equalities if row not in given},
        "points": {row: evidence.point(row) for row in timed(facets)},
        **(compact or {"reasons": {row: evidence.weights(row) for row in timed(redundant)}}),
    }
