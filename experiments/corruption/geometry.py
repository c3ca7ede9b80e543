"""Small polyhedra in plain Fractions, by trying every subset of rows. It shares no code with pederson.

A row has its constant last. A point ``x`` is the vector ``(x, 1)``, and a ray ``r`` is ``(r, 0)``.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations
from typing import NamedTuple

Vector = tuple[Fraction, ...]
ZERO, ONE = Fraction(0), Fraction(1)


class Table(NamedTuple):
    """A system in ``n`` variables; or points, rays and lines, of which the lines count as the equalities."""

    n: int
    rows: tuple[Vector, ...]
    equalities: tuple[int, ...] = ()

    def sides_of(self, row: int) -> list[Vector]:
        """As inequalities: the row itself, and for an equality its negation too."""
        return [self.rows[row], negated(self.rows[row])] if row in self.equalities else [self.rows[row]]

    @property
    def sides(self) -> list[Vector]:
        return [side for row in range(len(self.rows)) for side in self.sides_of(row)]

    def part(self, rows: Sequence[int], equalities: Iterable[int] | None = None) -> "Table":
        tight = set(self.equalities if equalities is None else equalities)
        places = tuple(place for place, row in enumerate(rows) if row in tight)
        return Table(self.n, tuple(self.rows[row] for row in rows), places)


class Cone(NamedTuple):
    rays: tuple[Vector, ...]
    """The extreme ones, of the slice that is orthogonal to the lines."""
    lines: tuple[Vector, ...]


def dot(first: Sequence[Fraction], second: Sequence[Fraction]) -> Fraction:
    return sum((a * b for a, b in zip(first, second, strict=True) if a and b), ZERO)


def negated(vector: Vector) -> Vector:
    return tuple(-entry for entry in vector)


def unit(length: int, place: int) -> Vector:
    return tuple(ONE if j == place else ZERO for j in range(length))


def null_space(rows: Iterable[Vector], length: int) -> list[Vector]:
    """Each row in turn takes one vector out of the basis, and is made zero on the others."""
    basis = [unit(length, j) for j in range(length)]
    for row in rows:
        values = [dot(row, vector) for vector in basis]
        if any(values):
            k = next(k for k, value in enumerate(values) if value)
            pivot, size = basis.pop(k), values.pop(k)
            shares = [value / size for value in values]
            basis = [_minus(vector, share, pivot) for vector, share in zip(basis, shares, strict=True)]
    return basis


def _minus(vector: Vector, share: Fraction, other: Vector) -> Vector:
    return tuple(a - share * b for a, b in zip(vector, other, strict=True)) if share else vector


@cache
def rank(rows: tuple[Vector, ...]) -> int:
    return len(rows[0]) - len(null_space(rows, len(rows[0]))) if rows else 0


@cache
def cone_of(table: Table) -> Cone:
    """The vectors on which the rows hold. Beside the lines, an extreme ray is all that some of the rows leave."""
    length, sides = table.n + 1, table.sides
    lines = null_space(table.rows, length)
    fixed = [*lines, *(table.rows[row] for row in table.equalities)]
    freedom = len(null_space(fixed, length))
    rays = set()
    for rows in combinations(table.rows, freedom - 1) if freedom else ():
        ray, *others = null_space([*fixed, *rows], length)
        if not others:
            size = max(map(abs, ray))
            for sign in (1, -1):
                if all(sign * dot(side, ray) >= 0 for side in sides):
                    rays.add(tuple(sign * entry / size for entry in ray))
    return Cone(tuple(sorted(rays)), tuple(lines))


@cache
def generators_of(table: Table) -> Table:
    """The vertices, the extreme rays and the lines of a system. An empty set has none."""
    rays, lines = cone_of(table._replace(rows=(*table.rows, unit(table.n + 1, table.n))))
    points = [tuple(entry / ray[-1] for entry in ray) for ray in rays if ray[-1]]
    rows = (*points, *(ray for ray in rays if not ray[-1]), *lines)
    return Table(table.n, rows, tuple(range(len(rays), len(rows)))) if points else Table(table.n, ())


def hull_of(generators: Table) -> Table:
    """The rows that hold on some generators are a cone too. They need not be minimal."""
    if not generators.rows:
        return Table(generators.n, (negated(unit(generators.n + 1, generators.n)),))
    rays, lines = cone_of(generators)
    return Table(generators.n, rays + lines, tuple(range(len(rays), len(rays) + len(lines))))


def projection_of(table: Table, keep: Sequence[int]) -> Table:
    generators = generators_of(table)
    shadows = tuple(tuple(vector[j] for j in (*keep, -1)) for vector in generators.rows)
    return hull_of(Table(len(keep), shadows, generators.equalities))


def dimension_of(table: Table) -> int | None:
    """None if the set is empty."""
    vectors = generators_of(table).rows
    return rank(vectors) - 1 if vectors else None


def is_empty(table: Table) -> bool:
    return not generators_of(table).rows


def is_bounded(table: Table) -> bool:
    return all(vector[-1] for vector in generators_of(table).rows)


@cache
def lowest(table: Table, row: Vector) -> Fraction | None:
    """The least value of a row on a set that is not empty, or None if it falls without end."""
    vectors = generators_of(table).sides
    if any(dot(row, vector) < 0 for vector in vectors if not vector[-1]):
        return None
    return min(dot(row, vector) for vector in vectors if vector[-1])


def holds_on(table: Table, row: Vector, slack: Fraction = ZERO) -> bool:
    if is_empty(table):
        return True
    least = lowest(table, row)
    return least is not None and least >= -slack


def miss(table: Table, vector: Vector) -> Fraction:
    """The most by which a point or a ray violates any row."""
    return max([ZERO, *(-dot(side, vector) for side in table.sides)])


def loosened(table: Table, amount: Fraction) -> Table:
    return Table(table.n, tuple((*side[:-1], side[-1] + amount) for side in table.sides)) if amount else table


@cache
def least_miss(table: Table) -> Fraction:
    """The least loosening that leaves the set not empty. It is found as one more variable."""
    if not is_empty(table):
        return ZERO
    rows = tuple((*side[:-1], ONE, side[-1]) for side in table.sides)
    least = lowest(Table(table.n + 1, rows), unit(table.n + 2, table.n))
    assert least is not None
    return least


def zeros_of(vector: Vector, others: Iterable[Vector], slack: Fraction = ZERO) -> frozenset[int]:
    """The numbers of the others on which it is zero."""
    return frozenset(k for k, other in enumerate(others) if abs(dot(vector, other)) <= slack)


@cache
def is_minimal(table: Table) -> bool:
    """The set is not empty, its equalities are as few as can be, and each other row is a facet of its own."""
    vectors, dimension = generators_of(table).rows, dimension_of(table)
    if dimension is None or len(table.equalities) != table.n - dimension:
        return False
    if rank(table.part(table.equalities).rows) != len(table.equalities):
        return False
    inequalities = [row for i, row in enumerate(table.rows) if i not in table.equalities]
    faces = [tuple(vector for vector in vectors if not dot(row, vector)) for row in inequalities]
    are_facets = all(rank(face) == dimension and any(vector[-1] for vector in face) for face in faces)
    return are_facets and len(set(faces)) == len(faces)


def neighbours(zeros: Sequence[frozenset[int]]) -> list[list[int]]:
    """Two extreme rays of a cone are joined unless a third is zero on all the rows that both are."""

    def are_joined(i: int, j: int) -> bool:
        return i != j and not any(zeros[i] & zeros[j] <= third for k, third in enumerate(zeros) if k not in (i, j))

    return [[j for j in range(len(zeros)) if are_joined(i, j)] for i in range(len(zeros))]
