from fractions import Fraction

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from qddsym import InputError, LimitError
from qddsym.arithmetic.exact import Exact, cos_pi, sqrt
from qddsym.quantities.expressions import parse_number

atoms = st.one_of(
    st.integers(0, 99).map(lambda n: (str(n), Exact(n))),
    st.integers(0, 999).map(lambda n: (f"{n / 100:.2f}", Exact(Fraction(n, 100)))),
    st.sampled_from([2, 3, 5, 8]).map(lambda n: (f"sqrt({n})", sqrt(n))),
    st.integers(0, 12).map(lambda n: (f"cos({n}*pi/6)", cos_pi(Fraction(n, 6)))),
)


def combined(parts):
    (a, x), operator, (b, y) = parts
    if operator == "^":
        return f"(-({a})^2)", -(x**2)
    operator = "*" if operator == "/" and not y else operator
    return f"({a} {operator} {b})", {"+": x + y, "-": x - y, "*": x * y, "/": y and x / y}[operator]


@settings(max_examples=100)
@given(st.recursive(atoms, lambda inner: st.tuples(inner, st.sampled_from("+-*/^"), inner).map(combined), max_leaves=6))
def test_expressions_have_their_value(pair):
    assert parse_number(pair[0]).value == pair[1]


@settings(max_examples=400)
@given(st.lists(st.sampled_from([*"0129+-*/^().e ,é", "pi", "sqrt(", "sin(", "cos(", "99"]), max_size=14).map("".join))
@example("1e" + "9" * 5000)
def test_any_text_is_a_number_or_a_clear_error(text):
    try:
        assert isinstance(parse_number(text).value, Exact)
    except InputError as error:
        assert "\n" not in str(error) and len(str(error)) < 300


@pytest.mark.parametrize(
    ("text", "value"), [("2^3^2", 512), ("-2^2", -4), ("1-2-3", -4), ("12/2/3*1", 2), ("2^-1", Fraction(1, 2))]
)
def test_precedence(text, value):
    assert parse_number(text).value == value


@pytest.mark.parametrize(
    "text", ["9^9^9^9", "(" * 500 + "1" + ")" * 500, "1e999999999", "((9^99)^99)^99", "sin(pi/999983)"]
)
def test_huge_input_is_over_a_limit(text):
    with pytest.raises(LimitError):
        parse_number(text)


@pytest.mark.parametrize(
    "text", ["print(1)", "__import__('os')", "1/0", "pi", "sin(1)", "sqrt(-1)", "2^0.5", "", "1/2/2026"]
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(InputError, match="not a number"):
        parse_number(text)
