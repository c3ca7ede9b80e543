"""The checks that the judges share."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction

from experiments.corruption.geometry import ONE, ZERO, Table, Vector, is_empty, loosened, miss

Weights = Mapping[int, Fraction]


class Wrong(Exception):
    """The message names the field, and says what is wrong with it."""


class WrongBeyondVerify(Wrong):
    """In a field that ``proven`` covers and ``verify()`` does not. docs/precision.md lists those."""


@contextmanager
def beyond_verify() -> Iterator[None]:
    """A judge comes to these fields last, so that they hide no other fault."""
    try:
        yield
    except Wrong as fault:
        raise WrongBeyondVerify(*fault.args) from fault


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Wrong(fault)


def require_rows(name: str, rows: Sequence[int], count: int) -> None:
    are_rows = set(rows) <= set(range(count))
    require(are_rows and list(rows) == sorted(set(rows)), f"{name}: {rows} are not distinct rows in rising order")


def require_point(name: str, table: Table, x: Vector, noise: Fraction) -> None:
    require(miss(table, (*x, ONE)) <= noise, f"{name}: it misses a row")


def require_ray(table: Table, ray: Vector) -> None:
    require(any(ray) and not miss(table, (*ray, ZERO)), "ray: the set does not go on along it")


def total(weights: Weights) -> Fraction:
    return sum(map(abs, weights.values()), ZERO)


def shortfall(name: str, table: Table, weights: Weights, row: Vector, signed: Collection[int]) -> Fraction:
    """Where the weighted rows hold, ``row`` is at least minus this. Only the ``signed`` ones may weigh negatively."""
    require(set(weights) <= set(range(len(table.rows))), f"{name}: a weight is on no row")
    require(all(weight >= 0 or k in signed for k, weight in weights.items()), f"{name}: a weight is negative")
    *normal, constant = (sum((w * table.rows[k][j] for k, w in weights.items()), ZERO) for j in range(table.n + 1))
    require(tuple(normal) == row[:-1], f"{name}: the weights do not add up to the row")
    return constant - row[-1]


def require_contradiction(name: str, table: Table, weights: Weights, noise: Fraction) -> None:
    """Farkas: the rows add up to a negative constant, even when each is loosened by the noise."""
    require(is_empty(loosened(table, noise)), f"{name}: the set is not empty")
    constant = shortfall(name, table, weights, (ZERO,) * (table.n + 1), table.equalities)
    require(constant + noise * total(weights) < 0, f"{name}: the weights give no contradiction")
