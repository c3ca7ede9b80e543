"""``reduce`` with noise: each row's value may be off by ε. It takes four steps, each in a module of its own.

1. Floats guess which rows to make equalities and which to keep.
2. The guess goes on trial: exact ``reduce`` of those rows, with all the others loosened by ε. A loosened row that
   turns out to be needed joins the kept ones, and the trial is held again.
3. Another exact ``reduce`` shows that the new equalities are within ε of zero on the whole set.
4. Facets that matter by no more than ε are dropped, as far as the trial allows.

None of this is trusted. ``proof.noisy_minimal`` builds both trials' systems, and reads their outcomes.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from pederson.data.arrays import nonzero_weights
from pederson.data.rationals import nearest_float
from pederson.options import NOTHING
from pederson.proof.reductions.noise import prove_with_noise
from pederson.reduction.evidence import Empty, Feasible
from pederson.reduction.noise.candidates import pass_trial
from pederson.reduction.noise.evidence import NoisyEvidence
from pederson.reduction.noise.far_rows import seems_unbounded
from pederson.reduction.noise.flatness import show_flat, show_flat_on_all_rows
from pederson.reduction.noise.guesses import Guess, first_guess, guess_around
from pederson.reduction.noise.pruning import pruned
from pederson.reduction.noise.task import SPARE_LOOSENING, Task
from pederson.reduction.noise.thin_rows import ThinRows, find_thin_rows
from pederson.report import power_of_ten, size_text
from pederson.runtime.budget import Budget, LimitReached
from pederson.solving.chooser import Outcome
from pederson.solving.noise_route import solve_with_noise
from pederson.system import Problem, System

POWERS_OF_TEN_TRIED = 8


def reduce_with_noise(
    system: System, noise: Fraction, tolerance: Fraction, threads: int, budget: Budget
) -> Feasible | Empty:
    task = Task(system, noise, tolerance, threads, budget)
    found = _search(task)
    if found is not None:
        return found
    larger = (power_of_ten(2 * noise) * 10**step for step in range(POWERS_OF_TEN_TRIED))
    enough = next((size for size in larger if _search(Task(system, size, tolerance, threads, budget))), None)
    remedies = [] if enough is None else [f"noise={size_text(enough)} would settle it"]
    if enough is None or seems_unbounded(task.floats, budget):
        remedies.insert(0, "a box around the region of interest may settle it")
    raise LimitReached(
        "the rows lie too near the threshold: some point satisfies them all to within the noise, but no system made "
        f"of them was found to do so; {', and '.join(remedies)}"
    )


def _search(task: Task) -> Feasible | Empty | None:
    """None if some point is within the noise of every row, but no system of those rows was found to be."""
    guess = first_guess(task)
    if guess is None and (thin := _thin_rows(task, NOTHING)) is not None:
        guess = guess_around(task, thin)
    if guess is not None and (found := _carry_out(task, guess)):
        return found

    _, least_miss = task.nearest
    if least_miss > task.noise:
        return _emptiness(task)
    for guess in _guesses_near_the_threshold(task, least_miss):
        if found := _carry_out(task, guess):
            return found
    return None


def _guesses_near_the_threshold(task: Task, least_miss: Fraction) -> Iterator[Guess]:
    given = task.system.equalities
    thin = _thin_rows(task, least_miss) or ThinRows(given, 1)
    flat = [*given, *_flat_among(task, thin.rows[len(given) :])]
    yield guess_around(task, thin._replace(rows=flat))
    # Of two opposite rows, the longer one as the equality leaves the other nearer to zero.
    longest_first = sorted(flat, key=lambda row: -abs(task.floats.stored_A[row]).max(initial=0))
    yield guess_around(task, thin._replace(rows=longest_first))
    yield guess_around(task, thin._replace(rows=given))
    # If the set is not empty, its exact minimal system will do to start from.
    others = sorted(set(range(task.system.shape[0])).difference(given))
    yield Guess(ThinRows(given, 1), given, others)
    # Between nearly parallel rows, the floats' spare loosening can stretch a point into a long set.
    yield guess_around(task, ThinRows([*given, *_flat_among(task, others)], 1))


def _carry_out(task: Task, guess: Guess) -> Feasible | None:
    """A row that is not shown to be flat stops counting as thin, and the guess is made again."""
    while True:
        result = pass_trial(task, guess)
        if result is None:
            return None
        shown, refused = show_flat(task, guess, result)
        if not refused:
            break
        still_thin = [row for row in guess.thin.rows if row not in refused]
        if still_thin == guess.thin.rows:
            return None
        guess = guess_around(task, guess.thin._replace(rows=still_thin))

    result = pruned(task, guess, result)
    proof = prove_with_noise(result.trial, result.proof, shown)
    if proof is None:
        raise LimitReached("the evidence that was found does not hold; please report this fault")
    evidence = NoisyEvidence(result.trial, result.evidence, shown[0] if shown else None)
    return Feasible(proof, evidence, task.tolerance, task.noise)


def _thin_rows(task: Task, least_miss: Fraction) -> ThinRows | None:
    loosening = nearest_float(least_miss + SPARE_LOOSENING * (task.noise - least_miss))
    return find_thin_rows(task.floats, task.float_noise, loosening, task.budget)


def _flat_among(task: Task, rows: list[int]) -> list[int]:
    refused = show_flat_on_all_rows(task, rows).refused
    return [row for row in rows if row not in refused]


def _emptiness(task: Task) -> Empty:
    feasibility = Problem(task.system)
    proof = solve_with_noise(feasibility, task.noise, (), task.budget)
    multipliers = proof.numbers().multipliers
    assert multipliers is not None
    return Empty(feasibility, Outcome(proof, noise=task.noise), list(nonzero_weights(multipliers)))
