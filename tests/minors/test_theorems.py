import pytest

from pederson import Tableau
from pederson.generators import degenerate_problem
from pederson.minors import Minors, canonical_system, check_theorems
from pederson.minors.determinants import Determinants


def failures(report):
    return {name for name, check in report.checks.items() if check.holds is False}


@pytest.mark.parametrize("seed", range(6))
def test_every_statement_is_tried_and_holds(rational_system, precision, seed):
    report = check_theorems(rational_system(6, 4, seed), 2 + seed % 3, precision=precision)
    assert [check.holds for check in report.checks.values()] == [True] * 9


@pytest.mark.parametrize("seed", range(6))
def test_they_hold_among_zeros(precision, seed):
    assert check_theorems(degenerate_problem(8, 3, seed=seed), precision=precision).holds


def test_one_interchange_gives_no_case_of_reordering(rational_system):
    report = check_theorems(rational_system(3, 2, 0), [(3, 1)])
    assert report.checks["Theorem 8.1"].holds is None
    assert report.holds


def test_wrong_determinants_fail_every_statement_about_them(rational_system, precision, monkeypatch):
    right = Determinants.grid

    def wrong(self, Ks, Ls):
        return right(self, Ks, Ls) + (Ls[0][0] + len(Ls[0]) ** 2 if Ls and Ls[0] else 0)

    monkeypatch.setattr(Determinants, "grid", wrong)
    report = check_theorems(rational_system(6, 4, 0), 3, precision=precision)
    assert failures(report) == set(report.checks) - {"Theorem 12.1", "Theorem 12.2"}


def test_a_wrong_pivot_fails_section_12(rational_system, monkeypatch):
    right = Tableau.pivot

    def wrong(self, row, coordinate):
        right(self, row, coordinate)
        self.matrix[-1, 6] += 1

    monkeypatch.setattr(Tableau, "pivot", wrong)
    assert failures(check_theorems(rational_system(4, 3, 0), [(3, 0)])) == {"Theorem 12.1", "Theorem 12.2"}


def test_11_2_needs_the_later_denominator():
    minors = Minors(canonical_system([[2, 1, 3], [1, 4, 5]]))
    entry, numerator = minors.table([(2, 0), (3, 1)])[1, 2], -minors.minor([2, 3], [0, 2])
    assert entry == numerator / minors.minor([2, 3], [0, 1]) != numerator / minors.minor([2], [0])
