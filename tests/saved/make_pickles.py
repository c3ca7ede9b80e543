"""Writes a release's pickles, with the answers that they gave: python make_pickles.py OUT.pickle.gz

Run it with that release installed. The file holds, by name, a pickle and its answers as plain data.
"""

import gzip
import pickle
import sys
from fractions import Fraction

import numpy as np

import pederson
from pederson import Problem, Solver, System, generators, reduce, solve

FIELDS = {
    "System": ["A", "b", "equalities", "shape", "row_names", "variable_names"],
    "Problem": ["system", "objective", "constant", "sense"],
    "Solution": [
        *("status", "value", "x", "multipliers", "ray", "basis", "pivots", "proven", "message", "settled_by"),
        *("removals", "cycle", "problem", "precision", "verify", "certificate"),
    ],
    "Reduction": [
        *("status", "dimension", "equalities", "facets", "redundant", "conflict", "system", "interior", "original"),
        *("tolerance", "pivots", "proven", "message", "settled_by", "precision", "verify"),
    ],
    "Verdict": ["holds", "proven", "multipliers", "margin", "point", "ray", "row", "parts", "verify"],
    "Solver": ["problem"],
    "Tableau": ["matrix", "basic_constraints", "x", "value"],
}


def answers(thing):
    """Everything that an object says, as built-in types and Fractions."""
    if (kind := type(thing).__name__) in FIELDS:
        said = {field: answers(attempt(getattr(thing, field))) for field in FIELDS[kind]}
        if kind == "Reduction":
            said["why"] = [answers(attempt(thing.why, row)) for row in range(thing.original.shape[0])]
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
    return str(thing) if isinstance(thing, str) else thing


def attempt(value, *arguments):
    try:
        return value(*arguments) if callable(value) else value
    except pederson.InputError:
        return "InputError"


def things():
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


if __name__ == "__main__":
    saved = {}
    for name, thing in things():
        fresh = pickle.dumps(thing)
        said = answers(thing)
        saved[name], saved[f"{name}, after use"] = (fresh, said), (pickle.dumps(thing), said)
    with gzip.GzipFile(sys.argv[1], "wb", mtime=0) as file:
        pickle.dump(saved, file)
