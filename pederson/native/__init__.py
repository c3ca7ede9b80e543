"""The compiled routines, if they were built.

The environment variable PEDERSON_KERNEL can ask for "portable" (no AVX2) or "numpy" (nothing compiled).
"""

import os
from importlib import import_module
from typing import Any

# The verdicts on a row, as routines.h numbers them.
OPEN, FACET, REDUNDANT, PROVEN_FACET, PROVEN_BY_BOUND, PROVEN_BY_INTEGERS = range(6)


def _load(wanted: str | None) -> Any:
    if wanted == "numpy":
        return None
    try:
        module = import_module("pederson.native._binding")
    except ImportError:
        return None
    module.choose_routines(wanted != "portable")
    return module


compiled = _load(os.environ.get("PEDERSON_KERNEL"))


def kernel_name() -> str:
    return "numpy engine, no compiled kernel" if compiled is None else f"compiled kernel, {compiled.instructions()}"
