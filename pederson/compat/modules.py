"""The modules of older releases that have moved. Their paths still import, for programs and for pickles."""

import sys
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
    "entrywise": "data.entrywise",
    "float_mode": "runtime.float_mode",
    "generator_lists": "data.generator_lists",
    "packing": "data.packing",
    "pickling": "runtime.pickling",
    "proof.checker": "checker.basic",
    "proof.claims": "proof.solutions.claims",
    "proof.compact_checker": "checker.compact",
    "proof.cone_checker": "checker.cones",
    "proof.cones": "proof.enumerations.cones",
    "proof.core": "proof.reductions.core",
    "proof.implications": "proof.verdicts.implications",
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
    "reduction.float_hull": "reduction.floats.hull",
    "reduction.float_route": "reduction.floats.route",
    "reduction.listed_evidence": "reduction.tableau.evidence",
    "reduction.many_facets": "reduction.vertices.route",
    "reduction.narrowing": "reduction.walk.narrowing",
    "reduction.noise.trials": "reduction.noise.candidates",
    "reduction.records": "reduction.evidence",
    "reduction.rounding": "reduction.advice",
    "reduction.routes": "reduction.call",
    "reduction.strategy": "reduction.chooser",
    "reduction.tableau_route": "reduction.tableau.route",
    "representation.numbers": "proof.enumerations.numbers",
    "representation.volume": "proof.sets.volume",
    "row_orders": "proof.enumerations.row_orders",
    "solving.noise": "solving.noise_route",
    "solving.rounding": "solving.advice",
    "solving.routes": "solving.call",
    "solving.strategy": "solving.chooser",
    "text": "report.text",
}


class _OldPaths:
    """Python asks it last, for the modules that it has not found."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        is_moved = name.startswith("pederson.") and name.removeprefix("pederson.") in MOVED
        return ModuleSpec(name, self) if is_moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        home = import_module(f"pederson.{MOVED[module.__name__.removeprefix('pederson.')]}")
        vars(module).update((name, value) for name, value in vars(home).items() if not name.startswith("__"))


def keep_old_paths() -> None:
    sys.meta_path.append(_OldPaths())
