"""What a callback sees of each pivot."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from pederson.arithmetic import Number
from pederson.arrays import Array
from pederson.engine.tableau import Tableau
from pederson.pickling import keeps_digits
from pederson.system import row_label, variable_label
from pederson.text import printable


class Block(NamedTuple):
    """One level of section 5's nesting: non-basic rows split by their sign on a line, as in (5.2).

    ``coordinate`` is None for the constants. The next level splits this one's ``zero`` rows.
    """

    coordinate: int | None
    zero: tuple[int, ...]
    positive: tuple[int, ...]
    negative: tuple[int, ...]

    @property
    def alpha(self) -> int:
        """Where the positive rows start once the rows are sorted, counting non-basic rows from 0."""
        return len(self.zero)

    @property
    def beta(self) -> int:
        """Where the negative rows start."""
        return len(self.zero) + len(self.positive)


@keeps_digits
@dataclass(frozen=True)
class Pivot:
    """One exchange: ``blocking_row`` became basic in coordinate ``entering``, in place of ``released_row``.

    ``x`` and ``value`` are those after it. ``tableau`` is the live one: copy it to keep it.
    """

    number: int
    purpose: str
    entering: int
    blocking_row: int
    released_row: int | None
    blocks: tuple[Block, ...]
    x: Array
    value: Number
    tableau: Tableau

    def __str__(self) -> str:
        released = (
            variable_label(self.tableau.problem.system, self.entering)
            if self.released_row is None
            else f"row {self._rows((self.released_row,))}"
        )
        lines = [f"pivot {self.number} ({self.purpose}): row {self._rows((self.blocking_row,))} replaces {released}"]
        for depth, block in enumerate(self.blocks, 1):
            line = "constants" if block.coordinate is None else f"coordinate {block.coordinate + 1}"
            lines.append(
                f"{'  ' * depth}{line}: alpha={block.alpha} beta={block.beta}  zero [{self._rows(block.zero)}]"
                f"  positive [{self._rows(block.positive)}]  negative [{self._rows(block.negative)}]"
            )
        return "\n".join(map(printable, lines))

    def _rows(self, rows: tuple[int, ...]) -> str:
        return " ".join(row_label(self.tableau.problem.system, row) for row in rows)


Callback = Callable[[Pivot], object]
