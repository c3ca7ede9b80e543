"""How a run ended."""

from enum import StrEnum


class Status(StrEnum):
    """How a call ended. Each member is equal to its string.

    Attributes:
        OPTIMAL: ``solve`` found an optimum, or with no objective a feasible point.
        FEASIBLE: ``reduce`` found the set not empty.
        INFEASIBLE: No point satisfies all the rows.
        UNBOUNDED: The objective improves without end.
        LIMIT: The call stopped with no answer. The result's ``message`` says why.

    >>> from pederson import Status, System, maximize
    >>> status = maximize(System([[1]], [0]), [1]).status
    >>> status is Status.UNBOUNDED, status == "unbounded"
    (True, True)
    """

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    LIMIT = "limit"

    def __repr__(self) -> str:
        return repr(self.value)
