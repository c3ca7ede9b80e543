"""Other programs read what we write, and we read what HiGHS writes."""

import re
import shutil
import subprocess
from fractions import Fraction

import numpy as np
import pytest

from pederson import Problem, System, read, write


def highs_on(path):
    highspy = pytest.importorskip("highspy")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    return highs


def assert_same_as_highs(problem, highs):
    lp = highs.getLp()
    matrix = lp.a_matrix_
    A = np.zeros((lp.num_row_, lp.num_col_))
    A[matrix.index_, np.repeat(range(lp.num_col_), np.diff(matrix.start_))] = matrix.value_
    expected = []
    for row, lower, upper in zip(
        [*A, *np.eye(lp.num_col_)], lp.row_lower_ + lp.col_lower_, lp.row_upper_ + lp.col_upper_, strict=True
    ):
        expected += [[*row, -lower]] * (lower > -np.inf) + [[*-row, upper]] * (upper < np.inf)
    system = problem.system
    table = np.column_stack([system.A, system.b]).astype(float)
    assert sorted([*table.tolist(), *(-table[system.equalities]).tolist()]) == sorted(expected)
    assert list(system.variable_names) == lp.col_names_
    if problem.objective is None:
        assert not any([*lp.col_cost_, lp.offset_])
    else:
        assert [*map(float, problem.objective), float(problem.constant)] == [*lp.col_cost_, lp.offset_]
        assert problem.sense == lp.sense_.name[1:4].lower()


def run(program, *arguments, **options):
    if shutil.which(program) is None:
        pytest.skip(f"{program} is not installed")
    return subprocess.run([program, *arguments], capture_output=True, text=True, timeout=20, **options).stdout


def with_keywords_for_names(problem):
    system = problem.system
    words = ["begin", "linearity 1 2", "hull", "V-representation", "end", "x" * 5000]
    names = (words * system.shape[0])[: system.shape[0]]
    system = System(system.A, system.b, system.equalities, row_names=names)
    return Problem(system, problem.objective, problem.constant, problem.sense)


def optimum(problem, folder):
    write(problem, folder / "optimum.mps")
    highs = highs_on(folder / "optimum.mps")
    highs.run()
    return pytest.approx(highs.getObjectiveValue())


@pytest.mark.parametrize("name", ["diet.mps", "workshop.lp", "conflict.lp"])
def test_samples_read_as_in_highs(samples, name):
    assert_same_as_highs(read(samples / name), highs_on(samples / name))


@pytest.mark.parametrize("format", ["mps", "fixed-mps", "lp"])
def test_highs_reads_our_files(random_problem, tmp_path, format):
    path = tmp_path / f"ours.{format.removeprefix('fixed-')}"
    for seed in range(25):
        write(random_problem(seed), path, format)
        assert_same_as_highs(random_problem(seed), highs_on(path))


@pytest.mark.parametrize("format", ["mps", "lp"])
def test_we_read_the_bounds_and_ranges_of_highs(random_problem, tmp_path, format):
    for seed in range(25):
        write(random_problem(seed), tmp_path / "ours.mps")
        highs, chance = highs_on(tmp_path / "ours.mps"), np.random.default_rng(seed)
        highs.changeRowBounds(0, -2.5, 7)
        for column in range(highs.getNumCol()):
            highs.changeColBounds(column, chance.choice([-np.inf, -3, 0, 2]), chance.choice([2, 4.5, np.inf]))
        path = tmp_path / f"theirs.{format}"
        highs.writeModel(str(path))
        assert_same_as_highs(read(path), highs_on(path))


@pytest.mark.parametrize("seed", range(6))
def test_lrs_finds_the_same_optimum(random_problem, written, tmp_path, seed):
    problem = with_keywords_for_names(random_problem(seed))
    (tmp_path / "ours.ine").write_text(written(problem, "ine") + "lponly\n")
    value = re.search(r"\*Obj(?:ective function has value|=) *(\S+)", run("lrs", str(tmp_path / "ours.ine")))
    assert float(Fraction(value[1])) == optimum(problem, tmp_path)


@pytest.mark.parametrize("seed", range(6))
def test_cdd_finds_vertices_with_the_same_optimum(random_problem, written, tmp_path, seed):
    problem = with_keywords_for_names(random_problem(seed))
    output = run("cddexec_gmp", "--rep", input=written(problem, "ine"))
    lines = output.partition("V-representation")[2].partition("rational")[2].partition("end")[0]
    vertices = [[Fraction(word) for word in line.split()[1:]] for line in lines.strip().splitlines()]
    best = {"max": max, "min": min}[problem.sense](problem.objective @ vertex for vertex in vertices)
    assert float(best + problem.constant) == optimum(problem, tmp_path)
