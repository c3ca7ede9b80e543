"""The result of ``reduce``, and how it describes itself."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from pederson import report
from pederson.arithmetic import Number, Precision, base_of
from pederson.data.arrays import Array, nonzero_weights
from pederson.engine.entry import lost_rank_warning
from pederson.errors import InputError
from pederson.proof.certificates import Certificate
from pederson.proof.claim import Partition
from pederson.proof.methods import Method
from pederson.proof.provable import Provable, handed_out
from pederson.proof.reductions.minimal import MinimalProof
from pederson.reduction.advice import advice_on_reduction, keeps_rows_that_part_far_away
from pederson.reduction.chooser import EXACT, reduce_within
from pederson.reduction.compact import chosen_certificate
from pederson.reduction.evidence import Empty, Feasible, Record, Stopped, redundant_rows
from pederson.reduction.released import released_record
from pederson.runtime.budget import Budget
from pederson.runtime.float_mode import in_default_float_mode
from pederson.runtime.pickling import State, keeps_digits
from pederson.solving.advice import advice_on_conflict
from pederson.solving.chooser import certificate_of
from pederson.status import Status
from pederson.system import System, row_numbers, subsystem

_STATUSES = {Feasible: Status.FEASIBLE, Empty: Status.INFEASIBLE, Stopped: Status.LIMIT}
_NO_ROWS = Partition([], [])
MOST_ROWS_VERIFIED_IN_FULL = 2000
"""Beyond these, ``verify`` checks the compact certificate."""
PART_FAR_AWAY = (
    "the set is unbounded, and rows that are nearly parallel to others, or to their sums, part from them by more than "
    "the noise far away and had to stay: a box around the region of interest mends that"
)


@keeps_digits
class Evidence(NamedTuple):
    """Why a row got its verdict, as ``Reduction.why`` gives it. For row ``i``, with ``w = multipliers``:

    - "redundant": ``multipliers`` on kept rows, with ``A[i] = sum(w A[k])`` and ``b[i] >= sum(w b[k])``;
    - "facet": a ``point`` that violates the row and satisfies every other kept one;
    - "implied equality": ``multipliers`` on the original rows that show the row's negation in the same way;
    - "equality": it was given as one, and needs nothing;
    - "conflict": ``multipliers`` under which the conflict's rows add up to a contradiction.

    Attributes:
        kind: One of those five.
        multipliers: A weight for each row that takes part, by its number; or None.
        point: An array, or None.

    >>> from pederson import System, reduce
    >>> reduce(System([[1], [2]], [0, 1])).why(1)  # 2x + 1 >= 0 follows from twice x >= 0
    Evidence(kind='redundant', multipliers={0: Fraction(2, 1)}, point=None)
    """

    kind: str
    multipliers: dict[int, Number] | None = None
    point: Array | None = None


class Reduction(Provable):
    """What ``reduce`` found. ``equalities``, ``facets`` and ``redundant`` partition the rows of a non-empty set.

    Each reading of a list or an array gives a new copy.

    Attributes:
        status: ``"feasible"``, ``"infeasible"`` or ``"limit"``.
        proven: Whether a rigorous check has confirmed every row's verdict.
        message: The outcome in words, with any warning.
        equalities: Independent rows that hold with ``==`` on the whole set, whether given so or implied.
        facets: The inequalities that are needed. Of rows that say the same thing, the first is kept.
        redundant: The rows that the kept ones imply.
        conflict: For an empty set, rows that cannot hold together, none of which can be left out.
        system: The kept rows in their original order, with their names. For an empty set, the conflict.
        dimension: That of the set.
        interior: A point of the set that lies on no facet.
        rank_warning: Says so if the test for zero has cost the matrix its rank, and is otherwise empty.
        pivots: How many were made.
        settled_by: How many rows each method of docs/precision.md settled.
        original: The system as given.
        noise: As given.
        tolerance: As given.
        precision: As given.
        base: That in which the arithmetic rounded: 2 or 10, or None if it was exact.

    >>> from pederson import System, reduce
    >>> reduce(System([[1, -1], [-1, 1], [1, 0], [0, 1]], [0, 0, 0, 0]))  # x >= y, y >= x, x >= 0, y >= 0
    Reduction(feasible, dimension=1, 1 equalities, 1 facets, 2 redundant, proven=True)
    """

    def __init__(self, original: System, precision: Precision, record: Record, pivots: int) -> None:
        self.original = original
        self.precision = precision
        self.pivots = pivots
        self.status = _STATUSES[type(record)]
        self._record = record
        self._kept = record.verdicts if type(record) is Feasible else _NO_ROWS

    @property
    def proven(self) -> bool:
        """Whether a check in ``proof`` has confirmed every row's verdict, for this very system."""
        record = self._record
        if isinstance(record, Feasible):
            proof = record.verdicts
            if not isinstance(proof, MinimalProof) or proof.system is not self.original:
                return False
            # Tuples compare by identity first, which spares the usual case the slow comparison of Fractions.
            if (proof.noise, proof.tolerance) == (record.noise, record.tolerance):
                return True
            return proof.noise == record.noise and proof.tolerance < record.tolerance
        if isinstance(record, Stopped) or not record.outcome.proves(record.feasibility):
            return False
        is_of_this_system = record.feasibility.system is self.original and record.outcome.status is Status.INFEASIBLE
        return is_of_this_system and list(self._conflict_weights()) == record.conflict

    @handed_out
    def equalities(self) -> list[int]:
        return self._kept.equalities.copy()

    @handed_out
    def facets(self) -> list[int]:
        return self._kept.facets.copy()

    @handed_out
    def redundant(self) -> list[int]:
        return redundant_rows(self.original, self._kept) if self.status is Status.FEASIBLE else []

    @handed_out
    def conflict(self) -> list[int] | None:
        return self._record.conflict.copy() if isinstance(self._record, Empty) else None

    @handed_out
    def dimension(self) -> int | None:
        return self.original.shape[1] - len(self._kept.equalities) if self.status is Status.FEASIBLE else None

    @handed_out
    def tolerance(self) -> Fraction:
        return self._record.tolerance if isinstance(self._record, Feasible) else Fraction(0)

    @property
    def noise(self) -> Fraction:
        return self._record.noise

    @property
    def base(self) -> int | None:
        return base_of(self.precision)

    @cached_property
    @in_default_float_mode
    def rank_warning(self) -> str:
        rank = None if isinstance(self._record, Stopped) else self._record.rank
        return "" if rank is None else lost_rank_warning(self.original, rank)

    @cached_property
    def system(self) -> System | None:
        """The minimal system, in the original order. For an empty set, that is the conflict."""
        if isinstance(self._record, Feasible):
            equalities, facets = self._record.partition
            return subsystem(self.original, sorted(equalities + facets), equalities)
        return subsystem(self.original, self._record.conflict) if isinstance(self._record, Empty) else None

    @property
    @in_default_float_mode
    def interior(self) -> Array | None:
        """A point of the set that lies on no facet."""
        return self._record.evidence.interior() if isinstance(self._record, Feasible) else None

    @property
    def settled_by(self) -> dict[str, int]:
        """How many rows were settled by each method."""
        if isinstance(self._record, Feasible):
            return dict(self._record.evidence.methods())
        if isinstance(self._record, Stopped):
            return {}
        proof = self._record.outcome.proof
        return {(proof.method if proof else Method.UNPROVEN).value: 1}

    @property
    def message(self) -> str:
        if self.status is Status.INFEASIBLE:
            return report.with_note(report.emptiness_message(self.noise), self._warning)
        if self.status is Status.LIMIT:
            return self._stop()
        return report.with_note(f"{len(self.redundant)} of {self.original.shape[0]} rows are redundant", self._warning)

    @in_default_float_mode
    def why(self, row: int) -> Evidence:
        """The evidence for one row's verdict.

        Args:
            row: Its number in the original system. In an empty set, only the rows of ``conflict`` have a verdict.

        >>> from pederson import System, reduce
        >>> reduce(System([[1, 0], [0, 1], [-1, -1], [-1, 0]], [0, 0, 1, 1])).why(3).multipliers
        {1: Fraction(1, 1), 2: Fraction(1, 1)}
        """
        (row,) = row_numbers([row], self.original.shape[0], "why")
        record = self._record
        if isinstance(record, Empty) and row in record.conflict:
            weights = self._conflict_weights()
            return Evidence("conflict", {k: weights.get(k, 0.0) for k in record.conflict})
        if not isinstance(record, Feasible):
            raise InputError(f"row {row} has no verdict: {self.message}")
        if row in self._facet_set:
            return Evidence("facet", point=record.evidence.point(row))
        if row not in self._kept.equalities:
            return Evidence("redundant", record.evidence.weights(row))
        if row in self.original.equality_rows:
            return Evidence("equality")
        return Evidence("implied equality", record.evidence.implied_weights(row))

    def __repr__(self) -> str:
        parts = [str(self.status)]
        if self.status is Status.FEASIBLE:
            parts.append(f"dimension={self.dimension}")
            parts += [f"{len(getattr(self, name))} {name}" for name in ("equalities", "facets", "redundant")]
        elif (conflict := self.conflict) is not None:
            parts.append(f"conflict=[{report.listed(conflict)}]")
        lost = ", rank lost" if self.rank_warning else ""
        return f"Reduction({', '.join(parts)}, proven={self.proven}{lost})"

    def _repr_html_(self) -> str:
        return report.as_html(reduction_table(self))

    @cached_property
    @in_default_float_mode
    def _warning(self) -> report.Advice | str | None:
        record = self._record
        if not self.proven:
            return self.rank_warning or None
        if not isinstance(record, Feasible):
            return None if self.noise else advice_on_conflict(self.original)
        if self.noise:
            return PART_FAR_AWAY if keeps_rows_that_part_far_away(self.original, record) else None
        return advice_on_reduction(self.original, record, self.pivots)

    @cached_property
    def _facet_set(self) -> set[int]:
        return set(self._kept.facets)

    def _conflict_weights(self) -> dict[int, Number]:
        assert isinstance(self._record, Empty)
        multipliers = self._record.outcome.numbers().multipliers
        return {} if multipliers is None else nonzero_weights(multipliers)

    def _subject(self) -> System:
        return self.original

    def _certificate(self) -> Certificate | None:
        return self._certificate_in_form(self.original.shape[0] > MOST_ROWS_VERIFIED_IN_FULL)

    def _certificate_in_form(self, compact: bool | None) -> Certificate | None:
        """It is for the lists as this result gives them."""
        record = self._record
        if isinstance(record, Stopped):
            return None
        if isinstance(record, Empty):
            shown = certificate_of(record.feasibility, record.outcome)
            if shown is None or set(shown["multipliers"]) != set(map(str, self.conflict or [])):
                return None
            return shown | {"question": "reduce", "conflict": self.conflict}
        exact = record if self.proven else reduce_within(self.original, EXACT, record.tolerance, 1, Budget())
        if not isinstance(exact, Feasible) or exact.partition != (self.equalities, self.facets):
            return None
        certificate = chosen_certificate(self.original, exact, compact)
        return (
            certificate
            if (certificate["redundant"], certificate["dimension"]) == (self.redundant, self.dimension)
            else None
        )

    def _stop(self) -> str:
        return self._record.reason if isinstance(self._record, Stopped) else ""

    @classmethod
    def _upgraded(cls, state: State) -> State:
        return vars(cls(state["original"], state["precision"], released_record(state), state["pivots"]))


def minimal_proof_of(reduction: Reduction) -> MinimalProof | None:
    """For the proofs that build on it."""
    return reduction._kept if isinstance(reduction._kept, MinimalProof) else None


def reduction_table(reduction: Reduction) -> report.Table:
    system = reduction.original
    table = [("status", report.status_text(reduction.status, reduction.precision, reduction.proven))]
    if reduction.status is not Status.FEASIBLE:
        table.append(("meaning", reduction.message))
        conflict = reduction.conflict
        return table if conflict is None else [*table, ("conflict", report.listed_rows(system, conflict))]
    table.append(("dimension", f"{reduction.dimension} of {system.shape[1]}"))
    if reduction.tolerance:
        table.append(("tolerance", report.brief(reduction.tolerance)))
    if reduction.noise:
        table.append(("noise", report.size_text(reduction.noise)))
    for name in ("equalities", "facets", "redundant"):
        rows = getattr(reduction, name)
        table.append((name, f"{len(rows)}: {report.listed_rows(system, rows)}" if rows else "0"))
    return table if reduction._warning is None else [*table, ("warning", str(reduction._warning))]


def reduction_data(reduction: Reduction) -> dict[str, Any]:
    fields = ["status", "dimension", "equalities", "facets", "redundant", "conflict", "tolerance", "pivots"]
    fields += ["proven", "precision", "message", "settled_by", *(["noise"] if reduction.noise else [])]
    return report.json_result("pederson-reduction", reduction, fields, reduction.original)
