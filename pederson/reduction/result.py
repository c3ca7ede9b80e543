"""The result of ``reduce``."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from pederson.arithmetic import Arithmetic, Number, Precision, arithmetic_for
from pederson.arrays import Array, as_fractions
from pederson.errors import InputError
from pederson.proof.methods import Method
from pederson.proof.provable import Provable
from pederson.reduction.findings import Findings
from pederson.status import Status
from pederson.system import System, row_numbers, subsystem

if TYPE_CHECKING:
    from pederson.proof.certificates import Certificate
    from pederson.reduction.hull import Hull
    from pederson.solving.solution import Solution


class Evidence(NamedTuple):
    """Why a row got its verdict.

    - "redundant": ``multipliers`` on kept rows, with ``A[i] = sum(w A[k])`` and ``b[i] >= sum(w b[k])``;
    - "facet": a ``point`` that violates the row and satisfies every other kept one;
    - "implied equality": ``multipliers`` on the original rows that show the row's negation in the same way;
    - "equality": it was given as one, and needs nothing;
    - "conflict": ``multipliers`` under which the conflict's rows add up to a contradiction.
    """

    kind: str
    multipliers: dict[int, Number] | None = None
    point: Array | None = None


class Reduction(Provable):
    """``equalities``, ``facets`` and ``redundant`` partition the rows of a non-empty set.

    An empty set has ``conflict`` instead: rows that cannot hold together, none of which can be left out.
    """

    # Most results need none of these, and for a small system setting them would cost as much as the work.
    dimension: int | None = None
    conflict: list[int] | None = None
    tolerance = Fraction(0)
    _gamma: float | None = None
    _findings: Findings | None = None
    _hull: Hull | None = None
    _emptiness: Solution | None = None
    _reasons: dict[int, dict[int, Number]] | None = None

    def __init__(
        self,
        original: System,
        precision: Precision,
        status: Status,
        equalities: list[int],
        facets: list[int],
        redundant: list[int],
    ) -> None:
        self.original, self.precision, self.status = original, precision, status
        self.equalities, self.facets, self.redundant = equalities, facets, redundant
        self.pivots = 0

    @property
    def proven(self) -> bool:
        return self.precision == "exact" and self.status is not Status.LIMIT

    @cached_property
    def system(self) -> System | None:
        """The minimal system, in the original order. For an empty set, that is the conflict."""
        if self.status is not Status.FEASIBLE:
            return None if self.conflict is None else subsystem(self.original, self.conflict)
        return subsystem(self.original, sorted(self.equalities + self.facets), self.equalities)

    @property
    def interior(self) -> Array | None:
        """A point of the set that lies on no facet."""
        if self._hull is not None:
            return self._point(self._hull.centre)
        if self._findings is None:
            return None
        centre = self._findings.kernel_centre()
        return as_fractions(centre) if self.proven else centre

    @property
    def settled_by(self) -> dict[str, int]:
        """How many rows were settled by each method."""
        if self._findings is None:
            return {} if self._emptiness is None else self._emptiness.settled_by
        tight = len(self._hull.tight) if self._hull else 0
        method = Method.EXACT_SOLVE if self.proven else Method.UNPROVEN
        return dict(self._findings.methods() + Counter({method.value: tight}))

    @property
    def message(self) -> str:
        from pederson.report import reduction_message

        return self._stop or reduction_message(self)

    def why(self, row: int) -> Evidence:
        (row,) = row_numbers([row], self.original.shape[0], "why")
        if self._emptiness is not None and self.conflict is not None and row in self.conflict:
            multipliers = self._emptiness.multipliers
            assert multipliers is not None
            return Evidence("conflict", {k: multipliers[k] for k in self.conflict})
        if self._findings is None:
            raise InputError(f"row {row} has no verdict: {self.message}")
        if self._reasons is not None and row in self._reasons:
            return Evidence("redundant", dict(self._reasons[row]))
        if self._hull is not None and row in self._hull.equalities:
            if row in self.original._equalities:
                return Evidence("equality")
            return Evidence("implied equality", self._hull.implied_weights(row))
        position = row if self._hull is None else self._core_positions.get(row)
        if position is not None and position in self._core_facets:
            return Evidence("facet", point=self._point(self._findings.point(position, self._arithmetic)))
        weights = {} if position is None else self._findings.weights(position, self._arithmetic)
        return Evidence("redundant", self._hull.lift_weights(row, weights) if self._hull else weights)

    def __repr__(self) -> str:
        from pederson.report import reduction_repr

        return reduction_repr(self)

    def _repr_html_(self) -> str:
        from pederson.report import as_html, reduction_table

        return as_html(reduction_table(self))

    @cached_property
    def _arithmetic(self) -> Arithmetic:
        return arithmetic_for(self.precision, self._gamma)

    @cached_property
    def _core_facets(self) -> set[int]:
        return set(self._findings.split()[0] if self._findings else [])

    @cached_property
    def _core_positions(self) -> dict[int, int]:
        return {row: position for position, row in enumerate(self._hull.rows if self._hull else [])}

    def _point(self, in_core: Array) -> Array:
        return in_core if self._hull is None else self._hull.lift_point(in_core)

    def _subject(self) -> System:
        return self.original

    def _certificate(self) -> Certificate | None:
        from pederson.proof.certificates import certificate_for

        if self._emptiness is not None:
            shown = self._emptiness._certificate()
            if shown is None or set(shown["multipliers"]) != set(map(str, self.conflict or [])):
                return None
            return shown | {"question": "reduce", "conflict": self.conflict}
        if self.status is Status.LIMIT:
            return None
        verdicts = {name: getattr(self, name) for name in ("dimension", "equalities", "facets", "redundant")}
        if not self.proven:
            from pederson.reduction.routes import reduce

            exact = reduce(self.original, tolerance=self.tolerance)
            return exact._certificate() if all(getattr(exact, k) == v for k, v in verdicts.items()) else None
        return certificate_for(
            self.original,
            "reduce",
            self.status,
            **verdicts,
            tolerance=self.tolerance,
            interior=self.interior,
            implied={row: self.why(row).multipliers for row in self.equalities if row not in self.original._equalities},
            points={row: self.why(row).point for row in self.facets},
            reasons={row: self.why(row).multipliers for row in self.redundant},
        )
