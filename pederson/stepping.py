"""Going through a run of Pederson's method one pivot at a time.

The engine calls out at each step, and does not return until it is done. So that a user can ask for one step and
then stop, it runs in a thread of its own, which takes turns with the user's: the two never work at once.
"""

from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from queue import SimpleQueue
from threading import Thread
from typing import Any

from pederson.arithmetic import Precision
from pederson.engine.entry import Step, StepWatcher
from pederson.errors import InputError
from pederson.solving.call import solve
from pederson.solving.solution import Solution
from pederson.system import Problem, System

_Run = Callable[[StepWatcher], Solution]


def steps(problem: Problem | System, precision: Precision = "exact", **options: Any) -> "Steps":
    """Go through a run of ``solve`` on Pederson's tableau one pivot at a time, from the starting tableau to the last.

    The result is an iterator of ``Step``. A pivot is made only when the next step is asked for. After the last step,
    the iterator's ``solution`` is the result of the run.

    Args:
        problem: What to solve.
        precision: As for ``solve``.
        **options: Those of ``solve``, except ``callback`` and ``noise``. The clock of ``time_limit`` also runs
            while you look at a step.

    >>> from pederson import Problem, System, steps
    >>> run = steps(Problem(System([[1, 0], [0, 1], [-1, -2]], [0, 0, 4]), [1, 1]))
    >>> [step.purpose for step in run]
    ['canonical form', 'canonical form', 'objective', 'end']
    >>> run.solution.value
    Fraction(4, 1)
    """
    if "callback" in options:
        raise InputError("steps takes no callback: loop over its result instead")
    return Steps(lambda watcher: solve(problem, precision, callback=watcher, **options))


class Steps(Iterator[Step]):
    def __init__(self, run: _Run) -> None:
        self.solution: Solution | None = None
        self._turns = _in_turns(run)
        # No pivot comes before the first step. Taking it now has bad arguments refused at the call.
        self._first: Step | None = self._advance()

    def __next__(self) -> Step:
        step, self._first = self._first or self._advance(), None
        if step is None:
            raise StopIteration
        return step

    def _advance(self) -> Step | None:
        event = next(self._turns, None)
        if isinstance(event, Solution):
            self.solution = event
            return None
        return event


class _Abandoned(BaseException):
    """Ends the engine's thread, when nobody can ask for another step."""


def _in_turns(run: _Run) -> Generator[Step | Solution, None, None]:
    events: SimpleQueue[Step | Solution | BaseException] = SimpleQueue()
    go_on: SimpleQueue[bool] = SimpleQueue()

    def hand_over(step: Step) -> None:
        events.put(replace(step, tableau=step.tableau.copy()))
        if not go_on.get():
            raise _Abandoned

    def work() -> None:
        try:
            events.put(run(StepWatcher(hand_over)))
        except BaseException as error:
            events.put(error)

    Thread(target=work, name="pederson.steps", daemon=True).start()
    try:
        while isinstance(event := events.get(), Step):
            yield event
            go_on.put(True)
    finally:
        go_on.put(False)
    if isinstance(event, BaseException):
        raise event
    yield event
