"""``Polyhedron``: one set, with the operations of set-based control and verification. It delegates all the work."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from pederson.arithmetic import Number, Precision, base_of
from pederson.data.arrays import Array, as_fractions, joined, nearest_floats, read_array, unconverted
from pederson.data.generator_lists import Generators, generator_rows, split_generators
from pederson.errors import InputError
from pederson.options import refuse_unknown
from pederson.proof.sets.volume import volume_of
from pederson.questions import contains, is_bounded
from pederson.reduction.call import reduce
from pederson.representation.enumeration import Vertices, vertices
from pederson.representation.hulls import convex_hull
from pederson.representation.projection import project
from pederson.representation.run import Run
from pederson.runtime.budget import LimitReached
from pederson.runtime.float_mode import in_default_float_mode
from pederson.runtime.pickling import Versioned, keeps_digits
from pederson.solving.call import maximize
from pederson.status import Status
from pederson.system import Problem, System, as_system, stored_system, subsystem, system_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Result = TypeVar("Result")

_LIMITS = ("threads", "max_output", "time_limit")
_NORM_BITS = 64


class Ball(NamedTuple):
    centre: Array
    radius: Number


class _Minimal(NamedTuple):
    system: System
    dimension: int | None


@keeps_digits
class Polyhedron(Versioned):
    """A convex polyhedron that cannot be changed. It finds its minimal system and its vertices when they are needed.

    ``P & Q`` is the intersection. ``P + Q`` is the Minkowski sum, and ``P - Q`` the Pontryagin difference: the ``x``
    with ``x + Q`` inside ``P``. With a vector in place of ``Q``, both are shifts. ``M @ P`` is the image under a
    matrix, and ``c * P`` and ``-P`` are multiples. ``P <= Q``, ``P == Q`` and ``x in P`` are True or False.

    In exact precision every answer is proven. A result takes the larger noise of its two parts. An operation that meets
    a limit raises ``LimitReached``, since it has no status in which to say so.

    Args:
        system: The rows. A problem's objective is ignored.
        precision: ``"exact"``; or ``"float"`` or a number of digits, to round each result.
        base: As for ``solve``.
        noise: How far each row's value may be off, in every reduction, comparison and list of vertices.
        **limits: ``threads``, ``max_output`` and ``time_limit``, as for ``vertices``. They hold for each step.

    >>> from pederson import Polyhedron
    >>> square = Polyhedron.box([-1, -1], [1, 1])
    >>> octagon = square + Polyhedron.from_points([[1, 0], [0, 1], [-1, 0], [0, -1]])
    >>> len(octagon.vertices.points), octagon.volume, square <= octagon, [2, 2] in octagon
    (8, Fraction(14, 1), True, False)
    """

    __array_ufunc__ = None  # So that numpy leaves ``M @ P`` and ``v + P`` to this class.
    _has_points = False
    """Whether ``_rows`` holds generators, and not inequalities."""

    def __init__(
        self,
        system: System | Problem,
        precision: Precision = "exact",
        *,
        base: int | None = None,
        noise: Any = 0,
        **limits: Any,
    ) -> None:
        refuse_unknown("Polyhedron", limits, ("precision", "base", "noise", *_LIMITS))
        self._accuracy = Run(precision, base=base, noise=noise, **limits).accuracy
        self._rows, self._limits = as_system(system), limits

    @classmethod
    def from_ub(
        cls, A_ub: Any = None, b_ub: Any = None, A_eq: Any = None, b_eq: Any = None, **options: Any
    ) -> Polyhedron:
        """The set with ``A_ub @ x <= b_ub`` and ``A_eq @ x == b_eq``. The options are those of ``Polyhedron``."""
        return cls(System.from_ub(A_ub, b_ub, A_eq, b_eq), **options)

    @classmethod
    def from_points(cls, points: Any, rays: Any = None, lines: Any = None, **options: Any) -> Polyhedron:
        """The hull of some points, rays and lines, as for ``convex_hull``. The options are those of ``Polyhedron``."""
        polyhedron = cls(generator_rows(Generators(points, rays, lines)), **options)
        polyhedron._has_points = True
        return polyhedron

    @classmethod
    def box(cls, lower: Any, upper: Any, **options: Any) -> Polyhedron:
        """The set with ``lower <= x <= upper``. A bound that is None or infinite is left out.

        The options are those of ``Polyhedron``.
        """
        lows, highs = unconverted(lower, "lower"), unconverted(upper, "upper")
        if lows.ndim != 1 or lows.shape != highs.shape:
            raise InputError(
                f"lower and upper must be vectors of one length, not of shapes {lows.shape} and {highs.shape}"
            )
        blocks = []
        for name, bounds, sign in (("lower", lows, 1), ("upper", highs, -1)):
            is_given = np.array([bound is not None and bound != -sign * math.inf for bound in bounds], bool)
            given = read_array(np.where(is_given, bounds, 0), name, 1)[0][is_given]
            blocks.append(system_of(sign * np.eye(len(bounds))[is_given] + 0.0, 0 - sign * given))
        return cls(_stacked(*blocks), **options)

    @property
    def precision(self) -> Precision:
        return self._accuracy.precision

    @property
    def noise(self) -> Fraction:
        return self._accuracy.noise

    @property
    def system(self) -> System:
        """The minimal system. For an empty set, it is rows that cannot hold together."""
        return self._minimal.system

    @cached_property
    def vertices(self) -> Vertices:
        """The ``points``, ``rays`` and ``lines``, with their incidence on ``system``."""
        return _finished(vertices(self.system, self.precision, noise=self.noise, **self._limits))

    def to_ub(self) -> tuple[Array, Array]:
        """Float64 arrays ``A`` and ``b`` with the set as ``A @ x <= b``. An equality becomes two rows."""
        rows = _as_inequalities(self.system)
        return 0.0 - nearest_floats(rows.stored_A), nearest_floats(rows.stored_b) + 0.0

    def plot(self, path: Any = None, **options: Any) -> Figure:
        """Draw a set in 2 or 3 variables. The arguments are those of ``pederson.plot.draw``."""
        from pederson.plot import draw

        return draw(self.system, path, **options)

    @property
    def dimension(self) -> int | None:
        """None if the set is empty."""
        return self._minimal.dimension

    @property
    def is_empty(self) -> bool:
        """Whether the set has no point."""
        return self.dimension is None

    @cached_property
    def is_bounded(self) -> bool:
        """An empty set counts as bounded."""
        return self.is_empty or bool(is_bounded(self.system, self.precision, **self._time_limit))

    @in_default_float_mode
    def support(self, direction: Any) -> Number:
        """The maximum of ``direction @ x``. It is ``inf`` if there is none, and ``-inf`` on an empty set."""
        direction = self._vector(direction, "direction")
        if self._has_points and self._rows.shape[0]:
            points, rays, lines = (as_fractions(part) @ direction for part in split_generators(self._rows))
            return math.inf if (rays > 0).any() or lines.any() else self._accuracy.exported(points).max()
        if self.is_empty:
            return -math.inf
        solution = _finished(maximize(self.system, direction, self.precision, **self._time_limit))
        return {Status.UNBOUNDED: math.inf, Status.INFEASIBLE: -math.inf}.get(solution.status, solution.value)

    @property
    def bounding_box(self) -> tuple[Array, Array]:
        """The least and the greatest value of each variable, as ``support`` gives them."""
        axes, kind = np.eye(self._variables), float if self.precision == "float" else object
        lower, upper = [0 - self.support(-axis) for axis in axes], [self.support(axis) for axis in axes]
        return np.array(lower, kind), np.array(upper, kind)

    @cached_property
    @in_default_float_mode
    def volume(self) -> Number:
        """In all the variables: 0 for a flat or empty set, and ``inf`` for any other that is unbounded."""
        volume = Fraction(0)
        if self.dimension == self._variables:
            corners = self.vertices if self._accuracy.is_plain else _finished(vertices(self.system, **self._limits))
            if len(corners.rays) or len(corners.lines):
                return math.inf
            if len(corners.points) > self._variables:
                volume = volume_of(corners.points, corners.incidence)
        return self._accuracy.exported(np.array([volume], dtype=object)).tolist()[0]

    @property
    @in_default_float_mode
    def chebyshev_ball(self) -> Ball | None:
        """The ``centre`` and ``radius`` of a largest ball inside the set, or None if that is empty.

        The radius is 0 for a flat set, and ``inf`` if there is no largest. A row's length is rounded up in its 64th
        bit where it is not rational, so the ball is certainly inside, and short of the largest by at most that share.
        """
        if self.is_empty:
            return None
        rows = _as_inequalities(self.system)
        A, b = as_fractions(rows.stored_A), as_fractions(rows.stored_b)
        lengths = np.array([_root_above(Fraction(normal @ normal)) for normal in A], dtype=object)
        radius = np.eye(1, self._variables + 1, self._variables)[0]
        solution = _finished(
            maximize(System(np.column_stack([A, -lengths]), b), radius, self.precision, **self._time_limit)
        )
        assert solution.x is not None
        return Ball(solution.x[:-1], solution.x[-1] if solution.status is Status.OPTIMAL else math.inf)

    @in_default_float_mode
    def __contains__(self, point: Any) -> bool:
        point = self._vector(point, "the point")
        rows = _as_inequalities(self._inequalities)
        A, b = as_fractions(rows.stored_A), as_fractions(rows.stored_b)
        allowed = self.noise + self._accuracy.rounding * (abs(A) @ abs(point) + abs(b))
        return bool((A @ point + b >= -allowed).all())

    def __le__(self, other: object) -> bool:
        if not isinstance(other, Polyhedron):
            return NotImplemented
        options = self._options_with(other)
        if self.is_empty or other.is_empty:
            return self.is_empty
        return bool(
            contains(other.system, self.system, options["precision"], noise=options["noise"], **self._time_limit)
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Polyhedron):
            return NotImplemented
        return self._variables == other._variables and self <= other and other <= self

    def __and__(self, other: object) -> Polyhedron:
        if not isinstance(other, Polyhedron):
            return NotImplemented
        options = self._options_with(other)
        return Polyhedron(_stacked(self.system, other.system), **options)

    @in_default_float_mode
    def __add__(self, other: Any) -> Polyhedron:
        if not isinstance(other, Polyhedron):
            return self._shifted(self._vector(other, "the shift"))
        options, n = self._options_with(other), self._variables
        if self._has_points and other._has_points:
            ours, theirs = (map(as_fractions, split_generators(part._rows)) for part in (self, other))
            points, rays, lines = zip(ours, theirs, strict=True)
            sums = (points[0][:, None] + points[1]).reshape(len(points[0]) * len(points[1]), n)
            return Polyhedron.from_points(sums, *map(np.vstack, (rays, lines) if len(sums) else ()), **options)
        # The z for which some y of the other set has z - y in this one.
        first, second = self.system, other.system
        in_this = _with_columns(first, first.stored_A, -first.stored_A)
        in_other = _with_columns(second, np.zeros(second.shape), second.stored_A)
        return Polyhedron(_stacked(in_this, in_other), **options).project(range(n))

    __radd__ = __add__

    @in_default_float_mode
    def __sub__(self, other: Any) -> Polyhedron:
        if not isinstance(other, Polyhedron):
            return self._shifted(-self._vector(other, "the shift"))
        options, n = self._options_with(other), self._variables
        if other.is_empty:
            return Polyhedron(System(np.zeros((0, n)), []), **options)
        rows = _as_inequalities(self.system)
        reaches = [other.support(-normal) for normal in rows.stored_A]
        if math.inf in reaches:
            return Polyhedron(System(np.zeros((1, n)), [-1]), **options)
        constants = as_fractions(rows.stored_b) - as_fractions(read_array(reaches, "the supports", 1)[0])
        return Polyhedron(System(rows.stored_A, constants, variable_names=rows.variable_names), **options)

    @in_default_float_mode
    def __rmatmul__(self, matrix: Any) -> Polyhedron:
        M = as_fractions(read_array(matrix, "the matrix", 2)[0])
        if M.shape[1] != self._variables:
            raise InputError(f"the matrix has {M.shape[1]} columns, but the set has {self._variables} variables")
        if self._has_points:
            return Polyhedron.from_points(
                *(as_fractions(part) @ M.T for part in split_generators(self._rows)), **self._options
            )
        # The y for which some x of the set has M x - y = 0.
        rows, count = self.system, len(M)
        mapping = System(joined([-np.eye(count), M], axis=1), np.zeros(count), range(count))
        inside = _with_columns(rows, np.zeros((rows.shape[0], count)), rows.stored_A)
        return Polyhedron(_stacked(mapping, inside), **self._options).project(range(count))

    @in_default_float_mode
    def __mul__(self, factor: Any) -> Polyhedron:
        (size,) = as_fractions(read_array([factor], "the factor", 1)[0])
        if self._has_points or not size:
            return np.diag(np.full(self._variables, size)) @ self
        rows = self._rows
        A, b = as_fractions(rows.stored_A) * (1 if size > 0 else -1), as_fractions(rows.stored_b) * abs(size)
        return Polyhedron(System(A, b, rows.equalities, variable_names=rows.variable_names), **self._options)

    __rmul__ = __mul__

    def __neg__(self) -> Polyhedron:
        return self * -1

    @in_default_float_mode
    def preimage(self, matrix: Any) -> Polyhedron:
        """The set of ``x`` with ``matrix @ x`` in this one. The matrix need not be square."""
        M, rows = as_fractions(read_array(matrix, "the matrix", 2)[0]), self.system
        if len(M) != self._variables:
            raise InputError(f"the matrix has {len(M)} rows, but the set has {self._variables} variables")
        return Polyhedron(System(as_fractions(rows.stored_A) @ M, rows.stored_b, rows.equalities), **self._options)

    def project(self, keep: Iterable[int | str]) -> Polyhedron:
        """The values that some variables take on the set. ``keep`` lists them, by number from 0 or by name."""
        rows = self._inequalities
        found = _finished(project(rows, keep, self.precision, noise=self.noise, **self._limits))
        assert found.system is not None
        names = None if rows.variable_names is None else found.system.variable_names
        minimal = stored_system(
            found.system.stored_A, found.system.stored_b, found.system.equalities, variable_names=names
        )
        projection = Polyhedron(minimal, **self._options)
        projection._minimal = _Minimal(minimal, found.dimension)
        return projection

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError("a Polyhedron cannot be changed")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        parts = [
            f"{self._rows.shape[0]} {'generators' if self._has_points else 'rows'}",
            f"{self._variables} variables",
        ]
        parts += [f"precision={self.precision!r}"] * (self.precision != "exact")
        parts += ["base=10"] * (base_of(self.precision) == 10)
        parts += [f"noise={float(self.noise):g}"] * bool(self.noise)
        return f"Polyhedron({', '.join(parts)})"

    @cached_property
    def _minimal(self) -> _Minimal:
        found: Any
        if self._has_points:
            found = convex_hull(*split_generators(self._rows), self.precision, noise=self.noise, **self._limits)
        else:
            limits = {name: value for name, value in self._limits.items() if name != "max_output"}
            found = reduce(self._accuracy.rounded(self._rows), self.precision, noise=self.noise, **limits)
        return _Minimal(_finished(found).system, found.dimension)

    @property
    def _inequalities(self) -> System:
        """The rows as given, if rows were given."""
        return self.system if self._has_points else self._rows

    @property
    def _variables(self) -> int:
        return self._rows.shape[1]

    @property
    def _options(self) -> dict[str, Any]:
        return {"precision": self.precision, "noise": self.noise, **self._limits}

    @property
    def _time_limit(self) -> dict[str, Any]:
        return {"time_limit": self._limits.get("time_limit")}

    def _options_with(self, other: Polyhedron) -> dict[str, Any]:
        """For a result of both sets. One that is exact and has no noise goes with any other."""
        if other._variables != self._variables:
            raise InputError(f"one set has {self._variables} variables, and the other has {other._variables}")
        rounds_alike = self.precision == other.precision and base_of(self.precision) == base_of(other.precision)
        if not rounds_alike and not (self._accuracy.is_plain or other._accuracy.is_plain):
            raise InputError(f"{self!r} and {other!r} differ in precision or base; give both the same")
        precision = other.precision if self._accuracy.is_plain else self.precision
        return other._limits | self._limits | {"precision": precision, "noise": max(self.noise, other.noise)}

    def _vector(self, values: Any, name: str) -> Array:
        vector = read_array(values, name, 1)[0]
        if len(vector) != self._variables:
            raise InputError(f"{name} has {len(vector)} entries, but the set has {self._variables} variables")
        return as_fractions(vector)

    def _shifted(self, shift: Array) -> Polyhedron:
        rows = self._rows
        if self._has_points:
            points, rays, lines = split_generators(rows)
            return Polyhedron.from_points(as_fractions(points) + shift, rays, lines, **self._options)
        constants = as_fractions(rows.stored_b) - as_fractions(rows.stored_A) @ shift
        return Polyhedron(
            System(rows.stored_A, constants, rows.equalities, variable_names=rows.variable_names), **self._options
        )


def _finished(result: Result) -> Result:
    if result.status is Status.LIMIT:  # type: ignore[attr-defined]
        raise LimitReached(result.message)  # type: ignore[attr-defined]
    return result


def _stacked(first: System, second: System) -> System:
    A, b = joined([first.stored_A, second.stored_A]), joined([first.stored_b, second.stored_b])
    equalities = [*first.equalities, *(first.shape[0] + row for row in second.equalities)]
    has_floats, names = first.has_floats or second.has_floats, first.variable_names or second.variable_names
    return stored_system(A, b, equalities, has_floats=has_floats, variable_names=names)


def _with_columns(system: System, left: Array, right: Array) -> System:
    """The system's constants and equalities, with other coefficients."""
    return system_of(joined([left, right], axis=1), system.stored_b, system.equalities)


def _as_inequalities(system: System) -> System:
    planes = subsystem(system, system.equalities)
    opposite = stored_system(0 - planes.stored_A, 0 - planes.stored_b)
    return _stacked(subsystem(system, range(system.shape[0]), ()), opposite)


def _root_above(square: Fraction) -> Fraction:
    """The square root if it is rational, and otherwise a little more."""
    scaled = square.numerator * square.denominator << 2 * _NORM_BITS
    root = math.isqrt(scaled)
    return Fraction(root + (root * root < scaled), square.denominator << _NORM_BITS)
