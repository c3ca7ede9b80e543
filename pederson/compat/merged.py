"""What commit 5946c17 made of noise and rounding in vertices, hulls and projections, as plain fields.

It saved an exact answer and the reductions around it, and worked the fields out on reading. They must still read so.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from pederson.checker.cones import Vector, edges_among
from pederson.data.arrays import Array, as_fractions, read_only
from pederson.data.generator_lists import split_generators
from pederson.options import EXACT, Options
from pederson.proof.enumerations import numbers
from pederson.proof.enumerations.answers import Enumeration
from pederson.proof.enumerations.coincidence import near_rows, neighbour_lists, representatives
from pederson.proof.provable import answer_of
from pederson.proof.rounding import exported, forgiven_share
from pederson.representation.enumeration import Vertices
from pederson.representation.hulls import Hull
from pederson.representation.projection import Projection
from pederson.runtime.pickling import VERSION, State
from pederson.system import System, stored_system, subsystem


def merged_vertices(system: System, options: Options, exact: State, before: Any, listed: tuple[Any, Any]) -> State:
    """``listed`` has the numbers of the points and of the rays that stayed, in the cone of the reduced rows."""
    proof = answer_of(_exact_result(Vertices, before.system, None, exact)).proof
    cone, kept, n = proof.cone, proof.system, system.shape[1]
    points, rays = (np.asarray(part, int) for part in listed)
    point_table = numbers.point_table(cone.exact(points.tolist()), n + 1)
    generators = np.vstack([point_table, numbers.direction_table(cone.exact(rays.tolist()), n + 1, always_unit=True)])
    if len(generators) == len(cone):
        adjacency = neighbour_lists(cone.edges(), [*points.tolist(), *rays.tolist()])
    else:
        sets = [rows.difference(kept.equality_rows) for rows in _near_rows(kept, generators, options)]
        for rows in sets[len(points) :]:
            rows.add(kept.shape[0])  # A ray lies on 1 >= 0.
        adjacency = neighbour_lists(edges_among(sets, cone.dimension), range(len(sets)))
    floats = numbers.float_points(cone, points)
    fields = {
        "points": read_only(floats if options.precision == "float" else exported(point_table[:, :-1], options)),
        "rays": _directions(cone.exact(rays.tolist()), n, options),
        "lines": _directions(cone.lines, n, options),
        "float_points": read_only(floats),
        "counts": (len(points), len(rays), len(cone.lines)),
        "incidence": tuple(tuple(sorted(rows)) for rows in _near_rows(system, generators, options)),
        "adjacency": tuple(map(tuple, adjacency)),
    }
    order = list(dict.fromkeys([*proof.tight, *cone.order]))
    return {"fields": fields, "evidence": {"order": order, "cleaned": before}, "proven": before.proven}


def merged_hull(generators: System, options: Options, exact: State, after: Any) -> State:
    moved = exact["proof"]["generators"]
    hull = _exact_result(Hull, moved, None, exact)
    proof, fields = answer_of(hull).proof, _kept_rows(after, generators.variable_names)
    near = _near_rows(fields["system"], np.column_stack([moved.stored_A, moved.stored_b]), options)
    represented = representatives(dict(enumerate(near)), proof.extreme)
    incidence: list[list[int]] = [[] for _ in range(fields["system"].shape[0])]
    for k in range(generators.shape[0] - len(generators.equality_rows)):
        for row in near[k]:
            incidence[row].append(k)
    sets = list(map(set, incidence[: fields["facet_count"]]))
    dimension = proof.polar.dimension - (hull.dimension - fields["dimension"])
    fields["extreme"] = tuple(k for k in proof.extreme if k not in represented)
    fields["incidence"] = tuple(map(tuple, incidence))
    fields["adjacency"] = tuple(map(tuple, neighbour_lists(edges_among(sets, dimension), range(len(sets)))))
    evidence = {"moved": as_fractions(split_generators(moved)[0]), "exact": hull, "tidied": after}
    return {"fields": fields, "evidence": evidence, "proven": after.proven}


def merged_projection(system: System, keep: tuple[int, ...], exact: State, before: Any, after: Any) -> State:
    projection = _exact_result(Projection, before.system, keep, exact)
    rows = answer_of(projection).proof.table(always_unit=True)[after.facets + after.equalities]
    return {
        "fields": _kept_rows(after, Enumeration("project", system, EXACT, keep).variable_names),
        "evidence": {"cleaned": before, "exact": projection, "tidied": after},
        "proven": before.proven and after.proven,
        "exact rows": rows,
    }


def _exact_result(kind: Any, system: System, keep: tuple[int, ...] | None, answer: State) -> Any:
    result = kind.__new__(kind)
    state = {"system": system, "options": {"precision": "exact", "base": None}, "keep": keep, "answer": answer}
    result.__setstate__((VERSION, state | {"added": {}}))
    return result


def _kept_rows(reduction: Any, names: tuple[str, ...] | None) -> State:
    rows = subsystem(reduction.original, reduction.facets + reduction.equalities, reduction.equalities)
    system = stored_system(rows.stored_A, rows.stored_b, rows.equality_rows, variable_names=names)
    return {"system": system, "dimension": reduction.dimension, "facet_count": len(reduction.facets)}


def _directions(vectors: list[Vector], n: int, options: Options) -> Array:
    return read_only(exported(numbers.direction_table(vectors, n, always_unit=options.precision != "exact"), options))


def _near_rows(system: System, vectors: Array, options: Options) -> list[set[int]]:
    return near_rows(system, vectors, options.noise, forgiven_share(options))
