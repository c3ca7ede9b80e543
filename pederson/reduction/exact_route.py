"""Exact ``reduce`` in compiled code. The walk proposes, and the ledger's checks decide."""

from __future__ import annotations

from pederson import native
from pederson.budget import Budget
from pederson.proof.core import whole
from pederson.proof.minimal import prove_by_ledger
from pederson.reduction.exact_evidence import ExactEvidence, ExactHull
from pederson.reduction.narrowing import narrow
from pederson.reduction.records import Feasible
from pederson.system import System


def reduce_exactly(system: System, threads: int, budget: Budget) -> Feasible | None:
    """None if the set is empty, or defeats the search."""
    narrowed = narrow(whole(system), threads, budget)
    if narrowed is None:
        return None
    core, ledger = narrowed
    native.compiled.settle_rows(ledger, threads, budget)
    proof = prove_by_ledger(core, ledger)
    if proof is None:
        return None
    hull = ExactHull(system, core.frames, core.cancellations) if core.frames else None
    return Feasible(proof, ExactEvidence(proof, hull, ledger.found.evidence(), ledger.verdicts, ledger.exact_points()))
