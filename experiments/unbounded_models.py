"""A seeded campaign: unbounded sets that were computed in floats, against the exact answer for their models.

python -m experiments.unbounded_models [--count N]
"""

import argparse
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from pederson import System, reduce

KINDS = ("cone", "prism", "half-infinite", "with lines")
Rows = tuple[np.ndarray, np.ndarray, list[int]]


def model(seed: int) -> Rows:
    """Rows of small integers. Every other one is flat, and all have repeated and redundant rows."""
    rng = np.random.default_rng(seed)
    table = _full_dimensional(KINDS[seed % 4], rng)
    equalities: list[int] = []
    if seed // 4 % 2:
        table, equalities = _flattened(table, rng)
    picks = rng.integers(0, len(table), (int(rng.integers(2, 9)), 2))
    sums = table[picks[:, 0]] * rng.integers(1, 4, (len(picks), 1)) + table[picks[:, 1]] * rng.integers(
        0, 3, (len(picks), 1)
    )
    sums[:, -1] += rng.random(len(sums)) < 0.3
    table = np.vstack([table, sums])
    order = rng.permutation(len(table))
    return table[order, :-1], table[order, -1], np.flatnonzero(np.isin(order, equalities)).tolist()


def computed(seed: int) -> Rows:
    """The model turned, shifted and scaled in floats, with each row at a length of its own."""
    A, b, equalities = model(seed)
    rng, n = np.random.default_rng([seed, 1]), A.shape[1]
    turn = np.linalg.qr(rng.standard_normal((n, n)))[0]
    shift, scale = rng.standard_normal(n) * rng.choice([0, 1, 10]), 10 ** rng.uniform(-1, 1)
    lengths = rng.uniform(0.5, 2, len(b)) / np.maximum(np.linalg.norm(A, axis=1), 1)
    normals = (A * lengths[:, None]) @ turn
    return normals, scale * (b * lengths - normals @ shift), equalities


def _full_dimensional(kind: str, rng: np.random.Generator) -> np.ndarray:
    """Each row with its constant last. All are made from a polytope about the origin."""
    k = int(rng.integers(1, 4))
    cuts = rng.integers(-2, 3, (int(rng.integers(0, 5)), k))
    normals = np.vstack([np.eye(k, dtype=int), -np.eye(k, dtype=int), cuts[cuts.any(axis=1)]])
    constants, zeros = rng.integers(1, 4, (len(normals), 1)), np.zeros((len(normals), 1), int)
    if kind == "cone":
        return np.hstack([normals, constants, zeros])
    if kind == "prism":
        return np.hstack([normals, zeros, constants])
    if kind == "with lines":
        return np.hstack([normals, constants, zeros, zeros, rng.integers(0, 2, zeros.shape)])
    floors = np.column_stack([rng.integers(-1, 2, (3, k)), np.ones(3, int), rng.integers(0, 3, 3)])
    return np.vstack([np.hstack([normals, zeros, constants]), floors])


def _flattened(table: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, list[int]]:
    """In more variables, which are held at zero: by equalities, by opposite rows, or by rows that add up to nothing."""
    count, width = int(rng.integers(1, 3)), table.shape[1]
    planes = np.eye(count, count + width, dtype=int)
    wider = np.hstack([rng.integers(-1, 2, (len(table), count)), table])
    way = rng.integers(3)
    closing = -planes if way == 1 else -planes.sum(axis=0, keepdims=True)
    return np.vstack([planes, closing, wider]), list(range(count + 1)) if way == 0 else []


def _printed(array: np.ndarray) -> Any:
    return np.char.mod("%.8g", array).tolist()


RUNS: dict[str, tuple[Callable[[np.ndarray], Any], dict[str, Any]]] = {
    "noise=1e-9": (np.asarray, {"noise": 1e-9}),
    "noise=1e-9, tilt=1e-9": (np.asarray, {"noise": 1e-9, "tilt": 1e-9}),
    "auto": (np.asarray, {"noise": "auto"}),
    "auto, float32": (np.float32, {"noise": "auto"}),
    "auto, 8 digits": (_printed, {"noise": "auto"}),
}


def outcome(seed: int, run: str) -> str:
    convert, options = RUNS[run]
    exact, (A, b, equalities) = reduce(System(*model(seed))), computed(seed)
    found = reduce(System(convert(A), convert(b), equalities), **options)
    if found.status == "feasible" and not (found.proven and found.verify()):
        return "not verified"
    if (found.dimension, len(found.facets)) == (exact.dimension, len(exact.facets)):
        return "as the model"
    return "differs, and names a tilt" if "tilt=" in found.message else "differs"


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--count", type=int, default=500)
    count = parser.parse_args().count
    for run in RUNS:
        print(f"{run}: {dict(Counter(outcome(seed, run) for seed in range(count)))}", flush=True)


if __name__ == "__main__":
    main()
