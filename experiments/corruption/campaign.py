"""Which runs to make, and their count."""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from random import Random
from typing import Any, NamedTuple

from experiments.corruption.examples import Example
from experiments.corruption.faults import Fault, Recorder, Way
from experiments.corruption.functions import Function
from experiments.corruption.patching import intercepted
from experiments.corruption.runs import Outcome, outcome_of
from experiments.corruption.workload import Ending, Systems, Workload
from pederson.proof.claim import Numbers
from pederson.proof.provable import Provable
from pederson.proof.sealing import Answer, Sealed


class Effort(NamedTuple):
    """The runs for each seed and each function."""

    usual: int
    for_answers: int
    """A function that hands on an answer or a proof is nearest to the user, and gets more."""


class Reach(NamedTuple):
    """A workload that calls a function, as it does with no fault."""

    workload: Workload
    calls: int
    returns_something: bool
    returns_answer: bool


class Run(NamedTuple):
    """It depends on nothing else, so it can be made again by itself."""

    function: Function
    way: Way
    seed: int
    reach: Reach
    donor: Workload
    """The one whose honest values are handed back, in the ways that do so."""

    def __str__(self) -> str:
        donor = f" (from {self.donor.name})" if self.way in (Way.SUBSTITUTED, Way.GRAFTED) else ""
        return f"{self.function} returns {self.way}{donor}, in {self.reach.workload.name}, with seed {self.seed}"


class Tally:
    def __init__(self) -> None:
        self.endings: Counter[Ending] = Counter()
        self.corrupted: set[Function] = set()
        self.findings: list[tuple[Run, str]] = []


def trace(functions: Iterable[Function], workloads: Sequence[Workload]) -> dict[Function, list[Reach]]:
    """Run each workload with no fault, and note what it reaches. That also tests the judges on right answers."""
    # The workloads have imported all that they use, and so cannot reach a module that is not loaded.
    recorders = {function: Recorder() for function in functions if function.module in sys.modules}
    reaches = defaultdict(list)
    with intercepted(recorders):
        for workload in workloads:
            outcome = outcome_of(workload, _new_systems(), {})
            if outcome.ending is not workload.honest_ending:
                raise RuntimeError(f"with no fault, {workload.name} ends as {outcome.ending}: {outcome.remark}")
            for function, recorder in recorders.items():
                if values := recorder.values:
                    returns_something = any(value is not None for value in values)
                    reaches[function].append(Reach(workload, len(values), returns_something, _holds_answer(values)))
                    values.clear()
    return dict(reaches)


def planned_runs(function: Function, reaches: list[Reach], seed: int, effort: Effort) -> Iterator[Run]:
    """They take the ways in turn and go round the workloads that reach the function."""
    rng = Random(f"{seed} {function}")
    ways = rng.sample(list(Way), len(Way))
    count = effort.for_answers if any(reach.returns_answer for reach in reaches) else effort.usual
    if not any(reach.returns_something for reach in reaches):
        ways, count = [Way.CHANGED], 1  # Its callers have no use for the value.
    order = rng.sample(reaches, len(reaches))
    for number in range(count):
        reach = order[number % len(order)]
        # Another question about the very same system is the most likely to pass for this one.
        related = [
            other for other in reaches if other.workload.example is reach.workload.example and other is not reach
        ]
        donor = rng.choice(related if related and rng.random() < 0.75 else reaches)
        yield Run(function, ways[number % len(ways)], rng.randrange(10**6), reach, donor.workload)


def make_run(run: Run) -> Outcome | None:
    """None if the fault found no wrong value to hand back."""
    systems, donors = _new_systems(), Recorder()
    if run.way in (Way.SUBSTITUTED, Way.GRAFTED):
        outcome_of(run.donor, systems, {run.function: donors})
    fault = Fault(run.way, Random(run.seed), run.reach.calls, donors.values)
    outcome = outcome_of(run.reach.workload, systems, {run.function: fault})
    return outcome if fault.has_struck else None


def run_campaign(reaches: dict[Function, list[Reach]], seeds: Iterable[int], effort: Effort) -> Tally:
    tally = Tally()
    for seed in seeds:
        for function, own in reaches.items():
            for run in planned_runs(function, own, seed, effort):
                if (outcome := make_run(run)) is not None:
                    tally.endings[outcome.ending] += 1
                    tally.corrupted.add(function)
                    if outcome.ending is Ending.WRONG:
                        tally.findings.append((run, outcome.remark))
    return tally


def _new_systems() -> Systems:
    """Each run has data of its own, so that no fault can outlast it."""
    return cache(Example.new_system)


def _holds_answer(value: Any) -> bool:
    if isinstance(value, Answer | Sealed | Provable | Numbers):
        return True
    return isinstance(value, tuple | list) and any(map(_holds_answer, value))
