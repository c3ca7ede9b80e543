"""The benchmarks of ``reduce``."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import pederson
from experiments.benchmark import solvers, workloads
from experiments.benchmark.bench import Bench, Prepare, cell, print_table, print_target, ratio
from experiments.benchmark.timing import Timing, duration, geometric_mean

DEGENERATE = "eliminated-24x5x2"
CORPUS_FILES = ["mit", "cp6", "cross10", "perm10"]


def against_peers(bench: Bench) -> None:
    chosen = {name: make for name, make in workloads.REDUNDANCY.items() if len(make()[1]) <= bench.most_rows}
    results = {name: bench.compare(partial(_entrants, bench, make)) for name, make in chosen.items()}
    gains, costs, rows = {}, {}, []
    for name, result in results.items():
        _check_agreement(bench, name, result)
        exact = result["exact"].seconds
        if len(chosen[name]()[1]) >= 300:
            gains[name], costs[name] = result["DAQP"].seconds / exact, exact / result["float"].seconds
        every_why = result["every why(i)"]
        times = [*(cell(result[key]) for key in ("exact", "float", "DAQP")), ratio(result["DAQP"].seconds / exact)]
        rows.append(
            [name, *times, ratio(exact / result["float"].seconds), every_why.failure or duration(every_why.seconds)]
        )
    header = ["workload", "exact", "float", "DAQP", "DAQP / exact", "exact / float", "every why(i)"]
    print_table("reduce against DAQP", header, rows)
    print_target("DAQP / exact, geometric mean without tall-30x4", geometric_mean(gains.values()), least=4)
    print_target("DAQP / exact, least", min(gains.values(), default=math.nan), least=1)
    print_target(f"exact / float, {DEGENERATE}", costs.pop(DEGENERATE, math.nan), most=4)
    print_target("exact / float, greatest of the others", max(costs.values(), default=math.nan), most=2)
    if bench.slow_peers:
        peers = ["lrs", "cddlib exact", "cddlib float", "polytope"]
        rows = [[name, *(cell(result[peer]) for peer in peers)] for name, result in results.items()]
        print_table("reduce by the other peers", ["workload", *peers], rows)
        if result := results.get("tall-300x6", {}):
            print_target("lrs / exact, tall-300x6", result["lrs"].seconds / result["exact"].seconds, least=500)


def against_lrs(bench: Bench) -> None:
    if bench.corpus is None:
        return print("\nreduce against lrs on public files: not run, since --corpus was not given")
    rows, gains = [], []
    for name in CORPUS_FILES:
        system = pederson.read(bench.corpus / "ine" / f"{name}.ine").system
        A, b, equalities = system.A.astype(np.int64), system.b.astype(np.int64), system.equalities
        assert (A == system.A).all() and (b == system.b).all()
        ours = bench.time(partial(solvers.our_reduce, A, b, equalities=equalities))
        lrs = bench.time(partial(solvers.lrs_reduce, A, b, bench.scratch, equalities))
        bench.expect(bool(lrs.failure) or lrs.answer == len(ours.answer), f"lrs on {name}")
        gains.append(lrs.seconds / ours.seconds)
        rows.append([name, cell(ours), cell(lrs), ratio(gains[-1])])
    print_table("reduce against lrs on public files", ["file", "exact", "lrs", "lrs / exact"], rows)
    return print_target("lrs / exact, geometric mean", geometric_mean(gains), least=20)


def many_small(bench: Bench) -> None:
    count = 2000

    def entrants(seed: int) -> dict[str, Prepare]:
        data = [workloads.tall(30, 4, count * seed + k) for k in range(count)]
        return {"ours": partial(_our_many, data), "DAQP": partial(_daqp_many, data)}

    ours, daqp = bench.compare(entrants).values()
    for facets, marks in zip(ours.answer or [], daqp.answer or [], strict=False):
        differing = sum(
            own != np.flatnonzero(np.equal(mark, 0)).tolist() for own, mark in zip(facets, marks, strict=True)
        )
        bench.expect(not differing, f"DAQP on {differing} of {count} small systems")
    cells = [timing.failure or duration(timing.seconds / count) for timing in (ours, daqp)]
    print_table(f"{count} systems of tall-30x4, time for each", ["reduce_many, exact", "DAQP"], [cells])
    print_target("DAQP / exact", daqp.seconds / ours.seconds, least=1)


def growth(bench: Bench) -> None:
    def entrant(m: int, seed: int) -> Callable[[], int]:
        call = solvers.our_reduce(*workloads.tall(m, 3, seed))
        return lambda: len(call())

    sizes = [m for m in (1000, 10_000, 100_000, 1_000_000) if m <= bench.most_rows]
    result = bench.compare(lambda seed: {str(m): partial(entrant, m, seed) for m in sizes})
    rows = [[m, cell(timing), ", ".join(map(str, timing.answer or []))] for m, timing in result.items()]
    print_table("Growth of exact reduce on tall(m, 3)", ["rows", "time and memory", "facets, by seed"], rows)
    large, small = result.get("1000000", Timing()), result.get("100000", Timing())
    print_target("time for 1,000,000 rows / time for 100,000", large.seconds / small.seconds, most=25)
    print_target("megabytes for 1,000,000 rows", large.megabytes, most=1000)


def two_threads(bench: Bench) -> None:
    def entrants(seed: int) -> dict[str, Prepare]:
        A, b = workloads.tall(2000, 10, seed)
        return {str(threads): partial(solvers.our_reduce, A, b, threads=threads) for threads in (1, 2)}

    one, two = bench.compare(entrants).values()
    bench.expect(one.answer == two.answer, "two threads on tall-2000x10")
    print_table("Exact reduce of tall-2000x10", ["one thread", "two threads"], [[cell(one), cell(two)]])
    print_target("one thread / two", one.seconds / two.seconds, least=1.5)


def _entrants(bench: Bench, make: Callable[[int], Any], seed: int) -> dict[str, Prepare]:
    A, b = make(seed)
    entrants: dict[str, Prepare] = {
        "exact": partial(solvers.our_reduce, A, b),
        "float": partial(solvers.our_reduce, A, b, "float"),
        "DAQP": partial(solvers.daqp_reduce, A, b),
    }
    if seed == bench.seeds[0]:
        entrants["every why(i)"] = partial(solvers.our_evidence, A, b)
    if bench.slow_peers:
        entrants["lrs"] = partial(solvers.lrs_reduce, A, b, bench.scratch)
    if bench.slow_peers and seed == bench.seeds[0]:
        entrants["cddlib exact"] = partial(solvers.cddlib_reduce, A, b, exact=True)
        entrants["cddlib float"] = partial(solvers.cddlib_reduce, A, b, exact=False)
        entrants["polytope"] = partial(solvers.polytope_reduce, A, b)
    return entrants


def _check_agreement(bench: Bench, workload: str, result: dict[str, Timing]) -> None:
    for name, timing in result.items():
        for seed, facets, answer in zip(bench.seeds, result["exact"].answer, timing.answer or [], strict=False):
            kept = np.flatnonzero(answer).tolist() if name == "DAQP" else answer
            if name == "DAQP" and workload == DEGENERATE:
                continue  # DAQP keeps touching rows, so lrs is the check there.
            if name != "every why(i)" and kept not in (facets, len(facets)):
                count = kept if isinstance(kept, int) else len(kept)
                bench.expect(False, f"{name} on {workload}, seed {seed}: keeps {count} rows, not {len(facets)}")


def _our_many(data: list[Any]) -> Callable[[], Any]:
    def call() -> Any:
        reductions: Any = pederson.reduce_many([pederson.System(A, b) for A, b in data])
        return [reduction.facets for reduction in reductions]

    return call


def _daqp_many(data: list[Any]) -> Callable[[], Any]:
    import daqp

    outward = [(-A, b) for A, b in data]
    return lambda: [np.asarray(daqp.minrep(A, b)) for A, b in outward]
