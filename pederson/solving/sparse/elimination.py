"""Exact Gaussian elimination on sparse rows, in the order that keeps them sparse (Markowitz 1957).

A basis is nearly triangular, so most steps take a row or a column with one entry, and change no number. What is left
is its *core*. If eliminating that fills it with long numbers, FLINT solves with the core as it was.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from heapq import heapify, heappop, heappush
from typing import NamedTuple

import numpy as np

from pederson.data.arrays import fraction_zeros
from pederson.proof.linear_algebra import Square
from pederson.proof.sparse.products import Rational, as_fraction, rationals_of
from pederson.runtime.budget import check_time

Vector = dict[int, Rational]
"""The entries that are not zero, by their places."""

LEAST_SECONDS_FOR_FLINT = 0.02
"""The estimates of time here are counts of work, so that the choice is the same on every machine."""


class Step(NamedTuple):
    """``updates`` has each row that lost a multiple of this one, and that multiple."""

    row: int
    column: int
    pivot: Rational
    others: Vector
    updates: list[tuple[int, Rational]]


class Elimination:
    """Of rows that it uses up. Those that give no pivot remain in ``left_over``."""

    def __init__(self, rows: dict[int, Vector]) -> None:
        self.steps: list[Step] = []
        self.left_over = rows
        self._holders: dict[int, set[int]] = defaultdict(set)
        for i, row in rows.items():
            for j in row:
                self._holders[j].add(i)
        self._eliminate()

    def solve(self, sides: Mapping[int, Rational]) -> Vector:
        """The point at which the pivot rows have these values, and which is zero outside the pivot columns."""
        left = dict(sides)
        for step in self.steps:
            if step.updates and (side := left.get(step.row)):
                check_time()
                for i, factor in step.updates:
                    left[i] = left.get(i, 0) - factor * side
        x = self._solve_core(left, transposed=False)
        for row, column, pivot, others, _ in reversed(self.steps):
            total = left.get(row, 0)
            for j in others.keys() & x.keys():
                total -= others[j] * x[j]
            if total:
                check_time()
                x[column] = total / pivot
        return x

    def weights_for(self, target: Mapping[int, Rational]) -> Vector:
        """Those on the pivot rows under which they add up to the target in the pivot columns."""
        left, weights = dict(target), {}
        for row, column, pivot, others, _ in self.steps:
            if entry := left.get(column):
                check_time()
                weights[row] = weight = entry / pivot
                for j, other in others.items():
                    left[j] = left.get(j, 0) - weight * other
        weights |= self._solve_core(left, transposed=True)
        for step in reversed(self.steps):
            for i, factor in step.updates:
                if i in weights:
                    weights[step.row] = weights.get(step.row, 0) - factor * weights[i]
        return {row: weight for row, weight in weights.items() if weight}

    def _count_entries(self) -> None:
        self._short_rows = [(len(row), i) for i, row in self.left_over.items()]
        self._rare_columns = [(len(holders), j) for j, holders in self._holders.items() if holders]
        heapify(self._short_rows)
        heapify(self._rare_columns)

    def _eliminate(self) -> None:
        self._count_entries()
        while place := self._next_pivot():
            self._pivot_on(*place)

    def _solve_core(self, sides: Vector, transposed: bool) -> Vector:
        return {}

    def _usable_columns(self, i: int) -> Mapping[int, Rational]:
        """Where a pivot of this row may be."""
        return self.left_over[i]

    def _next_pivot(self) -> tuple[int, int] | None:
        """The better of the shortest row's best and the rarest column's. The heaps hold stale counts too."""
        rows, holders, short_rows, rare_columns = self.left_over, self._holders, self._short_rows, self._rare_columns
        while short_rows:
            length, i = short_rows[0]
            if i in rows and len(rows[i]) == length and (usable := self._usable_columns(i)):
                break
            heappop(short_rows)
        else:
            return None
        if length == 1:
            return i, next(iter(usable))
        while rare_columns:
            count, column = rare_columns[0]
            if count and len(holders[column]) == count:
                row = min(holders[column], key=lambda k: len(rows[k]))
                if column in self._usable_columns(row):
                    if count == 1:
                        return row, column
                    j = min(usable, key=lambda k: len(holders[k]))
                    return (i, j) if self._fill(i, j) <= self._fill(row, column) else (row, column)
            heappop(rare_columns)
        return i, min(usable, key=lambda k: len(holders[k]))

    def _fill(self, i: int, j: int) -> int:
        return (len(self.left_over[i]) - 1) * (len(self._holders[j]) - 1)

    def _pivot_on(self, i: int, column: int) -> None:
        rows, holders = self.left_over, self._holders
        others = rows.pop(i)
        pivot, updates = others.pop(column), []
        holders[column].discard(i)
        for k in holders[column]:
            row = rows[k]
            factor = row.pop(column) / pivot
            updates.append((k, factor))
            if others:
                check_time()
            for j, entry in others.items():
                if j not in row:
                    row[j] = -factor * entry
                    holders[j].add(k)
                elif difference := row[j] - factor * entry:
                    row[j] = difference
                else:
                    del row[j]
                    holders[j].discard(k)
            heappush(self._short_rows, (len(row), k))
        holders[column].clear()
        for j in others:
            holders[j].discard(i)
            heappush(self._rare_columns, (len(holders[j]), j))
        self.steps.append(Step(i, column, pivot, others, updates))


class BasisFactors(Elimination):
    """Of rows that are thought to be square and independent. If they are not, solving may raise ``Singular``."""

    _square: Square | None = None

    def _eliminate(self) -> None:
        self._peel_columns()
        while (place := self._next_pivot()) and not self._fill(*place):
            self._pivot_on(*place)
        if place is None:
            return
        core, first = {i: dict(row) for i, row in self.left_over.items()}, len(self.steps)
        self._rows, self._columns = list(core), sorted(set().union(*core.values()))
        allowed = _seconds_for_flint(core) if len(self._rows) == len(self._columns) else np.inf
        while place:
            seconds = self._fill(*place) * _seconds_for_product(self.left_over[place[0]][place[1]])
            allowed -= seconds
            # The later steps are dearer for a while, and then cheaper as the rows run out.
            if seconds * len(self.left_over) / 3 > allowed:
                del self.steps[first:]
                self._take_core(core)
                return
            self._pivot_on(*place)
            place = self._next_pivot()

    def _peel_columns(self) -> None:
        """Those with one entry. They are most of the steps, and need none of the care that the others do."""
        rows, holders = self.left_over, self._holders
        single = [j for j, own in holders.items() if len(own) == 1]
        for column in single:
            if holders[column]:
                i = holders[column].pop()
                others = rows.pop(i)
                pivot = others.pop(column)
                self.steps.append(Step(i, column, pivot, others, []))
                for j in others:
                    holders[j].discard(i)
                    if len(holders[j]) == 1:
                        single.append(j)
        self._count_entries()

    def _take_core(self, core: dict[int, Vector]) -> None:
        places, array = {j: place for place, j in enumerate(self._columns)}, np.zeros((len(core), len(core)), object)
        for position, row in enumerate(core.values()):
            array[position, [places[j] for j in row]] = list(map(as_fraction, row.values()))
        self._square, self.left_over = Square(array), {}

    def _solve_core(self, sides: Vector, transposed: bool) -> Vector:
        if self._square is None:
            return {}
        given, unknown = (self._columns, self._rows) if transposed else (self._rows, self._columns)
        column = fraction_zeros(len(given))
        column[:] = [as_fraction(sides.get(k, 0)) for k in given]
        solved = rationals_of(self._square.solve(column, transposed))
        return {k: entry for k, entry in zip(unknown, solved, strict=True) if entry}


def _bits(number: Rational) -> int:
    return int(number.numerator.bit_length() + number.denominator.bit_length())


def _seconds_for_product(number: Rational) -> float:
    """And a difference, of numbers as long as this. Nearly all of it goes on their common factors."""
    bits = _bits(number)
    return 5e-7 + 4e-9 * bits * (1 + bits / 20_000)


def _seconds_for_flint(core: dict[int, Vector]) -> float:
    """For two solves by p-adic lifting (Dixon 1982), with a step for each word of the solution."""
    size, words = len(core), sum(max(map(_bits, row.values()), default=0) for row in core.values()) / 60
    return LEAST_SECONDS_FOR_FLINT + size**2 * (3e-7 + 5e-10 * size + 6e-9 * words)
