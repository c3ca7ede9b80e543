"""The last resort against a loop that spends no pivots, looks at no clock, and does not call the faulty function."""

import ctypes
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Runaway(BaseException):
    """A fault has made a loop that may not end. It is no ``Exception``, so the library does not swallow it."""


@contextmanager
def stopped_after(seconds: float) -> Iterator[None]:
    """Raise ``Runaway`` in the block. The seconds are the processor's, so a busy machine changes no outcome."""
    worker, deadline, has_ended = threading.get_ident(), time.process_time() + seconds, threading.Event()

    def watch() -> None:
        while not has_ended.wait(seconds / 10):
            if time.process_time() > deadline:
                ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(worker), ctypes.py_object(Runaway))
                return

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        has_ended.set()
        watcher.join()
