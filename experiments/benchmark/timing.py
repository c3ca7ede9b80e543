"""One measurement, in a process of its own so that it can be timed out and its memory read."""

import math
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

LEAST_SECONDS, LEAST_RUNS, LONG_RUN = 0.2, 5, 2.0
SECONDS_IN_TURN, BURST_SECONDS = 0.5, 0.01


class Timing(NamedTuple):
    seconds: float = math.nan
    megabytes: float = math.nan
    answer: Any = None
    failure: str = ""


def measure(prepare: Callable[[], Callable[[], Any]], timeout: float) -> Timing:
    """The best time of several runs of the function that ``prepare`` returns, and the peak resident memory."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_measure_here, args=(prepare, sender))
    sys.stdout.flush()
    child.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(timeout) else Timing(failure=f"over {timeout:g} s")
    except EOFError:
        return Timing(failure="crashed")
    finally:
        # The whole group, since a peer may be a program that the child has started.
        if child.pid is not None and child.is_alive():
            os.killpg(child.pid, signal.SIGKILL)
        child.join()


def best_in_turn(runs: Sequence[Callable[[], Any]]) -> list[float]:
    """Their best times, from short bursts in turn. So the machine's slow spells fall on all of them alike."""
    best, end, rounds = [math.inf] * len(runs), time.perf_counter() + SECONDS_IN_TURN * len(runs), 0
    while time.perf_counter() < end or rounds < LEAST_RUNS:
        rounds += 1
        for k, run in enumerate(runs):
            spent = 0.0
            while spent < BURST_SECONDS:
                start = time.perf_counter()
                run()
                seconds = time.perf_counter() - start
                best[k], spent = min(best[k], seconds), spent + seconds
    return best


def geometric_mean(values: Iterable[float]) -> float:
    logarithms = [math.log(value) for value in values]
    return math.exp(sum(logarithms) / len(logarithms)) if logarithms else math.nan


def duration(seconds: float) -> str:
    unit, size = ("s", 1) if seconds >= 1 else ("ms", 1e-3) if seconds >= 1e-3 else ("µs", 1e-6)
    return f"{seconds / size:.3g} {unit}" if seconds / size < 999 else f"{seconds / size:.0f} {unit}"


def _measure_here(prepare: Callable[[], Callable[[], Any]], sender: Connection) -> None:
    import resource  # Like fork, it is not on Windows, where tests still import the workloads.

    os.setpgrp()
    try:
        run, times = prepare(), list[float]()
        while sum(times) < LEAST_SECONDS or (len(times) < LEAST_RUNS and sum(times) < LONG_RUN):
            answer = None
            start = time.perf_counter()
            answer = run()
            times.append(time.perf_counter() - start)
    except (ImportError, FileNotFoundError):
        return sender.send(Timing(failure="missing"))
    except Exception as error:
        return sender.send(Timing(failure=f"failed: {error!r:.60}"))
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sender.send(Timing(min(times), peak / (2**20 if sys.platform == "darwin" else 2**10), answer))
