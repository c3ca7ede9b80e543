"""The benchmark of the engine at p digits, against release 0.1.0.

The release runs in a process of its own, from the folder that ``PEDERSON_RELEASE`` names. This version is
measured in the same way, so that neither has an advantage.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import pederson
from experiments.benchmark.bench import Bench, print_table, print_target, ratio
from experiments.benchmark.timing import duration, geometric_mean

# Each is a problem, a call on it, and the numbers that must be the same in both versions.
SOLVES = {
    "random 200x10, 16 digits": ("random_problem(200, 10, pi=1, seed=seed)", "solve(problem, 16)", "result.x"),
    "random 200x10, 50 digits": ("random_problem(200, 10, pi=1, seed=seed)", "solve(problem, 50)", "result.x"),
    "degenerate 200x10, 30 digits": ("degenerate_problem(200, 10, seed=seed)", "solve(problem, 30)", "result.x"),
    "hilbert(80), 170 digits": ("hilbert(80)", "solve(problem, 170)", "result.x"),
}
OTHERS = {
    "reduce, random 100x6, 30 digits": (
        "random_problem(100, 6, pi=1, seed=seed)",
        "reduce(problem, 30)",
        "[*result.facets, *result.interior]",
    ),
    "check_identities, random 40x8, 30 digits": (
        "random_problem(40, 8, seed=seed)",
        "minors.check_identities(problem, precision=30)",
        "[check.residual for check in result.checks.values()]",
    ),
    "textbook.simplex, random 100x10, 30 digits": (
        "random_problem(100, 10, pi=1, seed=seed)",
        "textbook.simplex(problem, precision=30)",
        "result.x",
    ),
}
SCRIPT = """
import json, time
from pederson import minors, reduce, solve, textbook
from pederson.generators import *

solve(beale(), 16)
seed, times = {seed}, []
problem = {problem}
while sum(times) < 0.3 or len(times) < 2:
    start = time.perf_counter()
    result = {call}
    times.append(time.perf_counter() - start)
bits = [[int(part) for part in getattr(number, "_mpf_", [number])] for number in {numbers}]
print(json.dumps([min(times), bits]))
"""


def against_release(bench: Bench) -> None:
    release = os.environ.get("PEDERSON_RELEASE", "")
    if not release or not Path(release, "pederson").is_dir():
        return print("\np digits against the release: not run, since PEDERSON_RELEASE names no folder that holds it")
    rows, gains = [], {}
    for name, workload in (SOLVES | OTHERS).items():
        before, now = [], []
        for seed in bench.seeds if "seed" in workload[0] else [0]:
            old_time, old_bits = _timed(Path(release), workload, seed)
            new_time, new_bits = _timed(Path(pederson.__file__).parents[1], workload, seed)
            bench.expect(old_bits == new_bits, f"the release's bits on {name}, seed {seed}")
            before.append(old_time)
            now.append(new_time)
        gains[name] = geometric_mean(before) / geometric_mean(now)
        rows.append([name, duration(geometric_mean(before)), duration(geometric_mean(now)), ratio(gains[name])])
    print_table("p digits against release 0.1.0", ["workload", "release", "now", "release / now"], rows)
    print_target("release / now, geometric mean of the solves", geometric_mean(map(gains.__getitem__, SOLVES)), least=8)
    return print_target("release / now, the least of the solves", min(map(gains.__getitem__, SOLVES)), least=5)


def _timed(folder: Path, workload: tuple[str, str, str], seed: int) -> tuple[float, list[list[int]]]:
    """The best time and the answer's bits, for the copy of pederson in ``folder``."""
    problem, call, numbers = workload
    script = SCRIPT.format(seed=seed, problem=problem, call=call, numbers=numbers)
    # With -c, the working folder comes first on the path.
    output = subprocess.run([sys.executable, "-c", script], cwd=folder, stdout=subprocess.PIPE, check=True).stdout
    seconds, bits = json.loads(output)
    return seconds, bits
