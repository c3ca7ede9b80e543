import random

import numpy as np
import pytest

from pederson import InputError, System
from pederson.minors import canonical_system, complete_pair_test, scan, sufficient_pair_test


@pytest.mark.parametrize(
    ("table", "complete", "sufficient"),
    [
        ([[2, -1, 1, -2], [2, 2, -1, 1]], (False, []), (False, [])),  # (13.11) as printed fires here.
        ([[1, 1, -1], [-4, -1, 2]], (False, [1]), (False, [])),
        ([[-1, -1, 1], [1, -1, 2]], (False, [3]), (False, [])),
        ([[1, 1, -2, -2, -1], [-2, -2, 1, 1, -1]], (True, []), (False, [])),
        ([[-1, -1, 1], [1, 1, -2]], (True, []), (True, [])),
    ],
)
def test_examples(precision, table, complete, sufficient):
    assert complete_pair_test(canonical_system(table), precision=precision) == complete
    assert sufficient_pair_test(canonical_system(table), precision=precision) == sufficient


def test_against_the_scan(precision):
    hits = 0
    for seed in range(160):
        draw = random.Random(seed)
        n, size = draw.randint(1, 4), draw.choice([1, 3, 50])
        table = np.array([[draw.randint(-size, size) for _ in range(n + 1)] for _ in range(2)])
        if seed % 2:
            # Opposed rows with constants of opposite signs, where the paper's test has a chance.
            table[:, 0], table[:, -1] = (-size, 1), (1, -size)
        system = canonical_system(table)
        found = scan(system)
        empty = found.status == "infeasible"
        assert complete_pair_test(system, precision=precision) == (empty, [] if empty else [*found.redundant])
        verdict = sufficient_pair_test(system, precision=precision)
        assert empty or (not verdict.empty and set(verdict.redundant) <= set(found.redundant))
        hits += bool(verdict.redundant)
    assert hits > 5


def test_a_pair_from_a_larger_system():
    system = canonical_system([[-1, -1, 1], [5, -7, 1], [1, -1, 2]])
    assert complete_pair_test(system, [4, 2]).redundant == [4]


@pytest.mark.parametrize("test", [complete_pair_test, sufficient_pair_test])
@pytest.mark.parametrize(
    ("system", "rows", "message"),
    [
        (canonical_system(np.ones((3, 3))), None, "two different non-basic rows, not 3"),
        (canonical_system(np.ones((3, 3))), [2, 2], "two different"),
        (canonical_system(np.ones((3, 3))), [0, 2], "basic already"),
        (System(np.ones((3, 2)), [1, 2, 3]), None, "of rank 2"),
        (System([[1], [2], [3]], [1, 2, 3], [0]), None, "inequalities only"),
    ],
)
def test_bad_input(test, system, rows, message):
    with pytest.raises(InputError, match=message):
        test(system, rows)
