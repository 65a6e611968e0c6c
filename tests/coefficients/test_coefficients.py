from fractions import Fraction
from itertools import accumulate, combinations

import mpmath
import pytest
import sympy
from helpers import from_steps, integral, levels, signs, steps, uhrig_steps, words
from hypothesis import given
from hypothesis import strategies as st

import qddsym
from qddsym.arithmetic.exact import Exact
from qddsym.coefficients.chen import Ring, word_coefficient
from qddsym.coefficients.moments import moment
from qddsym.pauli import parse_word


def value(sequence, word):
    return qddsym.coefficient(sequence, word).value if word else 1


def sympy_integral(nesting, word):
    t = sympy.Symbol("t")
    lengths, pulses = uhrig_steps(nesting, lambda r: sympy.sin(sympy.pi * sympy.Rational(r)) ** 2)
    ends = [sympy.expand(end) for end in accumulate(lengths, initial=0)]
    pieces = [sympy.Integer(1)] * len(lengths)
    for letter in reversed(word):
        total = 0
        for k, sign in enumerate(signs(pulses, letter)):
            pieces[k] = sympy.expand(total + sympy.integrate(sign * pieces[k], (t, ends[k], t)))
            total = sympy.expand(pieces[k].subs(t, ends[k + 1]))
    return total


@pytest.mark.parametrize(
    ("n1", "n2", "word"), [(1, 1, "x0"), (2, 2, "0zy"), (1, 3, "xyx"), (1, 4, "x0y0"), (2, 3, "yz0")]
)
def test_against_sympy_integration(n1, n2, word):
    result, expected = qddsym.coefficient(qddsym.qdd(n1, n2), word), sympy_integral([("Z", n1), ("X", n2)], word)
    assert sympy.expand(result.sympy() - expected) == 0
    assert sympy.expand(sympy.sympify(result.exact) - expected) == 0


@pytest.mark.parametrize(("n1", "n2", "word"), [(3, 8, "x000y000"), (6, 7, "y0z0z000"), (12, 12, "x" + "0" * 12)])
def test_tiny_values_against_mpmath(n1, n2, word):
    with mpmath.workdps(120):
        lengths, pulses = uhrig_steps([("Z", n1), ("X", n2)], lambda r: mpmath.sinpi(mpmath.mpf(1) * r) ** 2)
        expected = integral([mpmath.mpf(1) * each for each in lengths], pulses, word)
        result = qddsym.coefficient(qddsym.qdd(n1, n2), word)
        assert abs(result.mpf(60) / expected - 1) < 1e-55
        assert abs(mpmath.mpf(result.decimal(50)) / expected - 1) < 1e-48


@given(steps, words(5))
def test_against_rational_integration(pairs, word):
    total = sum(delay for delay, _ in pairs)
    expected = integral([Fraction(delay, total) for delay, _ in pairs], [pulse for _, pulse in pairs], word)
    assert value(from_steps(pairs), word) == expected


@given(levels, words(3), words(2))
def test_shuffle_identity(nesting, u, v):
    sequence, total = qddsym.nested(*nesting), 0
    for places in combinations(range(len(u + v)), len(u)):
        first, second = iter(u), iter(v)
        total += value(sequence, "".join(next(first if i in places else second) for i in range(len(u + v))))
    assert total == value(sequence, u) * value(sequence, v)


@given(steps, steps, words(4))
def test_chens_identity(first, second, word):
    durations = [sum(delay for delay, _ in part) for part in (first, second)]
    p, q = (Fraction(duration, sum(durations)) for duration in durations)
    later = from_steps([(0, from_steps(first).net_pauli), *second])
    parts = [(word[:cut], word[cut:]) for cut in range(len(word) + 1)]
    expected = sum(q ** len(u) * value(later, u) * p ** len(v) * value(from_steps(first), v) for u, v in parts)
    assert value(from_steps(first + second), word) == expected


@given(steps, words(5))
def test_time_reversal(pairs, word):
    forward = from_steps(pairs)
    delays, pulses = [delay for delay, _ in pairs], [pulse for _, pulse in pairs]
    last_frame = from_steps([*pairs[:-1], (1, "I")]).net_pauli
    backward = from_steps([(0, last_frame), *zip(delays[::-1], [*pulses[-2::-1], "I"])])
    assert value(backward, word[::-1]) == value(forward, word)


def test_only_zero_prints_as_zero(cli):
    zero, tiny = (cli(f"coeff qdd:3,8 {word} --json --digits 3").json for word in ("x000y00", "x000y000"))
    assert (zero["exact"], zero["value"], tiny["value"]) == ("0", "0", "5.76e-14")


def test_the_polynomial_gives_the_coefficient():
    polynomial = qddsym.polynomial("qdd:2,2", "x0y")
    lengths = {f"{name}_{j}": sympy.Rational(n, 4) for name in ("s", "st") for j, n in enumerate((1, 2, 1), 1)}
    assert polynomial.subs(lengths) == qddsym.coefficient("qdd:2,2", "x0y").sympy() != 0


def test_latex(cli):
    assert cli("coeff qdd:2,2 x00 --latex").out == "a_{x00} = \\frac{5}{1024}\n"
    assert cli("coeff qdd:1,1 x --latex --symbolic").out.startswith(
        r"a_{x} = s_{1} \tilde{s}_{1} - s_{1} \tilde{s}_{2}"
    )


def test_words_on_two_qubits():
    assert value("nested:ZI2,IX2", "XI.II.II") == value("qdd:2,2", "x00") == Fraction(5, 1024)


@given(levels, st.sampled_from("xyz"), st.integers(0, 6))
def test_the_tuned_moments_are_the_plain_ones(nesting, letter, zeros):
    layers, word = qddsym.nested(*nesting).layers, parse_word(letter + "0" * zeros, 1)
    values = [list(layer.values) for layer in layers]
    assert moment(layers, values, word, Ring(Exact)) == word_coefficient(layers, values, word, Ring(Exact))
