"""The checkers' arithmetic and logic, each against a route that shares nothing with it."""

from fractions import Fraction as F
from functools import cache
from itertools import product
from math import factorial
from random import Random

import matrix_oracle as oracle
import mpmath
import pytest
from helpers import all_words, integral, type_of

from qddsym import checker, pulse_checker
from qddsym.arithmetic.exact import from_cosines
from qddsym.certify.nested import NEVER, Rule
from qddsym.pauli import Noise, anticommutes, label
from qddsym.sequences.sequence import Level

both = pytest.mark.parametrize("module", [checker, pulse_checker])
Q = 998_244_353


def image(value):
    return value.numerator * pow(value.denominator, -1, Q) % Q


@cache
def random_sums():
    """Each as it is spelled, and as the engine spells it."""
    random, found = Random(0), []
    for order in (1, 2, 3, 4, 8, 9, 12, 15, 21, 25, 30):
        terms = {F(random.randint(-50, 50), order): F(random.randint(-9, 9), random.randint(1, 4)) for _ in range(4)}
        found.append((list(terms.items()), from_cosines(terms)))
    return found


@both
def test_prime_factors(module):
    numbers = [1, 2, 3, 4, 9, 25, 35, 97, 360, 1001]
    assert list(map(module.prime_factors, numbers)) == [
        [],
        [2],
        [3],
        [2],
        [3],
        [5],
        [5, 7],
        [97],
        [2, 3, 5],
        [7, 11, 13],
    ]


@both
def test_equal_numbers_have_one_form(module):
    for terms, value in random_sums():
        number = module.canonical(terms)
        assert number == module.canonical(value.cosines.items()) == module.canonical(number)
        assert number == module.canonical([*terms, (F(1, 7), F(1)), (F(1, 7), F(-1)), (F(1, 18), F(0))])
        assert from_cosines(dict(number)) == value
        assert checker.common_denominator([number]) == value.denominator


@both
def test_zero_has_no_terms_and_is_not_positive(module):
    for zero in ([], [(F(0), F(1)), (F(1), F(1))], [(F(1, 5), F(2)), (F(2, 5), F(-2)), (F(0), F(-1))]):
        assert module.canonical(zero) == ()
    assert not module.is_positive(())


@both
@pytest.mark.parametrize("digits", [3, 30, 60])
def test_the_sign_of_a_tiny_number(module, digits):
    with mpmath.workdps(99):
        below = F(int(mpmath.cospi(mpmath.mpf(2) / 7) * 10**digits), 10**digits)
    for rational, positive in ((below, True), (below + F(1, 10**digits), False)):
        assert module.is_positive(module.canonical([(F(2, 7), F(1)), (F(0), -rational)])) is positive


@both
@pytest.mark.parametrize("bits", [8, 64, 600])
def test_the_stated_errors_of_pi_and_the_cosine(module, bits):
    with mpmath.workdps(300):
        assert abs(module.scaled_pi(bits) - mpmath.pi * 2**bits) <= 40 * bits
        for sevenths in range(14):
            assert (
                abs(module.scaled_cosine(F(sevenths, 7), bits) - mpmath.cospi(mpmath.mpf(sevenths) / 7) * 2**bits) <= 2
            )


@both
def test_an_enclosure_has_the_stated_middle_and_radius(module):
    middle, radius = module.enclose([(F(0), F(5)), (F(7, 3), F(-3)), (F(-2, 3), F(1, 2))], 20)
    assert radius == F(7, 2**20) and abs(middle - F(13, 4)) <= radius
    assert module.enclose([(F(0), F(5))], 20) == (5, 0)


def test_signs_on_every_qubit():
    random = Random(0)
    pairs = [(a << 2 * qubit, b << 2 * qubit) for qubit in range(16) for a in range(4) for b in range(4)]
    pairs += [(random.getrandbits(32), random.getrandbits(32)) for _ in range(50)]
    assert [checker.sign(*pair) for pair in pairs] == [1 - 2 * anticommutes(*pair) for pair in pairs]


LENGTHS, PULSES = [F(1, 11), F(2, 11), F(1, 11), F(4, 11), F(3, 11)], "XZYXI"
INTERVALS = list(zip(map(image, LENGTHS), [0, 1, 3, 0, 1]))


@cache
def coefficients(letters, depth):
    return {word: F(integral(LENGTHS, PULSES, word)) for n in range(depth) for word in all_words(n + 1, letters)}


def question(letters, weak=False, depth=3):
    errors = sorted({"IXZY".index(type_of(word)) for word in coefficients(letters, 2)} - {0})
    claims = [checker.Claim("", error, depth, "direct", (), None, 0) for error in errors]
    sequence = checker.Sequence(1, 0, 0, [], [], [], [])
    return checker.Certificate(None, sequence, frozenset(map("0xzy".index, letters)), weak, claims, 0, 2, None, [])


@pytest.mark.parametrize("word", ["x", "00", "z0x", "0y00", "xxxx", "yzyzx"])
def test_a_witness_has_its_integral_as_its_value(word):
    expected = image(F(integral(LENGTHS, PULSES, word)))
    assert checker.coefficient([INTERVALS], checker.read_word(word, 1), Q) == expected
    layers = [INTERVALS, [(image(F(1, 3)), 0), (image(F(2, 3)), 2)], [(image(F(1, 4)), 3), (image(F(3, 4)), 1)]]
    by_layers, flat = (
        checker.coefficient(each, checker.read_word(word, 1), Q) for each in (layers, [checker.flattened(layers, Q)])
    )
    assert by_layers == flat


@pytest.mark.parametrize(("letters", "weak"), [("0xyz", False), ("0z", False), ("0xyz", True)])
def test_the_direct_proof_lists_every_word(letters, weak):
    values = {word: value for word, value in coefficients(letters, 3).items() if not (weak and word[1:].strip("0"))}
    expected = [("IXZY".index(type_of(w)), len(w), image(value * factorial(len(w)))) for w, value in values.items()]
    assert sorted(checker.word_values(INTERVALS, question(letters, weak), 3, Q)) == sorted(expected)


@pytest.mark.parametrize(("letters", "shifts"), [("0xyz", 4), ("0xz", 4), ("0z", 2)])
def test_the_kernel_sums_the_squares(letters, shifts):
    sums = list(checker.square_sums(INTERVALS, question(letters, depth=4), 4, Q))
    assert len(sums) == 4 * (shifts - 1)
    for error, length, value in sums:
        own = (
            a for word, a in coefficients(letters, 4).items() if (type_of(word), len(word)) == ("IXZY"[error], length)
        )
        assert value == image(shifts * sum((a * a for a in own), F(0)))


def test_the_shifts_give_every_pattern_of_signs_once():
    letters = frozenset([0, 0b000001, 0b101000, 0b010000, 0b110011])
    patterns = [tuple(anticommutes(shift, each) for each in letters) for shift in checker.distinct_shifts(letters, 3)]
    assert sorted(patterns) == sorted({tuple(anticommutes(shift, each) for each in letters) for shift in range(64)})


@cache
def rule_questions():
    random, found = Random(1), []
    for _ in range(40):
        qubits = random.choice([1, 1, 2])
        levels = [Level(random.randrange(1, 4**qubits), random.randrange(7)) for _ in range(random.randint(1, 4))]
        noise = Noise.parse(
            [label(each, qubits) for each in random.sample(range(1, 4**qubits), 3)][: random.randint(1, 3)], qubits
        )
        found.append((levels, noise, [cost for cost in Rule.run(levels, noise).blocks[-1].products if cost < NEVER]))
    return found


def test_the_rule_is_the_engines():
    for levels, noise, expected in rule_questions():
        costs = checker.nested_rule([checker.Level(*level) for level in levels], noise.letters)
        assert [costs[kind] for kind in noise.group if costs[kind] < checker.NEVER] == expected


def test_subwords():
    assert checker.subwords((1, 0, 1, 0)) == {(), (1,), (0,), (1, 0), (0, 1), (1, 0, 1), (0, 1, 0), (1, 0, 1, 0)}


def test_the_norm_bound_has_one_factor_for_each_embedding():
    """The levels of orders 3 and 4 lie in Q(√2) and Q(√5), with D = 4. Twice the first gives Q(√2) again."""
    three, four = (checker.uhrig_layer(checker.Level(1, order), 0) for order in (3, 4))
    sums = {}
    for layer, name in ((three, "three"), (four, "four")):
        order = checker.root_order_of(layer.lengths)
        values = [[float(from_cosines({r * k: c for r, c in each})) for each in layer.lengths] for k in (1, 3)]
        sums[name] = [4 * sum(map(abs, own)) for own in values]
        assert sorted(map(float, checker.conjugate_sums([layer], order))) == pytest.approx(sums[name], rel=1e-15)
    mixed = sorted(a * b for a, b in product(sums["three"], sums["four"]))
    assert sorted(map(float, checker.conjugate_sums([three, four], 40))) == pytest.approx(mixed)
    assert sorted(map(float, checker.conjugate_sums([three, three], 8))) == pytest.approx(
        [s * s for s in sums["three"]]
    )


def test_a_conjugate_sum_is_rounded_up():
    layer = checker.uhrig_layer(checker.Level(1, 3), 0)
    assert 4 < min(checker.conjugate_sums([layer], 8)) < 4 + F(1, 10**15)


@pytest.mark.parametrize("order", [4, 8, 12, 20, 28, 36])
def test_the_minimal_polynomial(order):
    polynomial = pulse_checker.minimal_polynomial(order)
    assert len(polynomial) - 1 == pulse_checker.field_degree(order) and polynomial[-1] == 1
    assert abs(mpmath.polyval(polynomial[::-1], 2 * mpmath.cospi(mpmath.mpf(2) / order))) < 1e-9


def value_of(series, monomial, unit, width):
    """That of one coefficient, with numbers in place of g, W and π."""
    g, total = 2 * mpmath.cospi(mpmath.mpf(2) / series.algebra.root_order), 0
    for key, factor in series.terms.get((monomial, unit), {}).items():
        total += factor * g ** (key % 1024) * width ** (key // 1024 % 1024) * mpmath.pi ** (key // 1024**2)
    return total / series.denominator


@cache
def a_program_of_every_kind_of_step():
    def pulse(length, widths, axis, angle, driven=True):
        return {"length": length, "widths": widths, "axis": axis, "angle": angle, "driven": driven}

    return [
        {"length": "1/3 cos 1/6", "widths": "-1/2"},
        pulse("0", "1/2", ["1/2", "1 cos 1/6", "0"], "1/2"),
        pulse("0", "0", ["0", "0", "1"], "-1/2", driven=False),
        {"length": "1/5", "widths": "0"},
        pulse("1/7", "0", ["0", "1", "0"], "1"),
        pulse("0", "0", ["1", "0", "0"], "1"),
    ]


@cache
def evolved(flip, detuning, bath):
    """The parts of V along 1 and the three units, with a bath of numbers: −iB_0 = `bath`, and B_x = 2·`bath`."""
    with oracle.ctx.workprec(200):
        steps = oracle.listed_steps(a_program_of_every_kind_of_step(), F(1, 8))
        one, x, z = (oracle.matrix(name, [[1]]) for name in "IXZ")
        noise = z * (detuning / 2) + x * (2 * bath) + one * (1j * bath)
        error = oracle.evolution(steps, one * 0, 0, [[1]]).inv() * oracle.evolution(
            steps, noise, oracle.arb(flip), [[1]]
        )
        traces = [complex((oracle.matrix(name, [[1]]) * error).trace()) / 2 for name in "IXYZ"]
    return [traces[0].real, *(-trace.imag for trace in traces[1:])]


@pytest.mark.parametrize(("flip", "detuning", "bath"), [(1e-4, 2e-4, 0), (1e-4, 0, 2e-4), (0, 1e-4, 0)])
def test_the_series_is_that_of_the_matrices(flip, detuning, bath):
    steps = pulse_checker.read_steps(a_program_of_every_kind_of_step())
    certificate = pulse_checker.Certificate(
        None, steps, bool(flip), bool(detuning), "0x" * bool(bath), False, "square", True, [], None, []
    )
    series = pulse_checker.error_series(certificate, pulse_checker.Algebra(12, 2, False))
    parts = [0] * 4
    for monomial, unit in series.terms:
        size = flip**monomial.flip * detuning**monomial.detuning * bath ** len(monomial.word)
        parts[unit] += value_of(series, monomial, unit, 1 / 8) * size * 2 ** monomial.word.count("x")
    assert parts == pytest.approx(evolved(flip, detuning, bath), abs=1e-10, rel=0)


def test_numbers_multiply_in_the_field():
    algebra, a, b = pulse_checker.Algebra(28, 0, False), [(F(1, 7), F(2)), (F(3, 14), F(1))], [(F(5, 14), F(3))]
    product = algebra.number(pulse_checker.canonical(a)) * algebra.number(pulse_checker.canonical(b))
    expected = float(from_cosines(dict(a)) * from_cosines(dict(b)))
    assert value_of(product, pulse_checker.Monomial(), 0, 0) == pytest.approx(expected)
    assert (product.rational(), algebra.zero.rational(), algebra.one.times(F(-2, 3)).rational()) == (
        None,
        None,
        F(-2, 3),
    )


def program_certificate(steps, letters="", flip=True, detuning=True, weak=False, shape="instant"):
    steps = pulse_checker.read_steps(steps)
    return pulse_checker.Certificate(None, steps, flip, detuning, letters, weak, shape, True, [], None, [])


FREE = {"length": "1/3", "widths": "2"}
X_PULSE = {"length": "0", "widths": "0", "axis": ["1", "0", "0"], "angle": "1", "driven": True}


def test_weak_coupling_keeps_just_the_words_with_one_letter():
    certificate = program_certificate([FREE, X_PULSE, FREE], "0xy", detuning=False)
    full, weak = (pulse_checker.error_series(certificate, pulse_checker.Algebra(4, 3, each)) for each in (False, True))
    kept = {place: own for place, own in full.terms.items() if len(place[0].word.replace("0", "")) < 2}
    assert weak == pulse_checker.Series(weak.algebra, kept, full.denominator) != full


def test_the_turns_of_each_source():
    algebra, monomial = pulse_checker.Algebra(4, 9, False), pulse_checker.Monomial
    x, y, z = [algebra.term(monomial(), unit) for unit in (1, 2, 3)]
    length = algebra.one.times(F(1, 3)) + algebra.term(monomial(), 0, pulse_checker.W).times(2)
    assert list(pulse_checker.turns_of(program_certificate([X_PULSE, FREE], "0y"), algebra)) == [
        (monomial(flip=1), x, algebra.one),
        (monomial(detuning=1), z.times(-1), length),
        (monomial(word="y"), y.times(-1), length),
    ]


def test_the_polynomial_in_the_tangents():
    """(1 − Ty)²·(1 + Tx) = 1 − T² + (T − T³)·x − 2T·y + 2T²·z"""
    algebra, monomial = pulse_checker.Algebra(4, 9, False), pulse_checker.Monomial
    turns = [pulse_checker.Turn(monomial(flip=1), algebra.term(monomial(), unit), None) for unit in (1, 2)]
    terms = {(0, 0): 1, (2, 0): -1, (1, 1): 1, (3, 1): -1, (1, 2): -2, (2, 3): 2}
    expected = {(monomial(flip=power), unit): {0: factor} for (power, unit), factor in terms.items()}
    assert pulse_checker.tangent_polynomial(turns, [1, -2], algebra, print).terms == expected


def test_the_bath_does_not_merge_its_turns():
    """Its turns about z and −z would cancel, but B_0 acts between them."""
    certificate = program_certificate([FREE, X_PULSE, FREE], "0z", flip=False, detuning=False)
    assert pulse_checker.always_cancelled(certificate, pulse_checker.Algebra(4, 9, False), print) == {"X", "Y"}


@pytest.mark.parametrize(
    "check", [lambda terms: checker.check_field_degree([terms]), pulse_checker.check_degree], ids=["ideal", "pulse"]
)
def test_the_limit_on_a_field_is_its_degree(check):
    """φ(22,500)/2 = 3,000, but φ(12,014)/2 = 3,003."""
    check([(F(1, 11_250), F(1))])
    with pytest.raises((checker.Unreadable, pulse_checker.Unreadable)):
        check([(F(1, 6007), F(1))])
