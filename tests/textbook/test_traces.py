import pytest

from pederson import InputError
from pederson.textbook import StandardForm, simplex

NAMES = [r"[a]\input{b}$%", "<b>|*c*`_\n\x1b"]


def lines(result, style="text"):
    return [" ".join(line.split()) for line in result.trace(style).splitlines() if line]


def test_the_second_big_m_tableau(dependent):
    assert lines(simplex(dependent, method="big-m", rule="most-negative", trace=True))[7:14] == [
        "big-M: basis (a1, a2, a3, x3), cost 4M+1/3; x2 enters, a2 leaves.",
        "x1 x2 x3 x4 a1 a2 a3",
        "-4M-1/3 1 -8M+1 0 6M-1/3 0 0 0",
        "a1 2 1 2 0 -1 1 0 0",
        "a2 0 -1 2* 0 -2 0 1 0",
        "a3 2 0 4 0 -3 0 0 1",
        "x3 1/3 0 0 1 1/3 0 0 0",
    ]


def test_the_revised_form_shows_the_inverse(three_variables):
    result = simplex(three_variables, form="revised", precision="float", trace=True)
    assert lines(result)[-5:-2] == ["x4 x5 x6", "136 3.6 1.6 1.6", "x3 4 0.4 0.4 -0.6"]


def test_without_tableaux_there_is_a_line_for_each_basis():
    assert lines(simplex(StandardForm([[-1, 1]], [1], [-1, 0]))) == [
        "phase II: basis (x2), cost 0; x1 enters, nothing blocks it."
    ]


@pytest.mark.parametrize(
    ("style", "row"),
    [
        ("text", r"<b>|*c*`_\n\x1b 1 2/3* 1"),
        ("markdown", r"| \<b\>\|\*c\*\`\_\\n\\x1b | 1 | 2/3\* | 1 |"),
        (
            "latex",
            r"\mbox{\textless{}b\textgreater{}\textbar{}*c*`\_\textbackslash{}n\textbackslash{}x1b}"
            r" & $1$ & $\frac{2}{3}{}^\ast$ & $1$ \\",
        ),
    ],
)
def test_names_stay_text(style, row):
    result = simplex(StandardForm([["2/3", 1]], [1], [-1, 0], variable_names=NAMES), trace=True)
    assert row in lines(result, style)
    assert "\x1b" not in result.trace(style)
    assert (NAMES[0] in result.trace(style)) == (style == "text")


def test_exponents_in_latex():
    result = simplex(StandardForm([[1]], [2.5e-7], [1]), precision="float")
    assert r"$2.5\cdot 10^{-7}$" in result.trace("latex")


def test_an_unknown_style(three_variables):
    with pytest.raises(InputError, match="text, markdown, latex"):
        simplex(three_variables).trace("html")
