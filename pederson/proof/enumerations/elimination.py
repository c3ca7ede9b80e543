"""The proof of a projection by Fourier-Motzkin elimination. A search chooses the order of the variables."""

from __future__ import annotations

from collections.abc import Sequence

from pederson.checker.cones import Vector
from pederson.checker.polyhedra import eliminated
from pederson.proof.enumerations.cones import system_of_vectors, whole_rows
from pederson.proof.enumerations.projections import ProjectionProof
from pederson.proof.reductions.minimal import require_exact
from pederson.proof.sealing import Frozen, ProofFailed
from pederson.system import System, subsystem


class Elimination(Frozen):
    """``system`` is the present stage, which must be reduced before the next."""

    original: System
    system: System
    variables: tuple[int, ...]
    rows: tuple[Vector, ...] | None
    """The stage's minimal system, once it is known."""
    equalities: tuple[int, ...]

    def __init__(self, original: System) -> None:
        vars(self).update(original=original, system=original, variables=tuple(range(original.shape[1])), rows=None)

    def accept(self, proof: object) -> None:
        minimal = require_exact(proof, self.system)
        kept = subsystem(self.system, sorted(minimal.equalities + minimal.facets), minimal.equalities)
        vars(self).update(rows=tuple(whole_rows(kept)), equalities=kept.equality_rows)

    def eliminate(self, variable: int) -> None:
        rows, equalities = eliminated(self._minimal_rows(), set(self.equalities), self.variables.index(variable))
        variables = tuple(other for other in self.variables if other != variable)
        vars(self).update(
            system=system_of_vectors(rows, equalities, len(variables) + 1), variables=variables, rows=None
        )

    def proof(self, keep: Sequence[int]) -> ProjectionProof:
        if tuple(sorted(keep)) != self.variables:
            raise ProofFailed("other variables are left than those that were to stay")
        columns = [*map(self.variables.index, keep), -1]
        rows = [tuple(row[j] for j in columns) for row in self._minimal_rows()]
        facets = [row for i, row in enumerate(rows) if i not in self.equalities]
        return ProjectionProof(self.original, keep, [rows[i] for i in self.equalities], facets)

    def _minimal_rows(self) -> tuple[Vector, ...]:
        if self.rows is None:
            raise ProofFailed("a stage of the elimination was not reduced")
        return self.rows
