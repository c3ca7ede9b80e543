"""Why inequalities are equalities. A *relation* is weights, positive on those rows, whose sum of rows is zero."""

from collections.abc import Collection

from pederson.reduction.evidence import Weights


def extended_relation(known: Weights, added: Weights, given_equalities: Collection[int]) -> Weights:
    """Join a relation with one that may be negative on its rows, since it took them for equalities."""
    earlier = (added.keys() & known.keys()) - set(given_equalities)
    break_even = max([0, *(-added[row] / known[row] for row in earlier)])
    multiple = 2 * break_even + 1  # Anything above break_even keeps their weights positive.
    total = {row: added.get(row, 0) + multiple * known.get(row, 0) for row in sorted(added.keys() | known.keys())}
    return {row: weight for row, weight in total.items() if weight}


def negation_weights(relation: Weights, row: int) -> Weights:
    """The weights on the other rows that add up to minus this one."""
    return {other: weight / relation[row] for other, weight in relation.items() if other != row}
