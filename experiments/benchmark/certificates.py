"""The benchmark of the compact certificate: its size, and the time of the commands that write and check it."""

import json
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np

from experiments.benchmark.bench import Bench, cell, print_table, print_target, ratio
from experiments.benchmark.workloads import tall

SIZES = (20_000, 200_000)
VARIABLES = 10


def compact(bench: Bench) -> None:
    for rows in SIZES:
        if rows <= bench.most_rows:
            _at_size(bench, rows)


def _at_size(bench: Bench, rows: int) -> None:
    """Both times are of whole commands, so they include starting Python and reading the file; the first, reducing."""
    numbers, file, proof = (bench.scratch / name for name in ("numbers.txt", "rows.ine", "proof.json"))
    A, b = tall(rows, VARIABLES, bench.seeds[0])
    np.savetxt(numbers, np.column_stack([b, A]), "%.17g")
    file.write_text(f"begin\n{rows} {VARIABLES + 1} real\n{numbers.read_text()}end\n")

    loading = bench.time(lambda: lambda: np.loadtxt(numbers).shape)
    writing = bench.time(lambda: partial(_pederson, "reduce", file, "--json", "--certificate", proof, "--compact"))
    checking = bench.time(lambda: partial(_pederson, "verify", file, proof))
    bench.expect(str(checking.answer).startswith("verified"), f"the compact certificate of {rows} rows")

    facets = "-" if writing.failure else str(len(json.loads(writing.answer)["facets"]))
    sizes = [path.stat().st_size / 1e6 if path.exists() else np.nan for path in (file, proof)]
    slower = (writing.seconds + checking.seconds) / loading.seconds
    header = ["facets", "file", "certificate", "np.loadtxt", "reduce and write", "verify", "both / np.loadtxt"]
    line = [facets, *(f"{size:.1f} MB" for size in sizes), *map(cell, (loading, writing, checking)), ratio(slower)]
    print_table(f"The compact certificate of {rows:,} x {VARIABLES} numbers of 17 digits", header, [line])
    print_target("certificate / file", sizes[1] / sizes[0], most=2)
    print_target("written and checked / np.loadtxt", slower, most=150)


def _pederson(*words: str | Path) -> str:
    command = [sys.executable, "-m", "pederson", *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout
