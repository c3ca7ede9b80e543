"""Writes a release's pickles and certificates: python make_pickles.py OUT.pickle.gz

Run it with that release installed. The file holds, by name, a pickle and its answers as plain data. The certificates
are among those answers.
"""

import gzip
import itertools
import pickle
import sys
import tempfile
from fractions import Fraction
from pathlib import Path
from unittest import mock

import numpy as np

import pederson
from pederson import Problem, Solver, System, generators, minors, reduce, solve, textbook

PROVABLE = ["status", "proven", "message", "precision", "noise", "verify", "certificate"]
FIELDS = {
    "System": ["A", "b", "equalities", "shape", "row_names", "variable_names"],
    "Problem": ["system", "objective", "constant", "sense"],
    "Solution": [
        *PROVABLE,
        *("value", "x", "multipliers", "ray", "basis", "gap", "pivots", "settled_by", "removals", "cycle"),
        *("problem", "base", "rank_warning"),
    ],
    "Reduction": [
        *PROVABLE,
        *("dimension", "equalities", "facets", "redundant", "conflict", "system", "interior", "original"),
        *("tolerance", "pivots", "settled_by", "base", "rank_warning"),
    ],
    "Verdict": ["holds", "proven", "multipliers", "margin", "point", "ray", "row", "parts", "noise", "verify"],
    "Vertices": [*PROVABLE, "original", "points", "rays", "lines", "float_points", "incidence", "adjacency"],
    "Hull": [*PROVABLE, "generators", "system", "float_system", "dimension", "extreme", "incidence", "adjacency"],
    "Projection": [*PROVABLE, "original", "system", "dimension", "keep"],
    "Polyhedron": ["precision", "noise", "system", "dimension", "is_bounded", "vertices", "volume"],
    "Solver": ["problem"],
    "Tableau": ["matrix", "basic_constraints", "x", "value"],
    "Step": ["purpose", "tableau"],
    "Pivot": ["number", "purpose", "x", "value"],
    "Minors": ["table"],
    "Report": ["holds"],
    "Result": ["status", "value", "x", "multipliers"],
}
MOST_ROWS_EXPLAINED = 40


def answers(thing):
    """Everything that an object says, as built-in types and Fractions."""
    if (kind := type(thing).__name__) in FIELDS and not isinstance(thing, dict):
        said = {field: answers(attempt(getattr(thing, field))) for field in FIELDS[kind] if hasattr(thing, field)}
        if kind in ("Reduction", "Projection"):
            rows = range(min(thing.original.shape[0], MOST_ROWS_EXPLAINED))
            said["why"] = [answers(attempt(thing.why, row)) for row in rows]
        if kind == "Reduction" and hasattr(thing, "noise"):
            said["compact certificate"] = attempt(thing.certificate, True)
        if kind == "Solver":
            said["value"] = answers(thing.solve().value)
        return said
    if isinstance(thing, dict):
        return {key: answers(value) for key, value in thing.items()}
    if isinstance(thing, list | tuple | np.ndarray):
        return [answers(entry) for entry in thing]
    if hasattr(thing, "_mpf_"):
        negative, mantissa, exponent, _ = thing._mpf_
        return (-1) ** negative * int(mantissa) * Fraction(2) ** int(exponent)
    if isinstance(thing, np.generic):
        return thing.item()
    if isinstance(thing, int) and not isinstance(thing, bool):
        return int(thing)
    return str(thing) if isinstance(thing, str) else thing


def attempt(value, *arguments):
    try:
        return value(*arguments) if callable(value) else value
    except pederson.InputError:
        return "InputError"


def first_things():
    rng = np.random.default_rng(0)
    normals = rng.standard_normal((5, 2))
    systems = {
        "floats": System(rng.standard_normal((12, 3)), np.ones(12)),
        "integers": System([[1, 0], [0, 1], [-3, -7], [1, 1], [2, 0]], [0, 0, 1, 0, 0], row_names="abcde"),
        "decimals": System([["0.1", "1/3"], [-1, "1e-30"], [0, -1], [-1, -1]], [1, 1, "0.7", 9], variable_names="uv"),
        "near twins": System(np.vstack([normals, 3 * normals]), np.r_[np.full(5, 0.1), np.full(5, 0.1) * 3]),
        "flat": System(
            [[1, 1, 1, 0], [2, 2, 2, 0], [0, 0, 1, 3], [0, 0, -1, -3], [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0]]
            + [[1, 1, 0, 0], [-1, 0, 0, 0]],
            [-1, -2, 0, 0, 0, 0, 0, 0, 5],
            [0, 1],
        ),
        "sliver": System([[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1]], [-1, 1 + 2**-50, 0, 1, 7]),
        "empty": System([[1, 0], [0, 1], [-1, -1], [1, 1]], [-0.1, -0.2, 0.3, 5]),
        "open": System([[1, 0], [0, 1], [1, 1]], [0, 0, "-1e-9"]),
    }
    for name, system in systems.items():
        problem = Problem(system, range(1, system.shape[1] + 1), "1/7")
        yield f"problem {name}", problem
        for precision in ("exact", "float", 30):
            yield f"solution {name} {precision}", solve(problem, precision)
            yield f"reduction {name} {precision}", reduce(system, precision)
        yield f"system {name}", system
    corner, flat, triangle = systems["open"], systems["flat"], systems["integers"]
    yield "reduction with a tolerance", reduce(corner, tolerance="1e-8")
    yield "reduction on the tableau", reduce(flat, callback=lambda pivot: None)
    yield "reduction at a limit", reduce(systems["floats"], max_pivots=1)
    yield "solution at a limit", solve(generators.beale(), max_pivots=0)
    yield "solution with removals", solve(Problem(systems["floats"], [1, 2, 3]), drop_redundant=True)
    yield "solution with a cycle", solve(generators.beale(), rule="largest")
    for precision in ("exact", "float"):
        yield f"is_redundant {precision}", pederson.is_redundant(flat, 1, precision)
        yield f"implies {precision}", pederson.implies(triangle, [-1, 0], "1/4", precision)
        yield f"contains {precision}", pederson.contains(corner, corner, precision)
        yield f"is_bounded {precision}", pederson.is_bounded(triangle, precision)
        yield f"interior_point {precision}", pederson.interior_point(flat, precision)
        solver = Solver(Problem(triangle, [1, 1]), precision)
        solver.solve()
        yield f"solver {precision}", solver
        tableau = pederson.Tableau(Problem(triangle, [1, 1]), precision)
        tableau.canonicalize()
        yield f"tableau {precision}", tableau
        yield f"textbook {precision}", textbook.simplex(generators.beale(), precision=precision)
        yield f"minors {precision}", minors.Minors(minors.canonical_system([["1/3", 1]]), precision=precision)
        yield f"identities {precision}", minors.check_identities(generators.beale(), precision=precision)


def later_things():
    """What commit 5946c17 added: noise, base 10, decimals from files, and polyhedra."""
    turn = np.linalg.qr([[1, 2, 3], [4, 5, 7], [2, 9, 4]])[0]
    corners = np.array(list(itertools.product([-1, 1], repeat=3))) @ turn
    line, angles = np.array([0.1, 0.7]), np.arange(60) * (2 * np.pi / 60)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "rows.ine").write_text(
            "begin\n5 3 real\n0.5 1 0\n0.25 0 1\n1/3 -1.5 -1\n7 1 1e-3\n0.1 -0.3 0\nend\n"
        )
        from_file = pederson.read(path).system
    systems = {
        "octahedron": System(corners, np.ones(8)),
        "wedge": System([line, -3 * line, [1, 0], [-1, 0]], [-0.2, 3 * 0.2, 1, 1]),
        "point": System([[1, 0], [0, 1], [1, 1]], [-0.1, -0.2, -0.3], [0, 1, 2]),
        "conflict": System([[1, 0], [-1, 0], [0, 1]], [-1, 0, 0]),
        "prism": System([[1, 0, 0], [0, 1, 0], [2, 3, 0]], [0, 0, -1], variable_names="uvw"),
        "file": from_file,
    }
    modes = {"exact": {}, "noise": {"noise": 1e-9}, "float": {"precision": "float"}}
    modes |= {"binary": {"precision": 20}, "decimal": {"precision": 12, "base": 10}}
    for (name, system), (mode, options) in itertools.product(systems.items(), modes.items()):
        n = system.shape[1]
        yield f"solution of {name}, {mode}", solve(Problem(system, range(1, n + 1)), **options)
        yield f"reduction of {name}, {mode}", reduce(system, **options)
        yield f"vertices of {name}, {mode}", pederson.vertices(system, **options)
        yield f"projection of {name}, {mode}", pederson.project(system, [n - 1, 0][: n - 1], **options)
        yield f"polyhedron of {name}, {mode}", pederson.Polyhedron(system, **options)
        yield f"is_redundant in {name}, {mode}", pederson.is_redundant(system, 1, **options)
        yield f"implies on {name}, {mode}", pederson.implies(system, np.ones(n), 5, **options)
        yield f"contains {name}, {mode}", pederson.contains(system, system, **options)
        yield f"a point contains {name}, {mode}", pederson.contains(System(np.eye(n), [0] * n, [0]), system, **options)
        for question in (pederson.is_empty, pederson.is_bounded, pederson.interior_point):
            yield f"{question.__name__} of {name}, {mode}", question(system, **options)
    clouds = {"cube": [corners], "flat": [corners @ np.diag([1, 1, 0]) @ turn], "nothing": [np.zeros((0, 2))]}
    clouds["cone"] = [[[0, 0, "1/3"]], [[1, 0, 0], [1, 1, 0]], [[0, 0, 1]]]
    for (name, parts), (mode, options) in itertools.product(clouds.items(), modes.items()):
        yield f"hull of {name}, {mode}", pederson.convex_hull(*parts, **options)
        yield f"polyhedron from {name}, {mode}", pederson.Polyhedron.from_points(*parts, **options)

    tall = System(np.random.default_rng(1).integers(-9, 10, (14, 4)), [9] * 14)
    box = pederson.Polyhedron.box([0, 0, 0], [1, 2, 3], time_limit=60)
    with mock.patch.multiple("pederson.reduction.many_facets", MANY_ROWS=0, TRIAL_PIVOTS={2: 0}):
        by_vertices = reduce(System(np.column_stack([np.cos(angles), np.sin(angles)]), np.ones(60)))
    assert "vertices" in by_vertices.settled_by
    yield "reduction by vertices", by_vertices
    yield "reduction with a box", reduce(System(np.random.default_rng(2).standard_normal((30, 2)), np.ones(30)))
    yield "reduction with noise and a tolerance", reduce(systems["octahedron"], noise=1e-9, tolerance=5)
    yield "reduction with noise at a limit", reduce(System([[1], [-1]], [0, "-1.5e-6"]), noise=1e-6)
    yield "projection by shadows", pederson.project(tall, [0, 2])
    yield "vertices at a limit", pederson.vertices(tall, max_output=2)
    yield "projection at a limit", pederson.project(tall, [0], time_limit=0)
    yield "verdict at a limit", pederson.is_bounded(tall, time_limit=0)
    yield "polyhedron projected", box.project([2, 0])
    yield "ball", box.chebyshev_ball
    yield "system from a file", from_file
    for mode, options in modes.items():
        problem = Problem(from_file, [1, 1])
        solver = Solver(problem, **options)
        yield f"recheck, {mode}", solver.solve().recheck()
        yield f"solver, {mode}", solver
        if mode != "noise":
            pivots = []
            solve(problem, callback=pivots.append, **options)
            yield f"pivot, {mode}", pivots[-1]
            yield f"step, {mode}", list(pederson.steps(problem, **options))[2]
            yield f"linprog, {mode}", pederson.linprog([-1, -1], [[3, 7]], [1], **{"precision": "exact"} | options)
            yield f"textbook, {mode}", textbook.simplex(generators.beale(), **options)
            yield f"minors, {mode}", minors.Minors(minors.canonical_system([["1/3", 1]]), **options)
            yield f"identities, {mode}", minors.check_identities(generators.beale(), **options)

    # Both were called proven, and are false.
    far_segment = System([[1, 0], [-1, 0], [0, 1]], [-(10**11), 10**11 + 1, 0], [2])
    emptied_ray = System([[0, 1], [-1e-16, -1], [1, 0]], [0, -3e-16, 0])
    yield "wrong: an equality", reduce(far_segment, noise=1e-9)
    yield "wrong: a yes", pederson.implies(emptied_ray, [-1, 0], -1, noise=1e-9)


if __name__ == "__main__":
    saved = {}
    for name, thing in itertools.chain(first_things(), later_things() if hasattr(pederson, "vertices") else ()):
        fresh = pickle.dumps(thing)
        said = None if name.startswith("wrong") else answers(thing)
        saved[name], saved[f"{name}, after use"] = (fresh, said), (pickle.dumps(thing), said)
    with gzip.GzipFile(sys.argv[1], "wb", mtime=0) as file:
        pickle.dump(saved, file)
