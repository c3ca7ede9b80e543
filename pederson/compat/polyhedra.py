"""The states of old vertices, hulls, projections and polyhedra, as the present plain data."""

from __future__ import annotations

from typing import Any

from pederson.compat import merged
from pederson.compat.cones import cone_state, vertices_state
from pederson.compat.solutions import options_state
from pederson.options import Options, checked_options
from pederson.runtime.pickling import State
from pederson.system import System


def representation(old: State, version: int) -> State:
    system, keep, record, options = old["_original"], old.get("_keep"), old["_record"], _options(old["_accuracy"])
    answer, checked = _answer(record), checked_options(**options)
    if "proof" in answer and not checked.forgives_nothing:
        answer = {"record": _merged_fields(system, checked, keep, record, answer)}
    return {"system": system, "options": options, "keep": keep, "answer": answer}


def polyhedron(old: State, version: int) -> State:
    """What was found with noise is found again, since version 2 could make a false equality there."""
    found = {} if old["_accuracy"].noise else old
    return {
        "rows": old["_rows"],
        "has_points": old.get("_has_points", False),
        "options": _options(old["_accuracy"]) | old["_limits"],
        "inherited": [],
        "minimal": list(found.get("_minimal", ())),
        "vertices": found.get("vertices"),
    }


def _options(accuracy: Any) -> State:
    return options_state(accuracy.precision, accuracy.gamma, noise=accuracy.noise)


def _answer(record: Any) -> State:
    match type(record).__name__:
        case "Stopped":
            return {"stop": record.reason}
        case "Empty" if type(record.evidence).__name__ == "VertexProof":
            return {"proof": vertices_state(record.evidence)}
        case "Empty":
            return {"conflict": record.evidence}
        case "Listed":
            return {"proof": vertices_state(record.proof)}
        case "Enclosed":
            proof = {"generators": record.proof.generators, "polar": cone_state(record.proof.polar)}
            return {"proof": proof}
    _, _, equalities, facets, lifted = record.proof
    proof = {"equalities": equalities, "facets": facets, "lifted": lifted and list(lifted)}
    return {"proof": proof, "steps": record.steps}


def _merged_fields(system: System, options: Options, keep: Any, record: Any, exact: State) -> State:
    match type(record).__name__:
        case "Listed":
            return merged.merged_vertices(
                system, options, exact, record.cleaned, (record.proof.points, record.proof.rays)
            )
        case "Enclosed":
            return merged.merged_hull(system, options, exact, record.tidied)
    return merged.merged_projection(system, tuple(keep), exact, record.cleaned, record.tidied)
