"""Proofs that a system is minimal. A reduction is ``proven`` only if it holds one of these for its own system,
and it then takes its lists from the proof."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from pederson import native
from pederson.checker import basic
from pederson.data.rationals import parse_number
from pederson.options import NOTHING
from pederson.proof.certificates import Certificate, passes
from pederson.proof.claim import Partition, new_record
from pederson.proof.reductions.core import Core, zero_rows
from pederson.system import System


class MinimalProof(NamedTuple):
    """Made here alone, once every row's evidence has passed a check."""

    system: System
    equalities: list[int]
    facets: list[int]
    tolerance: Fraction = NOTHING
    noise: Fraction = NOTHING


def prove_by_ledger(core: Core, ledger: native.Ledger) -> MinimalProof | None:
    """The ledger reads every row as an inequality, so the tight ones must have vanished from the core.

    It has an interior point of the core, so there are no more equalities, and a verdict on each of the other rows.
    """
    if ledger.rows is not core.rows or (core.tight and not core.tight <= zero_rows(core)):
        return None
    facets = ledger.proven_facets()
    return (
        None if facets is None else new_record(MinimalProof, (core.system, core.equalities, facets, NOTHING, NOTHING))
    )


def prove_by_certificate(system: System, certificate: Certificate) -> MinimalProof | None:
    """For evidence that is written out, by the stand-alone checker."""
    if (certificate["format"], certificate["status"]) != (basic.FORMAT, "feasible") or not passes(system, certificate):
        return None
    equalities, facets = list(certificate["equalities"]), list(certificate["facets"])
    return MinimalProof(system, equalities, facets, parse_number(certificate["tolerance"]))


def saved_minimal_proof(system: System, partition: Partition, tolerance: Fraction) -> MinimalProof:
    """The proof that release 0.1.0 made before it pickled a reduction."""
    return MinimalProof(system, *partition, tolerance)
