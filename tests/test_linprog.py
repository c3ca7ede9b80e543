import inspect
import pickle
import subprocess
import sys
from collections import Counter
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import optimize, sparse

from pederson import InputError, linprog

BLOCKS = ("ineqlin", "eqlin", "lower", "upper")
PLAN = ([-1, -2, -1], [[1, 3, 2], [3, 1, 2], [1, 1, 5]], [5, 5, 6])
inf = np.inf


def random_arguments(seed):
    """Small whole numbers for odd seeds, which makes ties, and normal ones for even seeds."""
    random = np.random.RandomState(seed)
    n = random.randint(1, 7)
    m, e = random.randint(2 * n + 2), random.randint(n + 1) * random.randint(2)

    def numbers(*shape):
        return random.randint(-2, 3, shape).astype(float) if seed % 2 else random.normal(size=shape)

    x, A_ub, A_eq = numbers(n), numbers(m, n), numbers(e, n)
    b_ub = A_ub @ x + abs(numbers(m)) - (random.rand() < 0.3)
    kinds = [[(None, None), (v - 1, None), (-inf, v + 1), (v, v), (v - 1, v + 2)] for v in x]
    return numbers(n), A_ub, b_ub, A_eq, A_eq @ x, [kind[random.randint(5)] for kind in kinds]


def assert_same(ours, theirs):
    assert (ours.status, ours.success) == (theirs.status, theirs.success)
    assert set(theirs) <= set(ours)
    pairs = [(ours[name], theirs[name]) for name in ("x", "fun", "slack", "con")]
    pairs += [(ours[block][name], theirs[block][name]) for block in BLOCKS for name in theirs[block]]
    for mine, expected in pairs:
        if expected is None:
            assert mine is None
        else:
            assert np.shape(mine) == np.shape(expected)
            np.testing.assert_allclose(np.array(mine, dtype=float), expected, rtol=1e-7, atol=1e-7)


def has_unique_answer(result, bounds):
    """As many tight rows as variables, each with a price. A fixed variable's two bounds count as one."""
    tight = sum((abs(result[block].residual) < 1e-6).sum() for block in BLOCKS)
    fixed = sum(low is not None and low == high for low, high in bounds)
    priced = sum((abs(result[block].marginals) > 1e-6).sum() for block in BLOCKS)
    return tight - fixed == priced == len(bounds)


@pytest.mark.parametrize(("precision", "count"), [("float", 400), ("exact", 100), (30, 60)])
def test_random_problems_agree_with_scipy(precision, count):
    seen = Counter()
    for seed in range(count):
        arguments = c, A_ub, _, A_eq, _, bounds = random_arguments(seed if precision == "float" else 2 * seed + 1)
        ours = linprog(*arguments, precision=precision)
        # With presolve, scipy calls some unbounded problems infeasible.
        theirs = optimize.linprog(*arguments, options={"presolve": False})
        assert ours.status == theirs.status, seed
        seen[ours.status] += 1
        if theirs.success:
            assert float(ours.fun) == pytest.approx(theirs.fun, abs=1e-7)
            on_ub, on_eq, on_lower, on_upper = (ours[block].marginals.astype(float) for block in BLOCKS)
            np.testing.assert_allclose(on_ub @ A_ub + on_eq @ A_eq + on_lower + on_upper, c, atol=1e-8)
        if not theirs.success or has_unique_answer(theirs, bounds):
            assert_same(ours, theirs)
            seen["with marginals"] += theirs.success
    assert min(seen[kind] for kind in (0, 2, 3, "with marginals")) >= count // 20


def test_the_signature_begins_as_scipys():
    ours, theirs = (
        [(p.name, p.default, p.kind) for p in inspect.signature(function).parameters.values()]
        for function in (linprog, optimize.linprog)
    )
    assert ours[: len(theirs)] == theirs


@pytest.mark.parametrize(
    "changes",
    [
        {"c": [[[-1], [-3]]]},
        {"c": np.array([[-1, -3]], dtype=np.float32)},
        {"c": -2, "A_ub": [[4]], "b_ub": 1},
        {"b_ub": [[4]]},
        {"b_ub": [1e30]},
        {"A_ub": sparse.csr_array([[1, 2]])},
        {"A_ub": sparse.coo_matrix([[1.0, 2.0]]), "A_eq": [[1, -1]], "b_eq": 1},
        {"A_eq": np.zeros((0, 2)), "b_eq": []},
        {"A_ub": None, "b_ub": [], "bounds": (0, 1e20)},
        {"bounds": None},
        {"bounds": []},
        {"bounds": [(-1, 1)]},
        {"bounds": [[-1], [1]]},
        {"bounds": np.array([[0, inf], [np.nan, 1]])},
        {"bounds": [(None, 1), (-inf, None)]},
        {"bounds": [(np.array(1.0), 1), (0, None)]},
        {"bounds": (1, 1)},
        {"bounds": (1, 0)},
        {"bounds": (inf, None)},
        {"bounds": (None, -inf)},
        {"method": "HiGHS-DS", "integrality": [0, 0], "options": {"presolve": False, "maxiter": None}},
    ],
    ids=str,
)
def test_forms_of_input(changes):
    arguments = {"c": [-1, -3], "A_ub": [[1, 2]], "b_ub": [4]} | changes
    assert_same(linprog(**arguments), optimize.linprog(**arguments))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"c": []}, "at least one"),
        ({"c": [[1, 2], [3, 4]]}, "c must be a vector"),
        ({"c": [1, np.nan]}, "not a finite number"),
        ({"A_ub": [[1, 2, 3]], "b_ub": [1]}, "A_ub has 3 columns"),
        ({"A_eq": [[1, 2]]}, "b_eq has 0 entries"),
        ({"bounds": [(0, 1)] * 3}, "each of the 2 variables"),
        ({"bounds": [None, (0, 1)]}, "each of the 2 variables"),
        ({"bounds": (0, "many")}, "bounds"),
        ({"integrality": [0, 1]}, "integrality"),
        ({"integrality": 1}, "integrality"),
        ({"method": "guess"}, "method"),
        ({"callback": 3}, "callback"),
        ({"options": {"time_limit": "soon"}}, "time_limit"),
        ({"precision": "double"}, "precision"),
    ],
)
def test_bad_input_is_named(changes, words):
    with pytest.raises(InputError, match=words):
        linprog(**{"c": [1, 2]} | changes)


@pytest.mark.parametrize(
    "changes",
    [
        {"c": ["one", 2]},
        {"c": [1, np.nan]},
        {"c": [1, {}]},
        {"A_ub": [[1, 2], [3]], "b_ub": [1, 2]},
        {"A_ub": [[1, 2, 3]], "b_ub": [1]},
        {"A_eq": [[1, 2]], "b_eq": "hello"},
        {"A_eq": sparse.csr_array([[1, inf]]), "b_eq": 1},
        {"bounds": (0, {})},
        {"options": {"time_limit": "soon"}},
    ],
    ids=str,
)
def test_bad_input_is_caught_as_scipys_is(changes):
    arguments = {"c": [1, 2]} | changes
    with pytest.raises((TypeError, ValueError)) as theirs:
        optimize.linprog(**arguments)
    with pytest.raises(InputError) as ours:
        linprog(**arguments)
    assert isinstance(ours.value, TypeError) == isinstance(theirs.value, TypeError)


@pytest.mark.parametrize(
    "changes",
    [
        *({"options": {name: -1}} for name in ("maxiter", "time_limit", "presolve", "dual_feasibility_tolerance")),
        {"options": {"simplex_dual_edge_weight_strategy": "best"}},
        {"method": "highs-ds", "integrality": 1},
    ],
    ids=str,
)
def test_what_scipy_warns_of_and_ignores(changes):
    with pytest.warns(optimize.OptimizeWarning):
        theirs = optimize.linprog(*PLAN, **changes)
    with pytest.warns(optimize.OptimizeWarning) as caught:
        assert linprog(*PLAN, **changes).fun == pytest.approx(theirs.fun)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("precision", ["float", "exact", 20])
@pytest.mark.parametrize("options", [{"maxiter": 1}, {"time_limit": 0}])
def test_limits(options, precision):
    result = linprog(*PLAN, options=options, precision=precision)
    assert (result.status, result.success, result.x) == (1, False, None)
    assert result.nit <= 1 and "limit" in result.message


def test_unknown_options_warn_and_disp_prints(capsys):
    with pytest.warns(UserWarning, match="'max_iter'"):
        result = linprog(*PLAN, options={"max_iter": 1, "disp": True})
    assert result.success and capsys.readouterr().out == result.message + "\n"


def test_a_callback_sees_each_pivot():
    steps = []
    result = linprog(*PLAN, None, None, None, "simplex", steps.append)
    assert [step.nit for step in steps] == list(range(1, result.nit + 1))
    assert steps[-1].fun == pytest.approx(result.fun) and steps[-1].phase == 2
    assert [step.complete for step in steps] == [False] * (result.nit - 1) + [True]
    assert all(isinstance(step, optimize.OptimizeResult) for step in steps)
    np.testing.assert_allclose(steps[0].slack, PLAN[2] - np.array(PLAN[1]) @ steps[0].x)


def test_data_that_is_empty_only_as_doubles():
    floats = {"c": [1, 2], "A_ub": [[1, 1]], "b_ub": [0.3], "bounds": [(0.1, None), (0.2, None)]}
    assert linprog(**floats).fun == pytest.approx(optimize.linprog(**floats).fun)
    exact = linprog(**floats, precision="exact")
    assert (exact.status, exact.proven) == (2, True) and "rounding" in exact.message
    decimals = linprog([1, 2], [[1, 1]], ["0.3"], bounds=[("0.1", inf), ("0.2", None)], precision="exact")
    assert decimals.fun == Fraction(1, 2) and list(decimals.upper.residual) == [inf, inf]


@pytest.mark.parametrize(
    "conflict",
    [
        lambda gap: {"A_ub": [[1, 1]], "b_ub": [-gap]},
        lambda gap: {"A_ub": [[1, 1], [-1, -1]], "b_ub": [1, -1 - gap]},
        lambda gap: {"A_eq": [[1, 1], [1, 1]], "b_eq": [1, 1 + gap]},
        lambda gap: {"bounds": [(1 + gap, 1), (0, 1)]},
    ],
)
def test_the_feasibility_tolerance(conflict):
    near = linprog([1, 2], **conflict(1e-8))
    assert near.fun == pytest.approx(optimize.linprog([1, 2], **conflict(1e-8)).fun, abs=1e-7)
    assert "primal_feasibility_tolerance" in near.message
    assert linprog([1, 2], **conflict(1e-6)).status == optimize.linprog([1, 2], **conflict(1e-6)).status == 2
    assert linprog([1, 2], **conflict(1e-6), options={"primal_feasibility_tolerance": 1e-5}).success
    assert linprog([1, 2], **conflict(1e-8), options={"primal_feasibility_tolerance": 1e-9}).status == 2
    assert linprog([1, 2], **conflict(1e-8), precision="exact").status == 2


def test_small_numbers_count_beside_large_ones():
    assert linprog([-1], [[1e-10]], [1]).x == pytest.approx([1e10])
    assert linprog([1, 1], [[0, 1]], [-1e-5], bounds=[(1e9, None), (0, None)]).status == 2
    assert linprog([1e12, -1], [[1, 1]], [1]).fun == pytest.approx(-1)


def test_x_keeps_its_bounds_to_the_last_bit():
    for seed in range(0, 100, 2):
        result = linprog(*random_arguments(seed))
        for side in (result.lower, result.upper) if result.success else ():
            assert (side.residual >= 0).all() and not side.residual[side.marginals != 0].any()


def test_number_types():
    exact, digits = (linprog([-1], [[3]], [1], precision=precision) for precision in ("exact", 40))
    assert (exact.x[0], exact.ineqlin.marginals[0], exact.proven) == (Fraction(1, 3), Fraction(-1, 3), True)
    with mpmath.workdps(50):
        assert abs(3 * digits.fun + 1) < 1e-39 and not digits.proven


def test_the_result_is_a_dict_with_attributes():
    result = pickle.loads(pickle.dumps(linprog(*PLAN)))
    assert isinstance(result, optimize.OptimizeResult) and isinstance(result.lower, optimize.OptimizeResult)
    result.note = "kept"
    assert result["note"] == "kept" and result["lower"].marginals is result.lower["marginals"]
    assert "fun" in dir(result) and not hasattr(result, "jac") and "status: 0" in repr(result)


def test_scipy_is_not_imported_even_by_a_result_that_was_saved_beside_it():
    code = (
        "import pickle, sys, pederson; pederson.linprog([1], options={'unknown': 1}); "
        "assert pickle.load(sys.stdin.buffer).status == 0; sys.exit('scipy' in sys.modules)"
    )
    saved = pickle.dumps(linprog(*PLAN, precision=30))
    run = subprocess.run([sys.executable, "-c", code], input=saved, capture_output=True)
    assert run.returncode == 0 and b"UserWarning" in run.stderr
