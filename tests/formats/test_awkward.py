"""Files as people and other programs write them. What could be data is never dropped or invented without a word."""

import warnings
from fractions import Fraction

import pytest

from pederson import InputError, solve
from pederson.cli import main


@pytest.fixture
def heard(parse):
    """A problem, and the text of the warnings that came with it."""

    def heard(*arguments, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            return parse(*arguments, **options), "\n".join(str(warning.message) for warning in caught)

    return heard


def assert_says(said, expected):
    assert expected in said if expected else said == ""


MPS = """\
NAME          FEED
ROWS
 N  PRICE
 G  FIBRE
 L  WEIGHT
COLUMNS
    HAY       PRICE                3   FIBRE                2
    HAY       WEIGHT               1
RHS
    LIMITS    FIBRE                8
    LIMITS    WEIGHT               5
ENDATA
"""


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("LIMITS", "*RHS* ", ""),
        ("PRICE ", "*OBJ* ", ""),
        ("LIMITS", "*mine ", ":10: '*mine' is read as a name"),
        ("RHS\n", "RHS\n  * what the herd needs\n*   LIMITS    FIBRE                9\n", ""),
        ("RHS\n", "RHS\n  * LIMITS    FIBRE                9\n", ":10: this line is read as a comment"),
        ("HAY       WEIGHT", "          WEIGHT", ""),
        ("LIMITS    WEIGHT", "          WEIGHT", ""),
        (
            "ENDATA",
            "    SPARE     FIBRE                1\n              WEIGHT               1\nENDATA",
            "first RHS set",
        ),
        (" G  FIBRE", " G  FIBRE     $In grams\n              $ a day", ""),
        ("WEIGHT               1", "WEIGHT               1   $a bale 2", ""),
        ("LIMITS", "$LIMIT", ""),
        ("ROWS", "OBJECT FEED\nROWS", ":2: the text between NAME"),
        ("ENDATA", "ENDATA\nQUADOBJ\n HAY HAY 1", ":13: the sections after ENDATA"),
    ],
)
def test_spellings_of_one_mps_file(heard, rows, old, new, warning):
    problem, said = heard(MPS.replace(" N  PRICE", " N  PRICE ").replace(old, new))
    assert rows(problem) == ["FIBRE: 2 | -8", "WEIGHT: -1 | 5", "HAY.lower: 1 | 0"] and list(problem.objective) == [3]
    assert_says(said, warning)


def test_a_dollar_may_start_a_known_name(parse, rows):
    assert rows(parse(MPS.replace("FIBRE", "$FIBR")))[0] == "$FIBR: 2 | -8"


@pytest.mark.parametrize(
    ("head", "sense", "warning"),
    [
        ("*SENSE:Maximize\n", "max", ""),
        ("*SENSE:Minimize\n", "min", ""),
        ("*SENSE:Maximize\nOBJSENSE MIN\n", "min", "not"),
    ],
)
def test_the_sense_of_pulp(heard, head, sense, warning):
    problem, said = heard(head + MPS)
    assert problem.sense == sense
    assert_says(said, warning)


@pytest.mark.parametrize("text", ["MAXIMIZE\n" + MPS, MPS.replace("ROWS", " max\nROWS"), "OBJSENCE MAX\n" + MPS])
def test_a_sense_outside_its_section_is_refused(parse, text):
    with pytest.raises(InputError, match="OBJSENSE"):
        parse(text)


def test_the_sense_can_be_given(heard, tmp_path, capsys):
    assert heard("OBJSENSE MAX\n" + MPS, sense="min")[0].sense == "min"
    assert "no objective" in heard("1,<=,2", sense="min")[1]
    (tmp_path / "feed.mps").write_text(MPS)
    assert main(["solve", str(tmp_path / "feed.mps"), "--sense", "max", "--json"]) == 0
    assert '"value": "15"' in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "side"),
    [
        (MPS.replace("   5", "1e30"), 10**30),
        (MPS.replace("   5", "1" * 40), int("1" * 40)),
        (MPS.replace("ENDATA", "RANGES\n R FIBRE 1e30\nENDATA"), 10**30 + 8),
        ("max x\nst\nx >= -1e31\nend", 10**31),
    ],
)
def test_a_huge_side_is_kept_with_a_warning(heard, text, side):
    problem, said = heard(text)
    assert side in problem.system.b and said.count("infinite") == 1


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Maximize 2 p + q subject to c: p + q <= 3 bounds p <= 1 end", ""),
        ("max 2 p + q st c: p + q <= 3 bounds 0 <= p <= 1 q >= 0 generals end", ""),
        ("max 2 p + q + 0 such that\nc: 3 >= p + q bounds\np <= 1 End", ""),
        ("/* a <= b\n end */ max 2 p /* \\ */ + q \\ /*\nst c: p + q <= 3 /**/\nbounds p <= 1\nend", ""),
        ("max 2 bin + int st c: 1 bin + 1 int <= 3 bounds bin <= 1 end", ""),
        (
            "max 2 p + q\n\\* constant term = -4.5 *\\\nst c: p + q <= 3\nbounds p <= 1\nend",
            ":2: the objective's constant",
        ),
        ("max 2 p + q\nst c: p + q <= 3\nbounds p <= 1\nend\nd: q <= 1", ":5: this line stands after 'End'"),
        ("max 2 7up + 1 .5l\nst c: +1 7up +1 .5l <= 3\nbounds\n7up <= 1\nend", "'7up' follows a number"),
        ("\\ File written by HiGHS\nmax\n+2 3 +1\n 4\nst\n1: +1 3 +1 4 <= +3\nbounds\n3 <= 1\n0 <= 4\nend", ""),
    ],
)
def test_spellings_of_one_lp_file(heard, text, warning):
    problem, said = heard(text)
    assert problem.system.shape == (4, 2) and list(solve(problem).x) == [1, 2]
    assert_says(said, warning)


@pytest.mark.parametrize(
    ("terms", "name"),
    [("x + y;", "y;"), ("x/4", "x/4"), ("3(x - y)", "(x"), ("x(1 + y)", "x(1"), ("abs(x)", "abs(x)"), ("x²", "x²")],
)
def test_lp_slips_that_make_variables(heard, terms, name):
    assert f":3: '{name}' is read as the name" in heard(f"max x + y\nst\n{terms} <= 1\nend")[1]


def test_lp_names_that_are_meant(heard):
    assert heard("max ship(a,b/c) + x[1,2] + y(f(1)) + km/h\nst\nx[1,2] <= 1\nbounds\nkm/h <= 9\nend")[1] == ""
    assert ":5: 'xx' has a bound but" in heard("max x\nst\nx >= 1\nbounds\nxx <= 9\nend")[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [("max x /* or y\nst x <= 1\nend", ":1: .*no closing"), ("max 1 2 + 1 3\nbounds\n2 <= 3\nend", ":3: either side")],
)
def test_lp_faults(heard, text, message):
    with pytest.raises(InputError, match=message):
        heard(text, "lp")


INE = "begin\n***** 3 rational\n0 1 0\n2 -1 -1\nend\n"


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (INE + "*Input had 8 rows and 3 columns\n* 6 redundant row(s) found:\n 1 2 4\n 5 6 8\n", ""),
        (INE.replace("\n2", "\nF#1 B#2 h=1 vertices/rays  2 4* : 1 I#3 det= 1 in_det= 1\n2"), ""),
        (INE.replace("\n2", "\n* no redundant rows\n2"), ""),
        ("maximize\n" + INE, ""),
        ("minimize\n0 1 1\n" + INE, ""),
        ("cube 3\nredund 1 2\nInequalities of a cube\n" + INE + "maxdepth 2\nproject 1 2\n", ""),
        ("lineraity 1 2\n" + INE, ":1: 'lineraity 1 2' is not understood, and is passed over; is it meant to be 'line"),
        ("linearity rows 1 2\n" + INE, "'linearity'?"),
        ("eq 1 2\n" + INE, ":1: 'eq 1 2' is not understood"),
        ("non-negative\n" + INE, "'nonnegative'?"),
        (INE + "maximze 0 1 1", ":6: 'maximze 0 1 1'"),
        ("1 1 1\n" + INE, ":1: these numbers are not between"),
    ],
)
def test_spellings_of_one_ine_file(heard, rows, text, warning):
    problem, said = heard(text)
    assert rows(problem) == ["1 0 | 0", "-1 -1 | 2"]
    assert_says(said, warning)


@pytest.mark.parametrize("text", ["linearity 2 1 2\n", "* made from 3 4 5, by hand\ncube\nH-repre", "H-representation"])
def test_an_ine_file_that_is_cut_short(parse, text):
    with pytest.raises(InputError, match="no 'begin'"):
        parse(text)


def table(heading, cells):
    rests = ["1,max,", "1,<=,2", "2,<=,9", "3,<=,9"]
    return "\n".join([f"{heading},x,relation,rhs", *map(",".join, zip(cells, rests, strict=False))])


@pytest.mark.parametrize(
    ("heading", "cells", "is_variable", "warning"),
    [
        ("Unnamed: 0", "012", False, ""),
        ("Unnamed: 0.1,Unnamed: 0", ["0,0", "1,1", "2,2"], False, ""),
        ("No.", ["", "1", "2"], False, ""),
        ("Row ID", "725", False, ""),
        ("index", "0123", False, ""),
        ("name,#", ["a,1", "b,2", "c,3", "d,4"], False, ""),
        ("index", "258", False, "'index' is read as the numbers of the rows"),
        ("", ["0.5", "1", "-1"], False, "column 1 is read as the names"),
        ("comments", "101", False, "'comments' holds numbers"),
        ("index", "510", True, "'index' is read as a variable"),
        ("id", "101", True, "'id' is read as a variable"),
        ("Pos", "1234", True, "'Pos' counts the rows"),
        ("name,index", ["a,5", "b,1", "c,0"], True, ""),
        ("oak", "123", True, ""),
    ],
)
def test_columns_that_may_label_the_rows(heard, heading, cells, is_variable, warning):
    problem, said = heard(table(heading, cells))
    assert problem.system.variable_names == (heading.split(",")[-1],) * is_variable + ("x",)
    assert_says(said, warning)


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        ("a,1,<=,5\n# of vans,2,<=,3", ["a: -1 | 5", "# of vans: -2 | 3"], ":2: '# of vans' is read as the name"),
        ("# of vans,2,<=,3", ["# of vans: -2 | 3"], "is read as the name"),
        ("1,1,<=,5\n# 1,2,<=,3", ["-1 -1 | 5"], ":2: this line is read as a comment"),
        ("# Fleet, 2024\na,1,<=,5\n# all are <= 9", ["a: -1 | 5"], ""),
        ("# id,x,relation,rhs\n7,1,<=,5", ["7: -1 | 5"], ""),
        ("gain,3\na,1,1,<=,5", ["a: -1 -1 | 5"], ":1: this line holds a number, but is read as a title"),
    ],
)
def test_lines_that_may_be_rows(heard, rows, text, expected, warning):
    problem, said = heard(text)
    assert rows(problem) == expected
    assert_says(said, warning)


@pytest.mark.parametrize(
    ("text", "message"),
    [("name,x,y,z,relation,rhs\ngain,4\na,1,1,1,<=,5", "no relation"), ("name,x,y,b\na,4\nb,1,1,5", "cut short")],
)
def test_a_short_row_is_no_title(parse, text, message):
    with pytest.raises(InputError, match=f":2: .*{message}"):
        parse(text, layout="ax-le-b")


@pytest.mark.parametrize(
    ("text", "goal"),
    [
        ("Minimize\nSubject To\n r1: a( + 0 é >= 1\nBounds\n a( free\n é free\nEnd\n", None),
        ("Minimize\n obj: 0 a( + 0 é\nSubject To\n r1: a( >= 1\nBounds\n a( free\n é free\nEnd\n", ("min", [0, 0], 0)),
        (
            "Maximize\n obj: a( + 0 é + 0.5\nSubject To\n r1: a( >= 1\nBounds\n a( free\n é free\nEnd\n",
            ("max", [1, 0], Fraction(1, 2)),
        ),
        (
            "NAME          PROBLEM\nROWS\n N  obj\n G  r1\nCOLUMNS\n"
            "    a(        obj       1\n    a(        r1        1\n"
            "    é         obj       0\nRHS\n    RHS       obj       -7\n    RHS       r1        1\n"
            "BOUNDS\n FR BOUNDS    a(\n FR BOUNDS    é\nENDATA\n",
            ("min", [1, 0], 7),
        ),
    ],
)
def test_forms_that_the_first_release_wrote(heard, contents, text, goal):
    problem, said = heard(text)
    assert (contents(problem), said) == ((["r1: 1 0 | -1"], ("a(", "é"), goal), "")
