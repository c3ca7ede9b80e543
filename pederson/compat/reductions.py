"""The states of old reductions, as the present plain data."""

from __future__ import annotations

from typing import Any

import numpy as np

from pederson.compat.cones import vertices_state
from pederson.compat.findings import evidence_of_findings
from pederson.compat.solutions import answer_state, options_state
from pederson.options import NOTHING
from pederson.proof.provable import answer_of, holds
from pederson.runtime.pickling import State
from pederson.system import System, subsystem


def reduction(old: State, version: int) -> State:
    answer, sizes, is_proven = _first_answer(old) if version == 1 else _second_answer(old["_record"], old["original"])
    return {
        "system": old["original"],
        "options": options_state(old["precision"], **sizes),
        "pivots": old["pivots"],
        "proven": is_proven,
        "answer": answer,
    }


def has_flat_equalities(result: Any) -> bool:
    """Version 2 could make an equality of a row that is not flat. The evidence is checked as it is read."""
    made_equal = set(result.equalities).difference(result.original.equalities)
    return holds(lambda: all(result.why(row) for row in made_equal))


def _first_answer(old: State) -> tuple[State, State, bool]:
    if "_stop" in old:
        return {"stop": old["_stop"]}, {}, False
    if (emptiness := old.get("_emptiness")) is not None:
        return (
            {"conflict": old["conflict"], "solution": answer_of(emptiness).saved(), "rank": None},
            {},
            emptiness.proven,
        )
    kept = {"equalities": old["equalities"], "facets": old["facets"], "loosening": NOTHING}
    answer = kept | {"evidence": evidence_of_findings(old), "rank": None}
    return answer, {"tolerance": old.get("tolerance", 0)}, old["precision"] == "exact"


def _second_answer(record: Any, system: System) -> tuple[State, State, bool]:
    kind = type(record).__name__
    if kind == "Stopped":
        return {"stop": record.reason}, {"noise": record.noise}, False
    if kind == "Empty":
        outcome = record.outcome
        answer = {"conflict": record.conflict, "solution": answer_state(outcome), "rank": outcome.rank}
        return answer, {"noise": outcome.noise}, outcome.proof is not None
    kept, flatness = record.verdicts, vars(record.evidence).get("_flatness")
    answer = {"equalities": kept.equalities, "facets": kept.facets, "rank": record.rank}
    answer |= {"loosening": flatness.loosening if flatness else NOTHING, "evidence": _evidence(record.evidence, system)}
    return answer, {"noise": record.noise, "tolerance": record.tolerance}, type(kept).__name__ == "MinimalProof"


def _evidence(evidence: Any, system: System) -> State:
    old = vars(evidence)
    match type(evidence).__name__:
        case "ExactEvidence":
            found = {
                "walk": list(old["_walk_bytes"]),
                "verdicts": old["_verdicts"],
                "exact_points": old["_exact_points"],
            }
            return {"kind": "walk", "hull": old["_hull"] and _exact_hull(vars(old["_hull"])), **found}
        case "VertexEvidence":
            return {"kind": "vertices", "vertices": vertices_state(old["_vertices"])}
        case "ListedEvidence":
            return {"kind": "listed", **old}
        case "FloatEvidence":
            hull = old["_hull"] and {
                k: v for k, v in old["_hull"]._asdict().items() if k not in ("arithmetic", "scaling")
            }
            return {"kind": "floats", "core": old["_core"], "hull": hull, "walk": list(old["_walk"])}
        case "RoundedEvidence":
            proof = _proof_in(old["_exact"])
            exact_for = system if proof is None else proof.system
            return {"kind": "rounded", "system": exact_for, "exact": _evidence(old["_exact"], exact_for)}
        case "WithReasons":
            proof = _proof_in(old["before"])
            facets = [] if proof is None else proof.facets  # The other kinds do not need them.
            return {
                "kind": "tolerance",
                "facets": facets,
                "before": _evidence(old["before"], system),
                "reasons": old["reasons"],
            }
    return _noise_evidence(old["_trial"], old["_of_trial"], old["_flatness"])


def _proof_in(evidence: Any) -> Any:
    """The minimal system that some evidence was found for, if it needs to know."""
    old = vars(evidence)
    return _proof_in(old["_exact"]) if "_exact" in old else old.get("_proof")


def _exact_hull(old: State) -> State:
    return {"frames": list(map(tuple, old["_frames"])), "cancellations": list(map(tuple, old["_cancellations"]))}


def _noise_evidence(trial: Any, exact: Any, flatness: Any) -> State:
    kept, proof, flat = np.array(trial.kept, np.intp), _proof_in(exact), None
    if flatness is not None:
        sides = flatness.sides
        loosened = subsystem(flatness.system, range(len(sides.rows)))
        flat = {"system": loosened, "rows": sides.rows, "signs": sides.signs, "nearest": flatness.nearest}
    equalities, facets = ([], []) if proof is None else (proof.equalities, proof.facets)
    return {
        "kind": "noise",
        "candidate": {"system": trial.system, "equalities": equalities, "facets": facets},
        "exact": _evidence(exact, trial.system),
        "rows": np.append(kept, trial.others.rows),
        "signs": np.append(np.ones_like(kept), trial.others.signs),
        "flat": flat,
    }
