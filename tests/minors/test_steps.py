import re

import numpy as np
import pytest

from pederson import InputError
from pederson.minors import Minors, canonical_system, scan, sign_configuration, step_counts


def random_tables(signs_of_p, count):
    random = np.random.RandomState(0)
    for _ in range(count):
        table = random.uniform(-1, 1, (3, 4))
        table[:, 3], table[2] = abs(table[:, 3]), abs(table[2]) * signs_of_p
        yield canonical_system(table)


def test_three_steps_outside_configuration_15_1(precision):
    system = canonical_system([[-2, 1, 1, 1], [-3, 3, 4, 1], [3, 1, -1, -5]])
    assert step_counts(system, precision=precision).worst == 3
    assert sign_configuration(system, precision=precision) == {3: "o+++", 4: "o+++", 5: "++--"}


def test_the_largest_coefficient_can_need_three_steps(precision):
    system = canonical_system([[1, -3, -1, 4], [3, -3, 2, 3], [1, 2, 2, -6]])
    assert step_counts(system, precision=precision)[:2] == (1, 3)


@pytest.mark.parametrize(("signs_of_p", "most"), [([1, 1, 1, -1], 1), ([1, 1, -1, -1], 2)])
def test_steps_needed_with_the_best_choice(signs_of_p, most):
    counts = [step_counts(system, precision="float") for system in random_tables(signs_of_p, 600)]
    assert all(best <= largest <= worst <= 3 for best, largest, worst in counts)
    assert 1 <= max(count.best for count in counts) <= most


def test_configuration_14_6_becomes_14_17(precision):
    system = canonical_system([[-4, -1, 1, 2], [-1, -4, 3, 2], [1, 1, "-1/8", -1]])
    assert sign_configuration(system, precision=precision) == {3: "o-++", 4: "-o++", 5: "++--"}
    assert step_counts(system, precision=precision).best == 2
    after = sign_configuration(system, [(3, 0)], precision=precision)
    assert re.fullmatch(r"--\+\+ \+-.\+ -\+.-", " ".join(after[row] for row in (0, 4, 5)).replace("o", "-"))
    f = Minors(system, precision=precision).minor
    assert f([3, 4], [0, 1]) > 0 > f([3, 4], [0, 3])  # (14.14), (14.15)


def test_a_negative_entry_before_14_18_makes_the_second_constraint_redundant():
    system = canonical_system([[-4, -1, 1, 2], [-1, -4, 3, 2], [1, 1, -1, -1]])
    assert sign_configuration(system, [(3, 0)])[5] == "-+--"
    assert scan(system).redundant[1] == (((3, 0),), 5)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([[1, 1, -1], [1, -1, 1]], "6 rows in 3 variables"),
        ([[1, -1, 1, 1]] * 3, "one row violated at the basic vertex, not 0"),
        ([[1, -1, 1, 0], [1, -1, 1, 1], [1, 1, 1, -1]], "generic"),
    ],
)
def test_bad_input(table, message):
    with pytest.raises(InputError, match=message):
        step_counts(canonical_system(table))
