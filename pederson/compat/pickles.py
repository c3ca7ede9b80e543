"""Opening the pickles of older releases, by turning their states into the present plain data.

| Version | Written by | A result's state was |
|---|---|---|
| 1 | Commit 609ea76 | Its fields, with no number |
| 2 | Commit 5946c17 | Its fields, among them private records, for which ``modules`` has stand-ins |
"""

from __future__ import annotations

import pickle
from collections.abc import Callable
from typing import Any

from pederson.compat import polyhedra, reductions, solutions, verdicts
from pederson.compat.solutions import options_state
from pederson.proof.provable import Provable, fields_added_to
from pederson.runtime.pickling import VERSION, State


def restore(thing: Any, version: int, old: State | bytes) -> None:
    # Version 1 pickled the state of a result at p digits a second time.
    fields: State = pickle.loads(old) if isinstance(old, bytes) else old
    kind = next((base.__name__ for base in type(thing).__mro__ if base.__name__ in _UPGRADES), None)
    state = fields if kind is None else _UPGRADES[kind](fields, version)
    if isinstance(thing, Provable):
        state["added"] = fields_added_to(type(thing), fields)
    thing.__setstate__((VERSION, state))
    # Version 2 had two faults in its proofs with noise. An answer that they may have touched is checked again.
    if kind in _RECHECKS and state["proven"] and thing.noise and not _RECHECKS[kind](thing):
        thing.__setstate__((VERSION, state | {"proven": False}))


def _system(old: State, version: int) -> State:
    renamed = {"_A": "stored_A", "_b": "stored_b", "_equalities": "equality_rows", "_has_floats": "has_floats"}
    return {renamed.get(name, name): value for name, value in old.items() if name != "_image"}


def _tableau(old: State, version: int) -> State:
    arithmetic = old["arithmetic"]
    return {
        "problem": old["problem"],
        "options": options_state(arithmetic.precision, arithmetic.gamma),
        "entries": (old.get("working") or arithmetic).export_array(old["_work"]),
        "basic_constraints": old["basic_constraints"],
        "is_mid_pivot": old.get("is_mid_pivot", False),
    }


_UPGRADES: dict[str, Callable[[State, int], State]] = {
    "System": _system,
    "Tableau": _tableau,
    "Solution": solutions.solution,
    "Solver": solutions.solver,
    "Reduction": reductions.reduction,
    "Verdict": verdicts.verdict,
    "Representation": polyhedra.representation,
    "Polyhedron": polyhedra.polyhedron,
}
_RECHECKS: dict[str | None, Callable[[Any], bool]] = {
    "Reduction": reductions.has_flat_equalities,
    "Verdict": verdicts.is_no_empty_yes,
}
