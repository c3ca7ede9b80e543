"""``reduce`` with noise: each row's value may be off by ε. It takes four steps, each in a module of its own.

1. Floats guess which rows to make equalities and which to keep.
2. The guess is checked by exact ``reduce`` of those rows, with all the others loosened by ε. A loosened row that
   turns out to be needed joins the kept ones, and the check is made again.
3. Another exact ``reduce`` shows that the new equalities are within ε of zero on the whole set.
4. Facets that matter by no more than ε are dropped, as far as the check allows.

None of this is trusted. proof/reductions/noise.py builds both systems, and reads their reductions.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from pederson.data.rationals import nearest_float
from pederson.options import NOTHING, Options
from pederson.proof.reductions.answers import Conflict, KeptRows
from pederson.proof.reductions.noise import prove_with_noise
from pederson.reduction.noise.candidates import complete_guess
from pederson.reduction.noise.evidence import NoiseEvidence
from pederson.reduction.noise.far_rows import seems_unbounded
from pederson.reduction.noise.flatness import show_flat, show_flat_on_all_rows
from pederson.reduction.noise.guesses import Guess, first_guess, guess_around
from pederson.reduction.noise.pruning import pruned
from pederson.reduction.noise.task import SPARE_LOOSENING, Chooser, Task
from pederson.reduction.noise.thin_rows import ThinRows, find_thin_rows
from pederson.report import power_of_ten, size_text
from pederson.runtime.budget import Budget, LimitReached
from pederson.solving.noise_route import solve_with_noise
from pederson.system import Problem, System

POWERS_OF_TEN_TRIED = 8


def reduce_with_noise(system: System, options: Options, budget: Budget, reduce: Chooser) -> KeptRows | Conflict:
    task = Task(system, options, budget, reduce)
    found = _search(task)
    if found is not None:
        return found
    larger = (power_of_ten(2 * options.noise) * 10**step for step in range(POWERS_OF_TEN_TRIED))
    enough = next(
        (size for size in larger if _search(Task(system, options._replace(noise=size), budget, reduce))), None
    )
    remedies = [] if enough is None else [f"noise={size_text(enough)} would settle it"]
    if enough is None or seems_unbounded(task.floats, budget):
        remedies.insert(0, "a box around the region of interest may settle it")
    raise LimitReached(
        "the rows lie too near the threshold: some point satisfies them all to within the noise, but no system made "
        f"of them was found to do so; {', and '.join(remedies)}"
    )


def _search(task: Task) -> KeptRows | Conflict | None:
    """None if some point is within the noise of every row, but no system of those rows was found to be."""
    guess = first_guess(task)
    if guess is None and (thin := _thin_rows(task, NOTHING)) is not None:
        guess = guess_around(task, thin)
    if guess is not None and (found := _carry_out(task, guess)):
        return found

    _, least_miss = task.nearest
    if least_miss > task.options.noise:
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


def _carry_out(task: Task, guess: Guess) -> KeptRows | None:
    """A row that is not shown to be flat stops counting as thin, and the guess is made again."""
    while True:
        checked = complete_guess(task, guess)
        if checked is None:
            return None
        shown, refused = show_flat(task, guess, checked)
        if not refused:
            break
        still_thin = [row for row in guess.thin.rows if row not in refused]
        if still_thin == guess.thin.rows:
            return None
        guess = guess_around(task, guess.thin._replace(rows=still_thin))

    candidate, minimal, *_ = pruned(task, guess, checked)
    proof = prove_with_noise(candidate, minimal, shown)
    return KeptRows(proof, NoiseEvidence.of(candidate, minimal, shown[0] if shown else None))


def _thin_rows(task: Task, least_miss: Fraction) -> ThinRows | None:
    loosening = nearest_float(least_miss + SPARE_LOOSENING * (task.options.noise - least_miss))
    return find_thin_rows(task.floats, task.float_noise, loosening, task.budget)


def _flat_among(task: Task, rows: list[int]) -> list[int]:
    refused = show_flat_on_all_rows(task, rows).refused
    return [row for row in rows if row not in refused]


def _emptiness(task: Task) -> Conflict:
    solution = solve_with_noise(Problem(task.system), task.options.noise, (), task.budget)
    return Conflict(solution, list(solution.weights))
