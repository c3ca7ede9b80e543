"""The record behind a Reduction that release 0.1.0 pickled.

It held ``Findings`` on a full-dimensional core: the walk's bytes, and later points and weights that took their place
row by row. If there were equalities, a ``Hull`` led back from the core.
"""

from collections import Counter
from fractions import Fraction
from typing import Any

from pederson.arithmetic import Arithmetic, arithmetic_for
from pederson.data.arrays import Array, as_fractions
from pederson.engine.entry import Scaling, Verdicts
from pederson.native import RowVerdict
from pederson.proof.claim import Partition
from pederson.proof.exact import implying_weights
from pederson.proof.methods import Method
from pederson.proof.reductions.minimal import saved_minimal_proof
from pederson.reduction.affine_hull import AffineHull, trivial_hull
from pederson.reduction.evidence import Empty, Feasible, Record, RowEvidence, Stopped, WalkRecord, Weights
from pederson.reduction.floats.route import FloatEvidence, float_weights
from pederson.reduction.tableau.evidence import lifted_evidence
from pederson.reduction.tolerance import WithReasons
from pederson.reduction.walk.evidence import METHODS, ExactEvidence
from pederson.runtime.pickling import State
from pederson.solving.solution import outcome_of
from pederson.system import System


def released_record(state: State) -> Record:
    if "_stop" in state:
        return Stopped(state["_stop"])
    if (emptiness := state.get("_emptiness")) is not None:
        return Empty(emptiness.problem, outcome_of(emptiness), state["conflict"])
    system, partition = state["original"], Partition(state["equalities"], state["facets"])
    tolerance, arithmetic = state.get("tolerance", Fraction(0)), arithmetic_for(state["precision"], state.get("_gamma"))
    evidence = _evidence(dict(vars(state["_findings"])), state.get("_hull"), arithmetic)
    if "_reasons" in state:
        evidence = WithReasons(evidence, state["_reasons"])
    verdicts = saved_minimal_proof(system, partition, tolerance) if arithmetic.exact else partition
    return Feasible(verdicts, evidence, tolerance)


def _evidence(findings: State, old_hull: Any, arithmetic: Arithmetic) -> RowEvidence:
    core, verdicts = findings["system"], findings["verdicts"]
    is_facet = [verdict in (RowVerdict.FACET, RowVerdict.FACET_BY_BOUND) for verdict in verdicts]
    walk = WalkRecord(verdicts, findings["_evidence"], findings["_points"], findings["_bases"])
    later_points, later_weights = findings["later_points"], findings["later_weights"]
    if old_hull is None and not findings["later_methods"]:
        facets = [row for row, flag in enumerate(is_facet) if flag]
        if arithmetic.exact:
            return ExactEvidence(
                saved_minimal_proof(core, Partition([], facets), Fraction(0)), None, walk, verdicts, {}
            )
        return FloatEvidence(core, None, walk)

    def exported(point: Array) -> Array:
        return as_fractions(point) if arithmetic.exact else point

    (m, n), later = core.shape, {*later_points, *later_weights}
    points = {row: exported(walk.point(row, n)) for row in range(m) if is_facet[row] and row not in later}
    weights = {row: _weights(core, walk, row, arithmetic) for row in range(m) if not is_facet[row] and row not in later}
    hull = trivial_hull(core, arithmetic) if old_hull is None else _hull(vars(old_hull), arithmetic)
    centre = exported(walk.centre(n)) if old_hull is None else old_hull.centre
    counts = _methods(findings, hull.system.shape[0] - m, arithmetic)
    return lifted_evidence(hull, centre, Verdicts(points | later_points, weights | later_weights), counts)


def _weights(core: System, walk: WalkRecord, row: int, arithmetic: Arithmetic) -> Weights:
    if not arithmetic.exact:
        return float_weights(core, walk, row)
    basis = [other for other in walk.basis(row, core.shape[1]) if other is not None]
    weights = implying_weights(core, basis, row, ())
    assert weights is not None, "exact arithmetic refutes a claim that error bounds proved"
    return weights


def _hull(old: State, arithmetic: Arithmetic) -> AffineHull:
    scaling = None if old["scaling"] is None else Scaling(*old["scaling"])
    parts = old["core"], old["rows"], old["equalities"], old.get("_frame"), old.get("_on_equalities"), old["relation"]
    return AffineHull(old["system"], arithmetic, *parts, scaling)


def _methods(findings: State, tight_rows: int, arithmetic: Arithmetic) -> Counter[str]:
    later = findings["later_methods"]
    counts = Counter(
        later.get(row, METHODS.get(verdict, Method.UNPROVEN).value) for row, verdict in enumerate(findings["verdicts"])
    )
    return counts + Counter({(Method.EXACT_SOLVE if arithmetic.exact else Method.UNPROVEN).value: tight_rows})
