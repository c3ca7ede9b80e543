"""The double description in whole numbers, with the standard library alone.

It finds the extreme rays of the cone on which some rows are non-negative. The checker of polyhedra runs it to see that
a list is complete, and it does the work itself where nothing is compiled. docs/polyhedra-proofs.md has the argument.
"""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import reduce
from itertools import chain
from operator import and_
from typing import NamedTuple

from pederson.checker.basic import dot

Vector = tuple[int, ...]
Watch = Callable[[int, int], object]
"""Called with the number of rays that are held and of rows that are settled. It may raise."""
RAYS_PER_INCIDENCE = 16
REMEMBERED_THIRDS = 16


class Description(NamedTuple):
    """A cone's generators. The rays are zero at the coordinates that number the lines, as are the other lines."""

    lines: dict[int, Vector]
    rays: list[Vector]
    incidence: list[list[int]]
    """For each ray, the inequalities that vanish on it."""


def primitive(vector: Iterable[int]) -> Vector:
    entries = tuple(vector)
    common = math.gcd(*entries)
    return tuple(entry // common for entry in entries) if common > 1 else entries


def cancelled(vector: Vector, value: int, other: Vector, other_value: int) -> Vector:
    """A positive multiple of the vector, plus a multiple of the other, at which a row with these values is zero."""
    own_weight, weight = abs(other_value), -value if other_value > 0 else value
    return primitive(own_weight * a + weight * b for a, b in zip(vector, other, strict=True)) if value else vector


def eliminate(
    rows: Sequence[Vector], chosen: Iterable[int], length: int
) -> tuple[dict[int, Vector], dict[int, Vector]]:
    """The lines on which all the chosen rows vanish, each under a coordinate at which the others are zero.

    And for each row that is independent of those before, a vector on which it alone among those is positive.
    """
    constant_first = [length - 1, *range(length - 1)]
    lines = {k: tuple(int(j == k) for j in range(length)) for k in constant_first}
    edges: dict[int, Vector] = {}
    for i in chosen:
        if not lines:
            break
        pivot = next((k for k, line in lines.items() if dot(rows[i], line)), None)
        if pivot is None:
            continue
        edge = lines.pop(pivot)
        value = dot(rows[i], edge)
        lines = {k: cancelled(line, dot(rows[i], line), edge, value) for k, line in lines.items()}
        edges = {k: cancelled(other, dot(rows[i], other), edge, value) for k, other in edges.items()}
        edges[i] = edge if value > 0 else tuple(-entry for entry in edge)
    return lines, edges


def edges_among(incidence: Sequence[set[int]], dimension: int) -> Iterator[tuple[int, int]]:
    """Two extreme rays are joined if no third lies on all the rows that they share (Fukuda and Prodon 1996).

    ``dimension`` is that of the space in which the rows cut out the cone. Sets of rays are held as bits.
    """
    rays_on: dict[int, int] = defaultdict(int)
    for k, rows in enumerate(incidence):
        for row in rows:
            rays_on[row] |= 1 << k
    every_ray = (1 << len(incidence)) - 1
    for k, rows in enumerate(incidence):
        # Only the earlier rays that share enough rows with this one need be tried.
        columns = [rays_on[row] for row in rows if rays_on[row] != 1 << k]
        for other in _members(_in_at_least(dimension - 2, columns, (1 << k) - 1)):
            # The rows of a ray that has no more than it needs are independent, so their number is enough.
            if dimension - 1 not in (len(rows), len(incidence[other])):
                on_all = reduce(and_, (rays_on[row] for row in rows & incidence[other]), every_ray)
                if on_all.bit_count() > 2:
                    continue
            yield other, k


def _in_at_least(least: int, sets: list[int], among: int) -> int:
    """The members that are in at least so many of the sets. It counts in binary, for all the members at once."""
    if least <= 0:
        return among
    width = least.bit_length()
    start = (1 << width) - least  # so that a count carries out of its digits on reaching ``least``
    digits, reached = [among if start >> place & 1 else 0 for place in range(width)], 0
    for members in sets:
        carry = members & among
        for place in range(width):
            digits[place], carry = digits[place] ^ carry, digits[place] & carry
        reached |= carry
    return reached


def _members(bits: int) -> Iterator[int]:
    while bits:
        member = bits.bit_length() - 1
        bits ^= 1 << member
        yield member


def facet_rows(incidence: Sequence[Collection[int]], row_count: int) -> list[int]:
    """The rows whose sets of rays are greatest, short of all rays. Of rows with the same set, the first."""
    counts = Counter(row for rows in incidence for row in rows)
    if len(incidence) == 1:
        return [row for row in range(row_count) if row not in counts][:1]
    companions: dict[int, frozenset[int]] = {}  # by row: the rows that hold all of its rays
    for rows in sorted(map(frozenset, incidence), key=len):
        for row in rows:
            companions[row] = companions[row] & rows if row in companions else rows

    def is_outdone(row: int, other: int) -> bool:
        return counts[row] < counts[other] < len(incidence) or (counts[row] == counts[other] and other < row)

    proper = (row for row in sorted(companions) if counts[row] < len(incidence))
    return [row for row in proper if not any(is_outdone(row, other) for other in companions[row])]


def double_description(
    rows: Sequence[Vector],
    equalities: Collection[int],
    order: Iterable[int],
    length: int,
    watch: Watch = lambda rays, rows: None,
) -> Description:
    """The rows in ``order`` go first, and then the rest. That changes how long it takes, and nothing else."""
    turns = list(dict.fromkeys([*sorted(equalities), *order, *range(len(rows))]))
    lines, edges = eliminate(rows, turns, length)
    basis = sum(1 << i for i in edges if i not in equalities)
    rays = {edge: basis ^ 1 << i for i, edge in edges.items() if i not in equalities}
    dimension, left = len(rays), deque(i for i in turns if i not in equalities and i not in edges)
    while left and not _is_worth_a_graph(rays):
        i = left.popleft()
        rays = _cut(rays, rows[i], 1 << i, dimension)
        watch(len(rays), len(rows) - len(left))
    cone = _Graph(rows, {ray: set(_members(on)) for ray, on in rays.items()}, dimension, watch)
    if left:
        cone.insert_all(left)
    return Description(lines, [ray.vector for ray in cone.rays], [sorted(ray.rows) for ray in cone.rays])


def _cut(rays: dict[Vector, int], row: Vector, bit: int, dimension: int) -> dict[Vector, int]:
    """The textbook step (Motzkin, Raiffa, Thompson and Thrall 1953). Each ray has a bit for each row that it is on."""
    values = {ray: dot(row, ray) for ray in rays}
    kept = {ray: on if values[ray] else on | bit for ray, on in rays.items() if values[ray] >= 0}
    positive = [(ray, on) for ray, on in rays.items() if values[ray] > 0]
    everyone = sorted(rays.values(), key=int.bit_count, reverse=True)  # The likeliest thirds come first.
    for cut, cut_on in rays.items():
        thirds: list[int] = []  # that have been found for this cut ray
        for ray, on in positive if values[cut] < 0 else ():
            common = on & cut_on
            if common.bit_count() < dimension - 2:
                continue
            for third in chain(thirds, everyone):
                if common & third == common and third != on and third != cut_on:
                    thirds = [third, *thirds[:REMEMBERED_THIRDS]] if third not in thirds else thirds
                    break
            else:
                kept[cancelled(cut, values[cut], ray, values[ray])] = common | bit
    return kept


def _is_worth_a_graph(rays: dict[Vector, int]) -> bool:
    """Keeping the edges saves looking at every ray for every row. It costs more, the more rows a ray lies on."""
    return len(rays) ** 2 > RAYS_PER_INCIDENCE * sum(map(int.bit_count, rays.values()))


class _Ray:
    __slots__ = ("neighbours", "rows", "vector", "waiting")

    def __init__(self, vector: Vector, rows: set[int]) -> None:
        self.vector, self.rows = vector, rows
        self.neighbours: dict[_Ray, None] = {}  # a set, in a fixed order
        self.waiting: list[int] = []


class _Graph:
    """The extreme rays and edges of the cone of the rows so far.

    Each other row waits at a *witness*: a ray on which it is negative, or failing that, zero. A row with none is
    positive on the whole cone, and is forgotten.
    """

    def __init__(self, rows: Sequence[Vector], rays: dict[Vector, set[int]], dimension: int, watch: Watch) -> None:
        self.rows, self.dimension, self.watch = rows, dimension, watch
        self.rays = dict.fromkeys(_Ray(vector, on) for vector, on in rays.items())
        self.witnesses: dict[int, _Ray] = {}

    def insert_all(self, turns: Collection[int]) -> None:
        rays = list(self.rays)
        self._join(rays, [ray.rows for ray in rays], self.dimension)
        for i in turns:
            self._find_witness(i, rays)
        for i in turns:
            if i in self.witnesses and dot(self.rows[i], self.witnesses[i].vector) < 0:
                self._insert(i)
        for i in list(self.witnesses):
            self._insert(i)  # It only touches the cone.

    def _find_witness(self, i: int, rays: list[_Ray]) -> None:
        self._report()
        self.witnesses.pop(i, None)
        for ray in rays:
            value = dot(self.rows[i], ray.vector)
            if value <= 0:
                self.witnesses[i] = ray
            if value < 0:
                break
        if i in self.witnesses:
            self.witnesses[i].waiting.append(i)

    def _insert(self, i: int) -> None:
        values = self._values_around(i, self.witnesses.pop(i))
        cut = [ray for ray, value in values.items() if value < 0]
        facet = [ray for ray, value in values.items() if value == 0]
        for ray in facet:
            ray.rows.add(i)
        if not cut:
            return
        for ray in facet:
            ray.neighbours = {other: None for other in ray.neighbours if values[other] > 0}
        for ray in cut:
            del self.rays[ray]
            facet += [self._split(i, ray, kept, values) for kept in ray.neighbours if values[kept] > 0]
            ray.neighbours.clear()
            self._report()
        self._join(facet, [ray.rows - {i} for ray in facet], self.dimension - 1)
        # By convexity, a row that is negative or zero on both sides of the new facet is so on the facet too.
        for waiting in [row for ray in cut for row in ray.waiting if row != i and row in self.witnesses]:
            self._find_witness(waiting, facet)

    def _join(self, rays: list[_Ray], incidence: list[set[int]], dimension: int) -> None:
        for j, k in edges_among(incidence, dimension):
            rays[j].neighbours[rays[k]] = rays[k].neighbours[rays[j]] = None

    def _values_around(self, i: int, witness: _Ray) -> dict[_Ray, int]:
        """Row i at the rays where it is not positive, which are connected, and at their neighbours."""
        values, reached = {witness: dot(self.rows[i], witness.vector)}, [witness]
        for ray in reached:
            for other in ray.neighbours:
                if other not in values:
                    values[other] = dot(self.rows[i], other.vector)
                    if values[other] <= 0:
                        reached.append(other)
        return values

    def _split(self, i: int, cut: _Ray, kept: _Ray, values: dict[_Ray, int]) -> _Ray:
        """The new ray where row i crosses an edge."""
        ray = _Ray(cancelled(cut.vector, values[cut], kept.vector, values[kept]), cut.rows & kept.rows | {i})
        del kept.neighbours[cut]
        kept.neighbours[ray] = ray.neighbours[kept] = self.rays[ray] = None
        return ray

    def _report(self) -> None:
        self.watch(len(self.rays), len(self.rows) - len(self.witnesses))
