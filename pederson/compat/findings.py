"""The evidence in a reduction that was pickled in version 1.

It held ``Findings`` on a full-dimensional core: the walk's bytes, and later points and weights that took their place
row by row. If there were equalities, a ``Hull`` led back from the core.
"""

from collections import Counter
from typing import Any

from pederson.arithmetic import Arithmetic, arithmetic_for
from pederson.data.arrays import Array, as_fractions
from pederson.engine.entry import Scaling, Verdicts
from pederson.native import RowVerdict
from pederson.proof.exact import implying_weights
from pederson.proof.methods import Method
from pederson.reduction.affine_hull import AffineHull, trivial_hull
from pederson.reduction.evidence import Weights
from pederson.reduction.floats.evidence import float_weights
from pederson.reduction.tableau.evidence import lifted_evidence
from pederson.reduction.walk.evidence import METHODS
from pederson.reduction.walk.record import WalkRecord
from pederson.runtime.pickling import State
from pederson.system import System


def evidence_of_findings(old: State) -> State:
    findings = dict(vars(old["_findings"]))
    evidence = _evidence(findings, old.get("_hull"), arithmetic_for(old["precision"], old.get("_gamma")))
    if "_reasons" not in old:
        return evidence
    facets = [row for row, is_facet in enumerate(_are_facets(findings)) if is_facet]
    return {"kind": "tolerance", "facets": facets, "before": evidence, "reasons": old["_reasons"]}


def _are_facets(findings: State) -> list[bool]:
    return [verdict in (RowVerdict.FACET, RowVerdict.FACET_BY_BOUND) for verdict in findings["verdicts"]]


def _evidence(findings: State, old_hull: Any, arithmetic: Arithmetic) -> State:
    core, verdicts = findings["system"], findings["verdicts"]
    is_facet = _are_facets(findings)
    walk = WalkRecord(verdicts, findings["_evidence"], findings["_points"], findings["_bases"])
    later_points, later_weights = findings["later_points"], findings["later_weights"]
    if old_hull is None and not findings["later_methods"]:
        if arithmetic.exact:
            return {"kind": "walk", "hull": None, "walk": list(walk), "verdicts": verdicts, "exact_points": {}}
        return {"kind": "floats", "core": core, "hull": None, "walk": list(walk)}

    def exported(point: Array) -> Array:
        return as_fractions(point) if arithmetic.exact else point

    (m, n), later = core.shape, {*later_points, *later_weights}
    points = {row: exported(walk.point(row, n)) for row in range(m) if is_facet[row] and row not in later}
    weights = {row: _weights(core, walk, row, arithmetic) for row in range(m) if not is_facet[row] and row not in later}
    hull = trivial_hull(core, arithmetic) if old_hull is None else _hull(vars(old_hull), arithmetic)
    centre = exported(walk.centre(n)) if old_hull is None else old_hull.centre
    counts = _methods(findings, hull.system.shape[0] - m, arithmetic)
    return lifted_evidence(hull, centre, Verdicts(points | later_points, weights | later_weights), counts).saved()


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
