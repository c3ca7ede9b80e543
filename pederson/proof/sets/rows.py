"""Putting systems together, exactly."""

from pederson.data.arrays import Array, joined
from pederson.system import System, stored_system, subsystem, system_of


def stacked(first: System, second: System) -> System:
    A, b = joined([first.stored_A, second.stored_A]), joined([first.stored_b, second.stored_b])
    equalities = [*first.equalities, *(first.shape[0] + row for row in second.equalities)]
    has_floats, names = first.has_floats or second.has_floats, first.variable_names or second.variable_names
    types = first.number_types | second.number_types
    return stored_system(A, b, equalities, has_floats=has_floats, number_types=types, variable_names=names)


def with_columns(system: System, left: Array, right: Array) -> System:
    """The system's constants and equalities, with other coefficients."""
    return system_of(joined([left, right], axis=1), system.stored_b, system.equalities)


def as_inequalities(system: System) -> System:
    """Each equality as itself, and after all the rows as its negation."""
    planes = subsystem(system, system.equalities)
    opposite = stored_system(0 - planes.stored_A, 0 - planes.stored_b)
    return stacked(subsystem(system, range(system.shape[0]), ()), opposite)
