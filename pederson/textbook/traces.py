"""A run's steps, written out for people."""

from collections.abc import Sequence

from pederson.arithmetic import Arithmetic, Number
from pederson.data.arrays import Array
from pederson.errors import check_choice
from pederson.textbook.markup import STYLES, Cells, Text
from pederson.textbook.start import BODY, COST, PENALTY
from pederson.textbook.steps import BIG_M, PHASE_ONE, Step
from pederson.textbook.ye import Elimination


def write(steps: Sequence[Step], names: Sequence[str], arithmetic: Arithmetic, style: str) -> str:
    check_choice("style", style, STYLES)
    writer = _Writer(STYLES[style], names, arithmetic)
    paragraphs = []
    for step in steps:
        paragraphs.append(writer.sentences(step))
        if step.table is not None:
            paragraphs.append(writer.markup.table(writer.cells(step, step.table)))
    return ("\n" if style == "text" and len(paragraphs) == len(steps) else "\n\n").join(paragraphs)


class _Writer:
    def __init__(self, markup: Text, names: Sequence[str], arithmetic: Arithmetic) -> None:
        self.markup, self.arithmetic = markup, arithmetic
        self.names = [markup.name(name) for name in names]

    def sentences(self, step: Step) -> str:
        basis = ", ".join(self.names[j] for j in step.basis)
        text = f"{step.phase}: basis ({basis}), cost {self._cost(step.phase, step.penalty, step.cost)}"
        if step.entering is not None:
            outcome = "nothing blocks it" if step.leaving is None else f"{self.names[step.leaving]} leaves"
            text += f"; {self.names[step.entering]} enters, {outcome}"
        return text + "." + (self._elimination(step.elimination) if step.elimination else "")

    def cells(self, step: Step, table: Array) -> Cells:
        """The layout of the textbooks: costs on top, the right-hand side first, and a star on the pivot."""
        costs = [self._cost(step.phase, *pair) for pair in zip(table[PENALTY], table[COST], strict=True)]
        cells = [["", "", *(self.names[j] for j in step.columns)], ["", *costs]]
        for basic, line in zip(step.basis, table[BODY:], strict=True):
            entries = [self._number(entry) for entry in line]
            if basic == step.leaving:
                entries[1 + step.columns.index(step.entering)] += "*"
            cells.append([self.names[basic], *map(self.markup.formula, entries)])
        return cells

    def _elimination(self, elimination: Elimination) -> str:
        gap = "unknown" if elimination.gap is None else self.markup.formula(self._number(elimination.gap))
        gone = ", ".join(f"{self.names[j]} (Corollary {number})" for j, number, _ in elimination.columns)
        return f" Gap {gap}" + (f"; out go {gone}." if gone else ".")

    def _cost(self, phase: str, penalty: Number, cost: Number) -> str:
        multiple, rest = self._number(penalty), self._number(cost)
        if phase == BIG_M and multiple != "0":
            multiple = {"1": "", "-1": "-"}.get(multiple, f"({multiple})" if "/" in multiple else multiple)
            rest = multiple + "M" + ("" if rest == "0" else rest if rest.startswith("-") else "+" + rest)
        return self.markup.formula(multiple if phase == PHASE_ONE else rest)

    def _number(self, value: Number) -> str:
        return self.arithmetic.format(self.arithmetic.number(value))
