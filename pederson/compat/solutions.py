"""The states of old solutions and solvers, as the present plain data."""

from __future__ import annotations

from typing import Any

from pederson.arithmetic import Precision, base_of
from pederson.runtime.pickling import State


def options_state(precision: Precision, gamma: float | None = None, **others: Any) -> State:
    plain = precision if isinstance(precision, str) else int(precision)
    return {"precision": plain, "base": base_of(precision), "gamma": gamma, **others}


def solution(old: State, version: int) -> State:
    if version == 1:
        answer, noise = _first_answer(old), 0
        removals, cycle, rank = old["removals"], old["cycle"], None
    else:
        outcome = old["_outcome"]
        answer, noise = answer_state(outcome), outcome.noise
        removals, cycle, rank = outcome.removals, outcome.cycle, outcome.rank
    return {
        "problem": old["problem"],
        "options": options_state(old["precision"], old["_gamma"], noise=noise),
        "pivots": old["pivots"],
        "removals": list(map(tuple, removals)),
        "cycle": cycle,
        "rank": rank,
        "proven": old["proven"],
        "answer": answer,
    }


def solver(old: State, version: int) -> State:
    settings = old["_settings"]
    options = options_state(settings.precision, settings.gamma, noise=old.get("_noise", 0))
    return {"problem": old["_problem"], "options": options, "basis": old["_basis"], "tableau": old["_tableau"]}


def answer_state(outcome: Any) -> State:
    """From an ``Outcome`` of version 2."""
    if (proof := outcome.proof) is not None:
        numbers = proof.answer and list(proof.answer)
        return {"claim": list(proof.claim), "numbers": numbers, "method": str(proof.method), "gap": proof.gap}
    if outcome.unproven is None:
        return {"stop": outcome.stop}
    claim, numbers = outcome.unproven
    return {"claim": list(claim), "numbers": list(numbers), "value": outcome.value}


def _first_answer(old: State) -> State:
    if old["_claim"] is None:
        return {"stop": old.get("_stop", "")}
    answer = {"claim": list(old["_claim"]), "numbers": old["_answer"] and list(old["_answer"])}
    if not old["proven"]:
        return answer | {"value": old.get("value")}
    (method,) = old["settled_by"]
    return answer | {"method": method, "gap": None}
