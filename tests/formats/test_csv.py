import csv
import io

import pytest

from pederson import InputError, System

TABLE = "name,x,y,relation,rhs\ngain,1,2,max,\na,1.5,,<=,1200\nb,-1,1,=,0\n"


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        "Plan for week 12\nPrinted,2024\n,,,,\n" + TABLE + ",,,,\n# the end\n",
        "sep=;\n" + TABLE.replace(",", ";").replace(".", ","),
        TABLE.replace(",", ";").replace("1.5", "1,5").replace("1200", "1.200,00"),
        TABLE.replace(",", "\t").replace("1200", "1 200"),
        TABLE.replace("1200", '"1,200"').replace("<=", " ≤ ").replace("-1", "\N{MINUS SIGN}1"),
        TABLE.replace("name", "Resource").replace("relation,rhs", ",").replace(",=", ",'="),
        TABLE.replace("name", "name (pederson csv 1)").replace("rhs", "rhs,notes").replace("1200", "1200,new"),
        TABLE.replace("gain", "-,kg,h,-,-\ngain"),
        TABLE.replace("a,1.5", "name,x,y,relation,rhs\na,1.5"),
        ",name,x,y,relation,rhs\n0,gain,1,2,MAX,0\n1,a,1.5,0,<=,1200\n2,b,-1,1,==,0",
        "rhs,relation,x,y,name,note\n0,max,1,2,gain\n1200,<=,1.5,0,a,new\n0,=,-1,1,b",
    ],
)
def test_spellings_of_one_table(parse, contents, text):
    assert contents(parse(text)) == (["a: -3/2 0 | 1200", "b: -1 1 | 0 ="], ("x", "y"), ("max", [1, 2], 0))


def test_header_and_names_are_optional(parse, contents):
    assert contents(parse("1,2,>=,3\n")) == (["1 2 | -3"], None, None)
    assert contents(parse("a,1,2,>=,3\n")) == (["a: 1 2 | -3"], None, None)
    assert contents(parse("id,2024,2025,is,need\n7,1,2,>=,3\n")) == (["7: 1 2 | -3"], ("2024", "2025"), None)


@pytest.mark.parametrize(
    ("layout", "row"),
    [("ax-le-b", "-1 -2 | 3"), ("ax-ge-b", "1 2 | -3"), ("ax-plus-b", "1 2 | 3"), ("b-plus-ax", "2 3 | 1")],
)
@pytest.mark.parametrize("text", ["1,2,3", "p;q;r\n1;2;3", "1  2  3"])
def test_bare_matrix(parse, rows, text, layout, row):
    assert rows(parse(text, layout=layout)) == [row]


def test_a_column_of_text_after_the_side_is_left_out_with_a_warning(parse, rows):
    with pytest.warns(UserWarning, match="'owner' is not used"):
        assert rows(parse("x,relation,rhs,owner\n1,<=,2,sales")) == ["-1 | 2"]


def test_numbered_columns_of_a_data_frame(parse, rows):
    assert rows(parse(",0,1,2\n0,4,5,6", layout="ax-plus-b")) == ["0: 4 5 | 6"]
    with pytest.warns(UserWarning, match="read as a constraint"):
        assert rows(parse("0,1,2\n4,5,6", layout="ax-plus-b")) == ["0 1 | 2", "4 5 | 6"]


def test_decimal_option_settles_an_ambiguous_number(parse, rows):
    text = "1;<=;1.250"
    assert rows(parse(text, decimal=".")) == ["-1 | 5/4"]
    assert rows(parse(text, decimal=",")) == ["-1 | 1250"]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("1,2,3\n4,5,6", {}, ":1: .*--layout"),
        ("1,2,3\n4,5", {"layout": "b-plus-ax"}, ":2: this row is cut short"),
        ("1,2,3\n4,5,6,7", {"layout": "ax-le-b"}, ":2: this row has 4 cells"),
        ("1,oops,3\n4,5,6", {"layout": "ax-le-b"}, ":1: column 2: 'oops'"),
        ("1;<=;1,250", {}, ":1: .*--decimal"),
        ("1,5;<=;2.5", {}, ":1: .*does not fit the decimal mark"),
        (TABLE.replace("max", ""), {}, ":2: this row has no relation"),
        (TABLE.replace("<=", "<"), {}, ":3: strict inequalities"),
        (TABLE.replace("<=", "!="), {}, ":3: '!=' is not a relation"),
        (TABLE.replace("1200", ""), {}, ":3: .*constant is missing"),
        (TABLE.replace("1.5", "NaN"), {}, ":3: column 2: 'NaN' is not a finite number"),
        (TABLE.replace("1.5", "1,5"), {}, ":3: this row has 6 cells"),
        ("x,y,relation,rhs\nnan,1,<=,2", {}, ":2: column 1: 'nan'"),
        ("x,y,relation,rhs\n1O,1,<=,2", {}, ":2: column 1: '1O'"),
        ("x,relation,b,y\n1,<=,2,3", {}, ":1: .*'y' stands after"),
        (TABLE + "loss,1,1,min,0", {}, ":5: a second objective"),
        (TABLE.replace("name", "name (pederson csv 2)"), {}, ":1: this is version 2"),
    ],
)
def test_faults(parse, text, options, message):
    with pytest.raises(InputError, match=message):
        parse(text, "csv", **options)


@pytest.mark.parametrize("separator", ",;")
def test_formulas_stay_text(parse, written, separator):
    names = ("=1+1", "+A1", "-A1", "@SUM(A1)", "\t=1", " =1", "a;=1")
    text = written(System([[1]] * len(names), [1] * len(names), row_names=names, variable_names=["=x"]), "csv")
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
    assert [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@")) and cell != "-1"] == []
    assert parse(text).system.row_names == names
