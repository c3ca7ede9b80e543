"""Other programs read what we write, and we read what HiGHS writes."""

import re
import shutil
import subprocess
from fractions import Fraction

import numpy as np
import pytest

from pederson import Problem, System, read, solve, write

pytestmark = pytest.mark.filterwarnings("ignore:MPS states a maximum")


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


def without_constant(problem):
    return Problem(problem.system, problem.objective, 0, problem.sense)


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
        problem = without_constant(random_problem(seed))
        write(problem, path, format)
        assert_same_as_highs(problem, highs_on(path))


def optimum_by_highs(path, format):
    highs = highs_on(path)
    highs.run()
    return highs.getObjectiveValue()


def optimum_by_glpsol(path, format):
    flag = {"mps": "--freemps", "fixed-mps": "--mps", "lp": "--lp"}[format]
    assert "error" not in run("glpsol", flag, path, "--write", path.with_suffix(".out"), errors="replace")
    return float(re.search(r"^s bas .* f f (\S+)", path.with_suffix(".out").read_text(), re.MULTILINE)[1])


def optimum_by_pulp(path, format):
    pulp = pytest.importorskip("pulp")
    _, model = pulp.LpProblem.fromMPS(str(path))
    model.solve(pulp.HiGHS(msg=False))
    return pulp.value(model.objective) or 0


@pytest.mark.filterwarnings("error::UserWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize(
    ("peer", "format"),
    [(peer, format) for peer in (optimum_by_highs, optimum_by_glpsol) for format in ("mps", "fixed-mps", "lp")]
    + [(optimum_by_pulp, "mps")],
)
def test_peers_find_the_same_optimum(random_problem, tmp_path, peer, format):
    """With a constant, with thirds, with no objective, with no row, and with names that they cannot hold."""
    sense, path = "max" if format == "lp" else "min", tmp_path / f"ours.{format.removeprefix('fixed-')}"
    problems = [Problem(System(np.zeros((0, 2)), []), [0, 0], 4, sense), Problem(System(np.zeros((0, 2)), []))]
    for problem in map(random_problem, range(3)):
        system = problem.system
        names = ["größe", "a b", "e1", "x[1]"][: system.shape[1]]
        renamed = System(system.A, system.b, system.equalities, variable_names=names)
        problems += [Problem(system), Problem(renamed, problem.objective, problem.constant, sense)]
        problems.append(Problem(system, problem.objective / 3, problem.constant / 7, sense))
    for problem in problems:
        write(problem, path, format)
        assert peer(path, format) == pytest.approx(float(solve(problem).value))


@pytest.mark.parametrize(
    ("problem", "format", "message"),
    [
        (Problem(System([[1]], [0]), [1], sense="max"), "mps", "glpsol refuses and PuLP passes over"),
        (System([[1e-200]], [0]), "lp", "glpsol refuses a number of more than 255"),
        (System([[10**15]], [0]), "mps", "HiGHS refuses a coefficient"),
        (System([[1]], [10**20]), "lp", "as infinite"),
        (System([["1e-400"]], [0]), "mps", "as zero"),
    ],
)
def test_a_warning_where_no_form_suits_them_all(written, problem, format, message):
    with pytest.warns(UserWarning, match=message):
        written(problem, format)


@pytest.mark.parametrize("format", ["mps", "lp"])
def test_we_read_the_bounds_and_ranges_of_highs(random_problem, tmp_path, format):
    for seed in range(25):
        write(without_constant(random_problem(seed)), tmp_path / "ours.mps")
        highs, chance = highs_on(tmp_path / "ours.mps"), np.random.default_rng(seed)
        highs.changeRowBounds(0, -2.5, 7)
        highs.changeObjectiveOffset(seed / 4)
        for column in range(highs.getNumCol()):
            highs.changeColBounds(column, chance.choice([-np.inf, -3, 0, 2]), chance.choice([2, 4.5, np.inf]))
        path = tmp_path / f"theirs.{format}"
        highs.writeModel(str(path))
        assert_same_as_highs(read(path), highs_on(path))


def test_we_read_the_numeric_names_of_highs(random_problem, tmp_path):
    """HiGHS cannot read these files itself."""
    for seed in range(25):
        write(without_constant(random_problem(seed)), tmp_path / "ours.mps")
        highs, chance = highs_on(tmp_path / "ours.mps"), np.random.default_rng(seed)
        for column in range(highs.getNumCol()):
            highs.changeColBounds(column, chance.choice([-np.inf, -3, 0]), chance.choice([0, 4.5, np.inf]))
            highs.passColName(column, ["101", "7up", "..3", "1e5"][column])
        highs.writeModel(str(tmp_path / "theirs.lp"))
        highs.run()
        problem = read(tmp_path / "theirs.lp")
        assert sorted(problem.system.variable_names) == sorted(highs.getLp().col_names_)
        assert float(solve(problem).value) == pytest.approx(highs.getObjectiveValue())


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
