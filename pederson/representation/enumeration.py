"""``vertices``, and its result."""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pederson import report
from pederson.arithmetic import Precision
from pederson.checker.cones import edges_among
from pederson.data.arrays import Array, nearest_floats
from pederson.options import options_of, refuse_unknown
from pederson.proof.enumerations import numbers
from pederson.proof.enumerations.cones import ConeOptions
from pederson.proof.enumerations.row_orders import FEW_VARIABLES
from pederson.proof.enumerations.vertices import VertexProof, prove_merged, prove_vertices
from pederson.proof.provable import handed_out
from pederson.reduction.result import Reduction, minimal_proof_of
from pederson.representation.coincidence import near_rows, stand_ins
from pederson.representation.results import Empty, Representation, neighbour_lists
from pederson.representation.run import Accuracy, Run
from pederson.runtime.budget import NumericalFailure, Progress
from pederson.runtime.float_mode import in_default_float_mode
from pederson.solving.float_route import search_in_floats
from pederson.status import Status
from pederson.system import Problem, System, as_system, stored_system

PLAIN_MARGIN = 1e-7
"""A set has an inside beyond doubt if every row exceeds this share of its terms at one point."""
LARGEST_PLAIN_ENTRY = 1e100
"""Beyond it the search in floats could overflow."""


@in_default_float_mode
def vertices(
    system: System | Problem,
    precision: Precision = "exact",
    *,
    gamma: float | None = None,
    base: int | None = None,
    noise: Any = 0,
    threads: int = 1,
    max_output: int | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
    **unknown: Any,
) -> Vertices:
    """List the vertices, extreme rays and lines of a system's set, and prove that none is missing.

    Args:
        system: The rows. A problem's objective is ignored.
        precision: ``"exact"``, which is proven; ``"float"``; or a number of digits. The last two round the data and
            the answer, and count as one the vertices that rounding could have split.
        gamma: With rounding, a sum is zero if it is at most ``10**(gamma - digits)`` times its terms.
        base: As for ``solve``.
        noise: How far each row's value may be off. The system is reduced with it, and a vertex is left out if its
            rows all meet, to within it, at one that is listed.
        threads: How many share the work.
        max_output: Stop with the status ``"limit"`` if the answer, or a stage on the way to it, has more vertices
            and rays than this. By default it is 20 million over the number of variables plus 1.
        time_limit: Likewise, after this many seconds.
        progress: Called now and then with the numbers of steps made and of rows settled.

    >>> from pederson import System, vertices
    >>> found = vertices(System([[1, 0], [0, 1], [2, 3]], [0, 0, -1]))
    >>> found
    Vertices(feasible, 2 points, 2 rays, 0 lines, proven=True)
    >>> sorted(found.points.tolist())
    [[Fraction(0, 1), Fraction(1, 3)], [Fraction(1, 2), Fraction(0, 1)]]
    """
    if unknown:
        refuse_unknown("vertices", unknown, options_of(vertices))
    run, system = Run(precision, gamma, base, noise, threads, max_output, time_limit, progress), as_system(system)
    return Vertices(system, run.accuracy, run.attempt(_exactly if run.accuracy.is_plain else _forgivingly, system))


class Listed(NamedTuple):
    """The record of a set that is not empty."""

    proof: VertexProof
    cleaned: Reduction | None = None
    """With noise or rounding. The proof is then of its system."""


def exact_vertices(system: System, options: ConeOptions, run: Run) -> VertexProof | Empty:
    """A flat or empty set is recognised first, since its cone would be degenerate, or large to no purpose."""
    reduction = None
    if system.shape[1] > FEW_VARIABLES and not _plainly_has_inside(system, run):
        reduction = run.reduce_exactly(system)
        if reduction.status is Status.INFEASIBLE:
            return Empty(reduction)
    proof = prove_vertices(system, options, None if reduction is None else minimal_proof_of(reduction))
    return proof if len(proof.points) else Empty(proof)


def _exactly(system: System, run: Run) -> Listed | Empty:
    found = exact_vertices(system, run.cone_options(system.shape[1]), run)
    return found if isinstance(found, Empty) else Listed(found)


def _forgivingly(system: System, run: Run) -> Listed | Empty:
    cleaned = run.clean(run.accuracy.rounded(system))
    if cleaned.status is Status.INFEASIBLE or cleaned.system is None:
        return Empty(cleaned)
    proof = prove_vertices(cleaned.system, run.cone_options(system.shape[1]))
    if not len(proof.points):
        raise NumericalFailure("the set is too thin for this precision; use exact precision, perhaps with noise")
    sets = _near_sets(cleaned.system, proof, run.accuracy)
    merged = stand_ins(sets, proof.points.tolist()) | stand_ins(sets, proof.rays.tolist())
    if run.accuracy.noise:
        return Listed(prove_merged(proof, merged, run.accuracy.noise), cleaned)
    gone = list(merged)
    return Listed(proof._replace(points=np.setdiff1d(proof.points, gone), rays=np.setdiff1d(proof.rays, gone)), cleaned)


def _near_sets(system: System, proof: VertexProof, accuracy: Accuracy) -> list[set[int]]:
    """For each ray of the cone that the proof lists, the rows of this system that count as zero on it."""
    n, cone, points, rays = system.shape[1], proof.cone, proof.points.tolist(), proof.rays.tolist()
    vectors = [numbers.point_table(cone.exact(points), n + 1), numbers.direction_table(cone.exact(rays), n + 1, True)]
    near = dict(zip(points + rays, near_rows(system, np.vstack(vectors), accuracy), strict=True))
    return [near.get(k, set()) for k in range(len(cone))]


def _plainly_has_inside(system: System, run: Run) -> bool:
    """Whether floats find a point at which every inequality has room to spare. Nothing rests on the answer."""
    A, b = nearest_floats(system.stored_A), nearest_floats(system.stored_b)
    sizes = abs(A).sum(axis=1)
    sizes[system.equalities] = 0
    if not ((sizes < LARGEST_PLAIN_ENTRY).all() and (abs(b) < LARGEST_PLAIN_ENTRY).all()):
        return False
    # Maximise t <= 1, with each row at least t times its size.
    top = np.eye(1, A.shape[1] + 1, A.shape[1])
    lifted = stored_system(np.vstack([np.column_stack([A, -sizes]), -top]), np.append(b, 1), system.equality_rows)
    found = search_in_floats(lifted, top[0], (), run.budget)
    if found is None:
        return False
    claim, answer = found
    if claim.status is not Status.OPTIMAL or answer.x is None:
        return False
    return bool(answer.x[-1] > PLAIN_MARGIN * abs(answer.x).max())


class Vertices(Representation):
    """A set as the convex combinations of ``points``, plus non-negative ones of ``rays``, plus any of ``lines``.

    None can be left out, and they come in no particular order. A cone's apex is one point. With lines, the points and
    rays are those of a slice through them. An empty set, or a run that stopped at a limit, has none of the three.
    Exact numbers are written out when they are first read.

    Attributes:
        points: A row for each vertex.
        rays: A row for each extreme ray.
        lines: A basis of the directions in which the set is unbounded both ways.
        float_points: The points in float64, with no exact numbers to wait for. Each is proven to within 1e-7 of
            its size, and is as a rule right to about 14 digits.
        incidence: For each point and then each ray, the rows that are zero on it.
        adjacency: In the same numbering, the points and rays to which each is joined by an edge.

    >>> from pederson import System, vertices
    >>> square = vertices(System([[1, 0], [0, 1], [-1, 0], [0, -1]], [0, 0, 1, 1]))
    >>> k = square.float_points.tolist().index([0.0, 0.0])
    >>> square.incidence[k], sorted(square.float_points[square.adjacency[k]].tolist())
    ([0, 1], [[0.0, 1.0], [1.0, 0.0]])
    """

    _QUESTION = "vertices"

    @property
    def original(self) -> System:
        return self._original

    @handed_out
    def points(self) -> Array:
        return self.float_points if self.precision == "float" else self._accuracy.exported(self._points).copy()

    @handed_out
    def rays(self) -> Array:
        return self._directions(self._proof.cone.exact(self._proof.rays.tolist()) if self._is_listed else [])

    @handed_out
    def lines(self) -> Array:
        return self._directions(self._proof.cone.lines if self._is_listed else [])

    @handed_out
    @in_default_float_mode
    def float_points(self) -> Array:
        if not self._is_listed:
            return np.zeros((0, self._original.shape[1]))
        return numbers.float_points(self._proof.cone, self._proof.points)

    @handed_out
    def incidence(self) -> list[list[int]]:
        return [rows.copy() for rows in self._incidence]

    @handed_out
    def adjacency(self) -> list[list[int]]:
        if not self._is_listed:
            return []
        cone, listed = self._proof.cone, self._listed
        if len(listed) == len(cone):
            return neighbour_lists(cone.edges(), {k: place for place, k in enumerate(listed)})
        kept, rays = self._proof.system, set(self._proof.rays.tolist())
        near, at_infinity = _near_sets(kept, self._proof, self._accuracy), {kept.shape[0]}
        sets = [near[k].difference(kept.equality_rows) | (at_infinity if k in rays else set()) for k in listed]
        return neighbour_lists(edges_among(sets, cone.dimension), {place: place for place in range(len(listed))})

    def listing(self, most: int) -> report.Table:
        if not self._is_listed or sum(self._counts().values()) > most:
            return []
        parts = [(name.removesuffix("s"), vector) for name, vectors in self._answer().items() for vector in vectors]
        return [(name, f"({', '.join(map(report.brief, vector))})") for name, vector in parts]

    @property
    def _is_listed(self) -> bool:
        return self.status is Status.FEASIBLE

    @property
    def _proof(self) -> VertexProof:
        return self._record.proof

    @property
    def _listed(self) -> list[int]:
        return [*self._proof.points.tolist(), *self._proof.rays.tolist()]

    @cached_property
    def _points(self) -> Array:
        vectors = self._proof.cone.exact(self._proof.points.tolist()) if self._is_listed else []
        return numbers.point_table(vectors, self._original.shape[1])

    @cached_property
    @in_default_float_mode
    def _incidence(self) -> list[list[int]]:
        if not self._is_listed:
            return []
        if not self._accuracy.is_plain:
            near = _near_sets(self._original, self._proof, self._accuracy)
            return [sorted(near[k]) for k in self._listed]
        m, incidence = self._original.shape[0], self._proof.cone.incidence()
        return [sorted(row for row in incidence[k] + self._proof.tight if row < m) for k in self._listed]

    def _directions(self, vectors: list[Any]) -> Array:
        table = numbers.direction_table(vectors, self._original.shape[1], self.precision != "exact")
        return self._accuracy.exported(table)

    def _is_proven(self) -> bool:
        proof, cleaned = self._record
        if not self.noise:
            return proof.system is self._original and not proof.noise
        return self._proves(cleaned, self._original) and proof.system is cleaned.system and proof.noise == self.noise

    def _counts(self) -> dict[str, int]:
        return {"points": len(self._proof.points), "rays": len(self._proof.rays), "lines": len(self._proof.cone.lines)}

    def _details(self) -> report.Table:
        return [(name, str(count)) for name, count in self._counts().items()]

    def _answer(self) -> dict[str, Any]:
        return {"points": self.points, "rays": self.rays, "lines": self.lines}

    def _evidence(self) -> dict[str, Any]:
        proof, cleaned = self._record
        order = list(dict.fromkeys(proof.tight + proof.cone.order))
        return {"order": order} | ({} if cleaned is None else {"cleaned": cleaned.certificate()})

    def _exact_twin(self) -> Vertices:
        return vertices(self._original)

    def _is_like(self, exact: Vertices) -> bool:
        return self._counts() == exact._counts() and sorted(self.incidence) == sorted(exact.incidence)
