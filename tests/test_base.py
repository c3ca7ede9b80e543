"""``base=10``, against exact answers and against the decimal module used by hand."""

import decimal
import json
import pickle
from decimal import Decimal
from fractions import Fraction

import pytest

import pederson
from pederson import InputError, Problem, System
from pederson.cli import main

TRIANGLE = System([[1, 0], [0, 1], [-3, -7], [-1, 0]], [0, 0, 1, 5])
PROBLEM = Problem(TRIANGLE, [1, 1])
THIRD = Decimal("0." + "3" * 40)


def test_every_call_computes_in_decimal():
    options = {"precision": 40, "base": 10}
    with decimal.localcontext(prec=3, rounding=decimal.ROUND_UP):
        values = [
            pederson.solve(PROBLEM, **options).value,
            pederson.maximize(TRIANGLE, [1, 1], **options).x[0],
            pederson.Solver(PROBLEM, **options).solve().value,
            pederson.solve_many([PROBLEM], **options)[0].recheck().value,
            pederson.reduce(TRIANGLE, **options).why(3).multipliers[2],
            pederson.reduce_many([TRIANGLE], **options)[0].why(3).multipliers[2],
            pederson.is_redundant(TRIANGLE, 3, **options).multipliers[2],
            pederson.linprog([-1, -1], [[3, 7]], [1], **options).x[0],
            pederson.vertices(TRIANGLE, **options).points.max(),
            (pederson.Polyhedron(TRIANGLE, **options) & pederson.Polyhedron(TRIANGLE)).support([1, 1]),
        ]
    assert values == [THIRD] * len(values) and {type(value) for value in values} == {Decimal}


def test_a_result_names_its_base_and_keeps_it_in_a_pickle():
    solution = pickle.loads(pickle.dumps(pederson.solve(PROBLEM, 40, base=10)))
    assert (solution.precision, solution.base, solution.value) == (40, 10, THIRD) and solution.verify()
    assert [pederson.solve(PROBLEM, precision).base for precision in ("exact", "float", 9)] == [None, 2, 2]
    assert pederson.solve(PROBLEM, base=2).value == Fraction(1, 3)


@pytest.mark.parametrize("precision, base", [("exact", 10), ("float", 10), (9, 16), (9, "10"), (9.5, 10), (1, 10)])
def test_a_base_that_cannot_be_had_is_refused(precision, base):
    with pytest.raises(InputError, match="base|precision"):
        pederson.solve(PROBLEM, precision, base=base)


def test_sets_of_different_bases_are_not_mixed():
    with pytest.raises(InputError, match="base=10"):
        pederson.Polyhedron(TRIANGLE, 9, base=10) & pederson.Polyhedron(TRIANGLE, 9)


def test_the_study_calls_and_commands(tmp_path, capsys):
    assert pederson.textbook.simplex(PROBLEM, precision=40, base=10).value == THIRD
    assert pederson.fewest_digits(Problem(TRIANGLE, [1, 1]), tolerance="1e-12", base=10) == 12
    pederson.write(PROBLEM, path := tmp_path / "triangle.lp")
    for words, field in (("textbook", "value"), ("minors --table --interchange 3 1", "table")):
        command, *options = words.split()
        assert main([command, str(path), *options, "--precision", "40", "--base", "10", "--json"]) == 0
        assert f"{THIRD}" in str(json.loads(capsys.readouterr().out)[field])


def test_the_command(tmp_path, capsys):
    pederson.write(PROBLEM, path := tmp_path / "triangle.lp")
    assert main(["solve", str(path), "--precision", "40", "--base", "10", "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert (data["value"], data["precision"], data["base"]) == (str(THIRD), 40, 10)
