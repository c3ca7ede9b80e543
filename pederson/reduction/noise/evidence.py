"""The evidence on a minimal system with noise, in the user's own rows."""

from collections import Counter
from functools import cached_property

import numpy as np

from pederson.data.arrays import Array, nonzero_weights
from pederson.proof.certificates import Certificate, certificate_for
from pederson.proof.loosening import on_own_rows
from pederson.proof.reductions.noise import FlatnessTrial, Trial
from pederson.reduction.evidence import Feasible, Fields, RowEvidence, Weights, certificate_fields
from pederson.runtime.budget import Budget
from pederson.solving.exact_route import solve_exactly
from pederson.system import Problem, System, subsystem


class NoisyEvidence(RowEvidence):
    """``of_trial`` is the exact evidence on the trial's system."""

    def __init__(self, trial: Trial, of_trial: RowEvidence, flatness: FlatnessTrial | None) -> None:
        self._trial = trial
        self._of_trial = of_trial
        self._flatness = flatness

    def interior(self) -> Array:
        return self._of_trial.interior()

    def point(self, facet: int) -> Array:
        return self._of_trial.point(self._positions[facet, 1])

    def weights(self, row: int, sign: int = 1) -> Weights:
        """With the sign -1, those of a dropped equality's negation."""
        # An equality that was kept in the trial, and went exactly, follows from the other equalities alone.
        factor = 1 if (row, sign) in self._positions else -1
        weights = self._of_trial.weights(self._positions[row, sign * factor])
        return dict(sorted((self._trial.row_at(cited), factor * weight) for cited, weight in weights.items()))

    def likely_basis(self, row: int) -> list[int]:
        return [self._trial.row_at(cited) for cited in self._of_trial.likely_basis(self._positions[row, 1])]

    def implied_weights(self, row: int) -> Weights:
        """They show that it is within the noise of zero."""
        assert self._flatness is not None
        sides, normal = self._flatness.sides, self._trial.original.stored_A[row]
        loosened = subsystem(self._flatness.system, range(len(sides.rows)))
        multipliers = solve_exactly(Problem(loosened, normal), (), Budget()).numbers().multipliers
        assert multipliers is not None, "exact arithmetic refutes a bound that was proven"
        return on_own_rows(sides, nonzero_weights(multipliers))

    def methods(self) -> Counter[str]:
        """The trial has two rows for a dropped equality, which counts once."""
        counts, surplus = self._of_trial.methods(), int(np.count_nonzero(self._trial.others.signs < 0))
        for method, count in counts.most_common():
            counts[method] -= min(count, surplus)
            surplus -= min(count, surplus)
        return +counts

    def had_close_calls(self) -> bool | None:
        return self._of_trial.had_close_calls()

    def certificate(self, system: System, found: Feasible, compact: Fields | None = None) -> Certificate:
        dropped_equalities = sorted(set(system.equality_rows).difference(found.partition.equalities))
        return certificate_for(
            system,
            "reduce",
            "feasible",
            noise=found.noise,
            **certificate_fields(system, found, compact),
            opposite_reasons={row: self.weights(row, -1) for row in dropped_equalities},
            nearest=self.interior() if self._flatness is None else self._flatness.nearest,
        )

    @cached_property
    def _positions(self) -> dict[tuple[int, int], int]:
        others = zip(self._trial.others.rows.tolist(), self._trial.others.signs.tolist(), strict=True)
        return {side: position for position, side in enumerate([*((row, 1) for row in self._trial.kept), *others])}
