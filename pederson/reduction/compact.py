"""Writing the compact certificate: short reasons for the redundant rows, which checker/compact.py describes.

Floats find each row's weights on the basis that the search ended at. The row gets the first of these that will do:

1. those weights to the fewest digits whose remainder the box covers;
2. the list of the basis's rows, if the weights are clearly positive and leave room;
3. its exact weights, or if they are long, the list of their rows.

A test in floats is passed only by a margin far above its rounding errors, so the checker will agree with it.
"""

from __future__ import annotations

import json
from typing import Any, NamedTuple

import numpy as np

from pederson import limits
from pederson.data.arrays import Array, nearest_floats
from pederson.data.entrywise import FLOATS_AT_A_TIME, blocks
from pederson.data.rationals import nearest_float
from pederson.proof.certificates import plain
from pederson.proof.linear_algebra import exact_rank
from pederson.proof.reductions.answers import KeptRows
from pederson.reduction.evidence import Fields, Weights, evidence_fields
from pederson.runtime.budget import Budget, timed
from pederson.solving.float_route import search_in_floats
from pederson.system import System, stored_system

Reason = dict[str, str] | list[int]

DIGITS = (3, 5, 8, 12, 16)
DOUBT = 1e-14
"""Of a sum's terms, for each term: some fifty times its rounding error."""
LEAST_SIZE, GREATEST_SIZE = 1e-100, 1e100
"""Between these, no product of three numbers underflows or overflows."""
WORST_CONDITION = 1e9
NARROWEST_BOX = 1e-6
"""Of its widest side. A variable that is zero on the set needs some width too."""
SHORT_BITS = 64
SAMPLED_ROWS = 200
BYTES_OF_HEADER = 400


def chosen_evidence(found: KeptRows, compact: bool | None) -> Fields:
    """With no choice made it is version 1, unless that is too large for ``pederson verify`` to read."""
    if compact is not None:
        return _compact_evidence(found) if compact else evidence_fields(found)
    most_bytes = min(limits.file_bytes, limits.DEFAULT_FILE_BYTES)
    if _likely_bytes_of_reasons(found) < 1.25 * most_bytes:  # Otherwise it is not worth the minutes to see.
        evidence = plain(evidence_fields(found))
        lists = [found.equalities, found.facets, found.redundant, found.evidence.interior()]
        if len(json.dumps([evidence, plain(lists)])) + BYTES_OF_HEADER < most_bytes:
            return evidence
    return _compact_evidence(found)


def _compact_evidence(found: KeptRows) -> Fields:
    system = found.partition.system
    redundant, given = found.redundant, set(system.equality_rows)
    floats, n = _FloatRows(system, found), system.shape[1]
    box = floats.find_box() if len(redundant) > 2 * n else None  # The box takes 2n reasons of its own.
    short: dict[int, Reason | None] = {}
    inequalities = [row for row in redundant if row not in given]
    for part in blocks(len(inequalities), n * n, FLOATS_AT_A_TIME):
        rows = inequalities[part]
        bases = [found.evidence.likely_basis(row) for row in rows]
        short.update(zip(rows, floats.reasons_for(rows, bases, box), strict=True))
    reasons: dict[int, Any] = {}
    for row in timed(redundant):
        reasons[row] = short.get(row)
        if reasons[row] is None:
            weights = found.evidence.weights(row)
            reasons[row] = weights if row in given or found.partition.tilt else _from_exact(system, weights)
    return evidence_fields(found, {"box": box and box.entries, "reasons": reasons})


def _likely_bytes_of_reasons(found: KeptRows) -> float:
    """In version 1, from a sample. Its longest tenth counts as ordinary, so that a few long rows do not mislead."""
    redundant = found.redundant
    if len(redundant) < 10 * SAMPLED_ROWS:
        return 0
    sample = np.random.default_rng(0).choice(redundant, SAMPLED_ROWS).tolist()
    sizes = np.array([len(json.dumps(plain(found.evidence.weights(row)))) for row in sample])
    return float(np.minimum(sizes, np.quantile(sizes, 0.9)).mean() * len(redundant))


def _from_exact(system: System, weights: Weights) -> Weights | list[int]:
    if all(w.numerator.bit_length() + w.denominator.bit_length() <= SHORT_BITS for w in weights.values()):
        return weights
    rows = sorted(weights)
    return rows if exact_rank(system.stored_A[rows]) == len(rows) else weights


class _Box(NamedTuple):
    half_widths: Array
    entries: list[list[Any]]
    """As the certificate has them."""


class _Bases(NamedTuple):
    """Some rows, each with the rows that are to imply it. A basis of fewer than n is filled with rows of zeros."""

    targets: Array
    numbers: Array
    rows: Array
    weights: Array

    def part(self, index: Array) -> _Bases:
        return _Bases(*(array[index] for array in self))


class _FloatRows:
    """The rows in floats, each with its constant last. A row of zeros follows, which the number -1 stands for."""

    def __init__(self, system: System, found: KeptRows) -> None:
        self._equalities, self._facets = found.equalities, found.facets
        self._noise = nearest_float(found.partition.noise)
        self._n = n = system.shape[1]
        table = np.column_stack([nearest_floats(system.stored_A), nearest_floats(system.stored_b)])
        if system.stored_A.dtype == object:
            for part in blocks(len(table), n, FLOATS_AT_A_TIME):
                _mark_underflows(table[part], system, part)
        self._table = np.vstack([_within_range(table), np.zeros(n + 1)])
        self._is_equality = np.isin(np.arange(len(self._table)), self._equalities)

    def find_box(self) -> _Box | None:
        """Twice as wide as the kept system. None if that is unbounded, or floats cannot show that it is not."""
        kept, n = [*self._equalities, *self._facets], self._n
        rows = self._table[kept]
        if not n or np.isnan(rows).any():
            return None
        system = stored_system(rows[:, :-1].copy(), rows[:, -1].copy(), range(len(self._equalities)))
        normals = np.repeat(np.eye(n), 2, axis=0) * np.tile([1, -1], n)[:, None]
        reaches, bases = [], []
        for normal in timed(normals):
            found = search_in_floats(system, -normal, (), Budget())
            if found is None or found[1].x is None or found[1].ray is not None:
                return None
            reaches.append(abs(normal @ found[1].x))
            bases.append([kept[position] for position in found[0].basis])
        widths = 2 * np.reshape(reaches, (n, 2)).max(axis=1)
        texts = [f"{width:.2g}" for width in np.maximum(widths, NARROWEST_BOX * widths.max() or 1)]
        half_widths = _within_range(np.array(texts, dtype=float))
        sides = np.column_stack([normals, np.repeat(half_widths, 2)])
        reasons: list[Reason | None] = []
        for part in blocks(2 * n, n * n, FLOATS_AT_A_TIME):
            reasons += self._rounded(self._solved(sides[part], bases[part], half_widths), half_widths, 0)
        if None in reasons:
            return None
        return _Box(half_widths, [list(entry) for entry in zip(texts, reasons[::2], reasons[1::2], strict=True)])

    def reasons_for(self, rows: list[int], bases: list[list[int]], box: _Box | None) -> list[Reason | None]:
        """None for a row that floats cannot settle."""
        solved = self._solved(self._table[rows], bases, np.ones(self._n) if box is None else box.half_widths)
        reasons: list[Reason | None] = [None] * len(rows)
        if box is not None:
            reasons = self._rounded(solved, box.half_widths, self._noise)
        left = np.flatnonzero([reason is None for reason in reasons])
        for k in left[self._are_clear(solved.part(left))]:
            reasons[k] = solved.numbers[k].tolist()
        return reasons

    @np.errstate(all="ignore")
    def _solved(self, targets: Array, bases: list[list[int]], column_sizes: Array) -> _Bases:
        n = self._n
        numbers = np.array([(sorted(basis) + [-1] * n)[:n] for basis in bases], dtype=np.intp).reshape(len(bases), n)
        rows = self._table[numbers]
        squares, sides = np.nan_to_num(rows[..., :-1] * column_sizes), targets[:, :-1] * column_sizes
        sizes = abs(squares).max(axis=2, initial=LEAST_SIZE)
        squares = squares / sizes[..., None]
        # The very matrices that are solved are tested, since rounding can leave a transpose singular by itself.
        transposed = squares.swapaxes(1, 2)
        is_regular = np.linalg.slogdet(transposed)[0] != 0
        weights = np.zeros(sides.shape)
        weights[is_regular] = np.linalg.solve(transposed[is_regular], sides[is_regular, :, None])[..., 0]
        weights[~is_regular] = _times(sides[~is_regular], np.linalg.pinv(squares[~is_regular]))
        return _Bases(targets, numbers, rows, np.where(numbers < 0, 0, weights / sizes))

    @np.errstate(all="ignore")
    def _rounded(self, bases: _Bases, half_widths: Array, allowed: float) -> list[Reason | None]:
        """Short weights by which each target is above ``-allowed`` in the box, where there are any."""
        reasons: list[Reason | None] = [None] * len(bases.targets)
        left = np.arange(len(reasons))
        is_legal = (bases.weights > 0) | self._is_equality[bases.numbers]
        bases = bases._replace(weights=np.where(is_legal & (abs(bases.weights) > LEAST_SIZE), bases.weights, 0))
        for digits in DIGITS:
            targets, numbers, rows, weights = bases.part(left)
            # What is negligible beside the largest term is left out, which spares sparse data its rounded zeros.
            shares = abs(weights) * (abs(rows[..., :-1]) @ half_widths)
            weights = np.where(shares < 10.0**-digits * shares.max(axis=1, initial=0)[:, None], 0, weights)
            texts = [[f"{weight:.{digits}g}" for weight in line] for line in weights.tolist()]
            weights = _within_range(np.array(texts, dtype=float).reshape(weights.shape))
            remainders, terms = targets - _times(weights, rows), abs(targets) + _times(abs(weights), abs(rows))
            least = remainders[:, -1] - abs(remainders[:, :-1]) @ half_widths
            doubt = DOUBT * (self._n + 2) * (terms @ np.append(half_widths, 1) + allowed)
            holds = least + allowed > doubt
            for k in np.flatnonzero(holds).tolist():
                cited = zip(numbers[k].tolist(), texts[k], strict=True)
                reasons[left[k]] = {str(row): text for row, text in cited if text != "0"}
            left = left[~holds]
        return reasons

    @np.errstate(all="ignore")
    def _are_clear(self, bases: _Bases) -> Array:
        """Whether each basis is well conditioned, and implies its target by far more than the weights can be off."""
        targets, numbers, rows, weights = bases
        sizes = abs(rows[..., :-1]).max(axis=2, initial=LEAST_SIZE)
        unit_rows, unit_weights = np.nan_to_num(rows / sizes[..., None]), weights * sizes
        if not unit_rows.size:
            return np.zeros(len(targets), dtype=bool)
        least_singular = np.linalg.svd(unit_rows[..., :-1], compute_uv=False)[:, -1]
        remainders, terms = targets - _times(weights, rows), abs(targets) + _times(abs(weights), abs(rows))
        doubts = DOUBT * (self._n + 2) * terms
        # The error in the weights is at most the residual over the least singular value.
        errors = 2 * (abs(remainders) + doubts)[:, :-1].sum(axis=1) / least_singular
        has_signs = ((unit_weights > errors[:, None]) | self._is_equality[numbers]).all(axis=1)
        has_room = remainders[:, -1] + self._noise > doubts[:, -1] + errors * abs(unit_rows[..., -1]).sum(axis=1)
        return (least_singular * WORST_CONDITION > 1) & has_signs & has_room


def _times(weights: Array, rows: Array) -> Array:
    """Each line of weights times its own rows."""
    return (weights[:, None, :] @ rows)[:, 0]


def _within_range(values: Array) -> Array:
    """With NaN for what is too large or too small, which then fails every test."""
    sizes = abs(values)
    return np.where((sizes == 0) | ((sizes > LEAST_SIZE) & (sizes < GREATEST_SIZE)), values, np.nan)


def _mark_underflows(table: Array, system: System, rows: slice) -> None:
    """Put NaN where a number that is not zero was rounded to zero."""
    is_zero = table == 0
    if is_zero.any():
        exact = np.column_stack([system.stored_A[rows], system.stored_b[rows]])
        table[is_zero] = np.where(exact[is_zero].astype(bool), np.nan, 0)
