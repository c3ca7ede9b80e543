"""The user's data: a system of inequalities, and a problem on it."""

from __future__ import annotations

import copy
import operator
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from pederson import limits
from pederson.arithmetic import Float64, Precision
from pederson.data import sparse_rows
from pederson.data.arrays import (
    Array,
    as_fractions,
    copy_columns,
    joined,
    part_of,
    read_array,
    read_only,
    restored_array,
    saved_array,
)
from pederson.data.constants import Constants, constants_in, evaluated
from pederson.data.number_types import NO_TYPES, NumberTypes, number_types
from pederson.data.packing import pack_vector
from pederson.data.rationals import named_fraction
from pederson.data.sparse_rows import (
    SparseRows,
    is_scipy_matrix,
    read_sparse,
    sparse_if_mostly_zero,
)
from pederson.errors import InputError
from pederson.runtime.budget import timed
from pederson.runtime.float_mode import in_default_float_mode
from pederson.runtime.pickling import State, Versioned


class System(Versioned):
    """The set of ``x`` with ``A @ x + b >= 0``. The variables are free, and nothing is rounded.

    A float means its exact binary value, and a string such as ``"0.1"`` or ``"1/3"`` the number as written.

    Args:
        A: The coefficients, a row for each constraint: nested lists, an array, a data frame or a sparse matrix.
            For no rows in ``n`` variables, give it the shape ``(0, n)``.
        b: The constant of each row.
        equalities: The rows that hold with ``==``, counting from 0.
        row_names: A name for each row, for reports and files.
        variable_names: Likewise for each variable.

    The arguments can be read back as fields, and ``shape`` is that of ``A``. ``A`` and ``b`` are read-only arrays:
    float64 if floats were given, and Fractions otherwise. A large sparse matrix stays sparse until ``A`` is read.

    >>> from pederson import System
    >>> System([[1, 0], [0, 1], [-1, -1]], [0, 0, "1/3"])  # x >= 0, y >= 0, x + y <= 1/3
    System(3 rows, 2 variables)
    """

    # What the solvers read, and no one may change: stored arrays of one kind (see arrays), and the equalities.
    stored_b: Array
    sparse_A: SparseRows | None = None
    """Only a large sparse system has it, and makes ``stored_A`` only if a dense route asks for that."""
    equality_rows: tuple[int, ...] = ()
    has_floats: bool
    """Whether the user gave any float."""
    number_types: NumberTypes = NO_TYPES
    """Whether the user gave decimals or short floats. Only the noise "auto" depends on it."""
    constants_in_A: Constants = ()
    constants_in_b: Constants = ()
    """Where the user gave one such as ``mpmath.pi``. ``as_system`` evaluates those again for a call's digits."""
    constants_digits: int | None = None
    _fractions: tuple[Array | None, Array | None] = None, None
    _packed_rows: list[bytes] | None = None
    row_names: tuple[str, ...] | None = None
    variable_names: tuple[str, ...] | None = None

    def __init__(
        self,
        A: Any,
        b: Any,
        equalities: Iterable[int] | None = None,
        *,
        row_names: Iterable[str] | None = None,
        variable_names: Iterable[str] | None = None,
    ) -> None:
        given_A, given_b = A, b
        is_sparse = type(A) is not np.ndarray and is_scipy_matrix(A)
        A, floats_in_A = read_sparse(A, "A") if is_sparse else read_array(A, "A", 2)
        b, floats_in_b = read_array(b, "b", 1)
        if types := number_types(given_A) | number_types(given_b):
            self.number_types = types
        rows, variables = A.shape
        if len(b) != rows:
            raise InputError(f"A has {rows} rows but b has {len(b)} entries")
        if not is_sparse:
            limits.check_cells(rows, variables)
            if A.dtype.hasobject and (constants := constants_in(given_A)):
                self.constants_in_A = constants
        if b.dtype.hasobject and (constants := constants_in(given_b)):
            self.constants_in_b = constants
        if is_sparse:
            _store_sparse(self, A, b)
        elif A.dtype is b.dtype:
            self.stored_A, self.stored_b = A, b
        else:
            self.stored_A, self.stored_b = as_fractions(A), as_fractions(b)
        self.has_floats = floats_in_A or floats_in_b
        if equalities is not None:
            self.equality_rows = tuple(sorted(set(row_numbers(equalities, rows, "equalities"))))
        if row_names is not None:
            self.row_names = _names(row_names, rows, "row_names")
        if variable_names is not None:
            self.variable_names = _names(variable_names, variables, "variable_names")

    @classmethod
    @in_default_float_mode
    def from_ub(cls, A_ub: Any = None, b_ub: Any = None, A_eq: Any = None, b_eq: Any = None) -> System:
        """The system ``A_ub @ x <= b_ub`` and ``A_eq @ x == b_eq``, with ``x`` free. Either pair may be left out.

        Args:
            A_ub: The coefficients of the inequalities.
            b_ub: Their upper bounds.
            A_eq: The coefficients of the equalities, which become the last rows.
            b_eq: Their right-hand sides.

        >>> from pederson import System
        >>> System.from_ub([[1, 0], [0, 1]], [2, 2], A_eq=[[1, 1]], b_eq=[3]).equalities
        [2]
        """
        upper, equal = _block(A_ub, b_ub, "ub"), _block(A_eq, b_eq, "eq")
        if A_ub is None and A_eq is None:
            raise InputError("give A_ub and b_ub, or A_eq and b_eq")
        blocks = [block for block in (upper, equal) if block.shape != (0, 0)] or [upper]
        if len({block.shape[1] for block in blocks}) > 1:
            raise InputError(f"A_ub has {upper.shape[1]} columns but A_eq has {equal.shape[1]}")
        b = joined([block.stored_b for block in blocks])
        if all(block.sparse_A is None for block in blocks):
            system = cls(0 - joined([block.stored_A for block in blocks]), b, range(upper.shape[0], len(b)))
        else:
            A = -SparseRows.stacked(list(map(sparse_rows_of, blocks)))
            system = sparse_system(A, b, range(upper.shape[0], len(b)))
        system.has_floats = any(block.has_floats for block in blocks)
        system.number_types = upper.number_types | equal.number_types
        for block, first_row in ((upper, 0), (equal, upper.shape[0])):
            first_entry = first_row * system.shape[1]
            system.constants_in_A += tuple((first_entry + k, name, -sign) for k, name, sign in block.constants_in_A)
            system.constants_in_b += tuple((first_row + k, name, sign) for k, name, sign in block.constants_in_b)
        return system

    @cached_property
    def stored_A(self) -> Array:
        """A dense system sets it at once."""
        assert self.sparse_A is not None
        return self.sparse_A.dense()

    @property
    def A(self) -> Array:
        if not self.has_floats and self._fractions[0] is None:
            sparse = self.sparse_A
            A = self.stored_A if sparse is None else sparse.with_values(as_fractions(sparse.values)).dense()
            self._fractions = as_fractions(A), self._fractions[1]
        return read_only(self.stored_A if self._fractions[0] is None else self._fractions[0])

    @property
    def b(self) -> Array:
        if not self.has_floats and self._fractions[1] is None:
            self._fractions = self._fractions[0], as_fractions(self.stored_b)
        return read_only(self.stored_b if self._fractions[1] is None else self._fractions[1])

    @property
    def equalities(self) -> list[int]:
        return list(self.equality_rows)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of variables."""
        return self.stored_A.shape if self.sparse_A is None else self.sparse_A.shape

    def __repr__(self) -> str:
        rows, variables = self.shape
        equalities = f", {len(self.equality_rows)} of them equalities" if self.equality_rows else ""
        return f"System({rows} rows{equalities}, {variables} variables)"

    def _saved(self) -> State:
        fields = {name: value for name, value in vars(self).items() if name not in ("_fractions", "_packed_rows")}
        fields["stored_b"] = saved_array(self.stored_b)
        if self.sparse_A is None:
            return fields | {"stored_A": saved_array(self.stored_A)}
        fields.pop("stored_A", None)
        return fields | {"sparse_A": self.sparse_A.saved()}

    def _restore(self, state: State) -> None:
        vars(self).update(state, stored_b=restored_array(state["stored_b"]), _fractions=(None, None))
        if "sparse_A" in state:
            self.sparse_A = SparseRows.restored(state["sparse_A"])
        else:
            self.stored_A = restored_array(state["stored_A"])


class Problem(Versioned):
    """A linear program: maximise or minimise ``objective @ x + constant`` over a system.

    Args:
        system: The constraints.
        objective: A coefficient for each variable. With none, any feasible point is optimal.
        constant: Added to the objective's value.
        sense: ``"max"`` or ``"min"``.

    The arguments can be read back as fields.

    >>> from pederson import Problem, System
    >>> Problem(System([[1, 0], [0, 1]], [-1, -2]), [3, 1], sense="min")
    Problem(min, System(2 rows, 2 variables))
    """

    # As in ``System``.
    constants_in_objective: Constants = ()
    constants_in_constant: Constants = ()
    constants_digits: int | None = None

    def __init__(self, system: System, objective: Any = None, constant: Any = 0, sense: str = "max") -> None:
        if not isinstance(system, System):
            raise InputError(f"a Problem needs a System, not {type(system).__name__}")
        if not isinstance(sense, str) or sense not in ("max", "min"):
            raise InputError(f"sense must be 'max' or 'min', not {sense!r}")
        self._system, self._sense = system, sense
        self._objective: Array | None = None
        if objective is not None:
            stored, has_floats = read_array(objective, "objective", 1)
            if len(stored) != system.shape[1]:
                raise InputError(f"the objective has {len(stored)} entries for {system.shape[1]} variables")
            self._objective = stored if has_floats else as_fractions(stored)
            if stored.dtype.hasobject and (constants := constants_in(objective)):
                self.constants_in_objective = constants
        self._constant = named_fraction(constant, "constant")
        if hasattr(constant, "_mpf_"):
            self.constants_in_constant = constants_in(constant)

    # Read-only, because a result works out its long numbers from the problem when they are first used.
    @property
    def system(self) -> System:
        return self._system

    @property
    def objective(self) -> Array | None:
        return None if self._objective is None else read_only(self._objective)

    @property
    def constant(self) -> Fraction:
        return self._constant

    @property
    def sense(self) -> str:
        return self._sense

    def __repr__(self) -> str:
        return f"Problem({'no objective' if self.objective is None else self.sense}, {self.system!r})"


def as_problem(subject: Problem | System, precision: Precision = "exact") -> Problem:
    """With a number of digits, any of mpmath's constants in it are evaluated for those."""
    problem = subject if isinstance(subject, Problem) else Problem(as_system(subject))
    return problem if isinstance(precision, str) else _problem_at(problem, int(precision))


def as_system(subject: Problem | System, precision: Precision = "exact") -> System:
    """Likewise."""
    if not isinstance(subject, System):
        if not isinstance(subject, Problem):
            raise InputError(f"expected a System or a Problem, not {type(subject).__name__}")
        subject = subject.system
    return subject if isinstance(precision, str) else _system_at(subject, int(precision))


def sense_sign(problem: Problem) -> int:
    return 1 if problem.sense == "max" else -1


def gain(problem: Problem) -> Array:
    """The stored vector to maximise: the objective, negated for a minimum."""
    if problem._objective is None:
        return np.zeros(problem.system.shape[1])
    return problem._objective.copy() if problem.sense == "max" else -problem._objective


def stored_system(
    A: Array,
    b: Array,
    equalities: Iterable[int] = (),
    *,
    has_floats: bool | None = None,
    number_types: NumberTypes = NO_TYPES,
    row_names: tuple[str, ...] | None = None,
    variable_names: tuple[str, ...] | None = None,
) -> System:
    """A system on stored arrays of our own making, which need no checking or copying."""
    system = System.__new__(System)
    system.stored_A, system.stored_b = A, b
    system.equality_rows = tuple(equalities)
    system.has_floats = A.dtype != object if has_floats is None else has_floats
    if number_types:
        system.number_types = number_types
    system.row_names, system.variable_names = row_names, variable_names
    return system


def sparse_system(A: SparseRows, b: Array, equalities: Iterable[int] = (), **fields: Any) -> System:
    """As ``stored_system``. Either part may be in Fractions, and a matrix that is small or full is stored densely."""
    system = stored_system(b, b, equalities, **fields)
    del system.stored_A
    _store_sparse(system, A, b)
    return system


def _store_sparse(system: System, A: SparseRows, b: Array) -> None:
    if A.dtype != b.dtype:
        A, b = A.with_values(as_fractions(A.values)), as_fractions(b)
    system.stored_b = b
    if A.suits_sparse_route or not limits.tableau_fits(*A.shape):
        system.sparse_A = A
    else:
        system.stored_A = A.dense()


def is_sparse(system: System) -> bool:
    """Whether it is large and sparse. One that was given densely has its ``sparse_A`` from here on."""
    if system.sparse_A is not None:
        return True
    if system.stored_A.shape[1] < sparse_rows.LEAST_VARIABLES or system.constants_in_A:
        return False
    if (sparse := sparse_if_mostly_zero(system.stored_A)) is not None:
        system.sparse_A = sparse
    return sparse is not None


def sparse_rows_of(system: System) -> SparseRows:
    return SparseRows.from_dense(system.stored_A) if system.sparse_A is None else system.sparse_A


def coefficients_of(system: System, row: int) -> Array:
    """As a stored vector."""
    return system.stored_A[row] if system.sparse_A is None else system.sparse_A.dense_row(row)


def system_of(A: Array, b: Array, equalities: Sequence[int] = ()) -> System:
    """From stored arrays, of which either may be in Fractions."""
    if A.dtype != b.dtype:
        A, b = as_fractions(A), as_fractions(b)
    return stored_system(A, b, equalities)


def with_numbers(system: System, A: Array, b: Array) -> System:
    """Other stored arrays of the same shape, with this system's equalities and names."""
    return stored_system(A, b, system.equality_rows, row_names=system.row_names, variable_names=system.variable_names)


def table_of(system: System) -> Array:
    """A copy of the stored rows, each with its constant last."""
    A = np.asarray(system.stored_A)
    table = np.empty((len(A), A.shape[1] + 1), A.dtype)
    copy_columns(table, A)
    table[:, -1] = np.asarray(system.stored_b)
    return table


def in_floats(system: System) -> System:
    """The system with each number rounded to float64."""
    if system.stored_b.dtype != object and (system.sparse_A is not None or system.stored_A.dtype != object):
        return system
    if (sparse := system.sparse_A) is not None:
        A = sparse.in_floats(Float64().array(sparse.values))
        names = {"row_names": system.row_names, "variable_names": system.variable_names}
        return sparse_system(A, Float64().array(system.stored_b), system.equality_rows, **names)
    return with_numbers(system, Float64().array(system.stored_A), Float64().array(system.stored_b))


def subsystem(system: System, rows: Sequence[int], equalities: Iterable[int] | None = None) -> System:
    """The given rows in that order, with their names. ``equalities`` replaces the system's own."""
    tight = set(system.equality_rows if equalities is None else equalities)
    index = np.asarray(rows, dtype=np.intp)
    make: Callable[..., System] = stored_system if system.sparse_A is None else sparse_system
    part = make(
        part_of(system.stored_A, index) if system.sparse_A is None else system.sparse_A.part(index),
        part_of(system.stored_b, index),
        [position for position, row in enumerate(rows) if row in tight] if tight else (),
        has_floats=system.has_floats,
        number_types=system.number_types,
        row_names=None if system.row_names is None else tuple(system.row_names[row] for row in rows),
        variable_names=system.variable_names,
    )
    if system._packed_rows is not None:
        part._packed_rows = [system._packed_rows[row] for row in rows]
    return part


def are_the_same(first: System | None, second: System) -> bool:
    """Whether they have the same numbers and equalities."""
    if first is None or first.shape != second.shape or first.equality_rows != second.equality_rows:
        return False
    if not (first.stored_b == second.stored_b).all():
        return False
    if first.sparse_A is None and second.sparse_A is None:
        return bool((first.stored_A == second.stored_A).all())
    return sparse_rows_of(first).is_same_as(sparse_rows_of(second))


def packed_rows(system: System) -> bytes:
    """The rows for the compiled code, each with its constant last. They are kept, since packing Fractions is slow."""
    if system._packed_rows is None:
        rows = zip(system.stored_A, system.stored_b.tolist(), strict=True)
        system._packed_rows = [pack_vector([*normal.tolist(), constant]) for normal, constant in timed(rows)]
    return b"".join(system._packed_rows)


def row_label(system: System, row: int) -> str:
    """What people call a row: its name, or its number counting from 1."""
    return system.row_names[row] if system.row_names else str(row + 1)


def variable_label(system: System, variable: int) -> str:
    return system.variable_names[variable] if system.variable_names else f"x{variable + 1}"


def row_numbers(values: Iterable[Any], count: int, name: str) -> list[int]:
    """``values`` as row numbers below ``count``."""
    try:
        given = list(values)
        rows = [operator.index(value) for value in given]
    except TypeError:
        raise InputError(f"{name}: rows are given by whole numbers, counting from 0") from None
    if any(isinstance(value, bool) for value in given):
        raise InputError(f"{name}: rows are given by number, not by True and False")
    for row in rows:
        if not 0 <= row < count:
            raise InputError(f"{name}: there is no row {row} among {count}, counting from 0")
    return rows


def variable_numbers(system: System, variables: Iterable[int | str]) -> list[int]:
    """The argument ``keep``, as numbers."""
    n = system.shape[1]
    if isinstance(variables, str) or not isinstance(variables, Iterable):
        raise InputError(f"keep must be a list of variables, such as [{variables!r}]")
    labels, found = [variable_label(system, j) for j in range(n)], []
    for variable in variables:
        if isinstance(variable, str):
            if labels.count(variable) != 1:
                raise InputError(
                    f"keep: {'several variables are' if variable in labels else 'no variable is'} named {variable!r}"
                )
            found.append(labels.index(variable))
        elif isinstance(variable, bool) or not hasattr(variable, "__index__") or not 0 <= operator.index(variable) < n:
            raise InputError(f"keep: there is no variable {variable!r} among {n}, counting from 0")
        else:
            found.append(operator.index(variable))
    if not found or len(set(found)) < len(found):
        raise InputError("keep must list at least one variable, and none twice")
    return found


def _system_at(system: System, digits: int) -> System:
    if system.constants_digits == digits or not (system.constants_in_A or system.constants_in_b):
        return system
    twin = copy.copy(system)
    twin.stored_A = evaluated(system.stored_A, system.constants_in_A, digits)
    vars(twin).pop("sparse_A", None)
    twin.stored_b = evaluated(system.stored_b, system.constants_in_b, digits)
    twin.constants_digits, twin._fractions, twin._packed_rows = digits, (None, None), None
    return twin


def _problem_at(problem: Problem, digits: int) -> Problem:
    system = _system_at(problem.system, digits)
    has_own = problem.constants_in_objective or problem.constants_in_constant
    if system is problem.system and (problem.constants_digits == digits or not has_own):
        return problem
    twin = copy.copy(problem)
    twin._system, twin.constants_digits = system, digits
    twin._constant = evaluated(problem.constant, problem.constants_in_constant, digits).item()
    if problem.constants_in_objective:
        twin._objective = evaluated(problem.objective, problem.constants_in_objective, digits)
    return twin


def _names(values: Iterable[str], count: int, name: str) -> tuple[str, ...]:
    names = tuple(str(value) for value in values)
    if len(names) != count:
        raise InputError(f"{name} has {len(names)} entries, but {count} are needed")
    return names


def _block(A: Any, b: Any, suffix: str) -> System:
    if (A is None) != (b is None):
        raise InputError(f"A_{suffix} and b_{suffix} must be given together")
    try:
        return System([], []) if A is None else System(A, b)
    except InputError as error:
        raise InputError(f"A_{suffix}, b_{suffix}: {error}") from None
