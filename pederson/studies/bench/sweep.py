"""Measure the cases here, in a pool of processes or on a Dask cluster. The rows come back in order."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial

from pederson import InputError
from pederson.studies.bench.results import library_versions
from pederson.studies.bench.study import Row

# Enough to keep the workers level and to lose little in a kill; few enough that sending them is cheap.
_BATCHES = 500


def sweep(
    measure: Callable[..., Row], cases: list[Row], workers: int, scheduler: str | None
) -> Generator[Row, None, None]:
    if not cases or (workers == 1 and scheduler is None):
        for case in cases:
            yield from _measured(measure, [case])
        return
    size = 1 + len(cases) // _BATCHES
    batches = [cases[first : first + size] for first in range(0, len(cases), size)]
    with _pool(workers) if scheduler is None else _cluster(scheduler) as executor:
        for rows in executor.map(partial(_measured, measure), batches):
            yield from rows


def _measured(measure: Callable[..., Row], cases: list[Row]) -> list[Row]:
    return [case | measure(**case) for case in cases]


@contextmanager
def _pool(workers: int) -> Iterator[Executor]:
    # A forked worker would inherit the lock on the results, and the progress bar's thread.
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does: a killed one cannot stop its workers."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def end_with_parent() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install "pederson[cluster]"') from None
    try:
        client = Client(address)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        for worker, versions in client.run(library_versions, on_error="return").items():
            if versions != library_versions():
                raise InputError(
                    f"worker {worker} needs the same versions as here, {library_versions()}, but gave {versions!r}"
                )
        yield client.get_executor(pure=False)
