"""The benchmark of reading files, and of reducing the decimals that were read."""

from collections.abc import Callable
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np

import pederson
from experiments.benchmark.bench import Bench, Prepare, cell, print_table, print_target, ratio
from experiments.benchmark.workloads import Array, tall

SIZES = (20_000, 200_000)
VARIABLES = 10
NUMBER = "%.17g"
PEERS = {"ine": "np.loadtxt", "csv": "np.loadtxt", "mps": "highspy"}


def against_peers(bench: Bench) -> None:
    for rows in SIZES:
        if rows <= bench.most_rows:
            _at_size(bench, rows, bench.seeds[0])


def _at_size(bench: Bench, rows: int, seed: int) -> None:
    """Each measurement is forked from this process, so the data is made elsewhere, or it would count in each."""
    paths = {format: bench.scratch / f"tall.{format}" for format in (*PEERS, "txt")}
    writer = get_context("fork").Process(target=_write_files, args=(paths, rows, seed))
    writer.start()
    writer.join()
    peers = {
        "np.loadtxt": bench.time(lambda: lambda: np.loadtxt(paths["txt"]).shape),
        "highspy": bench.time(partial(_highs_reader, paths["mps"])),
    }
    floats = bench.time(lambda: _reducer(pederson.System(*tall(rows, VARIABLES, seed))))
    table, targets = [], []
    for format, peer in PEERS.items():
        reading = bench.time(_reader(paths[format]))
        reducing = bench.time(partial(_reducer_of_file, paths[format]))
        bench.expect(reading.answer == (rows, VARIABLES), f"the shape of {rows} rows read from {format}")
        bench.expect(reducing.answer == floats.answer, f"the facets of {rows} rows read from {format}")
        slower, dearer = reading.seconds / peers[peer].seconds, reducing.seconds / floats.seconds
        size = f"{paths[format].stat().st_size / 1e6:.1f} MB"
        table.append([format, size, cell(reading), f"{peer}: {cell(peers[peer])}", ratio(slower)])
        table[-1] += [cell(reducing), cell(floats), ratio(dearer)]
        targets.append((f"{format}, read / {peer}", slower, 3.0))
        targets.append((f"{format}, megabytes to read", reading.megabytes, 300))
        targets.append((f"{format}, reduce as read / of floats", dearer, 1.5))
    header = ["format", "file", "read", "peer", "read / peer", "reduce as read", "of floats", "as read / of floats"]
    print_table(f"Reading {rows:,} x {VARIABLES} numbers of 17 digits", header, table)
    for what, value, most in targets:
        print_target(what, value, most=most)


def _reader(path: Path) -> Prepare:
    return lambda: lambda: pederson.read(path).system.shape


def _highs_reader(path: Path) -> Callable[[], Any]:
    import highspy

    def read() -> int:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.readModel(str(path))
        return int(highs.getNumRow())

    return read


def _reducer(system: pederson.System) -> Callable[[], Any]:
    def reduce() -> list[int]:
        reduction = pederson.reduce(system)
        assert reduction.proven
        return reduction.facets

    return reduce


def _reducer_of_file(path: Path) -> Callable[[], Any]:
    return _reducer(pederson.read(path).system)


def _write_files(paths: dict[str, Path], rows: int, seed: int) -> None:
    A, b = tall(rows, VARIABLES, seed)
    table = np.column_stack([b, A])
    np.savetxt(paths["txt"], table, NUMBER)
    paths["ine"].write_text(f"begin\n{rows} {VARIABLES + 1} real\n{paths['txt'].read_text()}end\n")
    header = ",".join([*(f"x{j}" for j in range(VARIABLES)), "relation", "rhs"])
    row_format = ",".join([NUMBER] * VARIABLES + [">=", NUMBER])
    np.savetxt(paths["csv"], np.column_stack([A, -b]), row_format, header=header, comments="")
    _write_mps(paths["mps"], A, b)


def _write_mps(path: Path, A: Array, b: Array) -> None:
    with path.open("w") as file:
        file.write("NAME\nROWS\n N  cost\n")
        file.writelines(f" G  r{i}\n" for i in range(len(b)))
        file.write("COLUMNS\n")
        for j, column in enumerate(A.T):
            file.writelines(f"    x{j:<8} r{i:<8} {NUMBER % value}\n" for i, value in enumerate(column.tolist()))
        file.write("RHS\n")
        file.writelines(f"    RHS       r{i:<8} {NUMBER % -value}\n" for i, value in enumerate(b.tolist()))
        file.write("BOUNDS\n")
        file.writelines(f" FR BOUNDS    x{j}\n" for j in range(A.shape[1]))
        file.write("ENDATA\n")
