"""Exact ``reduce`` in compiled code. The walk proposes, and the ledger's checks decide."""

from __future__ import annotations

import numpy as np

from pederson import native
from pederson.data.arrays import Array
from pederson.proof.reductions.answers import KeptRows
from pederson.proof.reductions.core import Core
from pederson.proof.reductions.minimal import prove_by_ledger
from pederson.reduction.walk.evidence import ExactHull, WalkEvidence
from pederson.reduction.walk.narrowing import narrow
from pederson.runtime.budget import Budget
from pederson.system import System


def reduce_by_walk(system: System, threads: int, budget: Budget) -> KeptRows | None:
    """None if the set is empty, or defeats the search."""
    narrowed = narrow(Core(system), threads, budget)
    return narrowed and _settled(*narrowed, threads, budget)


def reduce_from_walk(
    system: System, walk: native.Classification, former_rows: Array, threads: int, budget: Budget
) -> KeptRows | None:
    """Put to the ledger what a walk found on nearly the same rows, which it had under the numbers ``former_rows``."""
    core = Core(system)
    ledger = native.compiled.open_ledger(core.rows, walk.renumbered(core.rows, former_rows.astype(np.intc)))
    return ledger and _settled(core, ledger, threads, budget)


def _settled(core: Core, ledger: native.Ledger, threads: int, budget: Budget) -> KeptRows | None:
    native.compiled.settle_rows(ledger, threads, budget)
    proof = prove_by_ledger(core, ledger)
    if proof is None:
        return None
    hull = ExactHull(core.system, core.frames, core.cancellations) if core.frames else None
    return KeptRows(proof, WalkEvidence(proof, hull, ledger.found.evidence(), ledger.verdicts, ledger.exact_points()))
