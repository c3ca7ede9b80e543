"""The exact volume of a polytope, from its vertices and their incidence.

A face is the union of the pyramids from one of its vertices over its facets that do not hold that vertex. Each face is
measured once (Büeler, Enge and Fukuda 2000), by its shadow on the coordinates at which its echelon basis leads. A facet
leads at all of its face's coordinates but one, so a pyramid's height is one rational number, and no root is needed.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from pederson.arithmetic import Rational
from pederson.data.arrays import Array


class _Face(NamedTuple):
    basis: list[tuple[int, Array]]
    """Its directions, each with the first coordinate at which it is not zero. The later ones are zero there."""
    volume: Any


def volume_of(points: Array, incidence: Sequence[Sequence[int]]) -> Fraction:
    """Of a bounded set with an interior, given the rows that are zero at each vertex."""
    exact = Rational()
    corners = exact.array(points)
    on_row: dict[int, int] = {}  # A set of vertices is held as bits.
    for k, rows in enumerate(incidence):
        for row in rows:
            on_row[row] = on_row.get(row, 0) | 1 << k
    measured: dict[int, _Face] = {}

    def measure(face: int, cutters: Sequence[int]) -> _Face:
        if face.bit_count() == 1:
            return _Face([], exact.number(1))
        if face not in measured:
            facets, apex = _facets_of(face, cutters), face.bit_length() - 1
            pyramids = []
            for facet in (facet for facet in facets if not facet >> apex):
                base = measure(facet, facets)
                lead, rise = _reduced(corners[apex] - corners[facet.bit_length() - 1], base.basis)
                pyramids.append(abs(rise[lead]) * base.volume)
            basis = [*base.basis, (lead, rise)]
            measured[face] = _Face(basis, _sum_in_pairs(pyramids) / len(basis))
        return measured[face]

    return exact.export(measure((1 << len(corners)) - 1, list(on_row.values())).volume)


def _facets_of(face: int, cutters: Sequence[int]) -> list[int]:
    """The greatest of its proper intersections with the facets of a face that holds it."""
    facets: list[int] = []
    for part in sorted({face & cutter for cutter in cutters} - {face, 0}, key=int.bit_count, reverse=True):
        if not any(part & facet == part for facet in facets):
            facets.append(part)
    return facets


def _reduced(vector: Array, basis: list[tuple[int, Array]]) -> tuple[int, Array]:
    for lead, direction in basis:
        if vector[lead]:
            vector = vector - direction * (vector[lead] / direction[lead])
    return next(j for j, entry in enumerate(vector) if entry), vector


def _sum_in_pairs(terms: list[Any]) -> Any:
    """The denominators have little in common, so a running total would be long from the start."""
    half = len(terms) // 2
    return _sum_in_pairs(terms[:half]) + _sum_in_pairs(terms[half:]) if half else terms[0]
