"""Exact ``reduce`` in compiled code. The walk proposes, and the ledger's checks decide, cheapest first."""

from __future__ import annotations

from pederson import native
from pederson.budget import Budget
from pederson.proof.core import whole
from pederson.proof.minimal import prove_by_ledger
from pederson.reduction.exact_evidence import ExactEvidence, ExactHull
from pederson.reduction.narrowing import narrow
from pederson.reduction.records import Feasible, WalkRecord
from pederson.system import System


def reduce_exactly(system: System, threads: int, budget: Budget) -> Feasible | None:
    """None if the set is empty, or defeats the search."""
    narrowed = narrow(whole(system), threads, budget)
    if narrowed is None:
        return None
    core, ledger, cancellations = narrowed
    _settle_redundant_rows(ledger, threads, budget)
    ledger.check_facets(threads, budget)
    proof = prove_by_ledger(core, ledger)
    if proof is None:
        native.compiled.settle_near_ties(ledger, True, budget)
        proof = prove_by_ledger(core, ledger)
    if proof is None:
        return None
    hull = ExactHull(system, core.frames, cancellations) if core.frames else None
    walk = WalkRecord(*ledger.found.evidence())
    evidence = ExactEvidence(system, proof.partition, hull, walk, ledger.verdicts, ledger.exact_points())
    return Feasible(proof, evidence)


def _settle_redundant_rows(ledger: native.Ledger, threads: int, budget: Budget) -> None:
    """These go before the facets, so that a facet's point need not satisfy rows that only touch the set."""
    box_first = _box_is_cheaper(ledger)
    if box_first:
        _offer_box(ledger, budget)
    left = ledger.check_redundant(threads, budget)
    if left and not box_first and _offer_box(ledger, budget):
        left = ledger.check_redundant(threads, budget)
    if left:
        native.compiled.settle_near_ties(ledger, False, budget)


def _box_is_cheaper(ledger: native.Ledger) -> bool:
    """An inverse costs about n**3 for each basis. The box costs 2n linear programs of some 8n pivots on the facets."""
    found = ledger.found
    return found.basis_count * ledger.rows.shape[1] >= 16 * (found.point_count + 50)


def _offer_box(ledger: native.Ledger, budget: Budget) -> bool:
    box = ledger.found.find_box(budget)
    return box is not None and ledger.check_box(*box)
