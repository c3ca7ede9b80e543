import json

import pytest

from pederson.cli import main

BEALE = """Minimize
 -0.75 x1 + 20 x2 - 0.5 x3 + 6 x4
Subject To
 p: 0.25 x1 - 8 x2 - x3 + 9 x4 <= 0
 q: 0.5 x1 - 12 x2 - 0.5 x3 + 3 x4 <= 0
 r: x3 + x5 = 1
 twice: 2 x3 + 2 x5 = 2
End
"""
YE = """Minimize
 12 x1 - x2 + 0 x3 + 2 x4 + 0 x5
Subject To
 -1.5 x1 + 0.875 x2 - 0.375 x4 + x5 = 0.5
 0.5 x1 - 0.375 x2 + x3 - 0.125 x4 = 1.5
End
"""


@pytest.fixture
def command(tmp_path, capsys):
    def run(text, words=""):
        (tmp_path / "problem.lp").write_text(text)
        status = main(["textbook", str(tmp_path / "problem.lp"), *words.split()])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in words else " ".join((out + err).split())

    return run


def test_the_summary(command):
    status, text = command(BEALE)
    assert status == 0
    assert text.startswith("status optimal minimum -5/4 x x1 = 1, x2 = 0, x3 = 1, x4 = 0, x5 = 0 dependent twice")


def test_the_options_reach_the_method(command, options):
    words = "--method big-m --artificials all --form {form} --precision {precision} --json".format(**options)
    status, data = command(BEALE, words)
    assert (status, data["steps"][0]["phase"]) == (0, "big-M")
    assert data["value"] == "-5/4" or float(data["value"]) == pytest.approx(-1.25)
    assert data["tableau_shape"] == [5, 12 if options["form"] == "tableau" else 5]


def test_a_cycle_and_a_limit(command, tmp_path, capsys):
    main(["generate", "beale"])
    (tmp_path / "beale.ine").write_text(capsys.readouterr().out)
    assert main(["textbook", str(tmp_path / "beale.ine"), "--rule", "most-negative"]) == 1
    assert "(s5, s6, s7) -> (x1, s6, s7) -> " in capsys.readouterr().out
    assert command(BEALE, "--max-pivots 1")[0] == 1


def test_elimination(command):
    assert "after 0 pivots: x1 (Corollary 1), x4 (Corollary 1), x5 (Corollary 2)" in command(YE, "--eliminate")[1]
    elimination = command(YE, "--eliminate --bound=-1 --json")[1]["steps"][0]["elimination"]
    assert (elimination["gap"], elimination["deltas"]) == ("4/7", ["-4/7", None])
    assert elimination["columns"][0] == {"column": 0, "corollary": 1, "margin": "72/7"}


@pytest.mark.parametrize(
    ("style", "pivot"), [("", " 7/8* "), ("markdown", r"| 7/8\* |"), ("latex", r"$\frac{7}{8}{}^\ast$")]
)
def test_traces(command, style, pivot):
    text = command(YE, f"--trace {style}")[1]
    assert pivot in text
    assert ("status" in text) == (not style)
    assert pivot in command(YE, f"--json --trace {style}")[1]["trace"]


def test_dictation_by_name_and_by_number(command):
    first = command(BEALE, "--dictate x5 ar --json")[1]["steps"][0]
    assert (first["entering"], first["leaving"]) == (4, 7)
    assert command(BEALE, "--dictate 5 9 --json")[1]["steps"][0]["leaving"] == 8


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--dictate x9 x1", "no column 'x9'"),
        ("--dictate x1 x5", "cannot enter"),
        ("--eliminate --bound 0", "wrong"),
    ],
)
def test_bad_input(command, words, message):
    status, text = command(YE, words)
    assert status == 2
    assert message in text
