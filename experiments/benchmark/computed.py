"""Geometry that was computed in floats, with noise, against the floats of Qhull and cddlib."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from experiments.benchmark.bench import Bench, Prepare, print_table, print_target, ratio
from experiments.benchmark.computed_workloads import CONES, HULLS, SYSTEMS, sphere
from experiments.benchmark.timing import Timing, duration, geometric_mean, measure
from experiments.benchmark.workloads import Array, tangent
from pederson import System, convex_hull, vertices

NOISE = 1e-9
PEERS_SECONDS = 5

Run = Callable[[], Any]


def against_floats(bench: Bench) -> None:
    """From arrays to the float answer. Each seed shuffles the rows too. A peer counts only where it is right.

    Qhull's time includes flattening the points. It is given an interior point free of charge, and takes no cones.
    """
    rows, ratios, worst = [], [], []
    for kind, table in (("points", HULLS), ("rays", CONES), ("rows", SYSTEMS)):
        for name, (make, expected) in table.items():
            count = sum(expected) if kind == "rows" else expected[1]
            by_seed = [_times(bench, kind, _shuffled(make(seed), seed), count, name) for seed in bench.seeds]
            ours, qhull, cddlib = map(geometric_mean, zip(*by_seed, strict=True))
            each = [np.nanmin([*peers, np.inf]) / own for own, *peers in by_seed]
            ratios.append(geometric_mean(each))
            worst.append(min(each))
            times = ["-" if seconds != seconds else duration(seconds) for seconds in (ours, qhull, cddlib)]
            rows.append([f"{kind}, {name}", str(count), *times, ratio(ratios[-1]), ratio(worst[-1])])
    header = ["workload", "parts", "with noise", "Qhull", "cddlib float", "faster peer / ours", "on the worst seed"]
    print_table("Geometry computed in floats", header, rows)
    print_target("Faster peer / ours, geometric mean", geometric_mean(filter(np.isfinite, ratios)), least=1)
    print_target("Faster peer / ours, least", min(worst), least=1 / 5)


def nothing_to_merge(bench: Bench) -> None:
    """What the noise costs where it is not needed."""
    rows, ratios, growths = [], [], []
    for call, make in (("convex_hull", sphere), ("vertices", tangent)):
        for n, sizes in ((2, (4000, 40_000)), (3, (20, 200, 4000, 40_000)), (4, (30, 1000)), (6, (20, 100))):
            with_noise = []
            for m in sizes:
                times = bench.compare(partial(_with_and_without_noise, call, partial(make, m, n)))
                with_noise.append(times["noise"].seconds)
                ratios.append(with_noise[-1] / times["exact"].seconds)
                rows.append(
                    [f"{call}, {m}x{n}", duration(times["exact"].seconds), duration(with_noise[-1]), ratio(ratios[-1])]
                )
            growths += [with_noise[-1] / with_noise[-2]] * (n <= 3)
    print_table("Noise with nothing to merge", ["workload", "exact", "with noise", "noise / exact"], rows)
    print_target("Noise / exact, greatest", max(ratios), most=1.5)
    print_target("Time with noise for ten times the rows, in 2 and 3 variables, greatest ratio", max(growths), most=15)


def _shuffled(data: Any, seed: int) -> Any:
    parts = data if isinstance(data, tuple) else (data,)
    order = np.random.default_rng(seed).permutation(len(parts[0])) if seed else np.arange(len(parts[0]))
    return tuple(part[order] for part in parts) if isinstance(data, tuple) else data[order]


def _times(bench: Bench, kind: str, data: Any, count: int, name: str) -> list[float]:
    """Ours, Qhull's and cddlib's. That of a peer which is wrong, or is stopped, is NaN."""
    ours = bench.time(lambda: partial(_ours, kind, data, NOISE))
    bench.expect(ours.answer == count, f"{name}: {ours.answer} parts, and the model has {count}")
    peers: list[Timing] = [measure(partial(peer, kind, data), PEERS_SECONDS) for peer in (_qhull, _cddlib)]
    return [ours.seconds, *(peer.seconds if _parts(peer.answer) == count else np.nan for peer in peers)]


def _with_and_without_noise(call: str, make: Callable[[int], Any], seed: int) -> dict[str, Prepare]:
    kind, data = "points" if call == "convex_hull" else "rows", make(seed)
    return {name: partial(partial, _ours, kind, data, noise) for name, noise in (("exact", 0), ("noise", NOISE))}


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
