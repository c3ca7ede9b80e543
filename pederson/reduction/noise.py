"""``reduce`` with noise: each row's value may be off by ε.

Floats guess which rows to make equalities and which to keep. The guess goes to trial: exact ``reduce`` of those rows,
with all the others loosened by ε. A loosened row that turns out to be needed joins the kept ones, and the trial is
held again. Last, facets that matter by no more than ε are dropped, as far as the trial allows.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pederson import native
from pederson.arrays import Array, as_fractions, nearest_floats, nonzero_weights
from pederson.budget import Budget, LimitReached
from pederson.options import NOTHING
from pederson.proof.exact import objective_at
from pederson.proof.kernel_rows import rows_of
from pederson.proof.loosening import greatest_miss
from pederson.proof.minimal import MinimalProof
from pederson.proof.noisy_minimal import FlatnessTrial, Trial, allowance, flatness_trial_of, prove_with_noise, trial_of
from pederson.rationals import nearest_float
from pederson.reduction.exact_route import reduce_from_walk
from pederson.reduction.far_rows import rows_needed_far_out, seems_unbounded
from pederson.reduction.float_route import FloatEvidence, finish_in_floats, reduce_in_floats, walk_as_given
from pederson.reduction.noisy_evidence import NoisyEvidence
from pederson.reduction.records import Empty, Feasible, RowEvidence
from pederson.reduction.strategy import EXACT, reduce_within
from pederson.reduction.thin_rows import ThinRows, find_thin_rows, plainly_independent
from pederson.report import power_of_ten, size_text
from pederson.solving.exact_route import solve_exactly
from pederson.solving.float_route import search_in_floats
from pederson.solving.noise import nearest_point, solve_with_noise
from pederson.solving.strategy import Outcome
from pederson.system import Problem, System, stored_system, subsystem

SPARE_LOOSENING = Fraction(1, 64)
"""Of the noise: enough to cover rounding, and little enough to leave a thin row thin."""
FLOAT_DOUBT = 1e-11
"""As a share of a row's terms. Floats do not decide what lies this near the threshold."""
MOST_ENTRIES_IN_FRACTIONS = 2000
"""A larger trial is held in floats, and may keep a facet that matters by a rounding less than the noise."""
LARGEST_ENTRY = 1e300
POWERS_OF_TEN_TRIED = 8

_Flatness = tuple[FlatnessTrial, MinimalProof]


def reduce_with_noise(
    system: System, noise: Fraction, tolerance: Fraction, threads: int, budget: Budget
) -> Feasible | Empty:
    search = _Search(system, noise, tolerance, threads, budget)
    found = search.run()
    if found is not None:
        return found
    larger = (power_of_ten(2 * noise) * 10**step for step in range(POWERS_OF_TEN_TRIED))
    enough = next((size for size in larger if _Search(system, size, tolerance, threads, budget).run()), None)
    remedies = [] if enough is None else [f"noise={size_text(enough)} would settle it"]
    if enough is None or seems_unbounded(search.floats, budget):
        remedies.insert(0, "a box around the region of interest may settle it")
    raise LimitReached(
        "the rows lie too near the threshold: some point satisfies them all to within the noise, but no system made "
        f"of them was found to do so; {', and '.join(remedies)}"
    )


class _Verdict(NamedTuple):
    """Of a trial, in the user's rows."""

    trial: Trial
    proof: MinimalProof
    evidence: RowEvidence
    equalities: list[int]
    facets: list[int]
    needed: list[int]
    """The loosened rows that it used."""


class _Search:
    def __init__(self, system: System, noise: Fraction, tolerance: Fraction, threads: int, budget: Budget) -> None:
        self.system, self.noise, self.tolerance = system, noise, tolerance
        self.threads, self.budget = threads, budget
        A, b = (nearest_floats(part).clip(-LARGEST_ENTRY, LARGEST_ENTRY) for part in (system.stored_A, system.stored_b))
        self.floats, self.float_noise = stored_system(A, b, system.equality_rows), nearest_float(noise)
        self.nearest: Array | None = None
        """A point whose greatest miss is least, once that has been needed."""
        self.depths: dict[int, float] = {}
        """For the facets of the latest guess, an amount by which each is known to matter."""
        self.far_rows: list[int] = []
        self.centre: Array | None = None
        """Of the first guess."""
        self.walk: native.Classification | None = None
        """That of the first guess, if it can stand in for a trial's own."""

    def run(self) -> Feasible | Empty | None:
        """None if some point is within the noise of every row, but no system of those rows was found to be."""
        thin, facets = self._first_guess() or (self._find_thin_rows(NOTHING), None)
        if thin is not None and (found := self._with_thin_rows(thin, facets)):
            return found
        self.nearest, least_miss = nearest_point(self.system, self.budget)
        if least_miss > self.noise:
            return self._emptiness()
        given = self.system.equalities
        thin = self._find_thin_rows(least_miss) or ThinRows(given, 1)
        _, refused = self._show_flat_on_all_rows(thin.rows[len(given) :])
        flat = [row for row in thin.rows if row not in refused]
        # Of two opposite rows, the longer one as the equality leaves the other nearer to zero.
        longest_first = sorted(flat, key=lambda row: -abs(self.floats.stored_A[row]).max(initial=0))
        for rows in (flat, longest_first, given):
            if found := self._with_thin_rows(thin._replace(rows=rows), None):
                return found
        # If the set is not empty, its exact minimal system will do to start from.
        others = sorted(set(range(self.system.shape[0])).difference(given))
        self.depths = {}
        if found := self._with_thin_rows(ThinRows(given, 1), others, given):
            return found
        # Between nearly parallel rows, the floats' spare loosening can stretch a point into a long set.
        _, refused = self._show_flat_on_all_rows(others)
        return self._with_thin_rows(ThinRows([*given, *(row for row in others if row not in refused)], 1), None)

    def _emptiness(self) -> Empty:
        feasibility = Problem(self.system)
        proof = solve_with_noise(feasibility, self.noise, (), self.budget)
        multipliers = proof.numbers().multipliers
        assert multipliers is not None
        return Empty(feasibility, Outcome(proof, noise=self.noise), list(nonzero_weights(multipliers)))

    def _find_thin_rows(self, least_miss: Fraction) -> ThinRows | None:
        loosening = nearest_float(least_miss + SPARE_LOOSENING * (self.noise - least_miss))
        return find_thin_rows(self.floats, self.float_noise, loosening, self.budget)

    @np.errstate(all="ignore")
    def _first_guess(self) -> tuple[ThinRows, list[int]] | None:
        """The thin rows and the facets in floats, if its tolerances agree with the noise, as they usually do."""
        if not native.is_compiled():
            return None
        walk = walk_as_given(self.floats, rows_of(self.floats), self.threads, self.budget)
        found = finish_in_floats(self.floats, walk, self.threads, self.budget)
        if found is None:
            return None
        (equalities, facets), centre = found.partition, found.evidence.interior()
        is_thin = ~(self.floats.stored_A @ centre + self.floats.stored_b > self.float_noise)
        is_thin[self.floats.equalities] = False
        thin = ThinRows([*self.floats.equality_rows, *is_thin.nonzero()[0].tolist()], 1)
        if is_thin[facets].any() or sorted(plainly_independent(self.floats, thin, self.float_noise)) != equalities:
            return None
        self.centre, facets = centre, self._facets_of(found, range(len(is_thin)))
        # With lines in the set, the proof is quicker on a walk that has left them out.
        if walk is None or not walk.has_interior or len(walk.rows_at_ball()) < len(centre):
            return thin, facets
        self.walk = walk
        # Rounding the rows may have tilted them, and so changed the rays.
        if not self.system.stored_A.dtype.hasobject:
            self.far_rows = rows_needed_far_out(self.floats, facets, self.threads, self.budget)
        if self.far_rows:
            self.depths = {}
        return thin, [*facets, *self.far_rows]

    def _guess_facets(self, equalities: list[int], thin_rows: list[int]) -> list[int]:
        rows = [*equalities, *sorted(set(range(self.system.shape[0])).difference(thin_rows))]
        self.depths = {}
        if native.is_compiled():
            part = subsystem(self.floats, rows, equalities)
            if found := reduce_in_floats(part, rows_of(part), self.threads, self.budget):
                return self._facets_of(found, rows)
        return rows[len(equalities) :]

    def _facets_of(self, found: Feasible, rows: range | list[int]) -> list[int]:
        assert isinstance(found.evidence, FloatEvidence)
        facets = [rows[position] for position in found.partition.facets]
        self.depths = dict(zip(facets, found.evidence.depths().tolist(), strict=True))
        return facets

    def _with_thin_rows(
        self, thin: ThinRows, facets: list[int] | None, equalities: list[int] | None = None
    ) -> Feasible | None:
        """A row that is not shown to be flat stops counting as thin, and the guess is made again."""
        thin_rows = thin.rows
        while True:
            if equalities is None:
                equalities = plainly_independent(self.floats, thin._replace(rows=thin_rows), self.float_noise)
            if facets is None:
                facets = self._guess_facets(equalities, thin_rows)
            verdict = self._repaired(equalities, facets, thin_rows)
            if verdict is None:
                return None
            flatness, refused = self._show_flat(verdict, thin_rows)
            if not refused:
                break
            if set(refused).isdisjoint(thin_rows):
                return None
            thin_rows, facets, equalities = [row for row in thin_rows if row not in refused], None, None
        verdict = self._pruned(verdict)
        proof = prove_with_noise(verdict.trial, verdict.proof, flatness)
        if proof is None:
            raise LimitReached("the evidence that was found does not hold; please report this fault")
        evidence = NoisyEvidence(verdict.trial, verdict.evidence, flatness[0] if flatness else None)
        return Feasible(proof, evidence, self.tolerance, self.noise)

    def _from_first_walk(self, trial: Trial) -> Feasible | None:
        """If the trial keeps all that walk's facets, it differs from the system only in constants of other rows."""
        if self.walk is None or trial.system.equality_rows or trial.system.stored_A.dtype.hasobject:
            return None
        if not set(trial.kept).issuperset(self.walk.facets()):
            return None
        former_rows = np.concatenate([trial.kept, trial.others.rows])
        return reduce_from_walk(trial.system, self.walk, former_rows, self.threads, self.budget)

    def _exactly(self, system: System, known: Feasible | None = None) -> tuple[MinimalProof, RowEvidence] | None:
        found = known or reduce_within(system, EXACT, NOTHING, self.threads, self.budget)
        if isinstance(found, Feasible) and isinstance(found.verdicts, MinimalProof):
            return found.verdicts, found.evidence
        return None

    def _try(self, equalities: list[int], facets: list[int], exactly: bool = False) -> _Verdict | None:
        """None if the trial's system is empty."""
        trial = trial_of(self.system, equalities, sorted(facets), self.noise, self.tolerance, exactly)
        if (found := self._exactly(trial.system, self._from_first_walk(trial))) is None:
            return None
        proof, evidence = found
        kept_equalities, kept_facets = ([trial.row_at(k) for k in kept] for kept in (proof.equalities, proof.facets))
        return _Verdict(trial, proof, evidence, kept_equalities, kept_facets, trial.loosened_rows_in(proof))

    def _repaired(self, equalities: list[int], facets: list[int], thin_rows: list[int]) -> _Verdict | None:
        """Keep more rows until the others hold. A thin row comes as an equality, and may make the next needless."""
        while (verdict := self._try(equalities, facets)) is not None and verdict.needed:
            self.depths = {}
            if needed_thin := [row for row in verdict.needed if row in thin_rows]:
                equalities = [*equalities, min(needed_thin, key=thin_rows.index)]
            else:
                facets = [*facets, *verdict.needed]
        return verdict

    def _show_flat(self, verdict: _Verdict, thin_rows: list[int]) -> tuple[_Flatness | None, list[int]]:
        """The proof that the new equalities are within the noise of zero, or else the rows for which that fails."""
        made_equal = sorted(set(verdict.equalities).difference(self.system.equality_rows))
        if not made_equal:
            return None, []
        # Few rows and some room make a quick proof.
        rows = sorted({*verdict.equalities, *verdict.facets, *thin_rows})
        point, spare = self._point_and_spare(verdict)
        flatness, refused = self._held(flatness_trial_of(self.system, rows, made_equal, point, self.noise, spare))
        return self._show_flat_on_all_rows(made_equal) if refused else (flatness, [])

    def _point_and_spare(self, verdict: _Verdict) -> tuple[Array, Fraction]:
        """A point that misses no row by much. Given equalities stay so if they can: as slivers they are slow."""
        if self.centre is not None and not self.system.equality_rows:
            return as_fractions(self.centre), SPARE_LOOSENING
        point = verdict.evidence.interior()
        return point, SPARE_LOOSENING if greatest_miss(self.system, point) else NOTHING

    def _show_flat_on_all_rows(self, flat_rows: list[int]) -> tuple[_Flatness | None, list[int]]:
        """With the least loosening, which makes a proof if anything does."""
        if self.nearest is None:
            self.nearest, _ = nearest_point(self.system, self.budget)
        rows = range(self.system.shape[0])
        return self._held(flatness_trial_of(self.system, rows, flat_rows, self.nearest, self.noise, exactly=True))

    def _held(self, trial: FlatnessTrial) -> tuple[_Flatness | None, list[int]]:
        found = self._exactly(trial.system) if trial.flat_rows and trial.loosening <= self.noise else None
        return (None, trial.flat_rows) if found is None else ((trial, found[0]), trial.rows_not_shown_flat(found[0]))

    def _pruned(self, verdict: _Verdict) -> _Verdict:
        """Drop the facets that may go, the later ones first: at one stroke, and then with a trial for each."""
        equalities, facets = verdict.equalities, verdict.facets
        depths = self.depths or self._depths_in(verdict)
        needed_for_rays = [] if equalities else self.far_rows
        weak = [row for row in reversed(facets) if not depths.get(row, 0) > self._allowance(row)]
        weak = [row for row in weak if row not in needed_for_rays]
        for row in weak:
            if self._may_go(row, equalities, facets):
                facets = [other for other in facets if other != row]
        if facets == verdict.facets:
            return verdict
        at_one_stroke = self._try(equalities, facets)
        if at_one_stroke is not None and not at_one_stroke.needed:
            return at_one_stroke
        repaired = self._repaired(equalities, facets, [])
        if repaired is not None and repaired.equalities == equalities and self._keeps_no_given_equality(repaired):
            verdict = repaired
        exactly = self.floats.stored_A.size <= MOST_ENTRIES_IN_FRACTIONS
        for row in reversed(verdict.facets):
            if row in verdict.facets and self._may_go(row, equalities, verdict.facets):
                without = self._try(equalities, [other for other in verdict.facets if other != row], exactly)
                verdict = without if without is not None and not without.needed else verdict
        return verdict

    @np.errstate(all="ignore")
    def _depths_in(self, verdict: _Verdict) -> dict[int, float]:
        """By the trial's own points, exactly where they lie too far out for floats to tell."""
        positions, n = verdict.proof.facets, self.system.shape[1]
        points = np.array([verdict.evidence.float_point(position) for position in positions]).reshape(len(positions), n)
        terms = self.floats.stored_A[verdict.facets] * points
        depths = -terms.sum(axis=1) - self.floats.stored_b[verdict.facets]
        for k in np.flatnonzero(~(depths > FLOAT_DOUBT * abs(terms).sum(axis=1))).tolist():
            row, point = verdict.facets[k], verdict.evidence.point(positions[k])
            exact = as_fractions(self.system.stored_A[row]) @ point + Fraction(self.system.stored_b[row])
            depths[k] = -nearest_float(exact)
        return dict(zip(verdict.facets, depths.tolist(), strict=True))

    def _keeps_no_given_equality(self, verdict: _Verdict) -> bool:
        """As an inequality, that is."""
        return set(verdict.trial.kept[len(verdict.equalities) :]).isdisjoint(self.system.equality_rows)

    def _allowance(self, row: int) -> float:
        return (
            nearest_float(allowance(self.system, row, self.noise, self.tolerance))
            if self.tolerance
            else self.float_noise
        )

    def _may_go(self, row: int, equalities: list[int], facets: list[int]) -> bool:
        """As far as the row itself goes. Floats say no where they plainly can, and exact arithmetic says the rest."""
        others = [*equalities, *(other for other in facets if other != row)]
        normal, constant = self.floats.stored_A[row], self.floats.stored_b[row]
        found = search_in_floats(subsystem(self.floats, others, equalities), -normal, (), self.budget)
        if found is not None and (x := found[1].x) is not None:
            with np.errstate(all="ignore"):
                doubt = FLOAT_DOUBT * (abs(normal) @ abs(x) + abs(constant))
                if normal @ x + constant < -self._allowance(row) - doubt:
                    return False
        system = self.system
        lowest = Problem(subsystem(system, others, equalities), system.stored_A[row], system.stored_b[row], "min")
        x, multipliers, _ = solve_exactly(lowest, () if found is None else found[0].basis, self.budget).numbers()
        if x is None or multipliers is None:
            return False
        return objective_at(lowest, x) >= -allowance(system, row, self.noise, self.tolerance)
