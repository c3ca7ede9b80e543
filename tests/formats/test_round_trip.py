from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pederson import InputError, Problem, System, read
from pederson.formats import FORMATS

AWKWARD_NAMES = [
    *("begin", "end", "linearity 1 1", "V-representation", "RHS", "BOUNDS", "'MARKER'", "obj", "free", "st"),
    *(
        "max",
        "relation",
        "name",
        "<=",
        "inf",
        "e1",
        "3x",
        "1.5",
        "r1",
        "x2",
        "",
        " ",
        "a b ",
        "a,b",
        "a|<=",
        "rhs",
        "notes",
        "name (pederson csv 9)",
        'a"b',
    ),
    *("*", "$", "\\", "# a", "%41", "'", "größe", "a\N{MINUS SIGN}b", "\x1b[2J", "a\r\nb", "\0", "long" * 99),
]
pytestmark = pytest.mark.filterwarnings("ignore:MPS states a maximum")
each_format = pytest.mark.parametrize("format", FORMATS)


@each_format
def test_random_problems(parse, written, contents, random_problem, format):
    for seed in range(40):
        problem = random_problem(seed)
        assert contents(parse(written(problem, format))) == contents(problem)


@each_format
def test_samples(parse, written, contents, samples, format):
    for path in samples.iterdir():
        assert contents(parse(written(read(path), format), format)) == contents(read(path))


@each_format
@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(names=st.lists(st.sampled_from(AWKWARD_NAMES) | st.text(max_size=5), min_size=1, max_size=4))
def test_any_names(parse, written, contents, format, names):
    count = len(names)
    problem = Problem(System(np.eye(count, dtype=int), [1] * count, row_names=names, variable_names=names))
    assert contents(parse(written(problem, format))) == contents(problem)


@each_format
@pytest.mark.parametrize(("m", "n"), [(0, 0), (0, 2), (2, 0), (2, 2)])
def test_empty_shapes(parse, written, format, m, n):
    system = parse(written(System(np.zeros((m, n)), [-1] * m), format)).system
    assert (system.shape, list(system.b)) == ((m, n), [-1] * m)


@each_format
@pytest.mark.parametrize("objective", [None, [0, 0], [0, 1]])
def test_unused_variables_keep_their_place(parse, written, contents, format, objective):
    problem = Problem(System([[0, 1]], [1], row_names=["r"], variable_names="ab"), objective)
    assert contents(parse(written(problem, format))) == contents(problem)


@pytest.mark.filterwarnings("ignore:.*(such as|infinite)")
@pytest.mark.parametrize("format", ["ine", "mps", "lp", "csv"])
def test_floats_mean_their_binary_values(parse, written, format):
    row = [0.1, -5e-324, 1.7e308, 1 / 3]
    problem = parse(written(Problem(System([row], [1e30]), row, 0.7), format))
    assert list(problem.system.A[0]) == list(problem.objective) == [Fraction(value) for value in row]
    assert (problem.system.b[0], problem.constant) == (Fraction(1e30), Fraction(0.7))


@pytest.mark.parametrize("format", ["mps", "lp"])
def test_thirds_scale_a_row_and_leave_an_objective_as_it_is(parse, written, contents, format):
    problem = Problem(System([["1/3", "0.5"]], ["-1/7"], variable_names=["objrest", "y"]), ["1/3", 1], "2/9", "min")
    goal = "min", [Fraction(1, 3), 1], Fraction(2, 9)
    assert contents(parse(written(problem, format))) == (["r1: 7 21/2 | -3"], ("objrest", "y"), goal)


def test_a_mark_that_no_longer_fits_is_passed_over(parse, written):
    text = written(Problem(System([[1]], [0]), [1], 5), "lp")
    edited = parse(text.replace("Subject To", "Subject To\n objrest <= 9"))
    assert edited.system.variable_names == ("x1", "objrest") and list(edited.objective) == [1, 1]
    assert list(parse(written(System([[1]], [0]), "lp").replace("0 x1", "2 x1")).objective) == [2]
    with pytest.raises(InputError, match="version 2"):
        parse(text.replace("objective-1", "objective-2"))


def test_fixed_mps_refuses_to_round(written):
    with pytest.raises(InputError, match="12 columns"):
        written(System([[0.1]], [0]), "fixed-mps")
