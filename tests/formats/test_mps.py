import pytest

from pederson import InputError


def mps(kind="G", rhs=" rhs r 4", more="BOUNDS\n FR b x", head="NAME t"):
    return f"{head}\nROWS\n N c\n {kind} r\nCOLUMNS\n x c 1 r 2\nRHS\n{rhs}\n{more}\nENDATA\n"


@pytest.mark.parametrize(
    ("kind", "span", "lower", "upper"), [("G", -3, 4, 7), ("L", 3, 1, 4), ("E", 3, 4, 7), ("E", -3, 1, 4)]
)
def test_ranges(parse, rows, kind, span, lower, upper):
    problem = parse(mps(kind, more=f"RANGES\n s r {span}\nBOUNDS\n FR b x"))
    assert rows(problem) == [f"r.lower: 2 | {-lower}", f"r.upper: -2 | {upper}"]


@pytest.mark.parametrize(
    ("bounds", "expected"),
    [
        ("", ["x.lower: 1 | 0"]),
        (" UP b x 0.1", ["x.lower: 1 | 0", "x.upper: -1 | 1/10"]),
        (" LO x -2D1", ["x.lower: 1 | 20"]),
        (" FX b x 3", ["x.fixed: 1 | -3 ="]),
        (" UP b x -1\n MI b x", ["x.upper: -1 | -1"]),
        (" PL b x", ["x.lower: 1 | 0"]),
        (" FR x 0", []),
        (" LO b x -1e30\n UP b x Infinity", []),
    ],
)
def test_bounds(parse, rows, bounds, expected):
    assert rows(parse(mps(more=f"BOUNDS\n{bounds}")))[1:] == expected


def test_negative_upper_bound_warns_and_keeps_zero(parse, rows):
    with pytest.warns(UserWarning, match=":10: 'x' has a negative upper bound"):
        problem = parse(mps(more="BOUNDS\n UP b x -1"))
    assert rows(problem)[1:] == ["x.lower: 1 | 0", "x.upper: -1 | -1"]


def test_only_the_first_set_counts(parse, rows):
    with pytest.warns(UserWarning, match="only the first RHS set"):
        assert rows(parse(mps(rhs=" one r 4\n two r 5"))) == ["r: 2 | -4"]


@pytest.mark.parametrize("head", ["OBJSENSE MAX", "NAME\nOBJSENSE\n  MAXIMIZE", "objsense\nmax"])
def test_sense_and_constant(parse, contents, head):
    assert contents(parse(mps(rhs="RHS r 4 c 5", head=head)))[2] == ("max", [1], -5)


def test_fixed_format_has_blanks_in_names(parse, contents):
    text = (
        "NAME\nROWS\n L  my row\n N  cost\n N  spare\nCOLUMNS\n"
        "    my var    my row             1.5   cost                 2\n"
        "RHS\n              my row               3\nENDATA\n"
    )
    expected = ["my row: -3/2 | 3", "my var.lower: 1 | 0"], ("my var",), ("min", [2], 0)
    assert contents(parse(text)) == contents(parse(text, "fixed-mps")) == expected
    with pytest.raises(InputError, match=":9: 'x' is not a finite number"):
        parse(text.replace(" 3\n", " x\n"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (mps().replace(" x c", " m 'MARKER' 'INTORG'\n x c"), ":6: integer variables"),
        (mps(more="BOUNDS\n BV b x"), ":10: integer variables"),
        (mps(more="BOUNDS\n SC b x 3"), ":10: semi-continuous"),
        (mps(more="QUADOBJ\n x x 1"), ":9: quadratic terms"),
        (mps(more="QSECTION c\n x x 1"), ":9: quadratic terms"),
        (mps(more="SOS\n S1 SOS s 1"), ":9: special ordered sets"),
        (mps(more="BOUNDS\n UP b y 1"), ":10: the variable 'y' is not in COLUMNS"),
        (mps(more="BOUNDS\n LO b x inf"), ":10: 'x' cannot be >= inf"),
        (mps(rhs=" rhs q 1"), ":8: the row 'q' is not in ROWS"),
        (mps(rhs=" rhs r 1 r 2"), ":8: a second RHS entry"),
        (mps().replace("c 1 r", "r 1 r"), ":6: a second entry"),
        (mps().replace("ENDATA", ""), ":10: the file stops before ENDATA"),
        (mps("X"), ":4: a line of ROWS"),
        (mps(head="OBJSENSE UP"), ":1: OBJSENSE is MAX or MIN"),
    ],
)
def test_faults(parse, text, message):
    with pytest.raises(InputError, match=message):
        parse(text)
