"""The proof of a projection, which ``inner_hull`` and ``elimination`` make, and the answer that lists its rows."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from pederson.checker.cones import Vector
from pederson.data.arrays import Array, as_fractions, fraction_zeros
from pederson.options import Options
from pederson.proof.enumerations.answers import Enumeration, MinimalRows, RowsProof
from pederson.proof.enumerations.numbers import direction_table
from pederson.proof.exact import exact_weights, sum_of_rows
from pederson.proof.provable import Provable, answer_of
from pederson.proof.sealing import ProofFailed
from pederson.runtime.pickling import State
from pederson.system import Problem, System

Steps = Sequence[tuple[int | None, Any]]
"""For the certificate of an elimination: each variable that went, or None at the start, and the next ``Reduction``."""


class Lifted(NamedTuple):
    """Points and rays of the set, and lines, whose shadows span the projection; and the order of their hull."""

    generators: list[Vector]
    lines: list[Vector]
    order: list[int]


class ProjectionProof(RowsProof):
    """The rows are a minimal system, in the kept variables and then the constant."""

    system: System
    keep: tuple[int, ...]
    equalities: tuple[Vector, ...]
    facets: tuple[Vector, ...]
    lifted: Lifted | None
    """For the certificate. None if variables were eliminated."""

    def __init__(
        self,
        system: System,
        keep: Sequence[int],
        equalities: Sequence[Vector],
        facets: Sequence[Vector],
        lifted: Lifted | None = None,
    ) -> None:
        vars(self).update(system=system, keep=tuple(keep), equalities=tuple(equalities), facets=tuple(facets))
        vars(self).update(lifted=lifted, variables=len(keep), equality_count=len(equalities))

    @property
    def facet_count(self) -> int:
        return len(self.facets)

    def vectors(self) -> list[Vector]:
        return [*self.facets, *self.equalities]

    def saved(self) -> State:
        return {"equalities": self.equalities, "facets": self.facets, "lifted": self.lifted and list(self.lifted)}


def restored_projection(system: System, keep: Sequence[int], state: State) -> ProjectionProof:
    """A pickle is believed."""
    lifted = state["lifted"] and Lifted(*state["lifted"])
    return ProjectionProof(system, keep, state["equalities"], state["facets"], lifted)


class ProjectionRows(MinimalRows):
    proof: ProjectionProof
    steps: Steps

    def __init__(self, original: System, options: Options, proof: ProjectionProof, steps: Steps) -> None:
        super().__init__("project", original, options, proof.keep)
        vars(self).update(proof=proof, steps=steps)

    def why(self, row: int, weights_at_optimum: Callable[[Problem], Mapping[int, Any]]) -> dict[int, Any]:
        """A row of the projection touches the set, so the multipliers of its minimum add up to it, constant and all."""
        system, lifted = self.original, fraction_zeros(self.original.shape[1] + 1)
        (lifted[[*self.proof.keep, -1]],) = direction_table([self.proof.vectors()[row]], self.variables + 1)
        weights = exact_weights(weights_at_optimum(Problem(system, lifted[:-1], sense="min")))
        total = sum_of_rows(system, weights, system.equality_rows)
        if total is None or any(total != lifted):
            raise ProofFailed("the weights do not add up to the projection's row")
        return weights

    def _is_proven(self) -> bool:
        return isinstance(self.proof, ProjectionProof) and self.proof.system is self.original and not self.options.noise


def combination_near(
    projection: Enumeration,
    reduced_before: Provable | None,
    row: Array,
    slack: Fraction,
    weights_near: Callable[[Problem], Mapping[int, Any]],
) -> dict[int, Any]:
    """Weights under which the rows that were kept add up to a row, but for the slack in each coefficient.

    The constant may miss by as much as a point moves the row's value, if it moves by the slack.
    """
    system, rows = projection.original, list(range(projection.original.shape[0]))
    if reduced_before is not None:
        kept = answer_of(reduced_before)
        system, rows = kept.system, sorted(kept.equalities + kept.facets)
    lifted = fraction_zeros(system.shape[1] + 1)
    lifted[[*(projection.keep or ()), -1]] = as_fractions(row)
    weights = exact_weights(weights_near(Problem(system, lifted[:-1], lifted[-1], sense="min")))
    total = sum_of_rows(system, weights, system.equality_rows)
    allowed = [slack] * system.shape[1] + [slack * sum(map(abs, lifted))]
    if total is None or any(abs(miss) > most for miss, most in zip(total - lifted, allowed, strict=True)):
        raise ProofFailed("the weights do not add up to the projection's row")
    arithmetic = projection.options.arithmetic
    return {rows[position]: arithmetic.export(arithmetic.number(weight)) for position, weight in weights.items()}
