import operator
from fractions import Fraction

import mpmath
import pytest
import sympy
from helpers import integral, words, written
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational, pi, sin, sqrt

import qddsym
from qddsym.solving.ideals import Ideal
from qddsym.support.tasks import Watch

a, b, c, d = sympy.symbols("a b c d", positive=True)
HALF = Rational(1, 2)
FREE = "delay,pulse\na,X\n1/2-a,X\n1/2 - a,X\na,I\n"
NUMBERS = [
    *qddsym.udd(6).intervals[:2],
    qddsym.udd(3).times[0],
    qddsym.coefficient("qdd:2,2", "x00").value,
    *qddsym.load("short:3").intervals[3:5],
    qddsym.from_delays(["root(x^5-x-1, 1.2)", 1], "X").intervals[0],
]
ARITHMETIC = [operator.add, operator.sub, operator.mul, operator.truediv]
COMPARISONS = [operator.lt, operator.le, operator.gt, operator.ge]


@given(
    st.sampled_from(NUMBERS),
    st.sampled_from([a, Rational(2, 7), sqrt(2), pi, a + b]),
    st.sampled_from(ARITHMETIC),
    st.sampled_from(COMPARISONS),
)
def test_exact_numbers_stay_exact_in_sympy(number, other, operation, comparison):
    own = sympy.sympify(number)
    assert abs(own.evalf(40) - Rational(*number.approximation(200).as_integer_ratio())) < 1e-35
    pairs = [
        (operation(number, other), operation(own, other)),
        (operation(other, number), operation(other, own)),
        ((a**2 + other).subs(a, number), (a**2 + other).subs(a, own)),
        (number * sympy.Matrix([[number, other]]), own * sympy.Matrix([[own, other]])),
        (sympy.Matrix([other]) * number, sympy.Matrix([other]) * own),
        (comparison(number, other), comparison(own, other)),
        (comparison(other, number), comparison(other, own)),
    ]
    assert all(found == expected and not found.atoms(sympy.Float) for found, expected in pairs)
    assert number == own and own == number and number != own + Rational(1, 10**40)
    with mpmath.workdps(50):
        for value in (mpmath.mpf(number), number * mpmath.mpf(1), mpmath.mpf(0) + number):
            assert abs(value / mpmath.mpf(own.evalf(60)) - 1) < 1e-49


def test_uhrigs_lengths_make_our_polynomial_zero():
    polynomial = qddsym.polynomial("udd:3", "z00")
    values = {sympy.Symbol(f"s_{k}"): length for k, length in enumerate(qddsym.udd(3).intervals, 1)}
    assert sympy.expand(polynomial.subs(values)) == 0
    assert qddsym.coefficient("qdd:2,2", "x00").value == Rational(5, 1024)


def test_dummy_lengths_that_look_nested_are_pointed_out(cli):
    with pytest.warns(UserWarning, match="from_delays"):
        qddsym.polynomial(qddsym.from_delays([1, 1, 1, 1], "ZYZY"), "y")
    assert "--symbols" in cli("coeff qdd:1,1 y --symbolic").err


@given(st.text("XYZ", min_size=3, max_size=3), words(4), st.integers(1, 5), st.integers(1, 5))
def test_answers_in_symbols_are_those_for_numbers(pulses, word, first, second):
    sequence = qddsym.from_delays([a, a * b, 2, b + 1], pulses)
    lengths = [first, first * second, 2, second + 1]
    expected = integral([Fraction(each, sum(lengths)) for each in lengths], pulses + "I", word)
    values = {a: first, b: second}
    assert qddsym.coefficient(sequence, word).value.subs(values) == expected
    difference = qddsym.magnus(sequence, 2).sympy().subs(values) - qddsym.magnus(sequence.subs(values), 2).sympy()
    assert sympy.expand(difference) == 0


def test_uhrigs_third_order():
    result = qddsym.solve(qddsym.from_delays([a, HALF - a, HALF - a, a], "XXX"), 3, noise="Z")
    (solution,) = result.solutions
    assert result.status == "all" and dict(solution) == {a: sympy.expand(sin(pi / 8) ** 2)}
    assert solution.orders["Z"].order == 3 and qddsym.verify(solution.orders.certificate())


def test_uhrigs_sixth_order():
    (solution,) = qddsym.solve(
        qddsym.from_delays([a, b, c, 1 - 2 * (a + b + c), c, b, a], "X" * 6), 6, noise="Z"
    ).solutions
    assert solution.sequence.intervals == qddsym.udd(6).intervals and "cos" in str(solution[a])


def test_irrational_coefficients_keep_only_their_own_conjugate():
    result = qddsym.solve(qddsym.from_delays([a * a, sqrt(2), b, 1], "XXX"), 2, noise="Z")
    assert (
        result.status == "all" and [sympy.simplify(each[a] ** 4) for each in result.solutions] == [Rational(1, 8)] * 2
    )


@pytest.mark.parametrize(
    ("delays", "pulses", "order", "status"),
    [
        ([a, HALF - a, HALF - a, a], "XXX", 4, "none"),
        ([a, 1, 2], "XX", 1, "none"),  # Only a = −1 would do.
        ([a, b + 3, 1 + a + b + c, c], "XXX", 1, "infinitely many"),
        ([a, b, 1 + b + c, c], "XXX", 1, "none"),
        ([a * a + b * b + 1, 1, 2], "XX", 1, "none"),
        ([a, b, a], "XX", 2, "infinitely many"),
        ([a, b, c, d, 1 - a - b - c - d], "XXXX", 2, "infinitely many"),
        ([a * a + 1, 1], "X", 1, "all"),  # A double root.
        ([(a - 1) ** 2 + (b - 1) ** 2 + 1, 1], "X", 1, "undecided"),  # One real point on a complex curve.
    ],
)
def test_the_three_cases(delays, pulses, order, status):
    result = qddsym.solve(qddsym.from_delays(delays, pulses), order, noise="Z")
    assert result.status == status and bool(result.solutions) == (status == "all")
    if status == "infinitely many":
        assert result.conditions and all(
            sympy.expand(each.subs(dict(result.example))) == 0 for each in result.conditions
        )


def test_weak_coupling_asks_for_less():
    sequence = qddsym.from_delays([a, b, c, d, 1 - a - b - c - d], "XYXY")
    assert len(qddsym.solve(sequence, 2).conditions) > len(qddsym.solve(sequence, 2, weak_coupling=True).conditions)


def test_a_spent_budget_leaves_the_conditions():
    result = qddsym.solve(qddsym.from_delays([a, b, c, d, 1 - a - b - c - d], "XXXX"), 4, noise="Z", budget=1e-9)
    assert (result.status, result.obstacle, len(result.conditions) > 3) == ("undecided", "the budget ran out", True)


@given(st.lists(st.lists(st.integers(-2, 2), min_size=7, max_size=7), min_size=2, max_size=3))
def test_our_loop_gives_flints_basis(rows):
    from flint import fmpz_mpoly_ctx, fmpz_mpoly_vec

    context = fmpz_mpoly_ctx.get(("x", "y", "z"), "degrevlex")
    x, y, z = context.gens()
    equations = [sum(map(operator.mul, row, (x * x, x * y, y * z, z * z, x, y, x**0)), x * y * z) for row in rows]
    basis = fmpz_mpoly_vec(Ideal(context, equations, Watch()).basis, context)
    assert basis.is_groebner(fmpz_mpoly_vec(equations, context))
    reference = fmpz_mpoly_vec(equations, context).buchberger_naive()
    assert all(each.reduction_primitive_part(reference).is_zero() for each in basis)


def test_symbols_in_a_file(cli):
    path = written(FREE)
    (solution,) = cli(f"solve {path} --symbols a --order 3 --noise Z --certificate c.json --json").json["solutions"]
    assert solution["exact"] == {"a": "(2 - sqrt(2))/4"} and cli("verify c.json").status == 0
    assert cli(f"order {path} --symbols a=(2-sqrt(2))/4 --noise Z --json").orders == {"Z": 3}
    assert sympy.sympify(cli(f"coeff {path} z0 --symbols a --json").json["exact"]).free_symbols == {sympy.Symbol("a")}
    assert "a²" in cli(f"magnus {path} --symbols a --noise Z").out
    times = written("time,pulse\nt,X\n1-t,X\n1,I\n", "times.csv")
    assert qddsym.solve(times, 2, noise="Z", symbols="t").solutions[0]["t"] == Rational(1, 4)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("order a.csv --symbols a", "--symbols a=1/8"),
        ("bound a.csv --symbols a --coupling 1 --bath-norm 1", "Put numbers in"),
        ("export a.csv --symbols a", "Put numbers in"),
        ("order a.csv", "not a number"),
        ("order a.csv --symbols a=1", "negative"),
        ("solve a.csv --symbols a,b --order 2", 'symbol "b"'),
        ("solve xy4 --order 2", "no symbols"),
        ("magnus xy4 --symbols a", "does not apply"),
        ("magnus a.csv --symbols a --shape square", "instant"),
    ],
)
def test_refusals(cli, line, cause):
    written(FREE)
    assert cli(line).is_one_error(cause)


def test_other_functions_say_how_to_put_numbers_in():
    sequence = qddsym.from_delays([a, 1], "X")
    for function in (qddsym.orders, qddsym.simulate, qddsym.export, qddsym.refine):
        with pytest.raises(qddsym.InputError, match=r"\.subs"):
            function(sequence)
    with pytest.raises(qddsym.InputError, match="instant Pauli"):
        qddsym.from_delays([a, 1], ["X/2"])
