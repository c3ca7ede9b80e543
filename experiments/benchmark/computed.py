"""Geometry that was computed in floats, with noise, against the floats of Qhull and cddlib."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from experiments.benchmark.bench import Bench, print_table, print_target, ratio
from experiments.benchmark.computed_workloads import CONES, HULLS, SYSTEMS, arm_velocities, cube, globe, placed, sphere
from experiments.benchmark.timing import best_in_turn, duration, geometric_mean, measure
from experiments.benchmark.workloads import Array, tangent
from pederson import System, convex_hull, project, vertices

NOISE = 1e-9
PEERS_SECONDS = 5
PROJECTIONS = (20, 3, 2), (2000, 3, 2), (60, 4, 2), (300, 4, 3), (20, 6, 2), (100, 5, 4), (30, 6, 2), (30, 6, 4)
"""The numbers of rows, of variables, and of those that stay."""

Run = Callable[[], Any]


class Workload(NamedTuple):
    kind: str
    name: str
    make: Callable[[int], Any]
    parts: int
    """The facets of the model's hull, or its points, rays and lines."""


def against_floats(bench: Bench) -> None:
    """From arrays to the float answer. Each seed shuffles the rows too. A peer counts only where it is right.

    Qhull's time includes flattening the points. It is given an interior point free of charge, and takes no cones.
    """
    tables = ("points", HULLS), ("rays", CONES), ("rows", SYSTEMS)
    workloads = [
        Workload(kind, name, make, sum(expected) if kind == "rows" else expected[1])
        for kind, table in tables
        for name, (make, expected) in table.items()
    ]
    by_seed = _compare(bench, "Geometry computed in floats", workloads)
    means = map(geometric_mean, by_seed)
    print_target("Faster peer / ours, geometric mean", geometric_mean(filter(np.isfinite, means)), least=1)
    print_target("Faster peer / ours, least", min(map(min, by_seed)), least=1 / 5)


def misplaced_and_large(bench: Bench) -> None:
    """The same for sets that are thin or far from the origin, and for meshes with many merged facets."""
    workloads = [
        Workload("points", "cube-7, 1e4 away", lambda seed: placed(cube(7, seed), 1, 1e4), 14),
        Workload("points", "cube-7, 1e-4 thin", lambda seed: placed(cube(7, seed), 1e-4, 0), 14),
        Workload("points", "arm-7x6, both by 100", lambda seed: placed(arm_velocities(7, 6, seed), 0.01, 100), 42),
        *(Workload("points", f"globe-{k * k}", partial(globe, k), k * (k - 1) + 2) for k in (30, 100, 200)),
    ]
    _compare(bench, "Thin, distant and large sets", workloads)


def _compare(bench: Bench, title: str, workloads: list[Workload]) -> list[list[float]]:
    """Print a table. Returns the faster peer's time over ours, by workload and seed."""
    rows, ratios = [], []
    for kind, name, make, count in workloads:
        by_seed = [_times(bench, kind, _shuffled(make(seed), seed), count, name) for seed in bench.seeds]
        each = [np.nanmin([*peers, np.inf]) / own for own, *peers in by_seed]
        ratios.append(each)
        means = map(geometric_mean, zip(*by_seed, strict=True))
        times = ["-" if np.isnan(seconds) else duration(seconds) for seconds in means]
        rows.append([f"{kind}, {name}", str(count), *times, ratio(geometric_mean(each)), ratio(min(each))])
    header = ["workload", "parts", "with noise", "Qhull", "cddlib float", "faster peer / ours", "on the worst seed"]
    print_table(title, header, rows)
    return ratios


def nothing_to_merge(bench: Bench) -> None:
    """What the noise costs where it is not needed."""
    rows, ratios, growths = [], [], []
    for call, make in (("convex_hull", sphere), ("vertices", tangent)):
        for n, sizes in ((2, (4000, 40_000)), (3, (20, 200, 4000, 40_000)), (4, (30, 1000)), (6, (20, 100))):
            by_seed = [_with_and_without_noise(call, [make(m, n, seed) for m in sizes]) for seed in bench.seeds]
            exact, with_noise = np.exp(np.log(by_seed).mean(axis=0))
            worst_ratios = np.max([own / without for without, own in by_seed], axis=0)
            for m, without, own, worst in zip(sizes, exact, with_noise, worst_ratios, strict=True):
                ratios.append(own / without)
                rows.append([f"{call}, {m}x{n}", duration(without), duration(own), ratio(ratios[-1]), ratio(worst)])
            if n <= 3:
                growths.append(with_noise[-1] / with_noise[-2])
    of_projections = []
    for m, n, staying in PROJECTIONS:
        pairs = [_projection_times(tangent(m, n, seed), staying) for seed in bench.seeds]
        without, own = np.exp(np.log(pairs).mean(axis=0))
        of_projections.append(own / without)
        worst = max(noisy / plain for plain, noisy in pairs)
        rows.append(
            [f"project, {m}x{n} to {staying}", duration(without), duration(own), ratio(own / without), ratio(worst)]
        )
    header = ["workload", "exact", "with noise", "noise / exact", "on the worst seed"]
    print_table("Noise with nothing to merge", header, rows)
    print_target("Noise / exact for hulls and vertices, greatest", max(ratios), most=1.5)
    print_target("Noise / exact for projections, greatest", max(of_projections), most=1.5)
    print_target("Time with noise for ten times the rows, in 2 and 3 variables, greatest ratio", max(growths), most=15)


def _shuffled(data: Any, seed: int) -> Any:
    parts = data if isinstance(data, tuple) else (data,)
    order = np.random.default_rng(seed).permutation(len(parts[0])) if seed else np.arange(len(parts[0]))
    return tuple(part[order] for part in parts) if isinstance(data, tuple) else data[order]


def _times(bench: Bench, kind: str, data: Any, count: int, name: str) -> list[float]:
    """Ours, Qhull's and cddlib's. That of a peer which is wrong, or is stopped, is NaN."""
    ours = partial(_ours, kind, data, NOISE)
    parts = ours()
    bench.expect(parts == count, f"{name}: {parts} parts, and the model has {count}")
    alone = [measure(partial(peer, kind, data), PEERS_SECONDS) for peer in (_qhull, _cddlib)]
    times = [peer.seconds if _parts(peer.answer) == count else np.nan for peer in alone]
    if np.isnan(times).all():
        return [*best_in_turn([ours]), *times]
    faster = int(np.nanargmin(times))
    own, times[faster] = best_in_turn([ours, (_qhull, _cddlib)[faster](kind, data)])
    return [own, *times]


def _with_and_without_noise(call: str, inputs: list[Any]) -> Array:
    """The inputs' exact times, and below them those with noise."""
    kind = "points" if call == "convex_hull" else "rows"
    runs = [partial(_ours, kind, data, noise) for data in inputs for noise in (0, NOISE)]
    return np.reshape(best_in_turn(runs), (-1, 2)).T


def _projection_times(rows: tuple[Array, Array], staying: int) -> list[float]:
    """Exact, and with noise."""

    def run(noise: float) -> Any:
        return project(System(*rows), range(staying), noise=noise).system

    return best_in_turn([partial(run, 0), partial(run, NOISE)])


def _ours(kind: str, data: Any, noise: float) -> int:
    if kind == "rows":
        found = vertices(System(*data), noise=noise)
        assert found.proven
        return len(found.float_points) + len(found.rays) + len(found.lines)
    hull = convex_hull(data, noise=noise) if kind == "points" else convex_hull([], data, noise=noise)
    assert hull.proven and hull.float_system is not None
    return hull.float_system.shape[0] - len(hull.float_system.equalities)


def _parts(answer: Any) -> int | None:
    """Qhull repeats a facet for each simplex in it. Counting the different ones is not timed."""
    return len(np.unique(answer, axis=0)) if isinstance(answer, np.ndarray) else answer


def _qhull(kind: str, data: Any) -> Run:
    from scipy.spatial import ConvexHull, HalfspaceIntersection

    if kind == "rows":
        A, b = data
        return lambda: HalfspaceIntersection(np.column_stack([-A, -b]), np.zeros(A.shape[1])).intersections
    if kind == "rays":
        return lambda: None
    dimension = np.linalg.matrix_rank(data - data[0], NOISE)
    if dimension == data.shape[1]:
        return lambda: ConvexHull(data).equations
    return lambda: ConvexHull(_flattened(data, dimension)).equations


def _flattened(points: Array, dimension: int) -> Array:
    centred = points - points[0]
    return centred @ np.linalg.eigh(centred.T @ centred)[1][:, -dimension:]


def _cddlib(kind: str, data: Any) -> Run:
    import cdd

    def run() -> int:
        if kind == "rows":
            matrix = cdd.matrix_from_array(np.column_stack(data[::-1]).tolist(), rep_type=cdd.RepType.INEQUALITY)
            found = cdd.copy_generators(cdd.polyhedron_from_matrix(matrix)).array
            return len(found) + (not any(row[0] for row in found))  # A cone's apex is not listed.
        table = np.column_stack([np.full(len(data), float(kind == "points")), data]).tolist()
        rows = cdd.copy_inequalities(
            cdd.polyhedron_from_matrix(cdd.matrix_from_array(table, rep_type=cdd.RepType.GENERATOR))
        )
        return len(rows.array) - len(rows.lin_set)

    return run
