"""``--trace``: a run on Pederson's tableau, printed as it goes."""

from typing import TextIO

from pederson.engine.entry import Callback, Pivot

WIDEST_TABLEAU = 30


def tracer(stream: TextIO) -> Callback:
    def show(pivot: Pivot) -> None:
        narrow = pivot.tableau.matrix.shape[1] <= WIDEST_TABLEAU
        print(f"{pivot}\n{pivot.tableau}" if narrow else pivot, end="\n\n", file=stream)

    return show
