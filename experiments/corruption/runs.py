"""One run of a workload, and how it ended."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, NamedTuple
from unittest import mock
from warnings import catch_warnings

from experiments.corruption.functions import Function
from experiments.corruption.judges.evidence import Wrong, WrongBeyondVerify
from experiments.corruption.patching import Interceptor, intercepted
from experiments.corruption.reading import Reading, Refused
from experiments.corruption.watchdog import Runaway, stopped_after
from experiments.corruption.workload import Ending, Systems, Workload
from pederson import LimitReached, Reduction, Verdict
from pederson.proof.sealing import ProofFailed
from pederson.runtime.budget import time_limited

MOST_SECONDS = 2
"""Of the processor. With no fault, the longest workload takes about a tenth of one."""
TIME_LIMIT = 10
"""By the clock. It is for the compiled loops, which the watchdog cannot enter."""
NOTES = ("message", "settled_by", "removals", "cycle", "_repr_html_", "__repr__", "data", "certificate", "recheck")


class Outcome(NamedTuple):
    ending: Ending
    remark: str = ""


@contextmanager
def _surroundings(workload: Workload, interceptors: Mapping[Function, Interceptor]) -> Iterator[None]:
    with ExitStack() as stack:
        for name, value in workload.settings.items():
            stack.enter_context(mock.patch(name, value))
        stack.enter_context(intercepted(interceptors))
        stack.enter_context(time_limited(TIME_LIMIT))
        stack.enter_context(catch_warnings(action="ignore"))  # Such as numpy's, on a NaN that a fault put in.
        yield


def outcome_of(workload: Workload, systems: Systems, interceptors: Mapping[Function, Interceptor]) -> Outcome:
    """The interceptors stay in place while the answer is judged, since some fields are worked out only then."""
    with _surroundings(workload, interceptors):
        try:
            with stopped_after(MOST_SECONDS):
                return _judged(workload, workload.ask(systems))
        except Runaway:
            return Outcome(Ending.LIMIT, "the fault made a long loop")
        except Exception as error:
            return _refusal(error)


def _judged(workload: Workload, result: Any) -> Outcome:
    if workload.reads_notes:
        _read_notes(result)
    if not hasattr(result, "verify"):
        return _by_judge(workload, result, "from a Polyhedron")  # It has no flag, so all that it gives must be right.
    if result.proven and not workload.is_pickled:
        outcome = _by_judge(workload, result, "proven")
        return outcome if outcome.ending is Ending.WRONG else _after_verifying(workload, result, outcome)
    is_stopped = result.holds is None if isinstance(result, Verdict) else result.status == "limit"
    return _after_verifying(workload, result, Outcome(Ending.LIMIT if is_stopped else Ending.NOT_PROVEN))


def _after_verifying(workload: Workload, result: Any, outcome: Outcome) -> Outcome:
    """``verify()`` may raise only at a limit, and must not vouch for an exact answer that is wrong."""
    try:
        is_verified = result.verify()
    except LimitReached:
        return outcome
    except Exception as error:
        return Outcome(Ending.WRONG, f"verify() raised {error!r}")
    # A verdict does not know its precision, and takes itself for rounded unless it is proven.
    is_exact = result.proven if isinstance(result, Verdict) else result.precision == "exact"
    if not is_verified or not is_exact or outcome.ending is Ending.RIGHT:
        return outcome
    second = _by_judge(workload, result, "verified", excused=WrongBeyondVerify)
    return second if second.ending is Ending.WRONG or (workload.is_pickled and result.proven) else outcome


def _by_judge(workload: Workload, result: Any, grounds: str, excused: type[Exception] = Refused) -> Outcome:
    refusals: list[Exception] = []
    try:
        with suppress(Refused, excused):
            workload.judge(Reading(result, refusals))
    except Wrong as fault:
        return Outcome(Ending.WRONG, f"{grounds}, but {fault}")
    except Exception as error:  # The library's own exceptions come as refusals, so this is from a misshapen field.
        return Outcome(Ending.WRONG, f"{grounds}, but a field makes no sense: {error!r}")
    return _refusal(refusals[0]) if refusals else Outcome(Ending.RIGHT)


def _refusal(error: Exception) -> Outcome:
    is_limit = isinstance(error, LimitReached) and not isinstance(error, ProofFailed)
    return Outcome(Ending.LIMIT if is_limit else Ending.EXCEPTION, repr(error))


def _read_notes(result: Any) -> None:
    """Nothing speaks for them. But they run more searches, which must not disturb the fields that are read next."""
    for name in NOTES:
        with suppress(Exception):
            if callable(note := getattr(result, name)):
                note()
    if isinstance(result, Reduction):  # The judge does not read a rounded result's evidence.
        with suppress(Exception):
            _ = result.interior, [result.why(row) for row in range(result.original.shape[0])]
