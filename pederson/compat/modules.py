"""The paths of older releases. They still import, for programs and for pickles.

An old path gives what its module's successor holds. If an old pickle names a class there that is gone, it gives an
inert stand-in with the same fields, which ``pickles`` knows how to read.
"""

import sys
from collections import namedtuple
from functools import cache, partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "arrays": "data.arrays",
    "budget": "runtime.budget",
    "child_process": "runtime.child_process",
    "claim": "proof.claim",
    "decimal_arrays": "data.decimal_arrays",
    "decimals": "arithmetic.decimals",
    "engine.claim": "proof.claim",
    "entrywise": "data.entrywise",
    "float_mode": "runtime.float_mode",
    "generator_lists": "data.generator_lists",
    "packing": "data.packing",
    "pickling": "runtime.pickling",
    "proof.checker": "checker.basic",
    "proof.claims": "proof.solutions.compiled",
    "proof.compact_checker": "checker.compact",
    "proof.cone_checker": "checker.cones",
    "proof.cones": "proof.enumerations.cones",
    "proof.core": "proof.reductions.core",
    "proof.image": "proof.kernel_rows",
    "proof.implications": "proof.verdicts.bounds",
    "proof.minimal": "proof.reductions.minimal",
    "proof.noise_checker": "checker.noise",
    "proof.noisy_claims": "proof.solutions.noise",
    "proof.noisy_minimal": "proof.reductions.noise",
    "proof.polyhedra": "proof.enumerations.vertices",
    "proof.polyhedra_checker": "checker.polyhedra",
    "proof.projections": "proof.enumerations.projections",
    "proof.sign_filter": "checker.sign_filter",
    "rationals": "data.rationals",
    "reduction.exact_evidence": "reduction.walk.evidence",
    "reduction.exact_route": "reduction.walk.route",
    "reduction.findings": "reduction.walk.record",
    "reduction.float_hull": "reduction.floats.hull",
    "reduction.float_route": "reduction.floats.route",
    "reduction.hull": "reduction.affine_hull",
    "reduction.listed_evidence": "reduction.tableau.evidence",
    "reduction.many_facets": "reduction.vertices.route",
    "reduction.narrowing": "reduction.walk.narrowing",
    "reduction.noise.trials": "reduction.noise.candidates",
    "reduction.records": "reduction.evidence",
    "reduction.released": "compat.findings",
    "reduction.rounding": "reduction.advice",
    "reduction.routes": "reduction.call",
    "reduction.strategy": "reduction.chooser",
    "reduction.tableau_route": "reduction.tableau.route",
    "reduction.tolerance": "reduction.within_tolerance",
    "representation.coincidence": "proof.enumerations.coincidence",
    "representation.numbers": "proof.enumerations.numbers",
    "representation.projection_methods": "representation.projection_routes",
    "representation.run": "representation.steps",
    "representation.volume": "proof.sets.volume",
    "row_orders": "proof.enumerations.row_orders",
    "solving.noise": "solving.noise_route",
    "solving.rounding": "solving.advice",
    "solving.routes": "solving.call",
    "solving.strategy": "solving.chooser",
    "text": "report.text",
}

_CLAIMS = {"Claim": "status basic_constraints witness sign", "Answer": "x multipliers ray"}
_SETTINGS = {"Settings": "precision gamma callback rule shortcuts"}
_SHORTCUTS = {"Shortcuts": "drop_redundant objective_cut face eliminate bound"}
RETIRED = {
    "claim": _CLAIMS | {"Partition": "equalities facets"},
    "engine.claim": _CLAIMS,
    "engine.entry": _SETTINGS,
    "engine.shortcuts": _SHORTCUTS,
    "polyhedron": {"_Minimal": "system dimension"},
    "proof.claims": {"Proof": "problem claim method answer noise gap"},
    "proof.cones": {"ConeProof": ""},
    "proof.image": {"Image": "A b scales rounded"},
    "proof.implications": {"proves_interior": ""},
    "proof.minimal": {"MinimalProof": "system equalities facets tolerance noise"},
    "proof.noisy_minimal": {
        "Trial": "original noise tolerance kept others system",
        "FlatnessTrial": "original noise nearest loosening sides flat_rows system",
    },
    "proof.polyhedra": {"VertexProof": "system cone tight points rays noise", "HullProof": "generators polar"},
    "proof.projections": {"ProjectionProof": "system keep equalities facets lifted"},
    "questions": {"_is_right": "", "_is_interior": ""},
    "reduction.exact_evidence": {"ExactEvidence": "", "ExactHull": ""},
    "reduction.findings": {"Findings": ""},
    "reduction.float_route": {"FloatEvidence": "", "RoundedEvidence": ""},
    "reduction.hull": {"Hull": ""},
    "reduction.listed_evidence": {"ListedEvidence": ""},
    "reduction.many_facets": {"VertexEvidence": ""},
    "reduction.noise.evidence": {"NoisyEvidence": ""},
    "reduction.records": {
        "Feasible": "verdicts evidence tolerance noise rank",
        "Empty": "feasibility outcome conflict",
        "Stopped": "reason noise",
        "WalkRecord": "verdicts numbers points bases",
    },
    "reduction.tolerance": {"WithReasons": ""},
    "representation.enumeration": {"Listed": "proof cleaned"},
    "representation.hulls": {"Enclosed": "proof tidied"},
    "representation.projection": {"Projected": "proof steps cleaned tidied"},
    "representation.results": {"Empty": "evidence"},
    "representation.run": {"Accuracy": "precision gamma noise"},
    "solving.routes": _SETTINGS | _SHORTCUTS,
    "solving.strategy": {"Outcome": "proof unproven value removals stop cycle noise rank"},
}
"""By module, what old pickles name: a named tuple with its fields, or with none a plain class or a function."""

RENAMED = {("proof.provable", "_whole_mpf"): ("runtime.pickling", "whole_mpf")}


def keep_old_paths() -> None:
    sys.meta_path.append(_OldPaths())


def keep_old_names(module: str) -> None:
    """For a module that is still there, but has lost something that old pickles name."""
    vars(sys.modules[module])["__getattr__"] = partial(_old_name, module.removeprefix("pederson."))


class _OldPaths:
    """Python asks it last, for the modules that it has not found."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        is_moved = name.startswith("pederson.") and name.removeprefix("pederson.") in MOVED
        return ModuleSpec(name, self) if is_moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        keep_old_names(module.__name__)


def _old_name(module: str, name: str) -> Any:
    if name in RETIRED.get(module, ()):
        return _stand_in(name, RETIRED[module][name])
    home, new_name = RENAMED.get((module, name), (MOVED.get(module), name))
    if home is None or name.startswith("__"):
        raise AttributeError(f"module 'pederson.{module}' has no attribute {name!r}")
    return getattr(import_module(f"pederson.{home}"), new_name)


@cache
def _stand_in(name: str, fields: str) -> type:
    return namedtuple(name.lstrip("_"), fields) if fields else type(name, (), {})
