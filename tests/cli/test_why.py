"""``pederson reduce --why``, with its evidence checked by hand."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import pederson
from pederson.cli import main

SAMPLES = Path(__file__).parents[2] / "samples"
# y >= x, x >= y, x >= 0, x <= 1, y <= 2, 0 <= 3, and z = 1.
SEGMENT = (
    "linearity 1 7\nbegin\n7 4 rational\n0 -1 1 0\n0 1 -1 0\n0 1 0 0\n1 -1 0 0\n2 0 -1 0\n3 0 0 0\n-1 0 0 1\nend\n"
)


@pytest.fixture
def why(capsys, tmp_path):
    def run(source, *words, status=0):
        if isinstance(source, str):
            (tmp_path / "rows.ine").write_text(source)
            source = tmp_path / "rows.ine"
        assert main(["reduce", str(source), "--why", *words]) == status
        out, err = capsys.readouterr()
        return out.split("\n\n")[-1] + err

    return run


@pytest.mark.parametrize(
    ("row", "lines"),
    [
        ("1", ["implied equality: its negative is the sum of these rows\n", "1 times  2: x1 - x2 >= 0"]),
        ("3", ["facet: this point violates it", ", x3 = 1\n"]),
        ("5", ["5: 2 - x2 >= 0", "kept rows, plus 1\n", "-1 times  1: -x1 + x2 = 0", "1 times   4: 1 - x1 >= 0"]),
        ("6", ["6: 3 >= 0", "redundant: it has no variable"]),
        ("7", ["7: -1 + x3 = 0", "equality: it was given as one"]),
    ],
)
def test_each_kind_of_verdict(why, row, lines):
    text = why(SEGMENT, row)
    assert [line for line in lines if line not in text] == []


def test_an_empty_set_and_a_limit(why):
    text = why(SAMPLES / "conflict.lp", "oven")
    assert "says that -" in text and "loaf_orders: -25 + loaves >= 0" in text
    assert "none: the set is empty without it" in why(SAMPLES / "conflict.lp", "flour")
    assert "stopped at a limit" in why(SAMPLES / "workshop.lp", "1", "--max-pivots", "0", status=1)


@pytest.mark.parametrize("allowance", ["noise", "tolerance"])
def test_a_shortfall_is_not_hidden(why, allowance):
    corner = "begin\n3 3 real\n0 1 0\n0 0 1\n-1e-9 1 1\nend\n"
    assert f"minus 1e-9, which the {allowance} covers" in why(corner, "3", f"--{allowance}", "1e-8")


@pytest.mark.parametrize("precision", [["exact"], ["float"], ["20"], ["20", "--base", "10"]])
def test_the_json_adds_up(why, precision):
    path = SAMPLES / "workshop.lp"
    system = pederson.read(path).system
    assert "kept rows, plus" in why(path, "warehouse", "--precision", *precision)
    dropped, facet = json.loads(why(path, "warehouse", "--why", "1", "--json", "--precision", *precision))["why"]
    assert (dropped["row"], dropped["kind"], facet["row"], facet["kind"]) == (4, "redundant", 0, "facet")
    total = sum(Fraction(weight) * system.A[int(row)] for row, weight in dropped["multipliers"].items())
    assert abs(total - system.A[4]).max() < 1e-12
    assert system.A[0] @ [Fraction(entry) for entry in facet["point"]] + system.b[0] < 0


def test_refusals(why):
    assert "there is no row 'tea'" in why(SEGMENT, "tea", status=2)
    assert "both go to standard output" in why(SEGMENT, "1", "-o", "-", status=2)
