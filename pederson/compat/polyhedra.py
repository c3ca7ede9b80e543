"""The states of old vertices, hulls, projections and polyhedra, as the present plain data."""

from __future__ import annotations

from typing import Any

from pederson.compat.cones import cone_state, vertices_state
from pederson.compat.solutions import options_state
from pederson.runtime.pickling import State


def representation(old: State, version: int) -> State:
    options = _options(old["_accuracy"])
    return {"system": old["_original"], "options": options, "keep": old.get("_keep"), "answer": _answer(old["_record"])}


def polyhedron(old: State, version: int) -> State:
    """What was found with noise is found again, since version 2 could make a false equality there."""
    found = {} if old["_accuracy"].noise else old
    return {
        "rows": old["_rows"],
        "has_points": old.get("_has_points", False),
        "options": _options(old["_accuracy"]) | old["_limits"],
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
            return {"proof": vertices_state(record.evidence), "before": None}
        case "Empty":
            return {"conflict": record.evidence}
        case "Listed":
            return {"proof": vertices_state(record.proof), "before": record.cleaned}
        case "Enclosed":
            proof = {"generators": record.proof.generators, "polar": cone_state(record.proof.polar)}
            return {"proof": proof, "after": record.tidied}
    _, _, equalities, facets, lifted = record.proof
    proof = {"equalities": equalities, "facets": facets, "lifted": lifted and list(lifted)}
    return {"proof": proof, "steps": record.steps, "before": record.cleaned, "after": record.tidied}
