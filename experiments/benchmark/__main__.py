"""python -m experiments.benchmark [SECTION ...] [--corpus FOLDER]

Times pederson and its peers in turn, checks that the answers agree, and prints Markdown tables.
A time is the best of several runs, and then the geometric mean over the seeds. Memory is the process's peak.
"""

import argparse
import math
import platform
import shutil
import sys
import tempfile
from importlib import metadata
from pathlib import Path

from experiments.benchmark import (
    applied,
    certificates,
    computed,
    digits,
    noise,
    optimisation,
    polyhedra,
    reading,
    redundancy,
    sets,
    small_calls,
    sparse,
)
from experiments.benchmark.bench import Bench

SECTIONS = {
    "applied": applied.against_daqp,
    "ties": applied.cost_of_proof,
    "noise": noise.against_floats,
    "reduce": redundancy.against_peers,
    "lrs": redundancy.against_lrs,
    "many": redundancy.many_small,
    "growth": redundancy.growth,
    "threads": redundancy.two_threads,
    "qhull": polyhedra.against_qhull,
    "degenerate": polyhedra.degenerate,
    "project": polyhedra.projections,
    "few-variables": polyhedra.growth,
    "computed": computed.against_floats,
    "misplaced": computed.misplaced_and_large,
    "unmerged": computed.nothing_to_merge,
    "clouds": sets.clouds,
    "volumes": sets.volumes,
    "contains": sets.membership,
    "tubes": sets.tubes,
    "invariant": sets.invariant_sets,
    "many-variables": sets.many_variables,
    "solve": optimisation.against_peers,
    "small": small_calls.against_peers,
    "warm": optimisation.warm_starts,
    "start": optimisation.start_up,
    "netlib": optimisation.netlib,
    "sparse": sparse.netlib,
    "genome": sparse.genome,
    "genome-workers": sparse.workers,
    "pivot": optimisation.pivot_rate,
    "read": reading.against_peers,
    "certificates": certificates.compact,
    "digits": digits.against_release,
}


def versions() -> str:
    found = [f"Python {platform.python_version()} on {platform.machine()}"]
    for package in ("pederson", "numpy", "daqp", "highspy", "polytope", "pycddlib"):
        try:
            found.append(f"{package} {metadata.version(package)}")
        except metadata.PackageNotFoundError:
            found.append(f"{package} missing")
    found += [f"{program} {'found' if shutil.which(program) else 'missing'}" for program in ("redund", "esolver")]
    return ", ".join(found)


def main() -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)}; default all")
    parser.add_argument(
        "--corpus", type=Path, metavar="FOLDER", help="with applied/, ine/, mps/, polyhedra/ and sparse/"
    )
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--timeout", type=float, default=40, metavar="SECONDS", help="for one solver on one input")
    parser.add_argument("--most-rows", type=int, default=math.inf, metavar="N", help="leave out larger workloads")
    parser.add_argument("--no-slow-peers", action="store_true", help="leave lrs, cddlib and polytope out of reduce")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"no section is called {unknown.pop()}")
    print(versions())
    with tempfile.TemporaryDirectory() as scratch:
        options = arguments.seeds, arguments.timeout, arguments.corpus, Path(scratch), arguments.most_rows
        bench = Bench(*options, slow_peers=not arguments.no_slow_peers)
        for name in arguments.sections or SECTIONS:
            SECTIONS[name](bench)
    print("\n## Answers that differ from the proven ones\n")
    print("\n".join(f"- {what}" for what in bench.disagreements) or "None.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
