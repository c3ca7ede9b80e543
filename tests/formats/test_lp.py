import pytest

from pederson import InputError


def lp(constraints, bounds="x free\ny free", objective="x + y"):
    return f"Maximize\n{objective}\nSubject To\n{constraints}\nBounds\n{bounds}\nEnd\n"


@pytest.mark.parametrize(
    "text",
    [
        "c: 3x - 0.5y <= 4",
        "c:3x-.5y=<4 \\ a comment",
        "c :\n3 x\n- 5e-1 y\n<\n4",
        "c: x + 2 * x + -1/2 y + 1 <= 5",
        "c: -3 x + 0.5 y => -4",
        "c: 4 >= 3 x - 0.5 y",
        "c: -inf <= 3 x - 0.5 y <= 4",
        "c: 3 x \N{MINUS SIGN} 0.5 y ≤ 4",
    ],
)
def test_spellings_of_one_row(parse, rows, text):
    assert rows(parse(lp(text))) == ["c: -3 1/2 | 4"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x >= 1\n-y = 2", ["r1: 1 0 | -1", "r2: 0 -1 | -2 ="]),
        ("c: -1 <= x <= 2", ["c.lower: 1 0 | 1", "c.upper: -1 0 | 2"]),
        ("a: x >= 1 b: y >= 2", ["a: 1 0 | -1", "b: 0 1 | -2"]),
        ("a: >= 3\nb: 0 <= 2\nx >= 0", ["a: 0 0 | -3", "b: 0 0 | 2", "r3: 1 0 | 0"]),
        ("c: x <= +inf", []),
    ],
)
def test_constraints(parse, rows, text, expected):
    assert rows(parse(lp(text))) == expected


@pytest.mark.parametrize(
    ("bounds", "expected"),
    [
        ("", ["x.lower: 1 | 0"]),
        ("-1 <= x <= 2", ["x.lower: 1 | 1", "x.upper: -1 | 2"]),
        ("2 >= x", ["x.lower: 1 | 0", "x.upper: -1 | 2"]),
        ("x = 3", ["x.fixed: 1 | -3 ="]),
        ("-Infinity <= x <= +INF", []),
        ("x FREE", []),
    ],
)
def test_bounds(parse, rows, bounds, expected):
    assert rows(parse(lp("", bounds, "x"))) == expected


def test_keywords_may_name_variables_and_rows(parse, contents):
    problem = parse("min 2 bin + 3\ns.t.\nbin + end >= 1\nst: end <= 2\nbounds\nbin free\nend free\ngeneral\nend")
    assert contents(problem) == (["r1: 1 1 | -1", "st: 0 -1 | 2"], ("bin", "end"), ("min", [2, 0], 3))


def test_a_bound_does_not_take_the_name_of_a_row(parse):
    assert len(set(parse(lp("x.lower: x >= 1", "", "x")).system.row_names)) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lp("x <= 1", "Generals\nx"), ":7: integer variables"),
        (lp("x <= 1", "Binary x"), r":6: binary \(integer\) variables"),
        (lp("x <= 1", "SOS\ns1: S1:: x:1"), ":7: special ordered sets"),
        (lp("x <= 1", objective="x + [ x ^ 2 ] / 2"), ":2: quadratic terms"),
        (lp("x * y <= 1"), ":4: quadratic terms"),
        (lp("c: x = 1 -> y <= 1"), ":4: indicator constraints"),
        (lp("x <= 3 + y\n- x >= 0"), ":4: expected a new line"),
        (lp("5 >= x\n- y >= 2"), ":5: this line may continue"),
        (lp("1,5x <= 3"), ":4: .*decimal point"),
        (lp("x y <= 3"), ":4: expected .* not 'y'"),
        (lp("a: x + y\nb: x <= 1"), ":4: expected .* after 'y'"),
        (lp("1 <= x >= 0"), ":4: the two relations"),
        (lp("x <= nan"), ":4: expected a number"),
        (lp("x <= 1").replace("End", ""), ":7: the file stops before 'End'"),
        (lp("x <= 1").replace("Maximize", "Maximze"), ":3: .*'Maximize'"),
        ("max: 3x + 2y;\nx + y <= 4;", ":1: .*lp_solve"),
    ],
)
def test_faults(parse, text, message):
    with pytest.raises(InputError, match=message):
        parse(text, "lp")
