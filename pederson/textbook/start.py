"""The first tableau, with artificial variables where it has no basis of its own."""

import numpy as np

from pederson.arithmetic import Arithmetic
from pederson.data.arrays import Array, nonzero_weights
from pederson.engine.entry import eliminate
from pederson.textbook.standard_form import StandardForm

# The lines of a tableau: the sum of the artificials, the cost, and then the constraints.
PENALTY, COST, BODY = 0, 1, 2


class Start:
    """The auxiliary problem. It has the form's columns, and then one for each of ``artificial_rows``."""

    def __init__(self, form: StandardForm, every_artificial: bool) -> None:
        self.form = form
        m, self.n = form.A.shape
        self.signs = np.where(form.b < 0, -1, 1)
        places = np.array(list(nonzero_weights(form.A.ravel())), dtype=int)
        self._nonzero = rows, columns = np.divmod(places, self.n)
        basic = {}
        if not every_artificial:
            # A column that appears in one row only can serve for it. Slacks come last, and so are preferred.
            alone = np.bincount(columns, minlength=self.n)[columns] == 1
            for i, j in zip(rows[alone].tolist(), columns[alone].tolist(), strict=True):
                if (form.A[i, j] > 0) == (self.signs[i] > 0):
                    basic[i] = j
        self.artificial_rows = [i for i in range(m) if i not in basic]
        basic |= {i: self.n + k for k, i in enumerate(self.artificial_rows)}
        self.basis = [basic[i] for i in range(m)]
        self.names = (*form.variable_names, *("a" + form.row_names[i] for i in self.artificial_rows))

    def data(self, arithmetic: Arithmetic) -> Array:
        """The costs and the constraints, with the right-hand sides, made non-negative, in the last column."""
        form, n, (rows, columns) = self.form, self.n, self._nonzero
        matrix = np.full((BODY + len(self.basis), len(self.names) + 1), arithmetic.number(0))
        body = matrix[BODY:]
        body[rows, columns] = arithmetic.array(form.A[rows, columns]) * self.signs[rows]
        body[:, -1] = arithmetic.array(form.b) * self.signs
        body[self.artificial_rows, range(n, len(self.names))] = matrix[PENALTY, n:-1] = arithmetic.number(1)
        matrix[COST, :n], matrix[COST, -1] = arithmetic.array(form.c), arithmetic.number(-form.constant)
        return matrix

    def tableau(self, arithmetic: Arithmetic) -> Array:
        matrix = self.data(arithmetic)
        for i, j in enumerate(self.basis):
            # The column appears in no other constraint, so a slack's is a unit vector already.
            if matrix[BODY + i, j] != 1 or matrix[PENALTY, j] or matrix[COST, j]:
                eliminate(matrix, BODY + i, j)
        return matrix
