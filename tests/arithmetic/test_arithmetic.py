import pickle
from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from qddsym.arithmetic.exact import cos_pi, from_cosines, sin_pi, sqrt
from qddsym.arithmetic.modular import combine, prime_embeddings

angles = st.builds(Fraction, st.integers(0, 24), st.sampled_from([1, 2, 3, 4, 5, 6, 7, 10, 12]))
numbers = st.dictionaries(angles, st.fractions(-5, 5, max_denominator=9), min_size=1, max_size=3).map(from_cosines)


def test_hidden_zeros_are_zero():
    assert cos_pi(Fraction(1, 7)) - cos_pi(Fraction(2, 7)) + cos_pi(Fraction(3, 7)) == Fraction(1, 2)
    assert 4 * cos_pi(Fraction(1, 5)) - 1 == sqrt(5)
    assert not sin_pi(Fraction(3, 11)) ** 2 + cos_pi(Fraction(3, 11)) ** 2 - 1


def test_a_tiny_number_has_its_sign():
    tiny = (sqrt(2) - 1) ** 300
    assert tiny > 0 > -tiny
    assert float(tiny) == pytest.approx((2**0.5 - 1) ** 300, rel=1e-12, abs=0)


@given(numbers, numbers, numbers)
def test_field_laws(a, b, c):
    assert (a + b) * c == a * c + b * c
    assert hash(a * b - b * a + c) == hash(c)
    assert not b or a / b * b == a
    assert pickle.loads(pickle.dumps(a)) == a


@given(numbers, numbers)
def test_embeddings_are_homomorphisms(a, b):
    primes = prime_embeddings(840, 28, 1)
    for embedding in (next(primes), combine([next(primes), next(primes)])):
        image, m = embedding.image, embedding.modulus
        assert image(a * b) == image(a) * image(b) % m
        assert image(a + b) == (image(a) + image(b)) % m


@given(numbers)
def test_closed_forms_have_the_value(number):
    form, value = number.form(), number.approximation(200)
    with mpmath.workdps(50):
        for expression in (sympy.sympify(form.text()), form.sympy()):
            assert abs(mpmath.mpf(str(expression.evalf(50))) - mpmath.mpf(value.numerator) / value.denominator) < 1e-40


@pytest.mark.parametrize(
    ("number", "text"),
    [(cos_pi(Fraction(1, 3)), "1/2"), (cos_pi(Fraction(1, 4)), "sqrt(2)/2"), (cos_pi(Fraction(1, 7)), "cos(pi/7)")],
)
def test_the_simplest_form_is_chosen(number, text):
    assert sympy.sympify(number.form().text()).equals(sympy.sympify(text))
    assert ("cos" in number.form().text()) == ("cos" in text)


def test_floats_do_not_mix_in():
    with pytest.raises(TypeError):
        sqrt(2) + 0.5
