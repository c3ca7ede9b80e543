"""Vertices, hulls and projections, against Qhull, Normaliz and lrs."""

import re
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from experiments.benchmark.bench import Bench, Prepare, print_table, print_target, ratio
from experiments.benchmark.polyhedra_workloads import FACETS, HULL, PROJECTION, VERTICES, sphere
from experiments.benchmark.timing import Timing, duration, geometric_mean, measure
from experiments.benchmark.workloads import Array, tangent
from pederson import System, convex_hull, project, read, reduce, vertices, write
from pederson.checker.basic import whole_numbers
from pederson.data.arrays import as_fractions

DEGENERATE = ("ine/mit", "ine/cross12", "polyhedra/mit31-20", "polyhedra/mp6", "polyhedra/trunc10")
SIMPLE = "polyhedra/perm8"
MANY_FACETS = 40_000
PEERS_SECONDS = 15
"""A run of Normaliz's projection is stopped after this long, and counts as that. lrs is stopped likewise."""

Run = Callable[[], int]


def against_qhull(bench: Bench) -> None:
    """Qhull is given an interior point free of charge. Our times include making the System."""
    entrants: dict[str, Callable[[int], dict[str, Prepare]]] = {}
    entrants |= {f"vertices, {name}": partial(_vertex_entrants, make) for name, make in VERTICES.items()}
    entrants |= {f"hull, {name}": partial(_hull_entrants, make) for name, make in HULL.items()}
    entrants |= {f"reduce, tangent-{MANY_FACETS}x{n}": partial(_reduce_entrants, n) for n in (2, 3)}
    rows, ratios = [], []
    for name, entrants_of in entrants.items():
        times = bench.compare(entrants_of)
        ours, qhull = times["proven"], times["Qhull"]
        bench.expect(ours.answer == qhull.answer, f"{name}: {ours.answer} parts, and Qhull has {qhull.answer}")
        ratios.append(qhull.seconds / ours.seconds)
        written = _time(times["written"]) if "written" in times else "-"
        rows.append([name, _count(ours), _time(ours), _time(qhull), ratio(ratios[-1]), written])
    header = ["workload", "parts", "proven", "Qhull", "Qhull / proven", "with exact numbers"]
    print_table("Vertices and hulls, against Qhull", header, rows)
    print_target("Qhull / proven, geometric mean", geometric_mean(ratios), least=1)
    print_target("Qhull / proven, least", min(ratios), least=1 / 3)


def degenerate(bench: Bench) -> None:
    """The peers' times include their start, reading and writing. A stopped run counts as the timeout."""
    if bench.corpus is None:
        return
    rows, ratios = [], []
    for name in (*DEGENERATE, SIMPLE):
        system = read(bench.corpus / f"{name}.ine").system
        ours = bench.time(lambda: partial(_count_proven, partial(vertices, system), "float_points"))  # noqa: B023
        written = bench.time(lambda: partial(_count_proven, partial(vertices, system), "points"))  # noqa: B023
        normaliz = bench.time(partial(_normaliz, system, "ExtremeRays", "extreme rays", bench.scratch))
        lrs = measure(partial(_lrs, system, bench.scratch), PEERS_SECONDS)
        for peer, timing in (("Normaliz", normaliz), ("lrs", lrs)):
            agrees = timing.failure or timing.answer == ours.answer + len(vertices(system).rays)
            bench.expect(bool(agrees), f"{name}: {ours.answer} vertices, and {peer} has {timing.answer} with the rays")
        ratios.append((bench.timeout if normaliz.failure.startswith("over") else normaliz.seconds) / ours.seconds)
        times = _time(ours), _time(normaliz), ratio(ratios[-1]), _time(lrs), _time(written)
        rows.append([Path(name).name, str(ours.answer), *times])
    header = ["file", "vertices", "proven", "Normaliz", "Normaliz / proven", "lrs", "with exact numbers"]
    print_table("Vertices of combinatorial polytopes", header, rows)
    print_target("Normaliz / proven on the degenerate files, geometric mean", geometric_mean(ratios[:-1]), least=3)


def projections(bench: Bench) -> None:
    rows, ratios = [], []
    for name, make in PROJECTION.items():
        our_times, their_times, counts = [], [], []
        for seed in bench.seeds:
            A, b, keep = make(seed)
            ours = bench.time(lambda: partial(_count_projected, A, b, keep))  # noqa: B023
            kept = " ".join(str(int(j in keep)) for j in range(A.shape[1]))
            goal = f"projection_coordinates\n{kept} 1\nProjectCone"
            theirs = measure(
                partial(_normaliz, System(A, b), goal, "support hyperplanes", bench.scratch), PEERS_SECONDS
            )
            bench.expect(seed != 0 or ours.answer == FACETS[name], f"{name}: {ours.answer} facets, not {FACETS[name]}")
            agrees = theirs.failure or theirs.answer == ours.answer
            bench.expect(bool(agrees), f"{name}, seed {seed}: {ours.answer} facets, and Normaliz has {theirs.answer}")
            our_times.append(ours.seconds)
            their_times.append(PEERS_SECONDS if theirs.failure.startswith("over") else theirs.seconds)
            counts.append(ours.answer)
        our_time, their_time = geometric_mean(our_times), geometric_mean(their_times)
        ratios.append(their_time / our_time)
        stopped = " (stopped)" if PEERS_SECONDS in their_times else ""
        rows.append([name, str(counts[0]), duration(our_time), duration(their_time) + stopped, ratio(ratios[-1])])
    print_table(
        "Projections", ["workload", "facets", "proven, with exact numbers", "Normaliz", "Normaliz / proven"], rows
    )
    print_target("Normaliz / proven, geometric mean", geometric_mean(ratios), least=15)


def growth(bench: Bench) -> None:
    """Ten times the facets, and two threads."""
    rows, ratios = [], []
    for n in (2, 3):
        calls = {
            "reduce": lambda m, n, seed: _reduce_entrants(n, seed, m),
            "vertices": lambda m, n, seed: _vertex_entrants(partial(tangent, m, n), seed),
            "convex_hull": lambda m, n, seed: _hull_entrants(partial(sphere, m, n), seed),
        }
        for name, entrants in calls.items():
            small, large = (
                geometric_mean(bench.time(entrants(m, n, seed)["proven"]).seconds for seed in bench.seeds)
                for m in (MANY_FACETS // 10, MANY_FACETS)
            )
            ratios.append(large / small)
            rows.append([name, str(n), duration(small), duration(large), ratio(ratios[-1])])
    print_table("Growth", ["call", "variables", f"{MANY_FACETS // 10} rows", f"{MANY_FACETS} rows", "ratio"], rows)
    print_target("Time for ten times the facets, greatest ratio", max(ratios), most=15)

    def with_threads(seed: int) -> dict[str, Prepare]:
        system = System(*VERTICES["tangent-60x8"](seed))
        return {
            str(k): partial(partial, _count_proven, partial(vertices, system, threads=k), "float_points")
            for k in (1, 2)
        }

    one, two = bench.compare(with_threads).values()
    print_target(
        f"tangent-60x8, {_time(one)} on one thread / {_time(two)} on two", one.seconds / two.seconds, least=1.5
    )


def _count_proven(call: Callable[[], Any], field: str) -> int:
    result = call()
    assert result.proven
    return len(getattr(result, field))


def _count_projected(A: Array, b: Array, keep: list[int]) -> int:
    found = project(System(A, b), keep)
    assert found.proven and found.system is not None
    return found.system.shape[0] - len(found.system.equalities)


def _vertex_entrants(make: Callable[[int], tuple[Array, Array]], seed: int) -> dict[str, Prepare]:
    A, b = make(seed)
    return {
        "proven": lambda: partial(_count_proven, lambda: vertices(System(A, b)), "float_points"),
        "written": lambda: partial(_count_proven, lambda: vertices(System(A, b)), "points"),
        "Qhull": partial(_qhull_intersection, A, b, "intersections"),
    }


def _hull_entrants(make: Callable[[int], Array], seed: int) -> dict[str, Prepare]:
    points = make(seed)

    def count(field: str) -> int:
        hull = convex_hull(points)
        assert hull.proven
        return getattr(hull, field).shape[0]

    def qhull() -> Run:
        from scipy.spatial import ConvexHull

        return lambda: len(ConvexHull(points).equations)

    return {
        "proven": lambda: partial(count, "float_system"),
        "written": lambda: partial(count, "system"),
        "Qhull": qhull,
    }


def _reduce_entrants(n: int, seed: int, m: int = MANY_FACETS) -> dict[str, Prepare]:
    A, b = tangent(m, n, seed)
    return {
        "proven": lambda: partial(_count_proven, lambda: reduce(System(A, b)), "facets"),
        "Qhull": partial(_qhull_intersection, A, b, "dual_vertices"),
    }


def _qhull_intersection(A: Array, b: Array, field: str) -> Run:
    from scipy.optimize import linprog
    from scipy.spatial import HalfspaceIntersection

    lengths, n = np.linalg.norm(A, axis=1), A.shape[1]
    centre = linprog([0] * n + [-1], np.column_stack([-A, lengths]), b, bounds=(None, None)).x[:n]
    halfspaces = np.column_stack([-A, -b])
    return lambda: len(getattr(HalfspaceIntersection(halfspaces, centre), field))


def _normaliz(system: System, goal: str, counted: str, scratch: Path) -> Run:
    """On the cone over the set. The row 1 >= 0 is left out, since it changes none of these answers."""
    rows = list(map(whole_numbers, as_fractions(np.column_stack([system.A, system.b])).tolist()))
    length, tight = system.shape[1] + 1, system.equalities
    blocks = {
        "inequalities": [row for i, row in enumerate(rows) if i not in tight],
        "equations": [rows[i] for i in tight],
    }
    lines = [f"amb_space {length}"]
    for kind, block in blocks.items():
        lines += [f"{kind} {len(block)}", *(" ".join(map(str, row)) for row in block)] if block else []
    (path := scratch / "cone.in").write_text("\n".join([*lines, goal, ""]))

    def run() -> int:
        subprocess.run(["normaliz", "-x=1", path], check=True, capture_output=True)
        output = path.with_suffix(".ProjectCone.out" if "ProjectCone" in goal else ".out")
        return int(re.findall(rf"(\d+) {counted}", output.read_text())[0])

    return run


def _lrs(system: System, scratch: Path) -> Run:
    write(system, path := scratch / "system.ine")

    def run() -> int:
        output = subprocess.run(["lrs", path], check=True, capture_output=True, text=True).stdout
        return sum(map(int, re.findall(r"vertices=(\d+) rays=(\d+)", output)[-1]))

    return run


def _time(timing: Timing) -> str:
    return timing.failure or duration(timing.seconds)


def _count(timing: Timing) -> str:
    return "-" if timing.failure else str(timing.answer[0])
