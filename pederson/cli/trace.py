"""``--trace``: a run on Pederson's tableau, printed as it goes."""

from typing import TextIO

from pederson.engine.entry import Callback, StepWatcher


def tracer(stream: TextIO) -> Callback:
    return StepWatcher(lambda step: print(step, end="\n\n", file=stream))
