"""Whether a bound of a polytope is a facet, with the evidence as checker/sparse.py reads it.

Some are settled first along the axes, or in groups. Each other is moved out, and HiGHS pushes its quantity towards it.
The cheapest evidence that will pass is taken:

1. if the quantity gets beyond the bound, the vertex in floats, drawn towards the centre;
2. if it stops well short, the multipliers in floats, with the bounds on the variables to cover what they miss;
3. exact multipliers on the few rows that those use;
4. the exact optimum.

A test in floats is passed only by a margin far above its rounding errors, so the checker will agree with it. No answer
depends on another, so the bounds can be shared out in any way.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Collection, Iterator, Mapping, Sequence
from operator import lshift
from typing import NamedTuple

import numpy as np
from gmpy2 import lcm, mpq, mpz

from pederson.data.arrays import Array
from pederson.data.sparse_rows import SparseRows
from pederson.proof.methods import Method
from pederson.proof.sparse.products import Rational
from pederson.reduction.sparse.centre import rooms_at
from pederson.reduction.sparse.frame import combined
from pederson.reduction.sparse.polytope import End, Polytope
from pederson.runtime.budget import Budget
from pederson.solving.sparse.elimination import Elimination, Vector
from pederson.solving.sparse.highs import LARGEST, Model, floats_of, rounded_program
from pederson.solving.sparse.program import LOWER, ONE, UPPER, Program, Vertex
from pederson.solving.sparse.search import ending_from, solve_program

DOUBT = 1e-13
"""Of a sum's terms: some hundreds of times its rounding error."""
NEGLIGIBLE_WEIGHT = 1e-11
CLEAR_STEP, CLEAR_DEPTH = 1e-3, 1e-7
"""Along an axis: the share of the way by which a facet must come first, and the least that it must cut off."""
GROUP = 48
NEAR, CAP = 0.05, 0.95
"""Shares of the way from one bound to the other: at the centre for a member of a group, and for a whole group."""
SPARE_BITS = 6
LEAST_SIZE = 1e-100
"""Between this and ``LARGEST``, no product of three numbers underflows or overflows."""


class Verdict(NamedTuple):
    """``depth`` is how far the other bounds let a facet's quantity pass it, as far as that was tried. Else it is 0."""

    is_facet: bool
    text: str
    method: Method
    depth: float = 0.0
    cap: str = ""
    """The one that a reason rests on, if any."""


class Task(NamedTuple):
    """What a worker needs. ``holders`` has the side that holds each bound, and its ``whole_scale``."""

    program: Program
    holders: dict[End, tuple[int, Rational]]
    columns: list[int]
    """The system's number for each variable, and last that of the constant."""
    centre: list[Rational]
    ends: Sequence[End]

    @staticmethod
    def of(polytope: Polytope, centre: list[Rational]) -> Task:
        holders = {end: (i, polytope.sides[i].whole_scale) for end, i in polytope.holders.items()}
        return Task(polytope.program, holders, [*polytope.free, polytope.n], centre, sorted(holders))


def terms_text(multiple: Rational, terms: Mapping[int, Rational]) -> str:
    """Scaled to whole numbers."""
    common = lcm(multiple.denominator, *{term.denominator for term in terms.values()})
    return _text(mpz(multiple * common), {place: mpz(term * common) for place, term in terms.items()})


def _text(multiple: int, terms: Mapping[int, int]) -> str:
    return " ".join([f"{multiple:x}", *(f"{place}:{term:x}" for place, term in terms.items() if term)])


def _power_of_two_below(size: Rational) -> Rational:
    return mpq(2) ** (size.numerator.bit_length() - size.denominator.bit_length() - 1)


def _split(size: Rational) -> tuple[float, int]:
    """A float and a power of two, since the size may be beyond the range of floats."""
    power = size.numerator.bit_length() - size.denominator.bit_length()
    return float(size / mpq(2) ** power), power


class Settler:
    def __init__(self, task: Task, budget: Budget) -> None:
        self._task, self._budget, program = task, budget, task.program
        self._d, self._rooms = program.n, rooms_at(program, task.centre)
        floats = rounded_program(program)
        self._model = Model(floats, budget)
        self._A = SparseRows(floats.starts, floats.columns.astype(np.intp), floats.entries, program.n)
        self._sizes = abs(self._A)
        self._lower, self._upper = floats.lower, floats.upper
        self._bounds = {LOWER: floats.lower, UPPER: floats.upper}
        self._float_scales = {end: (i, *_split(scale)) for end, (i, scale) in task.holders.items()}
        self._room_below, self._room_above = (
            floats_of((self._rooms.get((k, sign)) for k in range(len(floats.lower))), math.inf)
            for sign in (LOWER, UPPER)
        )
        lengths = np.concatenate([np.ones(program.n), self._sizes @ np.ones(program.n)])
        self._least_room = float((np.minimum(self._room_below, self._room_above) / lengths).min(initial=1))
        sizes = abs(np.concatenate([floats.entries, floats.lower, floats.upper, [self._least_room]]))
        exact = [bound for bound in (*program.lower, *program.upper) if bound]
        is_usual = (sizes[np.isfinite(sizes)] < LARGEST).all() and min(map(abs, exact), default=1) > LEAST_SIZE
        self._trusts_floats = is_usual and min(self._least_room, abs(floats.entries).min(initial=1)) > LEAST_SIZE
        self._values = np.zeros(len(floats.lower))
        self._is_feasible = False

    def verdicts(self) -> Iterator[tuple[End, Verdict]]:
        """The bound nearest to the last vertex comes next, since it takes the fewest pivots."""
        early: dict[End, Verdict] = {}
        if self._trusts_floats:
            with np.errstate(all="ignore"):
                early = dict(self._facets_along_axes())
                early |= self._verdicts_by_caps(early)
        yield from early.items()
        ends = [end for end in self._task.ends if end not in early]
        quantities, signs = np.array(ends, np.intp).reshape(-1, 2).T
        bounds = np.where(signs == LOWER, self._lower[quantities], self._upper[quantities])
        is_waiting = np.ones(len(quantities), bool)
        for _ in quantities:
            waiting = np.flatnonzero(is_waiting)
            place = waiting[np.argmin(abs(self._values[quantities[waiting]] - bounds[waiting]))]
            is_waiting[place] = False
            yield ends[place], self.verdict_on(ends[place])

    def _facets_along_axes(self) -> Iterator[tuple[End, Verdict]]:
        """A bound is a facet if moving one variable from the centre meets it well before any other."""
        A, d, wanted = self._A, self._d, set(self._task.ends)
        variables, quantities = np.concatenate([np.arange(d), A.columns]), np.concatenate([np.arange(d), A.rows + d])
        for direction in (1, -1):
            rates = direction * np.concatenate([np.ones(d), A.values])
            steps = np.where(rates < 0, self._room_below[quantities], self._room_above[quantities]) / abs(rates)
            order = np.lexsort((steps, variables))
            firsts = np.searchsorted(variables[order], np.arange(d + 1))
            for j in range(d):
                nearest, *others = order[firsts[j] : min(firsts[j] + 2, firsts[j + 1])]
                step, end = steps[nearest], (int(quantities[nearest]), LOWER if rates[nearest] < 0 else UPPER)
                beyond = min([*steps[others], 2 * step]) - step
                if end in wanted and beyond > CLEAR_STEP * step and beyond * abs(rates[nearest]) > CLEAR_DEPTH:
                    wanted.remove(end)
                    text = terms_text(ONE, {self._task.columns[j]: direction * mpq(step + beyond / 2)})
                    yield end, Verdict(True, text, Method.BOUND, float(beyond * abs(rates[nearest])))

    def _verdicts_by_caps(self, settled: Collection[End]) -> Iterator[tuple[End, Verdict]]:
        """Many quantities keep near one bound, and far from the other. One program can show that for a whole group.

        Each has gone some share of the way to its far bound. If the shares cannot add up to 1, none gets there.
        """
        widths, holders = self._upper - self._lower, self._task.holders
        far = ((k, sign) for k, sign in self._task.ends if (k, -sign) in holders and (k, sign) not in settled)
        waiting = deque((k, sign) for k, sign in far if self._rooms[k, -sign] < NEAR * widths[k])
        group: list[End] = []
        deferred: set[End] = set()
        while len(group := group or [waiting.popleft() for _ in range(min(GROUP, len(waiting)))]) > 1:
            cost = np.sum([self._normal((k, sign)) / widths[k] for k, sign in group], axis=0)
            self._model.set_cost(cost * (unit := widths[group[0][0]]))
            if not (has_optimum := self._model.finds_optimum(self._is_feasible)):
                return
            (self._values, weights), self._is_feasible = self._model.numbers(), has_optimum
            least, on_rows = self._least_cost(cost, weights / unit)
            starts = [-sign * self._bounds[-sign][k] / widths[k] for k, sign in group]
            total = -least - sum(starts) + DOUBT * GROUP * sum(map(abs, starts))
            if total < CAP:
                cap = _text(
                    *self._rounded_on_whole_sides(
                        [(None, (1 + CAP) / 2), *(((k, -s), 1 / widths[k]) for k, s in group), *on_rows]
                    )
                )
                for k, sign in group:
                    (near, near_scale), far_scale = holders[k, -sign], holders[k, sign][1]
                    yield (
                        (k, sign),
                        Verdict(False, terms_text(1 / far_scale, {near: -1 / near_scale}), Method.BOUND, cap=cap),
                    )
                group = []
                continue
            if not math.isfinite(total):
                return  # The variables lack the bounds that would cover what the multipliers miss.
            shares = {
                (k, s): -s * self._values[k] / widths[k] - start for (k, s), start in zip(group, starts, strict=True)
            }
            group.sort(key=shares.__getitem__)
            count = min(int(np.searchsorted(np.cumsum([shares[end] for end in group]), CAP / 3)), len(group) - 1)
            again = [end for end in group[count:] if end not in deferred and shares[end] < CAP / 3]
            waiting.extend(again)
            deferred.update(again)
            group = group[:count] if count > 1 else []

    @np.errstate(all="ignore")
    def verdict_on(self, end: End) -> Verdict:
        (k, sign), program, model = end, self._task.program, self._model
        reach = max(self._rooms[end], ONE)
        cost, bounds = self._normal(end), [self._lower[k], self._upper[k]]
        moved = list(bounds)
        moved[sign == UPPER] -= sign * float(min(reach, LARGEST))
        model.set_cost(cost)
        model.set_bounds(k, *moved)
        verdict, has_optimum = None, model.finds_optimum(self._is_feasible)
        if has_optimum:
            self._values, weights = model.numbers()
            if self._trusts_floats:
                verdict = self._point_in_floats(end) or self._reason_in_floats(end, cost, weights)
            verdict = verdict or self._reason_on_support(end, weights)
        if verdict is None:
            lower, upper = list(program.lower), list(program.upper)
            (lower if sign == LOWER else upper)[k] = program.bound(k, sign) - sign * reach
            exact_cost = {j: sign * entry for j, entry in program.normal(k).items()}
            pushed = program._replace(lower=lower, upper=upper, cost=exact_cost)
            verdict = self._exactly(end, pushed, has_optimum)
        model.set_bounds(k, *bounds)
        self._is_feasible = has_optimum
        return verdict

    def drops_within(self, end: End, allowance: float) -> bool:
        """Whether floats see the other bounds let the quantity pass this one by no more. If so, it is gone for good."""
        (k, sign), model = end, self._model
        bounds = [self._lower[k], self._upper[k]]
        moved = list(bounds)
        moved[sign == UPPER] -= sign * max(2 * allowance, 1)
        model.set_cost(self._normal(end))
        model.set_bounds(k, *moved)
        if model.finds_optimum() and sign * (bounds[sign == UPPER] - model.numbers()[0][k]) <= allowance:
            self._lower[k], self._upper[k] = moved
            return True
        model.set_bounds(k, *bounds)
        return False

    def _normal(self, end: End) -> Array:
        k, sign = end
        return sign * (np.eye(1, self._d, k)[0] if k < self._d else self._A.dense_row(k - self._d))

    def _point_in_floats(self, end: End) -> Verdict | None:
        """The vertex plus a share of the centre, with 1 plus that share for a denominator."""
        k, sign = end
        depth = sign * (self._bounds[sign][k] - self._values[k])
        if not depth > LEAST_SIZE:
            return None
        share_bits = math.floor(math.log2(depth / (self._room_below if sign == LOWER else self._room_above)[k])) - 1
        grid_bits = max(SPARE_BITS - share_bits - math.floor(math.log2(self._least_room)), -share_bits, 0)
        whole = np.rint(np.ldexp(self._values[: self._d], grid_bits))
        vertex, share = np.ldexp(whole, -grid_bits), math.ldexp(1, share_bits)
        values = np.concatenate([vertex, self._A @ vertex])
        terms = np.concatenate([abs(vertex), self._sizes @ abs(vertex)])
        for own_sign, bounds, rooms in ((LOWER, self._lower, self._room_below), (UPPER, self._upper, self._room_above)):
            slacks = own_sign * (values - bounds) + share * rooms
            if own_sign == sign:
                slacks[k] = -slacks[k]
            if not (np.isinf(bounds) | (slacks > DOUBT * (terms + abs(bounds) + share * rooms))).all():
                return None
        columns, places = self._task.columns, np.flatnonzero(whole)
        point = {columns[j]: int(entry) for j, entry in zip(places.tolist(), whole[places].tolist(), strict=True)}
        text = _text(1 << (grid_bits + share_bits), point | {columns[-1]: 1 << grid_bits})
        return Verdict(True, text, Method.BOUND, depth)

    def _reason_in_floats(self, end: End, cost: Array, weights: Array) -> Verdict | None:
        k, sign = end
        least, on_rows = self._least_cost(cost, weights)
        own = sign * self._bounds[sign][k]
        if not least - own > DOUBT * abs(own):
            return None
        multiple, terms = self._rounded_on_whole_sides([(end, 1.0), *on_rows])
        return Verdict(False, _text(multiple, terms), Method.BOUND)

    def _least_cost(self, cost: Array, weights: Array) -> tuple[float, list[tuple[End, float]]]:
        """A safe lower bound from these multipliers and the variables' bounds, and the multipliers that it uses."""
        d, on_rows = self._d, weights[self._d :]
        bounds = np.where(on_rows > 0, self._lower[d:], self._upper[d:])
        is_used = (abs(on_rows) > NEGLIGIBLE_WEIGHT) & np.isfinite(bounds)
        on_rows, bounds = np.where(is_used, on_rows, 0), np.where(is_used, bounds, 0)
        remainder, doubt = cost - on_rows @ self._A, DOUBT * (abs(cost) + abs(on_rows) @ self._sizes)
        rates = np.array([remainder - doubt, remainder + doubt])
        corners = np.where(rates == 0, 0, rates * np.where(rates > 0, self._lower[:d], self._upper[:d])).min(axis=0)
        error = (DOUBT + 1e-15 * len(weights)) * (abs(on_rows) @ abs(bounds) + abs(corners).sum()) + LEAST_SIZE
        rows = np.flatnonzero(is_used)
        pairs = zip((rows + d).tolist(), on_rows[rows].tolist(), strict=True)
        return on_rows @ bounds + corners.sum() - error, [((k, LOWER if w > 0 else UPPER), abs(w)) for k, w in pairs]

    def _rounded_on_whole_sides(self, weights: list[tuple[End | None, float]]) -> tuple[int, dict[int, int]]:
        """The first weight and the others, as whole numbers that keep all their bits. None stands for the row 1."""
        scales = [(-1, 1.0, 0) if end is None else self._float_scales[end] for end, _ in weights]
        sides, sizes, powers = zip(*scales, strict=True)
        fractions, exponents = np.frexp(np.array([weight for _, weight in weights]) / sizes)
        shifts = exponents - np.array(powers)
        first, *others = map(
            lshift, np.ldexp(fractions, 53).astype(np.int64).tolist(), (shifts - shifts.min()).tolist()
        )
        terms = dict.fromkeys(sides[1:], 0)
        for i, weight in zip(sides[1:], others, strict=True):
            terms[i] += weight
        return first, terms

    def _reason_on_support(self, end: End, rounded: Array) -> Verdict | None:
        (k, sign), program, d = end, self._task.program, self._d
        support = np.flatnonzero(abs(rounded) > NEGLIGIBLE_WEIGHT).tolist()
        if k in support and rounded[k] * sign > 0:
            return None
        held, target = set(support), {j: sign * entry for j, entry in program.normal(k).items()}
        rows = {i: {j: entry for j, entry in program.rows[i - d].items() if j not in held} for i in support if i >= d}
        weights = Elimination(rows).weights_for(target)
        weights |= combined([(1, target), *((-weight, program.rows[i - d]) for i, weight in weights.items())])
        ends = [(i, LOWER if weight > 0 else UPPER) for i, weight in weights.items()]
        if end in ends or not all(other in self._task.holders for other in ends):
            return None
        least = sum(weights[i] * program.bound(i, side) for i, side in ends) - sign * program.bound(k, sign)
        return self._exact_reason(end, weights, Method.SMALL_RATIOS) if least >= 0 else None

    def _exactly(self, end: End, pushed: Program, has_optimum: bool) -> Verdict:
        (k, sign), columns = end, self._task.columns
        proposed = Vertex(pushed, self._model.basis()) if has_optimum else None
        if self._trusts_floats or (proposed is not None and proposed.is_optimal):
            vertex = ending_from(pushed, self._model.floats, proposed, self._budget).vertex
        else:  # The model's bounds may have been cut down, so HiGHS starts afresh in better units.
            vertex = solve_program(pushed, self._budget).vertex
        depth = sign * self._task.program.bound(k, sign) - vertex.value
        if depth <= 0:
            return self._exact_reason(end, vertex.reduced_costs, Method.EXACT_SOLVE)
        point = dict(zip(columns, [*vertex.x, ONE], strict=True))
        text = terms_text(_power_of_two_below(depth / self._rooms[end]), point)
        return Verdict(True, text, Method.EXACT_SOLVE, float(min(depth, LARGEST)))

    def _exact_reason(self, end: End, weights: Vector, method: Method) -> Verdict:
        """The checker finds the weights on the variables' bounds for itself."""
        holders = self._task.holders
        used = ((holders[k, LOWER if w > 0 else UPPER], w) for k, w in weights.items() if k >= self._d)
        return Verdict(False, terms_text(1 / holders[end][1], {i: abs(w) / scale for (i, scale), w in used}), method)
