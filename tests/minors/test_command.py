import json

import pytest

import pederson
from pederson.cli import main
from pederson.minors import canonical_system, formulas

SIX = [[1, -3, -1, 4], [3, -3, 2, 3], [1, 2, 2, -6]]
PAIR = [[1, 1, -1], [-4, -1, 2]]


@pytest.fixture
def command(tmp_path, capsys):
    def run(table, words=""):
        pederson.write(canonical_system(table), tmp_path / "table.ine")
        status = main(["minors", str(tmp_path / "table.ine"), *words.split()])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in words else out + err

    return run


def test_the_identities_by_default(command, precision):
    status, text = command(SIX, f"--precision {precision} -r 2")
    assert (status, text.count("holds")) == (0, 4)
    assert command(SIX)[1].startswith("basis: 1, 2, 3\ninterchanges: row 4 with coordinate 2, ")


def test_a_failure_sets_the_exit_status(command, monkeypatch):
    right = formulas.formula_8_9
    monkeypatch.setattr(formulas, "formula_8_9", lambda *arguments: -right(*arguments))
    status, data = command(SIX, "--interchange 4 1 --json")
    assert (status, data["holds"], data["interchanges"]) == (1, False, [[3, 0]])
    assert data["checks"]["(8.9)"] == {"entries": 3, "residual": "2", "holds": False}


@pytest.mark.parametrize(
    ("table", "words", "line", "field", "value"),
    [
        (SIX, "--theorems", "Lemma 10.1 2 0 holds", "holds", True),
        (SIX, "--minor 4,5 1,4", "minor: -9", "minor", "-9"),
        (SIX, "--steps", "largest coefficient: 3", "best", 1),
        (SIX, "--signs", "row 4 + o - +", "signs", {"3": "+o-+", "4": "+o++", "5": "+++-"}),
        (PAIR, "--table --interchange 3 1", "4 -4 3 -2", "interchanges", [[2, 0]]),
        (PAIR, "--table -r 1", "1 -1/4 -1/4 1/2", "interchanges", [[3, 0]]),
        (PAIR, "--pair", "complete test: redundant rows: 2", "sufficient", {"empty": False, "redundant": []}),
        ([*PAIR, [-1, -1, 0]], "--pair 3 5", "complete test: the set is empty", "basic_constraints", [0, 1]),
        (
            PAIR,
            "--scan",
            "row 2 is redundant: see the signs of row 4 after interchanging row 3 with coordinate 1",
            "facets",
            [0, 2, 3],
        ),
        ([[-1, -1]], "--scan", "the set is empty: see the signs of row 2", "status", "infeasible"),
    ],
)
def test_each_task(command, table, words, line, field, value):
    status, text = command(table, words)
    assert status == 0
    assert line in [" ".join(printed.split()) for printed in text.splitlines()]
    assert command(table, words + " --json")[1][field] == value


@pytest.mark.parametrize("words", ["--scan --depth 0", "--scan --budget 7"])
def test_a_scan_cut_short(command, words):
    status, text = command(PAIR, words)
    assert status == 1
    assert "fewer than 1 interchanges" in text


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--interchange 3 3", "no coordinate '3'"),
        ("--interchange 9 1", "no row '9'"),
        ("--interchange 1 1", "basic already"),
        ("-r 3", "singular"),
        ("--theorems -r 0", "nothing to check"),
        ("--depth 1", "go with --scan"),
        ("--scan -r 1", "take no interchanges"),
        ("--pair 3", "two different"),
        ("--steps", "6 rows in 3 variables"),
    ],
)
def test_bad_input(command, words, message):
    status, text = command(PAIR, words)
    assert (status, text.count("\n")) == (2, 1)
    assert message in text
