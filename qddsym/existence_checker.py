"""Re-check qddsym certificates that a sequence exists: python existence_checker.py FILE...

This file stands alone, uses the standard library only, and believes nothing in a certificate. It follows the argument:

1. Reading. Every number is a whole number or a fraction.
2. Coefficients. With lengths τ_k, a word w of length n has b_w = n!·a_w, a polynomial in the τ_k. Its coefficients are
   no larger than those of (Σ τ_k)ⁿ, which bounds how far it and its derivatives move when the lengths do.
3. Algebra. The lengths are polynomials in a real root of f, and the coefficients vanish modulo f.
4. Contraction. Or a map whose fixed points are zeros of the conditions takes a small box into itself.
5. The box. Either proof leaves the lengths in a box, on all of which they are positive, near the given ones, and give
   each witness a coefficient that is not 0.
6. The verdict.

It trusts Chen's identity and, for step 4, Banach's fixed point theorem and Radford's theorem
(docs/mathematics/short.md). Everything that a certificate must satisfy is a call of `require`. Nothing is decided by a
float.

Exit status: 0 every file is verified, 1 one is refused, 2 one cannot be read or is over a limit.
"""

import json
import re
import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, reduce
from itertools import accumulate, product, zip_longest
from math import comb, lcm
from operator import mul, xor
from typing import Any, NamedTuple, TypeVar

FORMAT, VERSION = "qddsym-existence-certificate", 1
VERDICTS = ("VERIFIED", "REFUSED", "UNREADABLE")

# No qddsym writes a certificate past these.
LIMITS = {
    "qubits": 16,
    "error types": 4**6 - 1,
    "intervals": 2**12,
    "an order": 127,
    "words": 2**14,
    "the degree": 64,
}
MOST_PULSES_SHOWN = 40

Pauli = int
"""Two bits for each qubit, qubit 0 lowest, with I, X, Z, Y = 0, 1, 2, 3. The product up to phase is then XOR."""
Word = tuple[Pauli, ...]
"""The latest letter comes first."""
Kind = TypeVar("Kind")


class Refused(Exception):
    """A claim or its evidence is false or malformed."""


class Unreadable(Exception):
    """The file is no certificate of this format, or is over a limit."""


def require(name: str, condition: object, complaint: str) -> None:
    """The name lets the tests switch off one requirement at a time, to show that each is needed."""
    if not condition:
        raise Refused(complaint)


def within_limit(what: str, size: int) -> None:
    if size > LIMITS[what]:
        raise Unreadable(f"it is over the limit of {LIMITS[what]:,} for {what}")


# 1. Reading


class Claim(NamedTuple):
    """The error type has exactly this order or, without a witness, at least this one."""

    name: str
    order: int
    witness: Word | None


class Algebra(NamedTuple):
    """Each length is a polynomial over the denominator, at a root of `polynomial` within `radius` of `centre`."""

    polynomial: list[int]
    centre: Fraction
    radius: Fraction
    denominator: int
    lengths: list[list[int]]


class Contraction(NamedTuple):
    """The lengths at the places `free` are within `radius` of `lengths`, and the others are equal to them.

    `inverse` is offered as the inverse of the Jacobian, with a row for each free length.
    """

    lengths: list[Fraction]
    radius: Fraction
    free: list[int]
    inverse: list[list[Fraction]]


class Near(NamedTuple):
    lengths: list[Fraction]
    distance: str


class Certificate(NamedTuple):
    """Each interval is followed by its pulse. `letters` are those that the noise allows, the identity first."""

    qubits: int
    pulses: list[Pauli]
    letters: list[Pauli]
    weak_coupling: bool
    claims: dict[Pauli, Claim]
    near: Near | None
    proof: Algebra | Contraction


def read(value: Any, kind: type[Kind]) -> Kind:
    require("JSON type", type(value) is kind, f"{value!r:.40} is not of the type {kind.__name__}")
    return value  # type: ignore[no-any-return]


def read_each(values: Any, read_one: Callable[[Any], Kind]) -> list[Kind]:
    return [read_one(value) for value in read(values, list)]


def read_count(value: Any, limit: str) -> int:
    require("count", type(value) is int and value >= 0, f"{value!r:.40} is not a whole number of at least 0")
    within_limit(limit, value)
    return int(value)


def read_integer(value: Any) -> int:
    require("integer", re.fullmatch("-?[0-9]{1,4000}", read(value, str)), f"{value!r:.40} is not a whole number")
    return int(value)


def read_fraction(value: Any) -> Fraction:
    """Such as -3/4, 0.25 or 2.5e-10."""
    spelling = r"-?[0-9]{1,4000}(/[0-9]{1,4000}|(\.[0-9]{1,4000})?(e[+-][0-9]{1,4})?)"
    require("fraction", re.fullmatch(spelling, read(value, str)), f"{value!r:.40} is not a fraction")
    return Fraction(value)


def read_pauli(value: Any, qubits: int) -> Pauli:
    is_pauli = re.fullmatch(f"[IXYZ]{{{qubits}}}", read(value, str))
    require("Pauli", is_pauli, f"{value!r:.40} is not a Pauli on {qubits} qubit(s)")
    return sum("IXZY".index(letter) << 2 * qubit for qubit, letter in enumerate(value))


def read_word(value: Any, qubits: int) -> Word:
    """Such as x0y on one qubit, or XI.II.IZ on two."""
    text = read(value, str)
    letters = text.split(".") if qubits > 1 else list(text.upper().replace("0", "I"))
    return tuple(read_pauli(letter, qubits) for letter in letters)


def read_claim(name: str, entry: Any, qubits: int) -> Claim:
    witness = None if entry["witness"] is None else read_word(entry["witness"], qubits)
    return Claim(name, read_count(entry["order"], "an order"), witness)


def read_proof(record: Any) -> Algebra | Contraction:
    require("kind", record["kind"] in ("algebra", "contraction"), "the proof is neither algebra nor contraction")
    radius = read_fraction(record["radius"])
    require("radius", radius >= 0, "the radius is negative")
    if record["kind"] == "contraction":
        lengths, free = read_each(record["lengths"], read_fraction), record["free"]
        inverse = [read_each(row, read_fraction) for row in read(record["inverse"], list)]
        return Contraction(lengths, radius, read_each(free, lambda place: read_count(place, "intervals")), inverse)
    polynomial, centre = read_each(record["polynomial"], read_integer), read_fraction(record["centre"])
    numerators = [read_each(each, read_integer) for each in read(record["lengths"], list)]
    for each in (polynomial, *numerators):
        within_limit("the degree", len(each) - 1)
    return Algebra(polynomial, centre, radius, read_integer(record["denominator"]), numerators)


def read_certificate(content: Any) -> Certificate:
    qubits, near = read_count(content["qubits"], "qubits"), content["near"]
    within_limit("intervals", len(read(content["pulses"], list)))
    within_limit("error types", len(read(content["orders"], dict)))
    return Certificate(
        qubits=qubits,
        pulses=read_each(content["pulses"], lambda name: read_pauli(name, qubits)),
        letters=sorted({0, *read_each(content["noise"], lambda name: read_pauli(name, qubits))}),
        weak_coupling=read(content["weak_coupling"], bool),
        claims={read_pauli(name, qubits): read_claim(name, each, qubits) for name, each in content["orders"].items()},
        near=None if near is None else Near(read_each(near["lengths"], read_fraction), near["distance"]),
        proof=read_proof(content["proof"]),
    )


# 2. Coefficients


def sign(a: Pauli, b: Pauli) -> int:
    """1 if two Paulis commute, and −1 if not. The modulation f_λ on an interval is sign(λ, its frame)."""
    clashes = ((a & b >> 1) ^ (a >> 1 & b)) & 0x55555555
    return -1 if clashes.bit_count() % 2 else 1


def coefficients(lengths: list[Any], pulses: list[Pauli], one: Any) -> Callable[[Word], Any]:
    """The function b_w, for lengths in any ring whose unit is `one`.

    By Chen's identity, over an interval b_w gains binomial(n, j)·(±τ)^j·b_v, for each cut of w into j letters and v.
    """
    frames = list(accumulate(pulses, xor, initial=0))

    @cache
    def power(k: int, j: int) -> Any:
        return power(k, j - 1) * lengths[k] if j else one

    @cache
    def at_each_boundary(word: Word) -> list[Any]:
        if not word:
            return [one] * len(frames)
        values, earlier = [0 * one], [at_each_boundary(word[j + 1 :]) for j in range(len(word))]
        for k in range(len(lengths)):
            total, signs = values[k], accumulate((sign(letter, frames[k]) for letter in word), mul)
            for j, (factor, before) in enumerate(zip(signs, earlier), start=1):
                total = total + factor * comb(len(word), j) * (power(k, j) * before[k])
            values.append(total)
        return values

    return lambda word: at_each_boundary(word)[-1]


def rational_coefficients(lengths: list[Fraction], pulses: list[Pauli]) -> Callable[[Word], Fraction]:
    denominator = lcm(*(length.denominator for length in lengths))
    scaled = coefficients([int(length * denominator) for length in lengths], pulses, 1)
    return lambda word: Fraction(scaled(word), denominator ** len(word))


def growth(total: Fraction, move: Fraction, n: int) -> Fraction:
    """How far a b_w of length n can move when positive lengths with this total move by `move` in all."""
    return (total + move) ** n - total**n


def claimed_words(certificate: Certificate) -> Iterator[Word]:
    """Those that must vanish, shortest first. Under weak coupling the words 0…0λ suffice: they give the moments."""
    depth = max(claim.order for claim in certificate.claims.values())
    earlier = [0] if certificate.weak_coupling else certificate.letters
    within_limit("words", len(earlier) ** depth)
    for n in range(1, depth + 1):
        for word in product(*[earlier] * (n - 1), certificate.letters):
            if (kind := reduce(xor, word)) and n <= certificate.claims[kind].order:
                yield word


def check_error_types(certificate: Certificate) -> None:
    """They are the products of the letters or, under weak coupling, the letters."""
    types = {0}
    for letter in certificate.letters:
        types |= {letter} if certificate.weak_coupling else {letter ^ each for each in types}
        within_limit("error types", len(types) - 1)
    require("types", set(certificate.claims) == types - {0}, "the orders are not for the error types of this noise")


class Box(NamedTuple):
    """Each length is within its radius of its centre."""

    centres: list[Fraction]
    radii: list[Fraction]


# 3. Algebra


class Residue:
    """A polynomial over the integers, modulo a monic one. The constant comes first."""

    def __init__(self, terms: list[int], modulus: list[int]) -> None:
        self.terms, self.modulus = list(terms), modulus
        while len(self.terms) >= len(modulus):
            top = self.terms.pop()
            for place, factor in enumerate(modulus[:-1], start=len(self.terms) + 1 - len(modulus)):
                self.terms[place] -= top * factor

    def __add__(self, other: "Residue") -> "Residue":
        return Residue([a + b for a, b in zip_longest(self.terms, other.terms, fillvalue=0)], self.modulus)

    def __rmul__(self, factor: int) -> "Residue":
        return Residue([factor * term for term in self.terms], self.modulus)

    def __mul__(self, other: "Residue") -> "Residue":
        terms = [0] * (len(self.terms) + len(other.terms) - 1)
        for i, a in enumerate(self.terms):
            for place, b in enumerate(other.terms, start=i):
                terms[place] += a * b
        return Residue(terms, self.modulus)


def value_at(polynomial: list[int], x: Fraction) -> Fraction:
    return reduce(lambda value, term: value * x + term, reversed(polynomial), Fraction(0))


def spread(polynomial: list[int], centre: Fraction, radius: Fraction) -> Fraction:
    """How far the polynomial can move from its value at the centre."""
    sizes = [abs(term) for term in polynomial]
    return value_at(sizes, abs(centre) + radius) - value_at(sizes, abs(centre))


def check_algebra(certificate: Certificate, proof: Algebra) -> Box:
    """The polynomial need not be irreducible: what is 0 modulo it is 0 at each of its roots."""
    polynomial, centre, radius, denominator, numerators = proof
    require("monic", polynomial[-1] == 1, "the polynomial is not monic")
    require("denominator", denominator > 0, "the denominator is not positive")
    ends = value_at(polynomial, centre - radius) * value_at(polynomial, centre + radius)
    require("root", ends <= 0, "the polynomial does not change sign on the interval")
    lengths = [Residue(each, polynomial) for each in numerators]
    total = sum(lengths, Residue([-denominator], polynomial))
    require("sum to 1", not any(total.terms), "the lengths do not sum to 1")
    coefficient = coefficients(lengths, certificate.pulses, Residue([1], polynomial))
    for word in claimed_words(certificate):
        require("vanishing", not any(coefficient(word).terms), f"a coefficient of length {len(word)} does not vanish")
    return Box(
        centres=[value_at(each, centre) / denominator for each in numerators],
        radii=[spread(each, centre, radius) / denominator for each in numerators],
    )


# 4. Contraction


def conditions(certificate: Certificate) -> list[Word]:
    """The word 0, whose b is the total time, and the Lyndon words among those that must vanish.

    By Radford's theorem, each b_w is a polynomial in those of Lyndon words with the same letters in all. A monomial
    has a factor of w's type, or else two of other error types, of which one is at most half as long as w.
    """
    orders = [claim.order for claim in certificate.claims.values()]
    balanced = certificate.weak_coupling or max(orders) // 2 <= min(orders)
    require("balanced", balanced, "the orders are too unequal for the Lyndon words to suffice")
    lyndon = (word for word in claimed_words(certificate) if all(word < word[k:] for k in range(1, len(word))))
    return [(0,), *lyndon]


def check_contraction(certificate: Certificate, proof: Contraction) -> Box:
    """With F the conditions, Y the `inverse` and c the centre, x − Y·F(x) is a contraction of the box, in the norm max.

    Its derivative 1 − Y·F′ is small, so Y is invertible, and the fixed point is a zero of F. The matrix J of
    differences has for each entry that of F′ at some point of the box, by the mean value theorem.
    """
    centres, radius, free, inverse = proof
    words = conditions(certificate)
    square = all(len(each) == len(words) for each in (free, set(free), inverse, *inverse))
    require("square", square, f"there are {len(words)} conditions, but not as many free lengths, rows and columns")

    def values(moved: int | None) -> list[Fraction]:
        lengths = [centre + radius * (k == moved) for k, centre in enumerate(centres)]
        coefficient = rational_coefficients(lengths, certificate.pulses)
        return [coefficient(word) - (word == (0,)) for word in words]

    at_centre, total, move = values(None), sum(centres, Fraction(0)), len(free) * radius
    columns = [[(after - before) / radius for after, before in zip(values(k), at_centre)] for k in free]
    # An entry of F′ moves by at most n·growth(n − 1) from the centre, and so differs from J's by at most twice that.
    drift = [2 * len(free) * len(word) * growth(total, move, len(word) - 1) for word in words]
    for i, row in enumerate(inverse):
        slope = sum(abs((i == j) - sum(map(mul, row, column))) for j, column in enumerate(columns))
        slope += sum(map(mul, map(abs, row), drift))
        step = abs(sum(map(mul, row, at_centre)))
        require("contraction", step + slope * radius < radius, "the box is not mapped into itself")
    return Box(centres, [radius * (k in free) for k in range(len(centres))])


# 5. The box


def check_witness(error: Pauli, claim: Claim, certificate: Certificate, box: Box) -> None:
    if (word := claim.witness) is None:
        return
    require("witness length", len(word) == claim.order + 1, f"the {claim.name} witness is not one past the order")
    require("witness type", reduce(xor, word) == error, f"the {claim.name} witness has another type")
    allowed = set(word) <= set(certificate.letters)
    allowed &= not certificate.weak_coupling or word.count(0) == claim.order
    require("witness letters", allowed, f"the {claim.name} witness is not a word of this noise")
    value = rational_coefficients(box.centres, certificate.pulses)(word)
    doubt = growth(sum(box.centres, Fraction(0)), sum(box.radii, Fraction(0)), len(word))
    require("witness value", abs(value) > doubt, f"the coefficient of the {claim.name} witness may be 0")


def check_box(certificate: Certificate, box: Box) -> None:
    require("positive", all(centre > radius for centre, radius in zip(*box)), "a length may not be positive")
    for error, claim in certificate.claims.items():
        check_witness(error, claim, certificate, box)
    if near := certificate.near:
        distances = (abs(centre - given) + radius for centre, radius, given in zip(*box, near.lengths, strict=True))
        require("distance", max(distances) <= read_fraction(near.distance), "a length may be further than stated")


# 6. The verdict


def label(pauli: Pauli, qubits: int) -> str:
    return "".join("IXZY"[pauli >> 2 * qubit & 3] for qubit in range(qubits))


def verdict_line(certificate: Certificate) -> str:
    qubits, count = certificate.qubits, len(certificate.pulses)
    pulses = ",".join(label(pulse, qubits) for pulse in certificate.pulses) if count <= MOST_PULSES_SHOWN else "listed"
    parts = [f"a sequence of {count} intervals, followed by the pulses {pulses}, exists"]
    if certificate.near:
        parts[0] += f" within {certificate.near.distance} of the given lengths"
    if len(certificate.letters) < 4**qubits:
        parts.append("noise " + ",".join(sorted(label(letter, qubits) for letter in certificate.letters if letter)))
    if certificate.weak_coupling:
        parts.append("weak coupling")
    orders = (f"{name} {'' if witness else 'at least '}{order}" for name, order, witness in certificate.claims.values())
    return f"{', '.join(parts)}: {', '.join(orders)} (by {type(certificate.proof).__name__.lower()})"


def check(certificate: Certificate) -> str:
    """A line that says what is proved."""
    proof = certificate.proof
    require("a pulse for each length", len(certificate.pulses) == len(proof.lengths), "the lengths and pulses differ")
    check_error_types(certificate)
    box = check_algebra(certificate, proof) if isinstance(proof, Algebra) else check_contraction(certificate, proof)
    check_box(certificate, box)
    return verdict_line(certificate)


def judge(content: Any) -> tuple[int, str]:
    """The exit status for one certificate, and what is proved or what is wrong."""
    try:
        if not isinstance(content, dict) or content.get("format") != FORMAT:
            raise Unreadable("it is not a qddsym existence certificate")
        if type(content.get("version")) is not int or content["version"] != VERSION:
            raise Unreadable(f"its format version is not {VERSION}; a later qddsym may read it")
        return 0, check(read_certificate(content))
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


def read_file(path: str) -> Any:
    try:
        with open(path, "rb") as file:
            return json.load(file, object_pairs_hook=without_repeats)
    except (OSError, ValueError, RecursionError) as error:
        raise Unreadable(getattr(error, "strerror", None) or f"it is not whole JSON ({error})") from None


def main(paths: list[str]) -> int:
    if not paths:
        print("Usage: python existence_checker.py CERTIFICATE...", file=sys.stderr)
        return 2
    worst = 0
    for path in paths:
        try:
            status, line = judge(read_file(path))
        except Unreadable as error:
            status, line = 2, str(error)
        name = path if path.isprintable() and ": " not in path else ascii(path)
        print(f"{VERDICTS[status]} {name}: {line}", file=sys.stderr if status == 2 else sys.stdout, flush=True)
        worst = max(worst, status)
    return worst


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
