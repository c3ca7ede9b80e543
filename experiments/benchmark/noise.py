"""The benchmark of ``reduce`` with noise."""

from collections.abc import Callable
from functools import partial

import pederson
from experiments.benchmark import applied_workloads as applied
from experiments.benchmark.applied_workloads import Rows
from experiments.benchmark.bench import Bench, Prepare, cell, print_table, print_target, ratio
from experiments.benchmark.timing import geometric_mean

NOISE = 1e-9
EACH_HAS_A_TARGET = ("lattice-cell-5x2", "eliminated-floats-22x4x2")


def against_floats(bench: Bench) -> None:
    makers: dict[str, Callable[[int], Rows]] = {name: applied.FROM_SEEDS[name] for name in EACH_HAS_A_TARGET}
    if bench.corpus is not None:
        folder = bench.corpus / "applied"
        makers["grid-24"] = lambda seed: applied.FROM_FILES["grid-24"](folder)
        makers["e-coli-core-null-space"] = lambda seed: applied.in_null_space(folder, "e_coli_core")[:3]
    makers |= {
        "paired-6x2": partial(applied.paired, 6, 2),
        "overdetermined-7x3x9": partial(applied.overdetermined, 7, 3, 9),
    }
    table, costs = [], {}
    for name, make in makers.items():
        if len(make(0)[1]) > bench.most_rows:
            continue
        noisy, floats = bench.compare(partial(_entrants, make)).values()
        costs[name] = noisy.seconds / floats.seconds
        found = (", ".join(f"{facets} in {dimension}" for dimension, facets in t.answer or []) for t in (noisy, floats))
        table.append([name, cell(noisy), cell(floats), ratio(costs[name]), *found])
    header = ["workload", "noise", "float", "noise / float", "facets in dimension, by seed", "in floats"]
    print_table(f"reduce with noise={NOISE}", header, table)
    for name in costs.keys() & EACH_HAS_A_TARGET:
        print_target(f"noise / float, {name}", costs[name], most=4)
    print_target(f"noise / float, geometric mean of these {len(costs)}", geometric_mean(costs.values()), most=4)


def _entrants(make: Callable[[int], Rows], seed: int) -> dict[str, Prepare]:
    rows = make(seed)

    def call(precision: str, noise: float) -> tuple[int | None, int]:
        reduction = pederson.reduce(pederson.System(*rows), precision, noise=noise)
        assert reduction.proven == (precision == "exact")
        return reduction.dimension, len(reduction.facets)

    return {"noise": lambda: partial(call, "exact", NOISE), "float": lambda: partial(call, "float", 0)}
