"""Do hulls, vertices, projections and images of rounded data have the shape of the model that it came from?

    python -m experiments.rounded_models [--cases 5000] [--rounding float64|float32|8-digits|near-noise]

Each case builds a model in whole numbers, and finds its exact answer. It is then turned, shifted and scaled in floats,
or mapped by a matrix that is singular up to rounding; and its rows or points are repeated and shuffled.
With errors near the noise the shape may differ, so there the distance is checked instead, by exact linear programs.
"""

from __future__ import annotations

import argparse
from collections import Counter
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from pederson import Generators, Polyhedron, System, convex_hull, is_empty, project, vertices

FAMILIES = "0/1", "zonotope", "product", "pyramid", "flat", "cone", "lines"
CALLS = "hull", "vertices", "project", "image"
ROUNDINGS = "float64", "float32", "8-digits", "near-noise"
NOISE = 1e-9
MOST_VARIABLES_NEAR_NOISE = 4
"""In more, the exact answers that check a distance take minutes."""


class Case(NamedTuple):
    name: str
    result: Any
    """That of the rounded data."""
    expected: tuple[Any, ...]


def model_points(family: str, n: int, rng: np.random.Generator) -> np.ndarray:
    if family == "zonotope":
        steps = rng.integers(-2, 3, (min(n + int(rng.integers(3)), 7), n))
        return np.array(list(product([0, 1], repeat=len(steps)))) @ steps
    if family == "product" and n > 1:
        k = int(rng.integers(1, n))
        first, second = (rng.integers(-2, 3, (size + 1 + rng.integers(3), size)) for size in (k, n - k))
        return np.array([[*a, *b] for a in first for b in second])
    if family == "pyramid" and n > 1:
        base = model_points(str(rng.choice(FAMILIES[:3])), n - 1, rng)
        return np.vstack([np.column_stack([base, np.zeros(len(base), int)]), np.ones(n, int)])
    return rng.integers(0, 2, (n + 2 + rng.integers(2 * n), n))


def model(family: str, n: int, rng: np.random.Generator) -> Generators:
    none, solid = np.zeros((0, n), int), str(rng.choice(FAMILIES[:4]))
    if family == "flat":
        k = int(rng.integers(1, n))
        return Generators(model_points(solid, k, rng) @ rng.integers(-1, 2, (k, n)), none, none)
    if family == "cone":
        base = model_points(solid, n - 1, rng)
        points = rng.integers(-1, 2, (rng.choice([1, 3]), n))
        return Generators(points, np.column_stack([base, np.ones(len(base), int)]), none)
    if family == "lines":
        k = int(rng.integers(1, n))
        points, lines = model_points(solid, k, rng) @ np.eye(k, n, dtype=int), np.eye(n - k, n, k, dtype=int)
        as_rays = np.vstack([lines, -lines.sum(axis=0)])
        return Generators(points, none, lines) if rng.random() < 0.5 else Generators(points, as_rays, none)
    return Generators(model_points(family, n, rng), none, none)


def turn(n: int, rng: np.random.Generator) -> np.ndarray:
    return np.linalg.qr(rng.standard_normal((n, n)))[0]


def rounded(array: np.ndarray, rounding: str, rng: np.random.Generator) -> np.ndarray:
    if rounding == "near-noise":
        return array + rng.uniform(-NOISE, NOISE, array.shape) * rng.choice([0.03, 0.3, 1])
    if rounding == "8-digits":
        return np.char.mod("%.8g", array).astype(object)
    return array.astype(rounding)


def shuffled_with_repeats(count: int, rng: np.random.Generator) -> np.ndarray:
    return rng.permutation(
        np.concatenate([np.arange(count), rng.integers(count, size=count // 3) if count else []])
    ).astype(int)


def recomputed(array: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The same numbers, with other rounding errors in each row."""
    factors = rng.uniform(1, 2, (len(array), 1))
    return array * factors / factors


def shape_of(result: Any) -> tuple[Any, ...]:
    if hasattr(result, "points"):
        return len(result.points), len(result.rays), len(result.lines)
    system = result.system
    corners = (len(result.extreme),) if hasattr(result, "extreme") else ()
    return (None,) if system is None else (result.dimension, system.shape[0] - len(system.equalities), *corners)


def make_case(seed: int, rounding: str = "float64") -> Case:
    rng = np.random.default_rng(seed)
    family, call, n = str(rng.choice(FAMILIES)), CALLS[seed % len(CALLS)], int(rng.integers(2, 8))
    n = min(n, MOST_VARIABLES_NEAR_NOISE) if rounding == "near-noise" else n
    options: dict[str, Any] = {"noise": NOISE if rounding == "near-noise" else "auto"}
    if rounding == "float64":
        options = [{"noise": NOISE}, options, {"precision": "float"}][rng.integers(3)]
    scale = 10 ** rng.uniform(-1, 1) if options.get("noise") == NOISE else 10 ** rng.uniform(-5, 5)
    shift, generators = rng.standard_normal(n), model(family, n, rng)
    name = f"seed {seed}: {call} of {family} in {n} variables, {options}"

    def computed(array: np.ndarray) -> np.ndarray:
        return rounded(recomputed(array[shuffled_with_repeats(len(array), rng)], rng), rounding, rng)

    def placed(M: np.ndarray) -> Generators:
        points, rays, lines = (part @ M.T for part in generators)
        return Generators(*map(computed, [scale * (points + shift), rays, lines]))

    if call in ("hull", "image"):
        rank = n if call == "hull" and rng.random() < 0.7 else rng.integers(1, n + 1)
        K = np.eye(n, dtype=int) if rank == n else rng.integers(-1, 2, (n, rank)) @ rng.integers(-1, 2, (rank, n))
        mapped = Generators(*(part @ K.T for part in generators))
        if call == "hull":
            generators = mapped
            return Case(name, convex_hull(*placed(turn(n, rng)), **options), shape_of(convex_hull(*mapped)))
        before = turn(n, rng)
        M = rounded(turn(n, rng) @ K @ before.T, rounding, rng)
        image = M @ Polyhedron.from_points(*placed(before), **options)
        return Case(name, image, shape_of(Polyhedron.from_points(*mapped)))

    exact = convex_hull(*generators).system
    assert exact is not None
    k = n if call == "vertices" else int(rng.integers(1, n))
    M = np.zeros((n, n))
    M[:k, :k], M[k:, k:] = turn(k, rng), turn(n - k, rng)
    table = np.column_stack([exact.A, exact.b]).astype(float)
    table /= abs(table[:, :-1]).max(axis=1, initial=0)[:, None]
    is_equality = np.isin(np.arange(len(table)), exact.equalities)
    if rng.random() < 0.5:
        table = np.vstack([table, -table[is_equality]])
        is_equality = np.zeros(len(table), bool)
    order = shuffled_with_repeats(len(table), rng)
    A = recomputed(table[order, :-1], rng) @ M.T
    b = scale * (table[order, -1] - A @ shift)
    system = System(rounded(A, rounding, rng), rounded(b, rounding, rng), np.flatnonzero(is_equality[order]))
    if call == "vertices":
        return Case(name, vertices(system, **options), shape_of(vertices(exact)))
    return Case(name, project(system, range(k), **options), shape_of(project(exact, range(k))))


def is_within(points: Any, system: System, distance: Any) -> bool:
    """Whether the set meets the cube of that half-width about each point."""
    n, table = system.shape[1], np.column_stack([system.A, system.b])
    for x in points:
        cube = np.column_stack(
            [np.vstack([np.eye(n, dtype=int), -np.eye(n, dtype=int)]), np.r_[distance - x, distance + x]]
        )
        rows = np.vstack([table.astype(object), cube])
        if is_empty(System(rows[:, :-1], rows[:, -1], system.equalities)):
            return False
    return True


def rows_as_reduced(result: Any) -> System:
    """Those that the distance of a list of vertices or of a projection is from."""
    certificate, system = result.certificate(), result.original
    cleaned = certificate.get("cleaned") or certificate.get("vertices", {}).get("cleaned")
    if cleaned is None:
        return system
    kept = sorted(cleaned["equalities"] + cleaned["facets"])
    return System(system.A[kept], system.b[kept], list(map(kept.index, cleaned["equalities"])))


def distance_holds(result: Any) -> bool | None:
    """For a bounded set, both ways, against exact answers. None for any other."""
    if result.status != "feasible":
        return None
    exact: Any
    if hasattr(result, "generators"):
        exact, ours = convex_hull(*result.generators).system, result.system
    elif hasattr(result, "keep"):
        listed = result.certificate().get("vertices", {})
        if listed.get("rays") or listed.get("lines"):
            return None  # The normals of an unbounded set may have moved, even if its shadow is bounded.
        exact, ours = project(rows_as_reduced(result), result.keep).system, result.system
    else:
        exact, ours = rows_as_reduced(result), convex_hull(result.points, result.rays, result.lines).system
    first, second = vertices(exact), vertices(ours)
    if any(len(part) for found in (first, second) for part in (found.rays, found.lines)):
        return None
    return is_within(first.points, ours, result.distance) and is_within(second.points, exact, result.distance)


def outcome_of(case: Case, rounding: str) -> str:
    result = case.result
    if getattr(result, "status", None) == "limit":
        return "limit"
    if not isinstance(result, Polyhedron) and result.precision == "exact":
        if not (result.proven and result.verify()):
            return "NOT VERIFIED"
        if rounding == "near-noise" and distance_holds(result) is False:
            return "FALSE DISTANCE"
    return "the model's" if shape_of(result) == case.expected else "another shape"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cases", type=int, default=5000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--rounding", choices=ROUNDINGS, default="float64")
    arguments = parser.parse_args()
    outcomes: Counter[str] = Counter()
    for seed in range(arguments.first, arguments.first + arguments.cases):
        case = make_case(seed, arguments.rounding)
        outcomes[outcome := outcome_of(case, arguments.rounding)] += 1
        if outcome != "the model's":
            print(f"{case.name}: {outcome}; {shape_of(case.result)} for {case.expected}", flush=True)
    print(dict(outcomes))


if __name__ == "__main__":
    main()
