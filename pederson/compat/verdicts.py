"""The states of old verdicts, as the present plain data.

They held a check of each linear program, and not the question. That is put together again from those checks.
"""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from pederson.data.arrays import joined
from pederson.options import NOTHING
from pederson.runtime.pickling import State
from pederson.system import Problem, System, system_of

_FIELDS = "holds", "proven", "multipliers", "margin", "point", "ray", "row", "parts"
Asked = tuple[str, System, Any]
"""A question's call, set and detail."""


def verdict(old: State, version: int) -> State:
    state = {name: old[name] for name in _FIELDS}
    state |= {"noise": old.get("noise", NOTHING), "rank_warning": old.get("rank_warning", "")}
    if old["holds"] is None:
        return state
    call, system, detail = _of_parts(old["parts"]) if old["_check"] is None else _of_check(old)
    evidence = {"bound": None, "reduction": None, "is_complete": False}
    return state | {"grounds": {"call": call, "system": system, "detail": detail, **evidence}}


def is_no_empty_yes(result: Any) -> bool:
    """With noise, version 2 could say yes on a set that rounding had emptied, and no other."""
    return not result.holds or result.verify()


def _of_check(old: State) -> Asked:
    check = old["_check"]
    if not isinstance(check, partial):
        subject = check.__self__  # It is the ``verify`` of a solution or of a reduction.
        if hasattr(subject, "original"):
            return "interior_point", subject.original, None
        return "is_bounded_below", subject.problem.system, _inequality(subject.problem)
    if check.func.__name__ != "_is_right":
        return "interior_point", check.args[0], None
    solution, holds = check.args
    system, inequality = solution.problem.system, _inequality(solution.problem)
    if holds != old["holds"]:  # An empty set implies what is false, and has no interior.
        return "interior_point", system, None
    if not old["parts"]:
        return "implies", system, inequality
    m = system.shape[0]  # Only an equality that is redundant has a check and a part.
    A, b = joined([system.stored_A, inequality.stored_A]), joined([system.stored_b, inequality.stored_b])
    return "is_redundant", system_of(A, b, [*system.equalities, m]), m


def _of_parts(parts: tuple[Any, ...]) -> Asked:
    """A yes of ``is_bounded`` or of ``contains``, whose parts have been upgraded already."""
    asked = [part.__getstate__()[1]["grounds"] for part in parts]
    if not asked:
        nothing = System([], [])
        return "contains", nothing, nothing
    if asked[0]["call"] == "is_bounded_below":
        return "is_bounded", asked[0]["system"], None
    sides = [question["detail"] for question in asked]
    outer = system_of(joined([side.stored_A for side in sides]), joined([side.stored_b for side in sides]))
    return "contains", asked[0]["system"], outer


def _inequality(lowest: Problem) -> System:
    return system_of(np.array([lowest.objective]), np.array([lowest.constant]))
