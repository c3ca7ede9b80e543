"""The verdict on each row of a full-dimensional system, and its evidence."""

from collections import Counter

import numpy as np

from pederson import native
from pederson.arithmetic import Arithmetic, Number
from pederson.arrays import Array, as_fractions
from pederson.proof.exact import implying_weights
from pederson.proof.methods import Method
from pederson.system import System

_METHODS = {
    native.PROVEN_FACET: Method.BOUND,
    native.PROVEN_BY_BOUND: Method.BOUND,
    native.PROVEN_BY_INTEGERS: Method.SMALL_RATIOS,
}


class Findings:
    """The kernel's findings as it packs them, and later ones that take their place row by row."""

    def __init__(self, system: System, packed: tuple[bool, bytes, bytes, bytes, bytes] | None = None) -> None:
        packed = packed or (False, bytes(system.shape[0]), b"", b"", b"")
        self.system = system
        self.complete, self.verdicts, self._evidence, self._points, self._bases = packed
        # For a facet, its point. For a redundant row, weights on the rows that were still there when it went.
        self.later_points: dict[int, Array] = {}
        self.later_weights: dict[int, dict[int, Number]] = {}
        self.later_methods: dict[int, str] = {}

    def split(self) -> tuple[list[int], list[int]]:
        """The facets and the redundant rows."""
        if not self.later_methods and native.compiled is not None:
            return native.compiled.split_rows(self.verdicts)
        facets = set(self.rows_with(native.FACET, native.PROVEN_FACET)).difference(self.later_weights)
        facets.update(self.later_points)
        return sorted(facets), [row for row in range(len(self.verdicts)) if row not in facets]

    def rows_with(self, *verdicts: int) -> list[int]:
        return np.flatnonzero(np.isin(np.frombuffer(self.verdicts, np.uint8), verdicts)).tolist()

    def methods(self) -> Counter[str]:
        """How many rows were settled in each way."""
        counts = Counter(self.later_methods.values())
        replaced = Counter(self.verdicts[row] for row in self.later_methods)
        for verdict in set(self.verdicts):
            counts[_METHODS.get(verdict, Method.UNPROVEN).value] += self.verdicts.count(verdict) - replaced[verdict]
        return +counts

    def kernel_centre(self) -> Array:
        return self._kernel_point(0)

    def kernel_point(self, row: int) -> Array:
        return self._kernel_point(1 + self._number(row))

    def kernel_basis(self, row: int) -> list[int | None]:
        n = self.system.shape[1]
        basis = np.frombuffer(self._bases, np.intc)[self._number(row) * n :][:n]
        return [None if basic < 0 else basic for basic in basis.tolist()]

    def point(self, row: int, arithmetic: Arithmetic) -> Array:
        if row in self.later_points:
            return self.later_points[row].copy()
        return as_fractions(self.kernel_point(row)) if arithmetic.exact else self.kernel_point(row)

    def weights(self, row: int, arithmetic: Arithmetic) -> dict[int, Number]:
        """A redundant row's multipliers on the facets."""
        first = self.later_weights[row] if row in self.later_weights else self._kernel_weights(row, arithmetic)
        weights = {k: arithmetic.number(weight) for k, weight in first.items()}
        if not self.later_weights.keys().isdisjoint(weights):
            # A row cites only rows that went after it, so one pass in that order replaces them all.
            for gone, reasons in self.later_weights.items():
                if factor := weights.pop(gone, None):
                    for k, weight in reasons.items():
                        weights[k] = weights.get(k, 0) + factor * arithmetic.number(weight)
        return {k: arithmetic.export(weight) for k, weight in sorted(weights.items())}

    def _kernel_weights(self, row: int, arithmetic: Arithmetic) -> dict[int, Number]:
        basis = self.kernel_basis(row)
        if arithmetic.exact:
            weights = implying_weights(self.system, basis, row)
            assert weights is not None, "exact arithmetic refutes a claim that error bounds proved"
            return weights
        rows, columns = [k for k in basis if k is not None], [k is not None for k in basis]
        solved = np.linalg.solve(self.system._A[rows][:, columns].T, self.system._A[row, columns])
        return {k: weight for k, weight in zip(rows, solved.tolist(), strict=True) if weight > 0}

    def _number(self, row: int) -> int:
        return int(np.frombuffer(self._evidence, np.intc)[row])

    def _kernel_point(self, number: int) -> Array:
        n = self.system.shape[1]
        return np.frombuffer(self._points)[number * n :][:n].copy()
