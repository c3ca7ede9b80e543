"""What the answers of ``vertices``, ``convex_hull`` and ``project`` have in common.

Anyone may make one, from any parts. It is proven only if those are sealed, and fit each other and the question.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from pederson.checker.cones import Vector
from pederson.data.arrays import Array, fraction_zeros, nearest_floats
from pederson.options import NOTHING, Options
from pederson.proof.enumerations import numbers
from pederson.proof.provable import Provable, answer_of
from pederson.proof.rounding import exported
from pederson.proof.sealing import Answer, Question, Sealed
from pederson.runtime.caching import cached_property
from pederson.status import Status
from pederson.system import System, are_the_same, variable_label, with_numbers


class Enumeration(Answer):
    """As it stands it lists nothing."""

    call: str
    original: System
    options: Options
    keep: tuple[int, ...] | None
    """The variables that stay, for a projection."""
    incidence: Any = ()
    adjacency: Any = ()
    extreme: Any = ()
    dimension: Any = None
    system: Any = None
    counts: Any = None
    facet_count: Any = None
    distance: Any = None
    note = ""
    """What could not be merged, for the user."""

    def __init__(self, call: str, original: System, options: Options, keep: Sequence[int] | None = None) -> None:
        vars(self).update(call=call, original=original, options=options, keep=None if keep is None else tuple(keep))

    @cached_property
    def question(self) -> Question | None:
        if self.options.precision != "exact" or not self._is_proven():
            return None
        return Question(self.call, self.original, self.options.noise, detail=self.keep)

    @property
    def variables(self) -> int:
        return self.original.shape[1] if self.keep is None else len(self.keep)

    @property
    def variable_names(self) -> tuple[str, ...] | None:
        """Unnamed variables keep their labels too, where a projection would otherwise give them other ones."""
        original, keep = self.original, self.keep
        if keep is None or (original.variable_names is None and keep == tuple(range(len(keep)))):
            return original.variable_names
        return tuple(variable_label(original, j) for j in keep)

    @property
    def _no_vectors(self) -> Array:
        return exported(np.empty((0, self.variables), object), self.options)

    points = rays = lines = _no_vectors

    @property
    def float_points(self) -> Array:
        return np.zeros((0, self.variables))

    @cached_property
    def float_system(self) -> System | None:
        system = self.system
        return system and with_numbers(system, nearest_floats(system.stored_A), nearest_floats(system.stored_b))

    def _is_proven(self) -> bool:
        return False

    def _has_noise(self, noise: Fraction) -> bool:
        return noise is self.options.noise or noise == self.options.noise  # Comparing Fractions is slow.

    def _is_reduction_of(self, reduction: Provable | None, system: System) -> bool:
        """Whether it is the proven one, with this answer's noise and a tilt that is no greater."""
        asked, noise = None if reduction is None else answer_of(reduction).question, self.options.noise
        return asked is not None and asked.tilt <= noise and asked == Question("reduce", system, noise, tilt=asked.tilt)

    def _is_kept_by(self, reduction: Provable | None, system: System) -> bool:
        """Whether this is the system that the proven reduction of the original keeps."""
        if reduction is None or not self._is_reduction_of(reduction, self.original):
            return False
        kept = answer_of(reduction)
        return kept.status is Status.FEASIBLE and (kept.system is system or are_the_same(kept.system, system))


class StoppedEnumeration(Enumeration):
    def __init__(self, call: str, original: System, options: Options, keep: Sequence[int] | None, stop: str) -> None:
        super().__init__(call, original, options, keep)
        vars(self).update(stop=stop)


class EmptySet(Enumeration):
    """A ``reduction`` shows that it is empty. The hull of nothing needs none."""

    status = Status.INFEASIBLE
    reduction: Provable | None

    def __init__(
        self, call: str, original: System, options: Options, keep: Sequence[int] | None, reduction: Provable | None
    ) -> None:
        super().__init__(call, original, options, keep)
        vars(self).update(reduction=reduction)

    @cached_property
    def system(self) -> System:
        return System(fraction_zeros(1, self.variables), [-1], variable_names=self.variable_names)

    def _is_proven(self) -> bool:
        if self.call == "hull":
            return self.original.shape[0] == 0
        if self.reduction is None or answer_of(self.reduction).status is not Status.INFEASIBLE:
            return False
        return self._is_reduction_of(self.reduction, self.original)


class RowsProof(Sealed):
    """The exact minimal system of a hull or of a projection."""

    variables: int
    equality_count: int

    @property
    def facet_count(self) -> int:
        raise NotImplementedError

    def vectors(self) -> list[Vector]:
        """The facets and then the equalities, each with its constant last."""
        raise NotImplementedError

    def table(self, always_unit: bool = False) -> Array:
        return numbers.direction_table(self.vectors(), self.variables + 1, always_unit)

    @cached_property
    def unit_rows(self) -> System:
        """Each with a largest coefficient of size 1, which is the scale at which the noise is meant."""
        return numbers.system_of_rows(self.table(always_unit=True), self.equality_count)


class MinimalRows(Enumeration):
    """An exact hull or projection."""

    status = Status.FEASIBLE
    distance = NOTHING
    proof: Any

    @cached_property
    def system(self) -> System:
        return numbers.system_of_rows(self.proof.table(), self.proof.equality_count, self.variable_names)

    @property
    def dimension(self) -> int:
        return self.variables - self.proof.equality_count

    @property
    def facet_count(self) -> int:
        return self.proof.facet_count
