"""Every kind of small set, against the enumeration of all subsets of its rows."""

from fractions import Fraction
from functools import cache

import numpy as np
import oracle
import pytest
from brute_force import are_joined, cone, dot, echelon, random_system, table, zeros

from pederson import System, convex_hull, project, reduce, vertices
from pederson.checker import cones as cone_checker
from pederson.checker.polyhedra import primitive_row
from pederson.representation import projection_routes

SEEDS = range(80)


@cache
def expected_vertices(seed):
    system = random_system(seed)
    rows = [*table(system), [0] * system.shape[1] + [1]]
    return system, rows, *cone(rows, system.equalities, system.shape[1] + 1)


def check_vertices(seed):
    system, rows, lines, rays = expected_vertices(seed)
    found = vertices(system)
    assert found.proven and found.verify(), seed
    if not any(ray[-1] for ray in rays.values()):
        assert (found.status, len(found.points), len(found.rays), len(found.lines)) == ("infeasible", 0, 0, 0), seed
        return
    listed = [[*point, 1] for point in found.points] + [[*ray, 0] for ray in found.rays]
    sets = [zeros(rows, vector) for vector in listed]
    assert all(dot(row, vector) >= 0 for row in rows for vector in listed), seed
    assert sorted(map(sorted, sets)) == sorted(map(sorted, rays)), seed
    assert len(echelon(found.lines, system.shape[1])) == len(found.lines) == len(lines), seed
    assert not any(dot(row[:-1], line) for row in rows for line in found.lines), seed
    assert found.incidence == [sorted(rows_there - {system.shape[0]}) for rows_there in sets], seed
    joined = [[k for k, other in enumerate(sets) if are_joined(one, other, rows, len(lines))] for one in sets]
    assert found.adjacency == joined, seed
    for point, rounded in zip(found.points, found.float_points, strict=True):
        if 1e-300 < (size := max(abs(point))) < 1e300:
            assert max(abs(Fraction(a) - b) for a, b in zip(rounded, point, strict=True)) <= 1e-7 * size, seed


def test_vertices(kernel):
    for seed in SEEDS:
        check_vertices(seed)


def test_the_checkers_graph_of_edges(monkeypatch):
    """Sets as small as these would not be thought worth one."""
    monkeypatch.setattr(cone_checker, "_is_worth_a_graph", lambda rays: True)
    for seed in SEEDS:
        system, rows, _, rays = expected_vertices(seed)
        found = cone_checker.double_description(list(map(primitive_row, rows)), system.equalities, [], len(rows[0]))
        assert sorted(sorted({*on, *system.equalities}) for on in found.incidence) == sorted(map(sorted, rays)), seed


@cache
def expected_hull(seed):
    """A system's coefficients serve as points, rays and lines."""
    system = random_system(seed)
    vectors, n = [row[:-1] for row in table(system)], system.shape[1]
    count = len(vectors) - seed % 3 * (len(vectors) > 3)
    first_line = len(vectors) - (seed % 6 == 2 and count < len(vectors))
    rows = [[*vector, int(k < count)] for k, vector in enumerate(vectors)]
    parts = [
        np.array(part, dtype=object).reshape(-1, n)
        for part in (vectors[:count], vectors[count:first_line], vectors[first_line:])
    ]
    return parts, rows, *cone(rows, range(first_line, len(rows)), n + 1)


def test_hulls(kernel):
    for seed in SEEDS:
        (points, rays, lines), rows, equalities, polar = expected_hull(seed)
        hull = convex_hull(points, rays, lines)
        assert hull.proven and hull.verify(), seed
        if not rows:
            assert (hull.status, hull.dimension, reduce(hull.system).status) == ("infeasible", None, "infeasible")
            continue
        found, n = table(hull.system), points.shape[1]
        facets = [on for on in polar if min(on, default=len(points)) < len(points)]
        sets = [zeros(rows, row) for row in found]
        assert all(dot(row, generator) >= 0 for row in found for generator in rows), seed
        assert sorted(map(sorted, sets[: len(facets)])) == sorted(map(sorted, facets)), seed
        assert hull.system.equalities == list(range(len(facets), len(found))), seed
        assert hull.dimension == n - len(equalities) == n - len(echelon(found[len(facets) :], n + 1)), seed
        assert hull.incidence == [sorted(k for k in on if k < len(points) + len(rays)) for on in sets], seed
        sets = sets[: len(facets)]
        joined = [[k for k, other in enumerate(sets) if are_joined(on, other, rows, len(equalities))] for on in sets]
        assert hull.adjacency == joined, seed
        # A point is a vertex if the rows through it leave it only the set's lines.
        through = [tuple(k for k, row in enumerate(found) if dot(row, point) == 0) for point in rows[: len(points)]]
        full_rank = len(echelon([row[:-1] for row in found], n))
        is_vertex = [len(echelon([found[k][:-1] for k in on], n)) == full_rank for on in through]
        assert hull.extreme == [k for k, on in enumerate(through) if is_vertex[k] and through.index(on) == k], seed


def test_rows_to_vertices_to_rows_is_the_minimal_system(compiled):
    for seed in range(200, 300):
        system = random_system(seed)
        found, reduction = vertices(system), reduce(system)
        assert found.status == reduction.status, seed
        if found.status == "feasible":
            hull = convex_hull(found.points, found.rays, found.lines)
            generators = [[*point, 1] for point in found.points] + [[*ray, 0] for ray in found.rays]
            faces = [
                sorted(sorted(zeros(generators, row)) for row in table(s)) for s in (hull.system, reduction.system)
            ]
            assert hull.dimension == reduction.dimension and faces[0] == faces[1], seed


def fourier_motzkin(system, keep):
    rows = oracle.inequalities(system)
    for j in set(range(system.shape[1])) - set(keep):
        lower, upper = [row for row in rows if row[j] > 0], [row for row in rows if row[j] < 0]
        sums = [[a / low[j] - b / high[j] for a, b in zip(low, high, strict=True)] for low in lower for high in upper]
        rows = [row for row in rows if row[j] == 0] + sums
    entries = np.array(rows, dtype=object).reshape(len(rows), system.shape[1] + 1)
    return System(entries[:, keep], entries[:, -1])


@cache
def expected_projection(seed):
    system = random_system(seed)
    n = system.shape[1]
    keep = np.random.default_rng(seed).permutation(n)[: max(1, n - 1 - seed % 2)].tolist()
    return system, keep, reduce(fourier_motzkin(system, keep))


def by_supports(reduction, keep, *run):
    return projection_routes.by_supports(reduction.original, keep, *run), []


def by_vertices(reduction, keep, *run):
    return projection_routes.by_vertices(projection_routes.prove_vertices(reduction.original, *run), keep, *run), []


METHODS = {"elimination": projection_routes.by_elimination, "supports": by_supports, "vertices": by_vertices}


@pytest.mark.parametrize("method", METHODS)
def test_each_way_of_projecting(method, monkeypatch):
    monkeypatch.setattr(projection_routes, "project_exactly", METHODS[method])
    monkeypatch.setattr(projection_routes, "ALL_ARE_LIKELY", 0)
    for seed in range(60):
        system, keep, expected = expected_projection(seed)
        found = project(system, keep)
        assert found.proven and found.verify() and found.status == expected.status, seed
        if found.status == "feasible":
            assert (found.dimension, found.system.shape) == (expected.dimension, expected.system.shape), seed
            corners = vertices(expected.system)
            generators = [[*point, 1] for point in corners.points] + [[*ray, 0] for ray in corners.rays]
            assert all(dot(row, generator) >= 0 for row in table(found.system) for generator in generators), seed
            faces = [sorted(sorted(zeros(generators, row)) for row in table(s.system)) for s in (found, expected)]
            assert faces[0] == faces[1], seed
            for i, row in enumerate(table(found.system)):
                weights = found.why(i).multipliers
                total = sum(weight * np.array(table(system)[k]) for k, weight in weights.items())
                assert total[[*keep, -1]].tolist() == row and np.count_nonzero(total) == np.count_nonzero(row), seed
                assert all(weight > 0 or k in system.equalities for k, weight in weights.items()), seed
