"""Re-check qddsym certificates about pulse errors: python pulse_checker.py FILE...

This file stands alone, uses the standard library only, and believes nothing in a certificate. It writes the evolution
as U = U_ideal·V, expands V exactly, and looks at its terms (docs/mathematics/pulse-errors.md).

1. Numbers, and reading. Each number gets one canonical form as it is read, and each integer a range.
2. The program is what its name says.
3. Series: exact polynomials in ε, Δ, the bath's letters, π and the width W, with quaternions as coefficients.
4. The series of each step, and their product V.
5. Cancellation at all orders.
6. Trains of like pulses, whatever their shape (docs/mathematics/pulse-shapes.md).
7. The claims, and the verdict.

It trusts Chen's identity, and that π is transcendental, so that a polynomial in π is 0 only if its coefficients are.
Everything that a certificate must satisfy is a call of `require`. Nothing is decided by a float.

Exit status: 0 every file is verified, 1 one is refused, 2 one cannot be read or is over a limit.
"""

from __future__ import annotations

import json
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import zip_longest
from math import comb, gcd, isqrt, lcm, prod
from operator import add
from typing import Any, NamedTuple, TypeVar

FORMAT, VERSION = "qddsym-pulse-certificate", 1
BUNDLE, SHAPES = "qddsym-pulse-certificates", "qddsym-shape-certificate"
FORMATS = (FORMAT, BUNDLE, SHAPES)
VERDICTS = ("VERIFIED", "REFUSED", "UNREADABLE")

# No qddsym writes a certificate past these.
LIMITS = {
    "steps": 200_000,
    "the degree of a number": 3000,
    "the root order": 8400,
    "the degree of the field": 512,
    "the degree of a term": 128,
    "words of the bath": 2_000_000,
    "factors in a proof for all orders": 4096,
    "years of work": 10,
}
PRODUCTS_IN_A_SECOND = 25_000_000
SECONDS_IN_A_YEAR = 31_557_600
LONG_SECONDS = 5

UNITS = {"X": 1, "Y": 2, "Z": 3}
"""The quaternions −iσ_x, −iσ_y and −iσ_z. The unit 0 is the number 1."""
Terms = Iterable[tuple[Fraction, Fraction]]
"""The pairs (r, c) of Σ c·cos(πr), in any spelling."""
Number = tuple[tuple[Fraction, Fraction], ...]
"""The pairs that `canonical` gives. Equal numbers have equal pairs, and 0 has none."""
Announce = Callable[[str], None]
Kind = TypeVar("Kind")


class Refused(Exception):
    """A claim is false or malformed."""


class Unreadable(Exception):
    """The file is no certificate of this format, or is over a limit."""


def require(name: str, condition: object, complaint: str) -> None:
    """The name lets the tests switch off one requirement at a time, to show that each is needed."""
    if not condition:
        raise Refused(complaint)


def within_limit(what: str, size: int) -> None:
    if size > LIMITS[what]:
        raise Unreadable(f"it is over the limit of {LIMITS[what]:,} for {what}")


# 1. Numbers, and reading


def prime_factors(number: int) -> list[int]:
    least = next((prime for prime in range(2, isqrt(number) + 1) if number % prime == 0), number)
    return sorted({least, *prime_factors(number // least)}) if number > 1 else []


def root_order_of(numbers: Iterable[Terms]) -> int:
    """An L for which each exp(iπr) is ζ^k, with ζ = exp(2πi/L) and the whole number k = rL/2."""
    return lcm(*{2 * angle.denominator for number in numbers for angle, _ in number})


def in_the_basis(powers: Counter[int], order: int) -> Counter[int]:
    """Σ c·ζ^k over a basis of the algebraic integers of Q(ζ), which is part of that of every larger such field.

    The fraction k/L is a sum of fractions j/q modulo 1, one for each prime power q = pⁿ of L. The basis has the k with
    every j/q below 1 − 1/p. Any other power is minus the sum of its p − 1 products with other p-th roots of 1.
    """
    for prime in prime_factors(order):
        q = gcd(order, prime ** order.bit_length())
        inverse = pow(order // q, -1, q)
        for power in [k for k in powers if k * inverse % q >= q - q // prime]:
            factor = powers.pop(power)
            for step in range(order // prime, order, order // prime):
                powers[(power + step) % order] -= factor
    return powers


def canonical(terms: Terms) -> Number:
    """The one way to write Σ c·cos(πr) as Σ c·exp(iπr) in that basis. Being real, that is Σ c·cos(πr) again."""
    spelled = list(terms)
    order, denominator = root_order_of([spelled]), lcm(*(factor.denominator for _, factor in spelled))
    doubled: Counter[int] = Counter()
    for angle, factor in spelled:
        power = angle.numerator * order // (2 * angle.denominator)
        whole_factor = factor.numerator * denominator // factor.denominator
        doubled[power % order] += whole_factor
        doubled[-power % order] += whole_factor
    powers = sorted(in_the_basis(doubled, order).items())
    return tuple((Fraction(2 * power, order), Fraction(factor, 2 * denominator)) for power, factor in powers if factor)


def rational(value: Fraction) -> Number:
    return canonical([(Fraction(0), value)])


@cache
def scaled_pi(bits: int) -> int:
    """2^bits·π to within 40·bits, by Machin's formula π = 16·arctan(1/5) − 4·arctan(1/239)."""

    def arctan_of_inverse(x: int) -> int:
        return sum((-1) ** k * ((1 << bits) // x ** (2 * k + 1) // (2 * k + 1)) for k in range(bits))

    return 16 * arctan_of_inverse(5) - 4 * arctan_of_inverse(239)


@cache
def scaled_cosine(angle: Fraction, bits: int) -> int:
    """2^bits·cos(π·angle) to within 2, for 0 ≤ angle < 2, by Taylor's series.

    With w working bits, the argument is off by under 81w units, and the series adds under 2w·e^(2π).
    The guard bits absorb both.
    """
    guard = 16 + bits.bit_length()
    one = 1 << (bits + guard)
    square = int(scaled_pi(bits + guard) * angle) ** 2
    total, term, degree = 0, one, 0
    while term:
        total += -term if degree % 4 else term
        degree += 2
        term = term * square // (one * one * degree * (degree - 1))
    return total >> guard


def enclose(terms: Terms, bits: int) -> tuple[Fraction, Fraction]:
    """The middle and the radius of an interval around the sum."""
    middle = radius = Fraction(0)
    for angle, factor in terms:
        middle += factor * (scaled_cosine(angle % 2, bits) if angle else 2**bits)
        radius += 2 * abs(factor) if angle else 0
    return middle / 2**bits, radius / 2**bits


def is_positive(number: Number) -> bool:
    """Any number but 0 lies outside a narrow enough interval around 0."""
    bits = 64
    while number:
        middle, radius = enclose(number, bits)
        if abs(middle) > radius:
            return middle > 0
        bits *= 2
    return False


def check_degree(terms: Terms) -> None:
    """The real part of Q(ζ) has the degree φ(L)/2. Since φ(L) ≥ √(L/2), a huge L need not be factored."""
    order = root_order_of([terms])
    within_limit("the degree of a number", isqrt(order // 2) // 2)
    within_limit("the degree of a number", field_degree(order))


def field_degree(order: int) -> int:
    primes = prime_factors(order)
    return order // prod(primes) * prod(prime - 1 for prime in primes) // 2


def cosine(angle: Fraction) -> Number:
    return canonical([(angle, Fraction(1))])


def sine(angle: Fraction) -> Number:
    return cosine(Fraction(1, 2) - angle)


def scaled(number: Number, factor: Fraction) -> Number:
    return canonical((angle, own * factor) for angle, own in number)


def as_rational(number: Number) -> Fraction | None:
    return None if any(angle for angle, _ in number) else sum((factor for _, factor in number), Fraction(0))


class Step(NamedTuple):
    """It lasts length + widths·W. With an `axis` it turns by angle·π about that, and has a flip error if `driven`."""

    length: Number
    widths: Fraction
    axis: tuple[Number, ...] = ()
    angle: Fraction = Fraction(0)
    driven: bool = False

    @property
    def takes_time(self) -> bool:
        return bool(self.length or self.widths)


class Monomial(NamedTuple):
    """ε^flip·Δ^detuning times a word in the letters 0, x, y, z of the bath, latest first."""

    flip: int = 0
    detuning: int = 0
    word: str = ""

    @property
    def degree(self) -> int:
        return self.flip + self.detuning + len(self.word)


class Claim(NamedTuple):
    """The type has no term up to the degree `order`. If its status is "exact" it has none at all, and no `order`."""

    error: str
    status: str
    order: int | None
    witness: Monomial | None


class Certificate(NamedTuple):
    """`letters` are the bath's, with 0 among them if there is a bath. `origin` is repeated, but not checked."""

    spec: str | None
    steps: list[Step]
    flip: bool
    detuning: bool
    letters: str
    weak_coupling: bool
    shape: str
    every_width: bool
    claims: list[Claim]
    overall: int | None
    origin: list[str]

    @property
    def feels_time(self) -> bool:
        return self.detuning or bool(self.letters)


def read(value: Any, kind: type[Kind]) -> Kind:
    require("JSON type", type(value) is kind, f"{value!r:.40} is not of the type {kind.__name__}")
    return value  # type: ignore[no-any-return]


def read_degree(value: Any) -> int:
    require("count", type(value) is int and value >= 0, f"{value!r:.40} is not a whole number")
    within_limit("the degree of a term", value)
    return int(value)


def read_choice(value: Any, *choices: str) -> str:
    require("choice", value in choices, f"{value!r:.40} is not {' or '.join(choices)}")
    return str(value)


def read_choices(values: Any, *choices: str) -> list[str]:
    chosen = [read_choice(value, *choices) for value in read(values, list)]
    require("distinct", len(set(chosen)) == len(chosen), f"{values!r:.40} repeats an entry")
    return chosen


def read_rational(text: Any) -> Fraction:
    require("rational", re.fullmatch("-?[0-9]+(/[0-9]+)?", read(text, str)), f"{text!r:.40} is not a fraction")
    return Fraction(text)


def read_number(text: Any) -> Number:
    """Such as "1/2 + -1/2 cos 1/4", which is 1/2 − cos(π/4)/2."""
    parts = (term.partition(" cos ") for term in read(text, str).split(" + "))
    terms = [(read_rational(angle if joint else "0"), read_rational(factor)) for factor, joint, angle in parts]
    check_degree(terms)
    return canonical(terms)


def read_step(record: Any) -> Step:
    keys = sorted(read(record, dict).keys() - {"length", "widths"})
    require("keys of a step", keys in ([], ["angle", "axis", "driven"]), "a step is neither free nor a whole rotation")
    step = Step(read_number(record["length"]), read_rational(record["widths"]))
    if "axis" not in record:
        return step
    x, y, z = map(read_number, read(record["axis"], list))
    return step._replace(axis=(x, y, z), angle=read_rational(record["angle"]), driven=read(record["driven"], bool))


def read_steps(records: Any) -> list[Step]:
    """Long programs repeat a few steps, and each of those is read once."""
    within_limit("steps", len(read(records, list)))
    texts = list(map(repr, records))
    steps = {text: read_step(record) for text, record in dict(zip(texts, records)).items()}
    return [steps[text] for text in texts]


def read_monomial(text: Any) -> Monomial:
    """Such as "ε^2 Δ x0"."""
    match = re.match(r"(ε(?:\^([0-9]+))? ?)?(Δ(?:\^([0-9]+))? ?)?([0xyz]*)", read(text, str))
    whole, (flip, flip_power, detuning, detuning_power, word) = match[0], match.groups()  # type: ignore[index, union-attr]
    require("monomial", whole == text, f"{text!a:.40} is not a monomial")
    monomial = Monomial(int(flip_power or bool(flip)), int(detuning_power or bool(detuning)), word)
    read_degree(monomial.degree)
    return monomial


def read_shape_monomial(text: Any) -> Monomial:
    """Such as "e_x^2 e_y e_z". It is kept as the monomial with ε for e_x, Δ for e_y, and a letter z for e_z."""
    spelled = re.fullmatch(r"(e_x(\^[0-9]+)? ?)?(e_y(\^[0-9]+)? ?)?(e_z)?", read(text, str))
    require("monomial in e", spelled, f"{text!a:.40} is not a monomial in e")
    return read_monomial(text.replace("e_x", "ε").replace("e_y", "Δ").replace("e_z", "z"))


def read_claim(error: str, entry: Any, read_witness: Callable[[Any], Monomial]) -> Claim:
    status = read_choice(entry["status"], "proved", "at least", "exact")
    if status == "proved":
        return Claim(error, status, read_degree(entry["order"]), read_witness(entry["witness"]))
    require("no order", entry["order"] is None, f"{error} has an order, though its status is {status}")
    return Claim(error, status, None if status == "exact" else read_degree(entry["lower"]), None)


def read_origin(content: Any) -> Iterator[str]:
    """What the certificate says about the file that it came from. The checker does not see that file."""
    times = content["times"]
    if times is not None:
        ideal = read_choice(times["basis"], "written", "ideal") == "ideal"
        yield "these are ideal times near those of its source" if ideal else "these are the times of its source"
        if "angles" in times and read_choice(times["angles"], "moved"):
            yield "its source's rounded angles were moved to exact ones"
    if "span" in content:
        yield f"it was read from {read(content['span'], str)[:300]!a}"


def read_claims(orders: Any, read_witness: Callable[[Any], Monomial]) -> list[Claim]:
    require("every type", sorted(read(orders, dict)) == sorted(UNITS), "the types are not X, Y and Z")
    return [read_claim(error, entry, read_witness) for error, entry in orders.items()]


def read_certificate(content: Any) -> Certificate:
    sources = read_choices(content["against"], "flip", "detuning", "bath")
    noise = "".join(read_choices(content["noise"], *UNITS)).lower()
    require("bath", bool(noise) == ("bath" in sources), "a bath needs its letters, and letters need a bath")
    return Certificate(
        spec=None if content["spec"] is None else read(content["spec"], str),
        steps=read_steps(content["steps"]),
        flip="flip" in sources,
        detuning="detuning" in sources,
        letters="0" + noise if noise else "",
        weak_coupling=read(content["weak_coupling"], bool),
        shape=read_choice(content["shape"], "instant", "square"),
        every_width=read(content["every_width"], bool),
        claims=read_claims(content["orders"], read_monomial),
        overall=None if content["overall"] is None else read_degree(content["overall"]),
        origin=list(read_origin(content)),
    )


# 2. The program

XY8 = [0, 90, 0, 90, 90, 0, 90, 0]
PHASES = {
    "hahn": [0],
    "cp": [0],
    "cpmg": [90],
    "xx": [0, 0],
    "xpxm": [0, 180],
    "xy4": XY8[:4],
    "xy8": XY8,
    "edd": XY8,
    "xy16": XY8 + [phase + 180 for phase in XY8],
    "kdd": [phase + offset for phase in XY8[:4] for offset in (30, 0, 90, 0, 30)],
}
"""In degrees. The number in a spec repeats them."""
ROBUST = {
    "robust:12": "0 120 0 300 180 300 300 180 300 0 120 0",
    "robust:16": "0 0 90 0 90 90 0 90 270 180 270 270 180 270 180 180",
    "robust:32": (
        "0 0 0 90 0 90 90 0 90 90 90 0 90 0 0 90 270 180 180 270 180 270 270 270 180 270 270 180 270 180 180 180"
    ),
}
CYCLES = {
    "wahuha": "1 q0 1 q3 2 q1 1 q2 1",
    "mrev8": "1 q2 1 q3 2 q1 1 q0 2 q0 1 q3 2 q1 1 q2 1",
    "br24": (
        "1 q0 1 q3 2 q1 1 q2 2 q2 1 q3 2 q1 1 q0 2 q3 1 q0 2 q2 1 q1 2 q1 1 q0 2 q3 1 q0 2 q2 1 q1 2 q1 1 q0 "
        "2 q2 1 q3 2 q2 1 q3 1"
    ),
    "cory48": (
        "1 q0 1 q1 2 q2 1 q1 2 q0 1 q1 2 q0 1 q1 2 q0 1 q3 2 q0 1 q1 2 q3 1 q2 2 q1 1 q2 2 q3 1 q2 2 q3 1 q2 "
        "2 q3 1 q0 2 q3 1 q2 2 q2 1 q1 2 q2 1 q3 2 q2 1 q1 2 q0 1 q3 2 q2 1 q3 2 q0 1 q3 2 q1 1 q2 2 q1 1 q0 "
        "2 q1 1 q2 2 q3 1 q0 2 q1 1 q0 2 q3 1 q0 1"
    ),
    "droid60": (
        "1 h0 1 q0 q3 1 h2 1 h2 1 h0 1 q0 q3 1 h2 1 h2 1 h0 1 q0 q3 1 h2 1 h2 1 h3 1 q3 q0 1 h1 1 h1 1 h3 1 "
        "q3 q0 1 h1 1 h1 1 h3 1 q3 q0 1 h1 1 h1 1 h3 1 q0 q1 1 h1 1 h3 1 h3 1 q0 q1 1 h1 1 h3 1 h3 1 q0 q1 1 "
        "h1 1 h2 1 h2 1 q1 q0 1 h0 1 h2 1 h2 1 q1 q0 1 h0 1 h2 1 h2 1 q1 q0 1 h0 1 h3"
    ),
}
"""A number is a gap. q is a quarter turn and h a half turn, with its phase in quarter turns."""


def named_phases(spec: str) -> list[Fraction]:
    """In units of π. UR_n has φ_k = k(k−1)Φ/2, with Φ = π/m for n = 4m, and 2mπ/(2m+1) for n = 4m+2."""
    if re.fullmatch("phases:[0-9]{1,3}(,[0-9]{1,3}){0,63}", spec):
        return [Fraction(int(degrees), 180) for degrees in re.findall("[0-9]+", spec)]
    if spec in ROBUST:
        return [Fraction(int(degrees), 180) for degrees in ROBUST[spec].split()]
    count = "[1-9][0-9]{0,8}"
    spelled = re.fullmatch(f"ur:([468]|{count}[02468])|(cp|cpmg):{count}|(?!cp)({'|'.join(PHASES)})(-{count})?", spec)
    require("spelling", spelled, f"the spec {spec!a:.40} is malformed")
    family, _, digits = spec.replace("-", ":").partition(":")
    number = int(digits or 1)
    within_limit("steps", number)
    if family != "ur":
        return [Fraction(degrees, 180) for degrees in PHASES[family]] * number
    m = number // 4
    increment = Fraction(2 * m, 2 * m + 1) if number % 4 else Fraction(1, m)
    return [increment * k * (k - 1) / 2 % 2 for k in range(1, number + 1)]


def end_gaps(steps: list[Step]) -> tuple[Number, Number]:
    """The first and the last, if free and driven steps take turns."""
    return steps[0].length, steps[-1].length if len(steps) % 2 else ()


def has_named_gaps(spec: str, steps: list[Step]) -> bool:
    """Free and driven steps take turns. The gaps are equal, but for the first and the last, and so are the widths.

    The two end gaps are halves, except in edd. There the first is a whole gap and the last is none, or, if pulses of
    some width act at their centres, the last has half of that width and the first lacks it.
    """
    first, last = map(as_rational, end_gaps(steps))
    gaps, pulses = steps[::2], steps[1::2]
    if first is None or last is None or any(gap.axis or gap.widths for gap in gaps):
        return False
    if len({(pulse.length, pulse.widths) for pulse in pulses}) != 1:
        return False
    if any(gap.length != rational(first + last) for gap in gaps[1 : len(pulses)]):
        return False
    if spec.startswith("edd"):
        return last < first and not (last and pulses[0].takes_time)
    return last == first > 0


def has_named_pulses(phases: list[Fraction], pulses: list[Step]) -> bool:
    """Each is a driven π pulse about (cos φ, sin φ, 0)."""
    axes = {phase: (cosine(phase), sine(phase), ()) for phase in set(phases)}
    named = [axes[phase] for phase in phases]
    return [pulse.axis for pulse in pulses] == named and all(pulse.driven and pulse.angle == 1 for pulse in pulses)


def is_named_cycle(spec: str, steps: list[Step]) -> bool:
    """The gaps add up to 1. The pulses are driven, and their widths go as their angles."""
    entries = CYCLES[spec].split()
    total, named = sum(int(entry) for entry in entries if entry.isdigit()), []
    for entry in entries:
        if entry.isdigit():
            named.append(Step(rational(Fraction(int(entry), total)), Fraction(0)))
        else:
            phase, angle = Fraction(int(entry[1]), 2), Fraction(1, 2 if entry[0] == "q" else 1)
            named.append(Step((), Fraction(0), (cosine(phase), sine(phase), ()), angle, True))
    if [step._replace(length=(), widths=Fraction(0)) if step.axis else step for step in steps] != named:
        return False
    return len({(scaled(step.length, 1 / step.angle), step.widths / step.angle) for step in steps if step.axis}) == 1


def check_name(spec: str, steps: list[Step]) -> None:
    if spec in CYCLES:
        require("named cycle", is_named_cycle(spec, steps), "the steps are not those that the spec names")
        return
    phases = named_phases(spec)
    require("named gaps", has_named_gaps(spec, steps), "the gaps are not those that the spec names")
    require("named pulses", has_named_pulses(phases, steps[1::2]), "the pulses are not those that the spec names")


def check_step(step: Step, algebra: Algebra) -> None:
    """No step lasts less than 0, for any W that is small enough. W is the width of a π pulse."""
    forwards = is_positive(step.length) or (not step.length and step.widths >= 0)
    require("time runs forwards", forwards, "a step has a negative length")
    if step.axis:
        axis = algebra.vector(step.axis)
        require("unit axis", axis * axis == algebra.one.times(-1), "an axis is not a unit vector")
        one_kind = not step.widths or (not step.length and step.widths == abs(step.angle))
        require("width of a rotation", one_kind, "a rotation lasts neither a fixed time nor its share of W")
        require("virtual rotation", step.driven or not step.takes_time, "a virtual rotation takes time")


def check_program(certificate: Certificate, algebra: Algebra) -> None:
    steps = certificate.steps
    for step in dict.fromkeys(steps):
        check_step(step, algebra)
    square = any(step.axis and step.takes_time for step in steps)
    require("shape", (certificate.shape == "square") == square, "the steps do not have the stated shape")
    unknown_width = certificate.feels_time and any(step.widths for step in steps)
    require("every width", certificate.every_width == unknown_width, "the steps do not have the stated kind of width")
    if certificate.spec is not None:
        check_name(certificate.spec, steps)


# 3. Series. Their numbers lie in Q(g), with g = 2cos(2π/L). Each is one polynomial in g, reduced by the minimal one.

Polynomial = list[int]
"""The coefficients, lowest first."""
BASE = 1024
G, W, PI = 1, BASE, BASE**2
"""The product g^a·W^b·π^c is the key a·G + b·W + c·PI, so that multiplying adds keys. Only c can be negative."""
Scalar = dict[int, int]
"""A whole coefficient for each such key."""
NEGATIVE_PRODUCTS = {(1, 1), (2, 2), (3, 3), (2, 1), (3, 2), (1, 3)}
"""The product of the units a and b is the unit a XOR b, negated for these pairs."""


def difference(a: Polynomial, b: Polynomial) -> Polynomial:
    return [x - y for x, y in zip_longest(a, b, fillvalue=0)]


def divided(dividend: Polynomial, monic: Polynomial) -> tuple[Polynomial, Polynomial]:
    """The quotient and the remainder."""
    quotient, rest = [], list(dividend)
    while len(rest) >= len(monic):
        quotient.append(rest.pop())
        for place, coefficient in enumerate(monic[:-1], len(rest) + 1 - len(monic)):
            rest[place] -= quotient[-1] * coefficient
    return quotient[::-1], rest


def double_cosines(count: int, reduce: Callable[[Polynomial], Polynomial]) -> list[Polynomial]:
    """2cos(kθ) as a polynomial V_k in 2cos θ, for k up to `count`: V_0 = 2, V_1 = g, and V_{k+1} = g·V_k − V_{k−1}."""
    found = [[2], reduce([0, 1])]
    while len(found) <= count:
        found.append(reduce(difference([0, *found[-1]], found[-2])))
    return found


@cache
def minimal_polynomial(order: int) -> Polynomial:
    """That of 2cos(2π/L). Over the divisors of L they multiply to V_{⌊L/2⌋+1} − V_{⌈L/2⌉−1} (Watkins and Zeitlin)."""
    polynomials = double_cosines(order // 2 + 1, list)
    result = difference(polynomials[order // 2 + 1], polynomials[(order + 1) // 2 - 1])
    for divisor in range(1, order):
        if order % divisor == 0:
            result, _ = divided(result, minimal_polynomial(divisor))
    return result


class Algebra:
    """Series that are cut off after the degree `depth`. With `weak`, a word has at most one letter besides 0."""

    def __init__(self, root_order: int, depth: int, weak: bool) -> None:
        self.root_order, self.depth, self.weak = root_order, depth, weak
        minimal = minimal_polynomial(root_order)
        self.degree = len(minimal) - 1
        self.double_cosines = double_cosines(root_order // 2, lambda polynomial: divided(polynomial, minimal)[1])
        self.powers_of_g = [divided([0] * power + [1], minimal)[1] for power in range(2 * self.degree)]
        self.zero, self.one = Series(self, {}, 1), self.term(Monomial(), 0)
        self.number = cache(self.new_number)

    def term(self, monomial: Monomial, unit: int, key: int = 0) -> Series:
        return Series(self, {(monomial, unit): {key: 1}}, 1)

    def new_number(self, number: Number) -> Series:
        total = self.zero
        for angle, factor in number:
            k = int(angle * self.root_order / 2) % self.root_order
            double = self.double_cosines[min(k, self.root_order - k)]
            total += Series(self, {(Monomial(), 0): dict(enumerate(double))}, 2).times(factor)
        return total

    def vector(self, components: Iterable[Number]) -> Series:
        parts = (self.number(component) * self.term(Monomial(), unit) for unit, component in enumerate(components, 1))
        return sum(parts, self.zero)

    def reduced(self, scalar: Scalar) -> Scalar:
        """With no power of g that the minimal polynomial can lower, and no zero coefficient."""
        result: Scalar = defaultdict(int)
        for key, coefficient in scalar.items():
            if (power := key % BASE) < self.degree:
                result[key] += coefficient
                continue
            for lower, factor in enumerate(self.powers_of_g[power]):
                result[key - power + lower] += coefficient * factor
        return {key: coefficient for key, coefficient in result.items() if coefficient}


class Series:
    """Σ scalar·monomial·unit/denominator. It is kept in lowest terms, so equal series have equal fields."""

    def __init__(self, algebra: Algebra, terms: dict[tuple[Monomial, int], Scalar], denominator: int) -> None:
        reduced = {place: scalar for place in terms if (scalar := algebra.reduced(terms[place]))}
        common = gcd(denominator, *(value for scalar in reduced.values() for value in scalar.values()))
        self.algebra, self.denominator = algebra, denominator // common
        self.terms = {place: {key: value // common for key, value in own.items()} for place, own in reduced.items()}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Series) and (self.terms, self.denominator) == (other.terms, other.denominator)

    def times(self, factor: Fraction | int) -> Series:
        terms = {place: {key: v * factor.numerator for key, v in own.items()} for place, own in self.terms.items()}
        return Series(self.algebra, terms, self.denominator * factor.denominator)

    def __add__(self, other: Series) -> Series:
        terms: dict[tuple[Monomial, int], Scalar] = defaultdict(lambda: defaultdict(int))
        for series, factor in ((self, other.denominator), (other, self.denominator)):
            for place, scalar in series.terms.items():
                for key, value in scalar.items():
                    terms[place][key] += value * factor
        return Series(self.algebra, terms, self.denominator * other.denominator)

    def __sub__(self, other: Series) -> Series:
        return self + other.times(-1)

    def __mul__(self, earlier: Series) -> Series:
        terms: dict[tuple[Monomial, int], Scalar] = defaultdict(lambda: defaultdict(int))
        by_degree = sorted(earlier.terms.items(), key=lambda term: term[0][0].degree)
        for (left, left_unit), left_scalar in self.terms.items():
            room = self.algebra.depth - left.degree
            for (right, right_unit), right_scalar in by_degree:
                if right.degree > room:
                    break
                if self.algebra.weak and left.word.strip("0") and right.word.strip("0"):
                    continue
                monomial = Monomial(left.flip + right.flip, left.detuning + right.detuning, left.word + right.word)
                sign = -1 if (left_unit, right_unit) in NEGATIVE_PRODUCTS else 1
                add_product(terms[monomial, left_unit ^ right_unit], sign, left_scalar, right_scalar)
        return Series(self.algebra, terms, self.denominator * earlier.denominator)

    def monomials(self, error: str) -> list[Monomial]:
        """Those whose coefficient of this type is not zero."""
        return [monomial for monomial, unit in self.terms if unit == UNITS[error]]

    def rational(self) -> Fraction | None:
        """Its value, if it is a rational number other than 0."""
        scalar = self.terms.get((Monomial(), 0), {})
        return Fraction(scalar[0], self.denominator) if list(scalar) == [0] and len(self.terms) == 1 else None


def add_product(total: Scalar, sign: int, left: Scalar, right: Scalar) -> None:
    for left_key, left_value in left.items():
        signed = sign * left_value
        for right_key, right_value in right.items():
            total[left_key + right_key] += signed * right_value


def root_order_for(certificate: Certificate, phases: list[Fraction]) -> int:
    """An L for which every cosine that is needed is that of a multiple of 2π/L."""
    steps = set(certificate.steps)
    angles = {*phases, *(step.angle for step in steps)}
    numbers = [part for step in steps for part in step.axis]
    if certificate.feels_time:
        numbers += [step.length for step in steps]
    order = lcm(4, root_order_of(numbers), *(2 * angle.denominator for angle in angles))
    within_limit("the root order", order)
    within_limit("the degree of the field", field_degree(order))
    return order


# 4. The steps. A frame holds the three units as they appear after the ideal rotations so far: U_ideal†·unit·U_ideal.

Frame = list[Series]


def across(vector: Series, axis: Series) -> Series:
    """The part that anticommutes with the unit vector n, which is (v + n·v·n)/2. The rest commutes with it."""
    return (vector + axis * vector * axis).times(Fraction(1, 2))


def backward_turn(step: Step, axis: Series) -> Series:
    """exp(−nθ) = cos θ − n·sin θ"""
    return axis.algebra.number(cosine(step.angle)) - axis * axis.algebra.number(sine(step.angle))


def toggled(steps: list[Step], algebra: Algebra) -> Iterator[tuple[Step, Frame, Series]]:
    """Each step with the frame at its start, and its axis in that frame."""
    frame = [algebra.term(Monomial(), unit) for unit in UNITS.values()]
    for step in steps:
        axis = sum((algebra.number(part) * unit for part, unit in zip(step.axis, frame)), algebra.zero)
        yield step, frame, axis
        if step.axis:
            change = backward_turn(step, axis) - algebra.one
            frame = [unit + change * across(unit, axis) for unit in frame]


def noise_generator(certificate: Certificate, frame: Frame, algebra: Algebra) -> Series:
    """−i(Δσ_z/2 + Σ σ_λ·B_λ) in this frame. The letter 0 stands for −iB_0, so that every coefficient is real."""
    units = dict(zip("0xyz", [algebra.one, *frame]))
    bath = sum((algebra.term(Monomial(word=letter), 0) * units[letter] for letter in certificate.letters), algebra.zero)
    return bath + (algebra.term(Monomial(detuning=1), 0) * units["z"]).times(Fraction(certificate.detuning, 2))


def exponential(generator: Series) -> Series:
    total = term = generator.algebra.one
    for degree in range(1, generator.algebra.depth + 1):
        term = (generator * term).times(Fraction(1, degree))
        total += term
    return total


def value_at(polynomial: list[Series], point: Series) -> Series:
    """By Horner's rule."""
    value = point.algebra.zero
    for coefficient in reversed(polynomial):
        value = value * point + coefficient
    return value


def rotating_solution(right: list[Series], axis: Series) -> list[Series]:
    """The polynomial Q with Q′ − nQ = R. Since n² = −1, its coefficients obey Q_k = n·(R_k − (k+1)·Q_{k+1})."""
    solution = [axis.algebra.zero]
    for k in reversed(range(len(right))):
        solution.insert(0, axis * (right[k] - solution[0].times(k + 1)))
    return solution[:-1]


def square_pulse(generator: Series, axis: Series, angle: Series, backward: Series) -> Series:
    """exp(−nθ/2)·U(θ), where U′ = (n/2 + G)·U as the pulse turns from s = 0 to the angle θ.

    Write U = exp(ns/2)·P + exp(−ns/2)·Q, and G = A + B, where A commutes with n and B anticommutes. Then P′ = AP + BQ
    and Q′ − nQ = BP + AQ, with P + Q = 1 at s = 0. Each degree of P and Q is a polynomial in s, which follows from the
    degree before. The result is P(θ) + exp(−nθ)·Q(θ).
    """
    algebra, crossing = generator.algebra, across(generator, axis)
    along = generator - crossing
    p, q, total = [algebra.one], [algebra.zero], algebra.one
    for _ in range(algebra.depth):
        pairs = list(zip_longest(p, q, fillvalue=algebra.zero))
        q = rotating_solution([crossing * a + along * b for a, b in pairs], axis)
        integrated = ((along * a + crossing * b).times(Fraction(1, k)) for k, (a, b) in enumerate(pairs, 1))
        p = [q[0].times(-1), *integrated]
        total += value_at(p, angle) + backward * value_at(q, angle)
    return total


def step_series(certificate: Certificate, step: Step, frame: Frame, axis: Series) -> Series:
    """The factor that a step gives V. A flip error adds ε·n/2 to the generator for each radian."""
    algebra = axis.algebra
    flip = (algebra.term(Monomial(flip=1), 0) * axis).times(Fraction(certificate.flip and step.driven, 2))
    angle = algebra.term(Monomial(), 0, PI).times(step.angle)
    if not (certificate.feels_time and step.takes_time):
        return exponential(flip * angle)
    duration = algebra.number(step.length) + algebra.term(Monomial(), 0, W).times(step.widths)
    noise = noise_generator(certificate, frame, algebra) * duration
    if not step.axis:
        return exponential(noise)
    for_each_radian = algebra.term(Monomial(), 0, -PI).times(1 / step.angle)
    return square_pulse(flip + noise * for_each_radian, axis, angle, backward_turn(step, axis))


def error_series(certificate: Certificate, algebra: Algebra) -> Series:
    """V, by Chen's identity the product of the factors of the steps, the latest on the left."""
    product = algebra.one
    for step, frame, axis in toggled(certificate.steps, algebra):
        product = step_series(certificate, step, frame, axis) * product
    return product


# 5. All orders. If no noise acts during a pulse, V is a product of turns exp(amount·x·axis/2), with x = πε or Δ.


class Turn(NamedTuple):
    """`source` is the monomial ε or Δ, or a letter of the bath."""

    source: Monomial
    axis: Series
    amount: Series


def turns_of(certificate: Certificate, algebra: Algebra) -> Iterator[Turn]:
    for step, frame, axis in toggled(certificate.steps, algebra):
        if certificate.flip and step.driven:
            yield Turn(Monomial(flip=1), axis, algebra.one.times(step.angle))
        if certificate.feels_time and step.takes_time:
            length = algebra.number(step.length) + algebra.term(Monomial(), 0, W).times(step.widths)
            if certificate.detuning:
                yield Turn(Monomial(detuning=1), frame[2], length)
            for letter in certificate.letters[1:]:
                yield Turn(Monomial(word=letter), frame["xyz".index(letter)], length)


def direction(axis: Series, other: Series) -> int:
    """1 for equal axes, −1 for opposite ones, and 0 otherwise."""
    return 1 if axis == other else -1 if axis == other.times(-1) else 0


def merged(turns: Iterable[Turn]) -> list[Turn]:
    """Neighbours of one source about one line add. This needs commuting sources, so it is not for the bath."""
    kept: list[Turn] = []
    for source, axis, amount in turns:
        if kept and kept[-1].source == source and (sign := direction(kept[-1].axis, axis)):
            amount += kept.pop().amount.times(sign)
        if amount.terms:
            kept.append(Turn(source, axis, amount))
    return kept


def whole_multiples(turns: list[Turn]) -> list[int] | None:
    """Each amount as a multiple of the greatest unit that its source has, if all the amounts are rational."""
    amounts = [amount for turn in turns if (amount := turn.amount.rational())]
    if len(amounts) < len(turns):
        return None
    units = {}
    for source in {turn.source for turn in turns}:
        own = [amount for turn, amount in zip(turns, amounts) if turn.source == source]
        units[source] = Fraction(gcd(*(each.numerator for each in own)), lcm(*(each.denominator for each in own)))
    return [int(amount / units[turn.source]) for turn, amount in zip(turns, amounts)]


def tangent_polynomial(turns: list[Turn], multiples: list[int], algebra: Algebra, announce: Announce) -> Series:
    """With T = tan(unit·x/2), a turn by m units is (1 ± T·axis)^|m| up to a scalar factor, and V is their product.

    The monomials ε and Δ stand for the two tangents here.
    """
    degrees = [sum(abs(m) for turn, m in zip(turns, multiples) if turn.source == x) for x in {t.source for t in turns}]
    within_limit("factors in a proof for all orders", sum(degrees))
    announce_seconds(300 * sum(degrees) * prod(degrees) * algebra.degree // PRODUCTS_IN_A_SECOND, announce)
    product = algebra.one
    for turn, multiple in zip(turns, multiples):
        factor = algebra.one + (algebra.term(turn.source, 0) * turn.axis).times(1 if multiple > 0 else -1)
        for _ in range(abs(multiple)):
            product = factor * product
    return product


def always_cancelled(certificate: Certificate, algebra: Algebra, announce: Announce) -> set[str]:
    """The types that V provably lacks, for errors of any size. If all the turns are about one line, so is V."""
    if certificate.feels_time and any(step.axis and step.takes_time for step in certificate.steps):
        return set()
    turns = list(turns_of(certificate, algebra))
    turns = turns if certificate.letters else merged(turns)
    if all(direction(turn.axis, turns[0].axis) for turn in turns):
        return {error for error in UNITS if not any(turn.axis.monomials(error) for turn in turns)}
    multiples = None if certificate.letters else whole_multiples(turns)
    if multiples is None:
        return set()
    polynomial = tangent_polynomial(turns, multiples, algebra, announce)
    return {error for error in UNITS if not polynomial.monomials(error)}


# 6. Trains. A π pulse of phase φ, with its share of the gaps, is the ideal one times exp(−i·e·σ/2), turned by φ.
# For e_z = 0 it is, up to a scalar, [[α, u], [−u*, α*]], with u = −i·exp(−iφ) and α = −(e_x + i·e_y)/2 + ….

Entry = dict[tuple[int, int], list[int]]
"""For each monomial x^j·y^k, where α = x + iy, the coefficient of each power of ζ = exp(2πi/L)."""


def rotated(number: list[int], power: int) -> list[int]:
    """ζ^power times the number."""
    cut = -power % len(number)
    return number[cut:] + number[:cut]


def next_entry(own: Entry, i: int, other: Entry, u: int, depth: int) -> Entry:
    """(x + ζ^i·y)·own + ζ^u·other"""
    result = {powers: rotated(number, u) for powers, number in other.items()}
    for (j, k), number in own.items():
        for powers, term in [((j + 1, k), number), ((j, k + 1), rotated(number, i))] if j + k < depth else ():
            result[powers] = list(map(add, result[powers], term)) if powers in result else term
    return result


def has_real_part(number: list[int]) -> bool:
    doubled = Counter({power: factor + number[-power] for power, factor in enumerate(number)})
    return any(in_the_basis(doubled, len(number)).values())


def train_monomials(phases: list[Fraction], depth: int, announce: Announce) -> dict[str, list[Monomial]]:
    """For each type, monomials in e up to the depth. Those of its lowest degree are exactly the ones that V has."""
    order = lcm(4, *(2 * phase.denominator for phase in phases))
    within_limit("the root order", order)
    announce_seconds(2 * len(phases) * order * min(depth, len(phases)) ** 2 // PRODUCTS_IN_A_SECOND, announce)
    i, upper, lower = order // 4, {(0, 0): [1] + [0] * (order - 1)}, Entry()
    for phase in phases:
        u = -i - int(phase * order / 2)
        upper, lower = next_entry(upper, i, lower, u, depth), next_entry(lower, -i, upper, 2 * i - u, depth)

    # The first column of V = U_ideal†·U is (w − iZ, Y − iX). That of U_ideal has one root of unity, and one 0.
    is_odd = len(phases) % 2
    diagonal, across = (lower, upper) if is_odd else (upper, lower)
    ideal = diagonal[0, 0].index(1)
    parts = {"X": (across, ideal + i), "Y": (across, ideal), "Z": (diagonal, i - ideal)}
    found = {
        error: [Monomial(*powers) for powers, number in entry.items() if has_real_part(rotated(number, power))]
        for error, (entry, power) in parts.items()
    }

    # e_z turns the whole train about z. That shows in Z for an odd count, and else mixes X with Y one degree later.
    turned = {"Z": [Monomial()]} if is_odd else {"X": found["Y"], "Y": found["X"]}
    return {error: own + [each._replace(word="z") for each in turned.get(error, ())] for error, own in found.items()}


def phases_of_a_train(steps: list[Step], root_order: int) -> list[Fraction] | None:
    """If like π pulses take turns with gaps. Those are equal, and the first and the last add up to one more."""
    gaps, pulses = steps[::2], steps[1::2]
    whole_gap = Step(canonical(gaps[0].length + gaps[-1].length), gaps[0].widths + gaps[-1].widths)
    if any(gap.axis for gap in gaps) or any(gap != whole_gap for gap in gaps[1:-1]):
        return None
    if len({pulse._replace(axis=()) for pulse in pulses}) != 1 or not (pulses[0].driven and pulses[0].angle == 1):
        return None
    candidates = (Fraction(2 * k, root_order) for k in range(root_order))
    by_axis: dict[tuple[Number, ...], Fraction] = {(cosine(phase), sine(phase), ()): phase for phase in candidates}
    return [by_axis[pulse.axis] for pulse in pulses] if all(pulse.axis in by_axis for pulse in pulses) else None


def square_train_monomials(
    certificate: Certificate, root_order: int, depth: int, announce: Announce
) -> dict[str, list[Monomial]] | None:
    """Those of V up to one degree past each claim, if the program is a train of square pulses and that settles them.

    To first order, e_x = π·ε, e_y = 2·Δ·width/π, and e_z = Δ·(first gap − last gap). So the lowest terms in e give
    those in ε and Δ. None cancel, since the terms with e_z and those without have powers of π of opposite parity.
    """
    steps = certificate.steps if len(certificate.steps) % 2 else [*certificate.steps, Step((), Fraction(0))]
    applies = certificate.shape == "square" and certificate.detuning and not certificate.letters
    if not applies or (phases := phases_of_a_train(steps, root_order)) is None:
        return None
    found, is_symmetric = {}, steps[0] == steps[-1]
    in_e = train_monomials(phases, depth, announce)
    for claim in certificate.claims:
        present = [each for each in in_e[claim.error] if not (each.word and is_symmetric)]
        if any(each.degree <= (claim.order or 0) for each in present):
            return None  # These may still cancel without a flip error.
        kept = (each for each in present if certificate.flip or not each.flip)
        found[claim.error] = [Monomial(each.flip, each.detuning + len(each.word)) for each in kept]
    return found


# 7. The claims, and the verdict


def announce_seconds(seconds: int, announce: Announce) -> None:
    within_limit("years of work", seconds // SECONDS_IN_A_YEAR)
    if seconds > LONG_SECONDS:
        amount, unit = (seconds // 3600, "hours") if seconds > 7200 else (seconds, "seconds")
        announce(f"This check should take about {round(amount, 1 - len(str(amount))):,} {unit}.")


def expansion_products(certificate: Certificate, depth: int, degree: int) -> int:
    """A rough count of the multiplications in `error_series`."""
    letters, commuting = len(certificate.letters), certificate.flip + certificate.detuning
    words = [1 + 3 * n if certificate.weak_coupling else letters**n for n in range(depth + 1 if letters else 1)]
    within_limit("words of the bath", sum(words))
    pairs = sum(count * (n + 1) * comb(depth - n + 2 * commuting, 2 * commuting) for n, count in enumerate(words))
    square = certificate.feels_time and certificate.shape == "square"
    return int(len(certificate.steps) * pairs * (100 + degree**2 * (depth**3 // 10 if square else 4)))


def check_terms(claim: Claim, order: int, monomials: list[Monomial]) -> None:
    early = [monomial.degree for monomial in monomials if monomial.degree <= order]
    require("vanishing", not early, f"{claim.error} has a term of degree {min(early, default=None)}")
    if claim.witness is not None:
        fits = claim.witness.degree == order + 1
        require("witness degree", fits, f"the witness of {claim.error} does not have degree {order + 1}")
        require("witness not zero", claim.witness in monomials, f"the witness of {claim.error} has the coefficient 0")


def check_overall(claims: list[Claim], overall: int | None) -> None:
    """It is the least order, if some type is known to have that one."""
    least = min((claim.order for claim in claims if claim.order is not None), default=None)
    known = any(claim.status == "proved" and claim.order == least for claim in claims)
    require("overall", overall == (least if known else None), "wrong overall order")


def fixed_width(steps: list[Step]) -> Fraction | None:
    """The width of a π pulse as a share of the free time, if all the pulses have one such width, and it is rational."""
    pulses = [step for step in set(steps) if step.driven and step.angle]
    widths = {as_rational(scaled(pulse.length, 1 / abs(pulse.angle))) for pulse in pulses}
    free = as_rational(canonical(term for step in steps if not step.axis for term in step.length))
    width = widths.pop() if len(widths) == 1 else None
    return width / free if width and free else None


def pulses_text(certificate: Certificate) -> str:
    """It names whatever width the orders may depend on."""
    steps = certificate.steps
    if certificate.shape == "square" and any(step.axis and step.length for step in steps):
        width = fixed_width(steps)
        return f"square pulses of width {width} of the free time" if width else "square pulses of the listed widths"
    if certificate.spec is not None and certificate.spec.startswith("edd"):
        first, last = map(as_rational, end_gaps(steps))
        if first and last:  # Each of the n gaps is first − last, and each width is 2·last.
            width = 2 * last / ((first - last) * (len(steps) // 2))
            return f"instant pulses at the centres of widths of {width} of the free time"
    return f"{certificate.shape} pulses"


def conditions(certificate: Certificate) -> Iterator[str]:
    pulses = sum(step.driven for step in certificate.steps)
    yield certificate.spec or f"the listed {pulses} rotations"
    bath = f"bath ({','.join(certificate.letters[1:].upper())})" if certificate.letters else ""
    sources = ["flip" if certificate.flip else "", "detuning" if certificate.detuning else "", bath]
    yield "against " + (" and ".join(filter(None, sources)) or "nothing")
    yield pulses_text(certificate)
    if certificate.every_width:
        widths = "width that fits" if any(step.widths < 0 for step in certificate.steps) else "width"
        yield f"at least these orders for every {widths}, and exactly these for all but finitely many"
    if certificate.weak_coupling:
        yield "weak coupling"


def verdict_line(subject: Iterable[str], claims: list[Claim], origin: list[str]) -> str:
    texts = {"proved": "{}", "at least": "at least {}", "exact": "all orders"}
    orders = ", ".join(f"{claim.error} {texts[claim.status].format(claim.order)}" for claim in claims)
    unchecked = f"; it states, unchecked, that {' and that '.join(origin)}" if origin else ""
    return f"{', '.join(subject)}: {orders}{unchecked}"


def depth_of(claims: list[Claim]) -> int:
    return max(claim.witness.degree if claim.witness else claim.order or 0 for claim in claims)


def check_any_shape(content: Any, announce: Announce) -> str:
    """A line that says what is proved of a train with these phases, in units of π."""
    within_limit("steps", len(read(content["phases"], list)))
    phases, spec = [read_rational(phase) % 2 for phase in content["phases"]], content["spec"]
    require("some pulse", phases, "there is no pulse")
    is_named = spec is None or phases == [phase % 2 for phase in named_phases(read(spec, str))]
    require("named phases", is_named, "the phases are not those that the spec names")
    claims = read_claims(content["orders"], read_shape_monomial)
    check_overall(claims, None if content["overall"] is None else read_degree(content["overall"]))
    monomials = train_monomials(phases, depth_of(claims), announce)
    for claim in claims:
        require("finite order", claim.order is not None, f"{claim.error} is not shown to cancel at all orders")
        check_terms(claim, claim.order or 0, monomials[claim.error])
    train = spec or f"{len(phases)} equally spaced pulses with the listed phases"
    errors = "against any error that each pulse repeats and that turns with the pulse's phase"
    subject = train, errors, "pulses of any shape"
    return verdict_line(subject, claims, list(read_origin(content)))


def monomials_of(certificate: Certificate, algebra: Algebra, announce: Announce) -> dict[str, list[Monomial]]:
    if found := square_train_monomials(certificate, algebra.root_order, algebra.depth, announce):
        return found
    announce_seconds(expansion_products(certificate, algebra.depth, algebra.degree) // PRODUCTS_IN_A_SECOND, announce)
    series = error_series(certificate, algebra)
    return {error: series.monomials(error) for error in UNITS}


def check(certificate: Certificate, announce: Announce) -> str:
    """A line that says what is proved."""
    phases = [] if certificate.spec is None or certificate.spec in CYCLES else named_phases(certificate.spec)
    root_order = root_order_for(certificate, phases)
    algebra = Algebra(root_order, depth_of(certificate.claims), certificate.weak_coupling)
    check_program(certificate, algebra)
    check_overall(certificate.claims, certificate.overall)
    monomials = monomials_of(certificate, algebra, announce)
    for claim in certificate.claims:
        if claim.order is not None:
            check_terms(claim, claim.order, monomials[claim.error])
    if exact := {claim.error for claim in certificate.claims if claim.status == "exact"}:
        uncut = Algebra(root_order, LIMITS["factors in a proof for all orders"], weak=False)
        unproved = sorted(exact - always_cancelled(certificate, uncut, announce))
        require("all orders", not unproved, f"{' and '.join(unproved)} is not shown to cancel at all orders")
    return verdict_line(conditions(certificate), certificate.claims, certificate.origin)


def judge_bundle(members: list[Any], announce: Announce) -> tuple[int, str]:
    """Each member stands by itself, and its part of the line names its own sequence."""
    verdicts = [judge(member, announce) for member in members]
    worst = max(status for status, _ in verdicts)
    return worst, " | ".join(line for status, line in verdicts if status == worst)


def judge(content: Any, announce: Announce = lambda line: None) -> tuple[int, str]:
    """The exit status for one certificate, and what is proved or what is wrong."""
    try:
        if not isinstance(content, dict) or content.get("format") not in FORMATS:
            raise Unreadable("it is not a qddsym certificate about pulse errors")
        if type(content.get("version")) is not int or content["version"] != VERSION:
            raise Unreadable(f"its format version is not {VERSION}; a later qddsym may read it")
        if content["format"] == BUNDLE:
            return judge_bundle(read(content["certificates"], list), announce)
        if content["format"] == SHAPES:
            return 0, check_any_shape(content, announce)
        return 0, check(read_certificate(content), announce)
    except Refused as error:
        return 1, str(error)
    except (KeyError, TypeError, ValueError, AttributeError, IndexError, ArithmeticError) as error:
        return 1, f"a field is missing or malformed ({type(error).__name__}: {error!s:.60})"
    except (Unreadable, MemoryError, RecursionError) as error:
        return 2, str(error) or "there is not enough memory to check it"


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise ValueError("a key is repeated")
    return dict(pairs)


def judge_file(path: str) -> tuple[int, str]:
    try:
        with open(path, "rb") as file:
            content = json.load(file, object_pairs_hook=without_repeats)
    except (OSError, ValueError, RecursionError) as error:
        return 2, getattr(error, "strerror", None) or f"it is not whole JSON ({error})"
    return judge(content, lambda line: print(line, file=sys.stderr))


def main(paths: list[str]) -> int:
    if not paths:
        print("Usage: python pulse_checker.py CERTIFICATE...", file=sys.stderr)
        return 2
    worst = 0
    for path in paths:
        status, line = judge_file(path)
        name = path if path.isprintable() and ": " not in path else ascii(path)
        print(f"{VERDICTS[status]} {name}: {line}", file=sys.stderr if status == 2 else sys.stdout, flush=True)
        worst = max(worst, status)
    return worst


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
