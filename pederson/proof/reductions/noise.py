"""Proofs of a minimal system with noise, from exact proofs about two loosened systems.

docs/error-analysis.md has the argument, under "Noise".
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from pederson.data.arrays import Array, as_fractions, joined, part_of, read_only
from pederson.options import NOTHING
from pederson.proof.exact import exact_vector, values_of_rows
from pederson.proof.loosening import Sides, greatest_miss, raised, sides_of, with_norm_variable
from pederson.proof.reductions.answers import KeptRows
from pederson.proof.reductions.minimal import MinimalProof, require_exact
from pederson.proof.sealing import Frozen, ProofFailed
from pederson.system import System, subsystem, system_of


class CandidateSystem(Frozen):
    """The rows that are to be kept, and after them all the others, loosened by what they may be missed by.

    If its minimal system uses none of the loosened rows, then they hold on that. Unless ``exactly``, floats and
    decimals are loosened by a rounding less than they may be. A tilt loosens them too, by ``with_norm_variable``.
    """

    original: System
    noise: Fraction
    tolerance: Fraction
    tilt: Fraction
    exactly: bool
    kept: tuple[int, ...]
    others: Sides
    system: System

    def __init__(
        self,
        original: System,
        equalities: Sequence[int],
        facets: Sequence[int],
        noise: Fraction,
        tolerance: Fraction,
        exactly: bool = False,
        tilt: Fraction = NOTHING,
    ) -> None:
        kept = _distinct_rows(original, [*equalities, *facets])
        if not set(original.equality_rows).isdisjoint(facets):
            raise ProofFailed("an equality was taken for a facet, which leaves its other side unshown")
        is_other = np.ones(original.shape[0], dtype=bool)
        is_other[kept] = False
        others = sides_of(original, is_other.nonzero()[0])
        amounts = np.array([allowance(original, row, noise, tolerance) for row in others.rows]) if tolerance else noise
        constants = raised(as_fractions(others.b) if exactly else others.b, amounts, at_most=True)
        A = joined([part_of(original.stored_A, kept), others.A])
        b = joined([part_of(original.stored_b, kept), constants])
        system = with_norm_variable(system_of(A, b, range(len(equalities))), range(len(kept), len(b)), tilt)
        vars(self).update(original=original, noise=noise, tolerance=tolerance, exactly=exactly, kept=tuple(kept))
        vars(self).update(tilt=tilt, others=others, system=system)

    def row_at(self, position: int) -> int:
        kept = self.kept
        return kept[position] if position < len(kept) else int(self.others.rows[position - len(kept)])

    def own_positions(self, positions: Sequence[int]) -> list[int]:
        """Those that stand for the user's rows, and not for the bounds on a tilt's norm."""
        count = len(self.kept) + len(self.others.rows)
        return [position for position in positions if position < count]

    def rows_at(self, positions: Sequence[int]) -> list[int]:
        return list(map(self.row_at, self.own_positions(positions)))

    def loosened_rows_in(self, proof: MinimalProof) -> list[int]:
        used = self.own_positions([*proof.equalities, *proof.facets])
        return sorted({self.row_at(position) for position in used if position >= len(self.kept)})


class FlatnessSystem(Frozen):
    """Some rows, loosened by at least what ``nearest`` misses any by; and then the *caps* ``noise - row`` of the rows
    that are thought to be flat. Such a row is at most the noise wherever they hold, if they imply its cap.

    They are loosened further by the share ``spare`` of what the noise leaves. Unless ``exactly``, float constants stay
    floats, each rounded in the direction that makes the caps harder to imply. A tilt raises the caps.
    """

    original: System
    noise: Fraction
    tilt: Fraction
    nearest: Array
    loosening: Fraction
    sides: Sides
    flat_rows: tuple[int, ...]
    system: System

    def __init__(
        self,
        original: System,
        rows: Sequence[int],
        flat_rows: Sequence[int],
        nearest: Array,
        noise: Fraction,
        spare: Fraction = NOTHING,
        exactly: bool = False,
        tilt: Fraction = NOTHING,
    ) -> None:
        nearest, flat_rows = exact_vector(nearest, original.shape[1]), _distinct_rows(original, flat_rows)
        loosening, sides = greatest_miss(original, nearest), sides_of(original, _distinct_rows(original, rows))
        constants, cap_constants = sides.b, -original.stored_b[flat_rows]
        if exactly:
            constants, cap_constants = as_fractions(constants), as_fractions(cap_constants)
        constants = raised(constants, loosening + abs(spare * (noise - loosening)), at_most=False)
        A = np.concatenate([sides.A, -original.stored_A[flat_rows]])
        b = joined([constants, raised(cap_constants, noise, at_most=True)])
        vars(self).update(original=original, noise=noise, nearest=read_only(nearest), loosening=loosening)
        system = with_norm_variable(system_of(A, b), range(len(sides.rows), len(b)), tilt)
        if tilt:  # Of rows that say the same the first is kept, so the caps stay last.
            first_cap = len(sides.rows)
            system = subsystem(system, [*range(first_cap), *range(len(b), system.shape[0]), *range(first_cap, len(b))])
        vars(self).update(tilt=tilt, sides=sides, flat_rows=tuple(flat_rows), system=system)

    def rows_not_shown_flat(self, minimal: KeptRows) -> list[int]:
        """If there are none, the loosened rows imply every cap. ``minimal`` is the exact reduction of ``system``.

        It is not enough that no cap is kept. A cap that is zero on the whole set may be just what made a loosened row
        an equality, and that equality would then imply it in a circle. But if every cap is positive at a point of the
        set, then near that point the loosened rows define the set by themselves, and so force its equalities alone.
        """
        proof = require_exact(minimal.partition, self.system)
        first_cap = self.system.shape[0] - len(self.flat_rows)
        caps = range(first_cap, self.system.shape[0])
        doubtful = {position for position in (*proof.equalities, *proof.facets) if position >= first_cap}
        if proof.equalities:
            values = values_of_rows(self.system, caps, minimal.interior)
            doubtful.update(cap for cap, value in zip(caps, values, strict=True) if value <= 0)
        return [self.flat_rows[cap - first_cap] for cap in sorted(doubtful)]


def allowance(system: System, row: int, noise: Fraction, tolerance: Fraction) -> Fraction:
    """What a row may be missed by: the noise, or for an inequality a little under the tolerance times its length."""
    if not tolerance or row in system.equality_rows:
        return noise
    normal = as_fractions(system.stored_A[row])
    top, bottom = Fraction(normal @ normal).as_integer_ratio()
    length = Fraction(math.isqrt(top * bottom << 128), bottom << 64)
    return max(noise, tolerance * length)


def prove_with_noise(
    candidate: CandidateSystem,
    minimal: KeptRows,
    flatness: tuple[FlatnessSystem, KeptRows] | None,
    nearest: Array | None = None,
) -> MinimalProof:
    """The kept system is minimal, the other rows hold on it to within the noise, and its new equalities are flat.

    With a tilt, the kept system need have no point within the noise of every row. ``nearest`` is one.
    """
    system, noise, tilt = candidate.original, candidate.noise, candidate.tilt
    proof = require_exact(minimal.partition, candidate.system)
    if candidate.loosened_rows_in(proof):
        raise ProofFailed("a row that was dropped does not hold to within the noise")
    equalities, facets = (sorted(candidate.rows_at(positions)) for positions in (proof.equalities, proof.facets))
    loosening = NOTHING
    if made_equal := set(equalities).difference(system.equality_rows):
        if flatness is None or not made_equal <= _shown_flat(candidate, *flatness):
            raise ProofFailed("a row that was made an equality is not shown to be flat")
        loosening = flatness[0].loosening
    elif tilt and greatest_miss(system, exact_vector(nearest, system.shape[1])) > noise:
        raise ProofFailed("no point is shown to be within the noise of every row")
    sizes = {"tolerance": candidate.tolerance, "noise": noise, "loosening": loosening, "tilt": tilt}
    return MinimalProof(system, equalities, facets, **sizes)


def _shown_flat(candidate: CandidateSystem, flatness: FlatnessSystem, minimal: KeptRows) -> set[int]:
    has_sizes = (flatness.noise, flatness.tilt) == (candidate.noise, candidate.tilt)
    is_for_this = flatness.original is candidate.original and has_sizes and flatness.loosening <= candidate.noise
    return set(flatness.flat_rows) if is_for_this and not flatness.rows_not_shown_flat(minimal) else set()


def _distinct_rows(system: System, rows: Sequence[int]) -> list[int]:
    numbers = np.asarray(rows, dtype=np.intp).tolist()
    if len(set(numbers)) < len(numbers) or (numbers and not 0 <= min(numbers) <= max(numbers) < system.shape[0]):
        raise ProofFailed("a row is listed twice, or does not exist")
    return numbers
