"""The evidence on a minimal system with noise, in the user's own rows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from pederson.compat.modules import keep_old_names
from pederson.data.arrays import Array, part_of
from pederson.proof.reductions.answers import KeptRows
from pederson.proof.reductions.distance import DistanceGrounds, Frame
from pederson.proof.reductions.minimal import MinimalProof, Partition
from pederson.proof.reductions.noise import CandidateSystem, FlatnessSystem
from pederson.proof.sealing import ProofFailed
from pederson.reduction.evidence import Fields, RowEvidence, Weights
from pederson.reduction.noise.distance import Flat, tight_grounds
from pederson.reduction.noise.near_interior import drawn_within_noise
from pederson.runtime.budget import Budget
from pederson.runtime.pickling import State
from pederson.system import System, system_of


@dataclass
class NoiseEvidence(RowEvidence):
    """It is read off the exact evidence on the candidate's system, whose rows are the user's times their signs."""

    original: System
    rows: Array
    signs: Array
    partition: MinimalProof | Partition
    exact: RowEvidence
    flat: Flat | None
    noise: Fraction
    tilt: Fraction
    point_within_noise: Array | None = None
    """Of every row, if there is a tilt and nothing is flat."""
    grounds: DistanceGrounds | None = None
    """Those of the proof's distance. An earlier release's pickle has none."""
    is_left_thick: bool = False
    """Whether a flattening was left undone, since it was not shown to be near enough."""
    _tight_grounds: DistanceGrounds | None = None

    @classmethod
    def of(cls, candidate: CandidateSystem, minimal: KeptRows, flatness: FlatnessSystem | None) -> NoiseEvidence:
        kept, others = np.array(candidate.kept, np.intp), candidate.others
        rows, signs = np.concatenate([kept, others.rows]), np.concatenate([np.ones(len(kept), int), others.signs])
        flat = None
        if flatness is not None:
            sides = flatness.sides
            loosened = system_of(sides.A, part_of(flatness.system.stored_b, np.arange(len(sides.rows))))
            flat = Flat(loosened, sides.rows, sides.signs, flatness.nearest)
        sizes = candidate.noise, candidate.tilt
        return cls(candidate.original, rows, signs, minimal.partition, minimal.evidence, flat, *sizes)

    def interior(self) -> Array:
        return self._interior_with_tilt.copy() if self.tilt else self.candidate_interior()

    def candidate_interior(self) -> Array:
        return self.exact.interior()[: self.original.shape[1]]

    def point(self, facet: int) -> Array:
        return self.exact.point(self._positions[facet, 1])[: self.original.shape[1]]

    def weights(self, row: int, sign: int = 1) -> Weights:
        """With the sign -1, those of a dropped equality's negation."""
        # An equality that the candidate kept, and that went exactly, follows from the other equalities alone.
        factor = 1 if (row, sign) in self._positions else -1
        weights = self.exact.weights(self._positions[row, sign * factor])
        own = (cited for cited in weights if cited < len(self.rows))  # The others bound a tilt's norm.
        return dict(sorted((int(self.rows[cited]), factor * weights[cited]) for cited in own))

    def likely_basis(self, row: int) -> list[int]:
        basis = self.exact.likely_basis(self._positions[row, 1])
        return self.rows[[cited for cited in basis if cited < len(self.rows)]].tolist()

    def implied_weights(self, row: int) -> Weights:
        """They show that it is within the noise of zero."""
        assert self.flat is not None
        weights = self.flat.weights_above(self.original.stored_A[row], self.tilt, Budget())
        if weights is None:
            raise ProofFailed("a linear program refutes a bound that was proven")
        return weights

    def tight_grounds(self, proof: MinimalProof) -> DistanceGrounds:
        """For the distance. ``grounds`` may be only as good as was needed to show the limit."""
        if self._tight_grounds is None:
            self._tight_grounds = tight_grounds(proof, self.flat, self.nearest(), Budget())
        return self._tight_grounds

    def methods(self) -> Counter[str]:
        """The candidate has two rows for a dropped equality, which counts once, and more for a tilt."""
        counts, surplus = self.exact.methods(), self.partition.system.shape[0] - self.original.shape[0]
        for method, count in counts.most_common():
            counts[method] -= min(count, surplus)
            surplus -= min(count, surplus)
        return +counts

    def had_close_calls(self) -> bool | None:
        return self.exact.had_close_calls()

    def fields_for_noise(self, found: KeptRows) -> Fields:
        dropped_equalities = sorted(set(self.original.equality_rows).difference(found.equalities))
        return {
            "opposite_reasons": {row: self.weights(row, -1) for row in dropped_equalities},
            "nearest": self.nearest(),
        }

    def nearest(self) -> Array:
        """A point that misses no row by more than the noise."""
        if self.flat is not None:
            return self.flat.nearest
        return self.candidate_interior() if self.point_within_noise is None else self.point_within_noise

    def saved(self) -> State:
        kept = self.partition
        candidate = {"system": kept.system, "equalities": list(kept.equalities), "facets": list(kept.facets)}
        sides = {"rows": self.rows, "signs": self.signs, "flat": self.flat and self.flat._asdict()}
        notes = {"point_within_noise": self.point_within_noise, "is_left_thick": self.is_left_thick}
        grounds = self.grounds and [*self.grounds[:2], self.grounds.frame and list(self.grounds.frame)]
        return {
            "kind": "noise",
            "candidate": candidate,
            "exact": self.exact.saved(),
            **sides,
            **notes,
            "grounds": grounds,
        }

    @classmethod
    def restored(
        cls, kept: Partition, state: State, restore: Callable[[Partition, State], RowEvidence]
    ) -> NoiseEvidence:
        candidate, flat = Partition(**state["candidate"]), state["flat"] and Flat(**state["flat"])
        exact = restore(candidate, state["exact"])
        evidence = cls(kept.system, state["rows"], state["signs"], candidate, exact, flat, kept.noise, kept.tilt)
        if state.get("grounds") is not None:
            nearest, weights, frame = state["grounds"]
            evidence.grounds = DistanceGrounds(nearest, weights, frame and Frame(*frame))
            evidence.point_within_noise, evidence.is_left_thick = state["point_within_noise"], state["is_left_thick"]
        return evidence

    @cached_property
    def _interior_with_tilt(self) -> Array:
        kept = self.partition
        equalities, facets = (
            [self.rows[k] for k in part if k < len(self.rows)] for part in (kept.equalities, kept.facets)
        )
        return drawn_within_noise(self.candidate_interior(), self.original, equalities, facets, self.noise)

    @cached_property
    def _positions(self) -> dict[tuple[int, int], int]:
        sides = zip(self.rows.tolist(), self.signs.tolist(), strict=True)
        return {side: position for position, side in enumerate(sides)}


keep_old_names(__name__)
