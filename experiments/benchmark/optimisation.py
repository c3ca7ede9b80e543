"""The benchmarks of ``solve``."""

import compileall
import copy
import gzip
import math
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import pederson
from experiments.benchmark import solvers, workloads
from experiments.benchmark.bench import Bench, Prepare, cell, print_table, print_target, ratio
from experiments.benchmark.timing import duration, geometric_mean

SMALL = "tall-50x5"
CHANGES = 20


def against_peers(bench: Bench) -> None:
    rows, over_daqp, over_highs = [], [], []
    for name, make in workloads.LP.items():
        if len(make()[1]) > bench.most_rows:
            continue
        result = bench.compare(partial(_entrants, make))
        for peer in ("float", "DAQP", "HiGHS"):
            agrees = bool(result[peer].failure) or np.allclose(result[peer].answer, result["with numbers"].answer, 1e-6)
            bench.expect(agrees, f"{peer} on the linear program {name}")
        gains = result["DAQP"].seconds / result["float"].seconds, result["HiGHS"].seconds / result["exact"].seconds
        rows.append([name, *map(cell, result.values()), *map(ratio, gains)])
        if name != SMALL:
            over_daqp.append(gains[0])
            over_highs.append(gains[1])
    header = [
        "workload",
        "float",
        "exact",
        "exact, numbers written out",
        "DAQP",
        "HiGHS",
        "DAQP / float",
        "HiGHS / exact",
    ]
    print_table("solve against DAQP and HiGHS", header, rows)
    print_target("DAQP / float, geometric mean of the large ones", geometric_mean(over_daqp), least=1)
    print_target("HiGHS / exact, likewise", geometric_mean(over_highs), least=10)


def netlib(bench: Bench) -> None:
    if bench.corpus is None:
        return print("\nNetlib against QSopt_ex: not run, since --corpus was not given")
    rows, gains = [], []
    for path in sorted((bench.corpus / "mps").iterdir()):
        plain = bench.scratch / "problem.mps"
        plain.write_bytes(gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes())
        ours = bench.time(partial(solvers.our_file, plain))
        peer = bench.time(partial(solvers.qsopt_file, plain, bench.scratch))
        rows.append([path.name.split(".")[0], cell(ours), cell(peer), ratio(peer.seconds / ours.seconds)])
        if not peer.failure:
            bench.expect(ours.answer == peer.answer, f"QSopt_ex on {path.name}")
            gains.append(peer.seconds / ours.seconds)
    print_table("Netlib, from the file to the exact value", ["file", "exact", "QSopt_ex", "QSopt_ex / exact"], rows)
    return print(f"- QSopt_ex / exact, geometric mean: {ratio(geometric_mean(gains))}")


def warm_starts(bench: Bench) -> None:
    rows = []
    for m, n, precision in [(5000, 50, "exact"), (600, 200, "exact"), (60, 8, 30)]:
        for change in ("objective", "row") if m <= bench.most_rows else ():
            ways = {"afresh": False, "warm": True}
            cold, warm = bench.compare(
                lambda seed: {way: partial(_changes, m, n, precision, change, seed, ways[way]) for way in ways}  # noqa: B023
            ).values()
            bench.expect([bases for bases, _ in cold.answer] == [bases for bases, _ in warm.answer], "warm starts")
            cells = [f"{duration(t.seconds / CHANGES)}, {t.answer[0][1] / CHANGES:.0f} pivots" for t in (cold, warm)]
            rows.append([f"tall-{m}x{n}", str(precision), change, *cells, ratio(cold.seconds / warm.seconds)])
    header = ["workload", "precision", "change", "afresh", "Solver", "afresh / Solver"]
    print_table(
        "Warm starts: the objective turned by about 2%, or one row added that cuts off the optimum", header, rows
    )


def start_up(bench: Bench) -> None:
    def command(*words: str) -> Callable[[], Any]:
        return lambda: subprocess.run([sys.executable, *words], check=True, capture_output=True).returncode

    # An install compiles the bytecode, as it did for numpy, but a checkout may have none.
    compileall.compile_dir(Path(pederson.__file__).parent, quiet=1)
    samples = Path(__file__).parents[2] / "samples"
    commands = {"import numpy": ["-c", "import numpy"]}
    commands |= {
        name: ["-m", "pederson", "solve", str(samples / name)] for name in ("pyramid.ine", "workshop.lp", "diet.mps")
    }
    result = bench.compare(lambda _: {name: partial(command, *words) for name, words in commands.items()})
    print_table("pederson solve on a small file", list(result), [list(map(cell, result.values()))])
    numpy, *ours = (timing.seconds for timing in result.values())
    print_target("the slowest / import numpy", max(ours) / numpy, most=2)


def pivot_rate(bench: Bench) -> None:
    """A pivot reads the m rows once and the n x n inverse four times, with two multiply-adds an entry of the rows."""
    m, n, size = 600, 200, 1000
    A, b = workloads.tall(m, n, bench.seeds[0])
    c, system = workloads.objective(n, bench.seeds[0]), pederson.System(A, b)
    ours = bench.time(lambda: lambda: pederson.maximize(system, c, "float").pivots)
    square, long = np.ones((size, size)), np.ones(1 << 25)
    peak = size**3 / bench.time(lambda: lambda: (square @ square).shape).seconds
    bandwidth = long.nbytes / bench.time(lambda: lambda: float(long @ long)).seconds
    pace = (ours.answer or math.nan) / ours.seconds
    rate, traffic = pace * n * (2 * m + 4 * n), pace * 8 * n * (m + 4 * n)
    rows = [
        ["multiply-adds a second", f"{rate / 1e9:.1f}e9", f"{peak / 1e9:.1f}e9 (matrix product)", f"{rate / peak:.0%}"],
        [
            "bytes read a second",
            f"{traffic / 1e9:.0f}e9",
            f"{bandwidth / 1e9:.0f}e9 (main memory)",
            f"{traffic / bandwidth:.0%}",
        ],
    ]
    print_table(f"The pivot on tall-{m}x{n}", ["", "pivot", "machine", "share"], rows)


def _entrants(make: Callable[[int], Any], seed: int) -> dict[str, Prepare]:
    A, b = make(seed)
    data = A, b, workloads.objective(A.shape[1], seed)
    return {
        "float": partial(solvers.our_solve, *data, "float"),
        "exact": partial(solvers.our_solve, *data, "exact"),
        "with numbers": partial(solvers.our_numbers, *data),
        "DAQP": partial(solvers.daqp_solve, *data),
        "HiGHS": partial(solvers.highs_solve, *data),
    }


def _changes(m: int, n: int, precision: Any, change: str, seed: int, warm: bool) -> Callable[[], Any]:
    """After a first solve, off the clock, a run of changes that are each solved. Gives the bases and the pivots."""
    rng, system = np.random.default_rng(seed), pederson.System(*workloads.tall(m, n, seed))
    first = pederson.Solver(pederson.Problem(system, workloads.objective(n, seed)), precision)
    first.solve()
    steps, guide = [], pederson.Solver(first.problem, "float")
    for _ in range(CHANGES):
        turned = np.asarray(guide.problem.objective) + 0.02 * rng.standard_normal(n)
        normal = (0.5 * rng.standard_normal(n) - turned) / n**0.5
        row = normal[None], [-normal @ guide.solve().x - 0.02]
        steps.append(("set_objective", (turned,)) if change == "objective" else ("add_rows", row))
        getattr(guide, steps[-1][0])(*steps[-1][1])

    def call() -> Any:
        solver, solutions = copy.copy(first), []
        for method, arguments in steps:
            getattr(solver, method)(*arguments)
            solutions.append(solver.solve() if warm else pederson.solve(solver.problem, precision))
        return [solution.basis for solution in solutions], sum(solution.pivots for solution in solutions)

    return call
