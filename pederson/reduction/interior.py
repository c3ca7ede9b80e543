"""A point in the relative interior of a non-empty set, and the relation that shows which rows it must lie on."""

import numpy as np

from pederson import native
from pederson.data.arrays import Array, nearest_floats
from pederson.engine.entry import Settings
from pederson.proof.homogeneous import homogeneous
from pederson.proof.kernel_rows import rows_of
from pederson.proof.reductions.core import whole, with_zero_rows_tight
from pederson.reduction.chooser import EXACT
from pederson.reduction.evidence import Weights
from pederson.reduction.floats.hull import narrow_in_floats
from pederson.reduction.floats.route import rounded_weights
from pederson.reduction.tableau.route import find_hull_on_tableau
from pederson.reduction.walk.evidence import ExactHull
from pederson.reduction.walk.narrowing import narrow
from pederson.runtime.budget import Budget
from pederson.system import System, in_floats

NO_WALK = 0
"""As a number of threads."""


def find_interior(system: System, settings: Settings, budget: Budget) -> tuple[Array, Weights]:
    found = None
    if native.is_compiled() and not settings.need_engine:
        found = _exactly(system, budget) if settings == EXACT else _in_floats(in_floats(system), budget)
    if found is not None:
        return found
    hull, centre = find_hull_on_tableau(system, settings, budget)
    return hull.lift_point(centre), hull.users_relation()


def _exactly(system: System, budget: Budget) -> tuple[Array, Weights] | None:
    narrowed = narrow(whole(system), NO_WALK, budget)
    if narrowed is None:
        return None
    core, ledger = narrowed
    hull = ExactHull(system, core.frames, with_zero_rows_tight(core).cancellations)
    return hull.lift_point(homogeneous(ledger.found.centre)), hull.relation


def _in_floats(system: System, budget: Budget) -> tuple[Array, Weights] | None:
    is_rounded = not native.compiled.has_short_numbers(rows_of(system))
    if is_rounded and (narrowed := narrow_in_floats(system, None, NO_WALK, budget)):
        return narrowed.hull.lift_point(np.array(narrowed.found.centre)), narrowed.hull.users_relation()
    exact = _exactly(system, budget)
    return None if exact is None else (nearest_floats(exact[0]), rounded_weights(exact[1]))
