"""Re-check qddsym certificates for ideal Pauli pulses: python checker.py FILE...

This file stands alone, uses the standard library only, and believes nothing in a certificate. It follows the argument:

1. Numbers, and reading. Each number gets one canonical form as it is read, and each integer a range.
2. The sequence. Its intervals are positive and fill the time from 0 to 1, and it is what its name says.
3. Images. A root of unity modulo m gives a ring homomorphism, under which 0 goes to 0.
4. Witnesses. A word of length N+1 whose coefficient has a non-zero image shows that an order is at most N.
5. The rule of the nested theorem shows that it is at least N,
6. or the direct proof does: the coefficients vanish modulo more than their norms can hold.
7. The verdict.

It trusts Chen's identity, the norm bound and, for step 5, the nested theorem (docs/mathematics/).
Everything that a certificate must satisfy is a call of `require`. Nothing is decided by a float.

Exit status: 0 every file is verified, 1 one is refused, 2 one cannot be read or is over a limit.
"""

import json
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from decimal import MAX_EMAX, ROUND_CEILING, Context, Decimal
from fractions import Fraction
from functools import cache, lru_cache, reduce
from itertools import accumulate, groupby
from math import comb, factorial, gcd, isqrt, lcm, prod
from operator import mul, xor
from typing import Any, NamedTuple, TypeVar

FORMAT, VERSION = "qddsym-certificate", 1
OTHER_CHECKERS = {
    "qddsym-pulse-certificate": "pulse_checker.py",
    "qddsym-pulse-certificates": "pulse_checker.py",
    "qddsym-shape-certificate": "pulse_checker.py",
    "qddsym-existence-certificate": "existence_checker.py",
}
VERDICTS = ("VERIFIED", "REFUSED", "UNREADABLE")

# No qddsym writes a certificate past these.
LIMITS = {
    "qubits": 16,
    "letters of noise": 4**6 - 1,
    "levels": 40,
    "the order of a level": 500,
    "intervals": 2**20,
    "error types": 4**6 - 1,
    "letters in a witness": 1001,
    "cuts of a witness's subwords": 2**25,
    "the root order": 2**31,
    "the degree of the lengths' field": 3000,
    "the length of a direct proof": 255,
    "bits in a norm bound": 2**40,
    "years of work": 10,
}
PRODUCTS_IN_A_SECOND = 7_000_000
SECONDS_IN_A_YEAR = 31_557_600
LONG_SECONDS = 5
LONGEST_NAME = 100

Pauli = int
"""Two bits for each qubit, qubit 0 lowest, with I, X, Z, Y = 0, 1, 2, 3. The product up to phase is then XOR."""
Word = tuple[Pauli, ...]
"""The latest letter comes first."""
Terms = Iterable[tuple[Fraction, Fraction]]
"""The pairs (r, c) of Σ c·cos(πr), in any spelling."""
Number = tuple[tuple[Fraction, Fraction], ...]
"""The pairs that `canonical` gives. Equal numbers have equal pairs, and 0 has none."""
Intervals = list[tuple[int, Pauli]]
"""The image of each interval's length modulo m, with its frame."""
Announce = Callable[[str], None]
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


# 1. Numbers, and reading


def prime_factors(number: int) -> list[int]:
    least = next((prime for prime in range(2, isqrt(number) + 1) if number % prime == 0), number)
    return sorted({least, *prime_factors(number // least)}) if number > 1 else []


def root_order_of(numbers: Iterable[Terms]) -> int:
    """An L for which each exp(iπr) is ζ^k, with ζ = exp(2πi/L) and the whole number k = rL/2."""
    return lcm(*{2 * angle.denominator for number in numbers for angle, _ in number})


def check_field_degree(numbers: Iterable[Terms]) -> None:
    """The real part of Q(ζ) has the degree φ(L)/2. Since φ(L) ≥ √(L/2), a huge L need not be factored."""
    order = root_order_of(numbers)
    within_limit("the degree of the lengths' field", isqrt(order // 2) // 2)
    primes = prime_factors(order)
    within_limit("the degree of the lengths' field", order // prod(primes) * prod(p - 1 for p in primes) // 2)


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


class Level(NamedTuple):
    pulse: Pauli
    order: int


class Sequence(NamedTuple):
    """Either Uhrig `levels`, innermost first, or free intervals, each followed by its pulse.

    The k-th interval has the length lengths[slots[k]]; the `lengths` are distinct, and in order of first use.
    `opening` is a pulse at time 0, and `net` the product of all the pulses.
    """

    qubits: int
    opening: Pauli
    net: Pauli
    levels: list[Level]
    lengths: list[Number]
    slots: list[int]
    pulses: list[Pauli]


class Ring(NamedTuple):
    """The integers modulo `modulus`, in which `root` is offered as the image of ζ = exp(2πi/root_order)."""

    modulus: int
    root: int


class Claim(NamedTuple):
    """The error type `name`, which is the Pauli `error`, has this order."""

    name: str
    error: Pauli
    order: int
    method: str
    witness: Word
    ring: Ring
    residue: int


class DirectProof(NamedTuple):
    algorithm: str
    bound_bits: int
    rings: list[Ring]


class Certificate(NamedTuple):
    """`letters` are those that the noise allows, the identity among them. `origin` is repeated, but not checked."""

    spec: str | None
    sequence: Sequence
    letters: frozenset[Pauli]
    weak_coupling: bool
    claims: list[Claim]
    overall: int
    root_order: int
    direct: DirectProof | None
    origin: list[str]


def read(value: Any, kind: type[Kind]) -> Kind:
    require("JSON type", type(value) is kind, f"{value!r:.40} is not of the type {kind.__name__}")
    return value  # type: ignore[no-any-return]


def read_count(value: Any, least: int, limit: str) -> int:
    """A whole number from `least` to the limit of this name."""
    require("count", type(value) is int and value >= least, f"{value!r:.40} is not a whole number of at least {least}")
    within_limit(limit, value)
    return int(value)


def read_digits(value: Any) -> int:
    """Large integers are written as text, of up to 4,000 digits."""
    require("digits", re.fullmatch("[0-9]{1,4000}", read(value, str)), f"{value!r:.40} is not a string of digits")
    return int(value)


def read_choice(value: Any, *choices: str) -> str:
    require("choice", value in choices, f"{value!r:.40} is not {' or '.join(choices)}")
    return str(value)


def read_pauli(value: Any, qubits: int) -> Pauli:
    is_pauli = re.fullmatch(f"[IXYZ]{{{qubits}}}", read(value, str))
    require("Pauli", is_pauli, f"{value!r:.40} is not a Pauli on {qubits} qubit(s)")
    return sum("IXZY".index(letter) << 2 * qubit for qubit, letter in enumerate(value))


def read_word(value: Any, qubits: int) -> Word:
    """Such as x0y on one qubit, or XI.II.IZ on two."""
    text = read(value, str)
    letters = text.split(".") if qubits > 1 else list(text.upper().replace("0", "I"))
    within_limit("letters in a witness", len(letters))
    return tuple(read_pauli(letter, qubits) for letter in letters)


def read_terms(text: Any) -> Terms:
    """Such as "1/2 + -1/2 cos 1/4", which is 1/2 − cos(π/4)/2."""
    fraction = "-?[0-9]+(/[0-9]+)?"
    terms = []
    for term in read(text, str).split(" + "):
        require("number", re.fullmatch(f"{fraction}( cos {fraction})?", term), f"{text!r:.40} is not a length")
        factor, _, angle = term.partition(" cos ")
        terms.append((Fraction(angle or 0), Fraction(factor)))
    return terms


def distinct_lengths(keys: list[Kind], length_of: Callable[[Kind], Number]) -> tuple[list[Number], list[int]]:
    """The `lengths` and `slots` of a Sequence. Each key, such as a text, is worked out once."""
    slot_of_length: dict[Number, int] = {}
    slot_of_key = {key: slot_of_length.setdefault(length_of(key), len(slot_of_length)) for key in dict.fromkeys(keys)}
    return list(slot_of_length), [slot_of_key[key] for key in keys]


def read_lengths(texts: Any) -> tuple[list[Number], list[int]]:
    within_limit("intervals", len(read(texts, list)))
    spelled = {text: read_terms(text) for text in dict.fromkeys(texts)}
    check_field_degree(spelled.values())
    return distinct_lengths(list(texts), lambda text: canonical(spelled[text]))


def read_levels(records: Any, qubits: int) -> list[Level]:
    read_count(len(read(records, list)), 1, "levels")
    return [
        Level(read_pauli(record["pulse"], qubits), read_count(record["order"], 0, "the order of a level"))
        for record in records
    ]


def read_sequence(record: Any) -> Sequence:
    qubits = read_count(record["qubits"], 1, "qubits")
    body = sorted(read(record, dict).keys() - {"spec", "qubits", "opening", "net"})
    require("one form", body in (["levels"], ["lengths", "pulses"]), "the sequence needs levels, or lengths and pulses")
    opening, net = read_pauli(record["opening"], qubits), read_pauli(record["net"], qubits)
    if "levels" in record:
        levels = read_levels(record["levels"], qubits)
        within_limit("intervals", prod(level.order + 1 for level in levels))
        return Sequence(qubits, opening, net, levels, [], [], [])
    paulis = {name: read_pauli(name, qubits) for name in dict.fromkeys(read(record["pulses"], list))}
    pulses = [paulis[name] for name in record["pulses"]]
    return Sequence(qubits, opening, net, [], *read_lengths(record["lengths"]), pulses)


def read_letters(names: Any, qubits: int) -> frozenset[Pauli]:
    read_count(len(read(names, list)), 1, "letters of noise")
    letters = frozenset([0, *(read_pauli(name, qubits) for name in names)])
    require("distinct letters", len(letters) == 1 + len(names), "the noise repeats a letter, or names the identity")
    return letters


def read_ring(record: Any) -> Ring:
    """The modulus is odd, since the kernel's sums carry a power of 2."""
    modulus, root = read_digits(record["modulus"]), read_digits(record["root"])
    require("ring", root < modulus and modulus % 2, "a modulus is even, or not above its root")
    return Ring(modulus, root)


def read_claim(name: str, entry: Any, evidence: Any, qubits: int) -> Claim:
    read_choice(entry["status"], "proved")
    return Claim(
        name=name,
        error=read_pauli(name, qubits),
        order=read_count(entry["order"], 0, "letters in a witness"),
        method=read_choice(entry["method"], "nested", "direct"),
        witness=read_word(entry["witness"], qubits),
        ring=read_ring(evidence),
        residue=read_digits(evidence["residue"]),
    )


def read_direct_proof(record: Any) -> DirectProof:
    algorithm = read_choice(record["algorithm"], "words", "kernel")
    rings = [read_ring(ring) for ring in read(record["rings"], list)]
    return DirectProof(algorithm, read_count(record["bound_bits"], 0, "bits in a norm bound"), rings)


def read_origin(content: Any) -> Iterator[str]:
    """What the certificate says about the file that it came from. The checker does not see that file."""
    times = content["times"]
    if times is not None:
        if read_choice(times["basis"], "written", "ideal") == "written":
            yield "these are the times of its source"
        else:
            deviation = Fraction(read(times["deviation"], float))
            require("deviation", 0 <= deviation <= 1, "the deviation is not a fraction of the total time")
            at_most = Context(prec=2, rounding=ROUND_CEILING).create_decimal(repr(times["deviation"]))
            yield f"these are ideal times, {float(at_most):.1e} from its source"
        if "angles" in times and read_choice(times["angles"], "moved"):
            yield "its source's rounded angles were moved to exact ones"
    if "span" in content:
        yield f"it was read from {read(content['span'], str)[:300]!a}"


def read_certificate(content: Any) -> Certificate:
    sequence, evidence = read_sequence(content["sequence"]), content["evidence"]
    spec, qubits = content["sequence"]["spec"], sequence.qubits
    within_limit("error types", len(read(content["orders"], dict)))
    return Certificate(
        spec=None if spec is None else read(spec, str),
        sequence=sequence,
        letters=read_letters(content["noise"], qubits),
        weak_coupling=read(content["weak_coupling"], bool),
        claims=[
            read_claim(name, each, evidence["witnesses"][name], qubits) for name, each in content["orders"].items()
        ],
        overall=read_count(content["overall"], 0, "letters in a witness"),
        root_order=read_count(evidence["root_order"], 2, "the root order"),
        direct=None if evidence["direct"] is None else read_direct_proof(evidence["direct"]),
        origin=list(read_origin(content)),
    )


# 2. The sequence: first its intervals, then its name


def sign(a: Pauli, b: Pauli) -> int:
    """1 if two Paulis commute, and −1 if not. The modulation f_λ on an interval is sign(λ, its frame)."""
    clashes = ((a & b >> 1) ^ (a >> 1 & b)) & 0x55555555
    return -1 if clashes.bit_count() % 2 else 1


class Layer(NamedTuple):
    """The k-th interval has the length lengths[slots[k]] and the frame frames[k]. Long layers repeat few lengths.

    A sequence is a list of layers, innermost first. Each interval holds a scaled copy of the layers before it,
    whose frames are multiplied by its own.
    """

    lengths: list[Number]
    slots: list[int]
    frames: list[Pauli]


def interval_count(sequence: Sequence) -> int:
    return len(sequence.slots) or prod(level.order + 1 for level in sequence.levels)


def uhrig_length(order: int, j: int) -> Number:
    """s_j = (cos θ_{j−1} − cos θ_j)/2, with θ_j = jπ/(N+1), for j = 1 … N+1."""
    return canonical([(Fraction(j - 1, order + 1), Fraction(1, 2)), (Fraction(j, order + 1), Fraction(-1, 2))])


def uhrig_layer(level: Level, opening: Pauli) -> Layer:
    count = level.order + 1
    lengths = [uhrig_length(level.order, j) for j in range(1, count + 1)]
    return Layer(lengths, list(range(count)), [opening ^ (level.pulse if k % 2 else 0) for k in range(count)])


def listed_layer(sequence: Sequence) -> Layer:
    lengths, slots = sequence.lengths, sequence.slots
    require("a pulse for each length", len(sequence.pulses) == len(slots), "the lengths and pulses differ in number")
    *frames, net = accumulate(sequence.pulses, xor, initial=sequence.opening)
    require("net", net == sequence.net, "the pulses do not multiply to the stated net Pauli")
    total = ((angle, factor * count) for slot, count in Counter(slots).items() for angle, factor in lengths[slot])
    require("sum to 1", canonical(total) == rational(Fraction(1)), "the lengths do not sum to 1")
    require("positive", all(map(is_positive, lengths)), "a length is not positive")
    return Layer(lengths, slots, frames)


def layers_of(sequence: Sequence) -> list[Layer]:
    if not sequence.levels:
        return [listed_layer(sequence)]
    *inner, outermost = sequence.levels
    return [*(uhrig_layer(level, 0) for level in inner), uhrig_layer(outermost, sequence.opening)]


COUNT, REPEATS = "(0|[1-9][0-9]{0,6})", "[1-9][0-9]{0,6}"
TRAINS = {"hahn": "X", "xx": "XX", "xpxm": "XX", "xy4": "XYXY", "xy8": "XYXYYXYX", "xy16": "XYXYYXYX" * 2}
PHASED = {
    "ur:4": "XXXX",
    "ur:8": "XYYXXYYX",
    "robust:16": "XXYXYYXYYXYYXYXX",
    "robust:32": "XXXYXYYXYYYXYXXYYXXYXYYYXYYXYXXX",
}
"""The members of these families whose pulses are all Paulis."""
QUARTERS = "(0|90|180|270)"
SPEC = (
    f"(udd|walsh):{COUNT}|(cdd|cpmg|cp):{REPEATS}|qdd:{COUNT},{COUNT}|nudd:{COUNT}(,{COUNT})*|slots:[IXYZ]+"
    f"|nested:[IXYZ]+{COUNT}(,[IXYZ]+{COUNT})*|({'|'.join(TRAINS)}|edd)(-{REPEATS})?"
    f"|{'|'.join(PHASED)}|phases:{QUARTERS}(,{QUARTERS})*|short:2"
)


def nested_sequence(pulses: list[str], orders: list[int]) -> Sequence:
    """Each level of odd order ends with a closing pulse, so the net Pauli is the identity."""
    qubits = len(pulses[0])
    levels = [Level(read_pauli(pulse, qubits), order) for pulse, order in zip(pulses, orders)]
    return Sequence(qubits, 0, 0, levels, [], [], [])


def nudd_pulses(count: int) -> list[str]:
    """Z and X on qubit 0, then on qubit 1, and so on."""
    qubits = (count + 1) // 2
    return [("I" * qubit + axis).ljust(qubits, "I") for qubit in range(qubits) for axis in "ZX"][:count]


def ticked_sequence(ticks: list[int], pulses: str) -> Sequence:
    """So many equal ticks, and then that pulse."""
    total, paulis = sum(ticks), ["IXZY".index(pulse) for pulse in pulses]
    lengths, slots = distinct_lengths(ticks, lambda tick: rational(Fraction(tick, total)))
    return Sequence(1, 0, reduce(xor, paulis), [], lengths, slots, paulis)


def repeated(pulses: str, times: int) -> str:
    within_limit("intervals", len(pulses) * times)
    return pulses * times


def balanced_sequence(pulses: str) -> Sequence:
    """Equal gaps, halved at both ends."""
    return ticked_sequence([1, *[2] * (len(pulses) - 1), 1], pulses + "I")


def slotted_sequence(pulses: str) -> Sequence:
    return ticked_sequence([1] * len(pulses), pulses)


def walsh_sequence(index: int) -> Sequence:
    """An X wherever the Walsh function with this Paley index changes sign."""
    within_limit("intervals", index + 1)
    bits = f"{index:b}"
    mask = int(bits[::-1], 2)
    parities = [(slot & mask).bit_count() % 2 for slot in range(2 ** len(bits))]
    ticks = [len(list(run)) for _, run in groupby(parities)]
    return ticked_sequence(ticks, "X" * (len(ticks) - 1) + "I")


def named_sequence(spec: str) -> Sequence:
    require("spelling", re.fullmatch(SPEC, spec), f"the spec {spec!a:.40} is malformed")
    family, _, arguments = spec.replace("-", ":").partition(":")
    numbers = [int(digits) for digits in re.findall("[0-9]+", arguments)] or [1]
    match family:
        case "udd":
            return nested_sequence(["X"], numbers)
        case "qdd" | "nudd":
            within_limit("levels", len(numbers))
            return nested_sequence(nudd_pulses(len(numbers)), numbers)
        case "nested":
            return nested_sequence(re.findall("[IXYZ]+", arguments), numbers)
        case "cdd":
            within_limit("levels", 2 * numbers[0])
            return nested_sequence(["Z", "X"] * numbers[0], [1, 1] * numbers[0])
        case "walsh":
            return walsh_sequence(numbers[0])
        case "slots":
            return slotted_sequence(arguments)
        case "ur" | "robust":
            return balanced_sequence(PHASED[spec])
        case "phases":
            return balanced_sequence(repeated("".join("Y" if degrees % 180 else "X" for degrees in numbers), 1))
        case "short":
            return ticked_sequence([1, 1, 1, 2, 1, 1, 1], "XYXXYXI")
        case "edd":
            return slotted_sequence(repeated(TRAINS["xy8"], numbers[0]))
    return balanced_sequence(repeated({"cpmg": "Y", "cp": "X", **TRAINS}[family], numbers[0]))


def check_name(certificate: Certificate) -> None:
    if certificate.spec is not None:
        same = named_sequence(certificate.spec) == certificate.sequence
        require("name", same, "the levels, lengths, pulses or net Pauli are not those that the spec names")


def generated_group(letters: Iterable[Pauli]) -> set[Pauli]:
    group = {0}
    for letter in letters:
        if letter not in group:
            group |= {member ^ letter for member in group}
            within_limit("error types", len(group) - 1)
    return group


def check_error_types(certificate: Certificate) -> None:
    """The type of a word is the product of its letters. Under weak coupling, all of them but one are the identity."""
    types = set(certificate.letters) if certificate.weak_coupling else generated_group(certificate.letters)
    claimed = {claim.error for claim in certificate.claims}
    require("every type", claimed == types - {0}, "the error types are not those that the noise generates")
    least = min(claim.order for claim in certificate.claims)
    require("overall", certificate.overall == least, "wrong overall order")


# 3. Images modulo m. A division that is impossible there raises ValueError, which refuses the certificate.


def check_root(ring: Ring, order: int) -> None:
    """Then the root is a zero of the cyclotomic polynomial modulo m, so ζ ↦ root is a ring homomorphism."""
    modulus, root = ring
    require("root of unity", pow(root, order, modulus) == 1, "a root is not a root of unity of the stated order")
    primitive = all(gcd(pow(root, order // prime, modulus) - 1, modulus) == 1 for prime in prime_factors(order))
    require("primitive root", primitive, "a root is not a root of the cyclotomic polynomial")


def image_of(number: Number, ring: Ring, order: int) -> int:
    """exp(iπr) = ζ^k, with k = rL/2."""
    modulus, root = ring
    total = 0
    for angle, factor in number:
        power, remainder = divmod(angle.numerator * order, 2 * angle.denominator)
        require("root order", remainder == 0, "a length has no image under the given root")
        total += factor.numerator * pow(root, power, modulus) * pow(factor.denominator, -1, modulus)
    return total % modulus


def images_of(layers: list[Layer], ring: Ring, order: int) -> list[Intervals]:
    check_root(ring, order)
    mapped = []
    for lengths, slots, frames in layers:
        images = [image_of(length, ring, order) for length in lengths]
        mapped.append([(images[slot], frame) for slot, frame in zip(slots, frames)])
    return mapped


def inverse_factorials(highest: int, modulus: int) -> list[int]:
    """1/n! for n from 0 to `highest`, each from the next as n/n!."""
    last = pow(factorial(highest), -1, modulus)
    return list(accumulate(range(highest, 0, -1), lambda value, n: value * n % modulus, initial=last))[::-1]


def powers_of(base: int, highest: int, modulus: int) -> list[int]:
    return list(accumulate([base] * highest, lambda power, factor: power * factor % modulus, initial=1))


# 4. Witnesses


def word_type(word: Word) -> Pauli:
    return reduce(xor, word, 0)


def subwords(word: Word) -> set[Word]:
    """The runs of its letters, the empty one among them. A run that starts in an earlier place too is not cut again."""
    found: set[Word] = {()}
    cuts = 0
    for start in range(len(word)):
        for stop in range(len(word), start, -1):
            if word[start:stop] in found:
                break  # Then so are the shorter runs from this start.
            found.add(word[start:stop])
            cuts += stop - start
        within_limit("cuts of a witness's subwords", cuts)
    return found


def earlier_parts(word: Word) -> set[Word]:
    return {word[cut:] for cut in range(len(word) + 1)}


def across_intervals(block: dict[Word, int], intervals: Intervals, wanted: set[Word], modulus: int) -> dict[Word, int]:
    """The coefficients of the `wanted` words, when each interval holds a block with these coefficients.

    Chen's identity: across an interval, a_w becomes Σ a_u(the interval)·a_v(before it) over the cuts w = u·v.
    A block that is scaled by s, in the frame g, has the coefficients sign(g, type of u)·s^|u|·a_u.
    A word 0…0 needs no sum, since its coefficient at the time t is tⁿ/n!.
    """
    words = sorted(block, key=len, reverse=True)  # Longest first, so that earlier parts still have their old values.
    place = {word: index for index, word in enumerate(words)}
    types, longest = [word_type(word) for word in words], len(words[0])
    sums = [
        (place[word], [place[word[:cut]] for cut in cuts], [place[word[cut:]] for cut in cuts])
        for word in words
        if word in wanted and any(word)
        for cuts in [range(len(word) + 1)]
    ]
    idle = [(place[word], len(word)) for word in wanted if not any(word)]
    inverses = inverse_factorials(longest, modulus)

    @lru_cache(maxsize=8)
    def scaled_block(length: int, frame: Pauli) -> list[int]:
        powers, signs = powers_of(length, longest, modulus), {kind: sign(frame, kind) for kind in set(types)}
        return [signs[kind] * powers[len(word)] * block[word] % modulus for word, kind in zip(words, types)]

    values, time = [0 if word else 1 for word in words], 0
    for length, frame in intervals:
        step, time = scaled_block(length, frame), (time + length) % modulus
        for index, later, earlier in sums:
            values[index] = sum(map(mul, map(step.__getitem__, later), map(values.__getitem__, earlier))) % modulus
        for index, n in idle:
            values[index] = pow(time, n, modulus) * inverses[n] % modulus
    return {word: values[place[word]] for word in wanted}


def coefficient(layers: list[Intervals], word: Word, modulus: int) -> int:
    """The image of a_w. Free evolution has the coefficients 1/n!, and each layer is built from the one before."""
    inverses = inverse_factorials(len(word), modulus)
    block = {part: inverses[len(part)] for part in subwords(word)}
    for intervals in layers[:-1]:
        block = across_intervals(block, intervals, set(block), modulus)
    return across_intervals(block, layers[-1], earlier_parts(word), modulus)[word]


def check_witness_word(claim: Claim, certificate: Certificate) -> None:
    word, name = claim.witness, claim.name
    require(
        "witness letters", set(word) <= certificate.letters, f"the witness of {name} has a letter outside the noise"
    )
    if certificate.weak_coupling:
        require("weak witness", len(word) - word.count(0) == 1, f"the witness of {name} is not linear in the coupling")
    require("witness type", word_type(word) == claim.error, f"the witness of {name} is not a word of that type")
    require(
        "witness length", len(word) == claim.order + 1, f"the witness of {name} does not have length {claim.order + 1}"
    )


def check_witness_value(claim: Claim, layers: list[Intervals]) -> None:
    value = coefficient(layers, claim.witness, claim.ring.modulus)
    require("witness not zero", value != 0, f"the witness of {claim.name} has the image 0")
    require("residue", value == claim.residue, f"the witness of {claim.name} does not have the stated residue")


# 5. The rule of the nested theorem. A cost is the least length that a term of some type can have.

Costs = dict[Pauli, int]
NEVER = 2**60
"""The cost of a type that has no term. Any length is a true bound for it."""


def cheapest_products(costs: Costs) -> Costs:
    """The least cost of a product of each type. The empty product is free, and no factor is needed twice."""
    best = {kind: NEVER if kind else 0 for kind in costs}
    for factor in sorted(costs, key=costs.__getitem__):
        if costs[factor] < best[factor]:
            best = {kind: min(best[kind], best[kind ^ factor] + costs[factor]) for kind in best}
    return best


def costs_after_level(costs: Costs, mirror: Pauli, level: Level) -> Costs:
    """Step 3 of the theorem. Factors that commute with `mirror` have odd lengths, and the others have even ones.

    A product of odd factors that anticommutes with the level's pulse cancels up to the level's order.
    """
    any_factors = cheapest_products(costs)
    all_odd = cheapest_products({kind: cost if sign(kind, mirror) > 0 else NEVER for kind, cost in costs.items()})
    even_factors = [(kind, cost) for kind, cost in costs.items() if sign(kind, mirror) < 0 and cost < NEVER]
    result: Costs = {}
    for kind in costs:
        some_even = min((cost + any_factors[kind ^ factor] for factor, cost in even_factors), default=NEVER)
        surviving = level.order + 1 if sign(kind, level.pulse) < 0 else 1
        result[kind] = min(max(all_odd[kind], surviving), some_even)
    return result


def with_right_parity(costs: Costs, mirror: Pauli) -> Costs:
    """Step 1 of the theorem: a length is odd exactly if its type commutes with `mirror`."""
    return {kind: cost if cost % 2 == (sign(kind, mirror) > 0) else cost + 1 for kind, cost in costs.items()}


def nested_rule(levels: list[Level], letters: Iterable[Pauli]) -> Costs:
    """For each type, a length below which every coefficient vanishes."""
    allowed = set(letters)
    costs = {kind: 1 if kind in allowed else NEVER for kind in generated_group(allowed)}
    mirror = 0  # The product of the pulses of the levels of odd order.
    for level in levels:
        costs = costs_after_level(costs, mirror, level)
        mirror ^= level.pulse if level.order % 2 else 0
        costs = with_right_parity(costs, mirror)
    return cheapest_products(costs)


def check_nested_claims(certificate: Certificate) -> None:
    """Under weak coupling, the words of the type c are among those in the letters 0 and c."""
    levels, rule = certificate.sequence.levels, cache(lambda letters: nested_rule(certificate.sequence.levels, letters))
    for claim in certificate.claims:
        if claim.method == "nested":
            require("nested applies", levels, "the nested theorem does not apply to this sequence")
            bounds = rule((0, claim.error) if certificate.weak_coupling else certificate.letters)
            enough = claim.order < bounds[claim.error]
            require("nested rule", enough, f"the nested theorem does not give {claim.name} order {claim.order}")


# 6. The direct proof. If each D·τ_k is an algebraic integer, so is α_w = n!·Dⁿ·a_w. Its norm is a whole number,
# which every modulus divides under which α_w has the image 0. So the norm is 0 if it is below their product.

UPWARDS = Context(prec=40, rounding=ROUND_CEILING, Emax=MAX_EMAX)
"""Rounds every result up, so that a product of upper bounds is an upper bound."""
Value = tuple[Pauli, int, int]
"""A type, a length, and the image of a number that vanishes if the coefficients of that type and length do."""


def common_denominator(lengths: list[Number]) -> int:
    """The least D that makes each of them an algebraic integer."""
    return lcm(*(factor.denominator for length in lengths for _, factor in length))


def conjugate(number: Number, k: int) -> Terms:
    """Its image under ζ ↦ ζ^k, which multiplies every angle by k."""
    return [(angle * k, factor) for angle, factor in number]


def conjugate_sum(layer: Layer, counts: Counter[int], k: int) -> Decimal:
    """An upper bound on S_σ = Σ |σ(D·τ)| over the layer's intervals, for the σ that sends ζ to ζ^k."""
    denominator = common_denominator(layer.lengths)
    largest = max(sum(abs(factor) for _, factor in length) for length in layer.lengths)
    bits = 64 + int(denominator * len(layer.slots) * largest).bit_length()
    total = Fraction(0)
    for slot, count in counts.items():
        middle, radius = enclose(conjugate(layer.lengths[slot], k), bits)
        total += denominator * count * (abs(middle) + radius)
    return UPWARDS.divide(total.numerator, total.denominator)


def conjugate_sums_of(layer: Layer) -> list[tuple[int, Decimal] | None]:
    """For each k that is coprime to the layer's root order: the least k′ that acts like it, and its S_σ."""
    order, counts = root_order_of(layer.lengths), Counter(layer.slots)
    units = [k for k in range(order) if gcd(k, order) == 1]
    fixing = [k for k in units if all(canonical(conjugate(length, k)) == length for length in layer.lengths)]
    table: list[tuple[int, Decimal] | None] = [None] * order
    for k in units:
        if table[k] is None:
            entry = k, conjugate_sum(layer, counts, k)
            for other in fixing:
                table[k * other % order] = entry
    return table


def conjugate_sums(layers: list[Layer], order: int) -> list[Decimal]:
    """S_σ for each embedding σ of the lengths' field. It is the product of the sums of the layers."""
    tables = [conjugate_sums_of(layer) for layer in layers]
    embeddings = {tuple(table[k % len(table)] for table in tables) for k in range(order) if gcd(k, order) == 1}
    return [reduce(UPWARDS.multiply, (entry[1] for entry in embedding if entry)) for embedding in embeddings]


def norm_bound(layers: list[Layer], algorithm: str, letter_count: int, depth: int) -> Decimal:
    """Π_σ S_σⁿ for an α_w of length n. For a sum of the squares of up to ℓⁿ of them, Π_σ ℓⁿ·S_σ²ⁿ.

    Each S_σ is at least |σ(D·Σ τ)| = D ≥ 1, so the bound for the longest words covers the shorter ones.
    """
    factors = conjugate_sums(layers, root_order_of(length for layer in layers for length in layer.lengths))
    if algorithm == "kernel":
        factors = [UPWARDS.multiply(letter_count, UPWARDS.multiply(total, total)) for total in factors]
    return reduce(UPWARDS.multiply, [reduce(UPWARDS.multiply, factors)] * depth)


def flattened(layers: list[Intervals], modulus: int) -> Intervals:
    intervals = layers[0]
    for outer in layers[1:]:
        intervals = [(a * b % modulus, frame ^ inner) for a, frame in outer for b, inner in intervals]
    return intervals


def word_values(intervals: Intervals, certificate: Certificate, depth: int, modulus: int) -> Iterator[Value]:
    """n!·a_w for every word up to the length `depth`. Under weak coupling, the words λ0…0 suffice."""
    lengths = [length for length, _ in intervals]
    modulations = {letter: [sign(letter, frame) for _, frame in intervals] for letter in certificate.letters}

    def extensions(kind: Pauli, parts: list[list[int]]) -> Iterator[Value]:
        """A fraction u into the k-th interval, a word of length n has n!·a_w = Σ_j binomial(n, j)·parts[j][k]·u^j."""
        n = len(parts)
        scaled = [[value * length % modulus for value, length in zip(part, lengths)] for part in parts]
        binomials = [comb(n, j) for j in range(1, n + 1)]
        gains = [sum(map(mul, binomials, column)) for column in zip(*scaled)]
        for letter, signs in modulations.items():
            *starts, total = accumulate(map(mul, signs, gains), initial=0)
            yield kind ^ letter, n, total % modulus
            if n < depth and not (certificate.weak_coupling and letter):
                yield from extensions(kind ^ letter, [starts, *(list(map(mul, signs, part)) for part in scaled)])

    return extensions(0, [[1] * len(intervals)])


# The kernel K(s, t) = Σ_w z^|w|·a_w(s)·a′_w(t), where a′ has every frame multiplied by a shift, obeys ∂s∂t K = zκK on
# each cell of two intervals. On an edge of a cell, K = Σ edge[i][j]·z^(i+j)·s^i/i!, where edge[0] is K at the corner.
Edge = list[list[int]]


def by_degree(edge: Edge) -> Edge:
    """For each power of z, its coefficients by the power of s."""
    return [[edge[i][degree - i] for i in range(degree + 1)] for degree in range(len(edge))]


def far_edge(near: Edge, crossing: Edge, table: list[list[int]], modulus: int) -> Edge:
    """The edge opposite `near`, without its corner: p′_i = Σ_{r<i} (zκ)^r·p_{i−r}/r! + (zκ)^i·Σ_r q_r/(i+r)!.

    Here p is `near`, q is the `crossing` edge, and table[i][r] = κ^i/(i+r)!.
    """
    depth = len(near) - 1
    staying = [[near[i][j] for i in range(1, depth + 1 - j)] for j in range(depth + 1)]
    entering = by_degree(crossing)
    result = []
    for i in range(1, depth + 1):
        own, other = [table[i - r][0] for r in range(1, i + 1)], table[i]
        pairs = zip(staying[: depth + 1 - i], entering)
        result.append([(sum(map(mul, own, p)) + sum(map(mul, other, q))) % modulus for p, q in pairs])
    return result


def rise_along(edge: Edge, inverses: list[int], modulus: int) -> list[int]:
    """What K gains along an edge that is given without its corner, for each power of z."""
    return [sum(map(mul, inverses, terms)) % modulus for terms in by_degree([[0] * len(inverses), *edge])]


def kernel(intervals: Intervals, weight: Callable[[Pauli], int], depth: int, modulus: int) -> list[int]:
    """K(1, 1) by powers of z, without its constant 1. On a cell, κ = τ_k·τ_l·weight(the product of the two frames).

    K is symmetric, so only the cells with l ≤ k are visited, row by row. A cell with κ = 0 changes no edge.
    """
    inverses = inverse_factorials(depth, modulus)
    flat = [[0] * (depth + 1 - i) for i in range(1, depth + 1)]
    tops: list[Edge] = []  # For each column, the far edge of its latest cell.
    rises: list[list[int]] = []  # What K gains along that edge.
    for row, (length, frame) in enumerate(intervals):
        side, corner = flat, [1] + [0] * depth
        tops.append(flat)
        rises.append([0] * (depth + 1))
        for column, (other_length, other_frame) in enumerate(intervals[: row + 1]):
            next_corner = [value + rise for value, rise in zip(corner, rises[column])]
            if (factor := weight(frame ^ other_frame)) or column == row:
                powers = powers_of(factor * length * other_length % modulus, depth, modulus)
                table = [[power * inverse % modulus for inverse in inverses[i:]] for i, power in enumerate(powers)]
                left = [corner, *side]
                below = left if column == row else [corner, *tops[column]]
                side, tops[column] = far_edge(left, below, table, modulus), far_edge(below, left, table, modulus)
                rises[column] = rise_along(tops[column], inverses, modulus)
            corner = next_corner
    return [sum(gains) % modulus for gains in zip(*rises)]


def distinct_shifts(letters: frozenset[Pauli], qubits: int) -> list[Pauli]:
    """One Pauli for each pattern of signs that a Pauli can give the letters."""
    shifts = {(1,) * len(letters): 0}
    for generator in (1 << bit for bit in range(2 * qubits)):
        for shift in list(shifts.values()):
            shifts.setdefault(tuple(sign(letter, shift ^ generator) for letter in letters), shift ^ generator)
    return list(shifts.values())


def square_sums(intervals: Intervals, certificate: Certificate, depth: int, modulus: int) -> Iterator[Value]:
    """A multiple of Σ a_w² over the words of each type and length. The a_w are real, so it is 0 only if all are.

    A shift h gives a′_w = sign(h, type of w)·a_w. So the sum over h of sign(h, c)·K keeps only the words of type c.
    """
    weight = cache(lambda frame: sum(sign(frame, letter) for letter in certificate.letters))

    def shifted_kernel(shift: Pauli) -> list[int]:
        return kernel(intervals, cache(lambda frame: weight(frame ^ shift)), depth, modulus)

    kernels = {
        shift: shifted_kernel(shift) for shift in distinct_shifts(certificate.letters, certificate.sequence.qubits)
    }
    for error, order in direct_claims(certificate).items():
        for n in range(1, order + 1):
            yield error, n, sum(sign(shift, error) * values[n] for shift, values in kernels.items()) % modulus


def direct_claims(certificate: Certificate) -> dict[Pauli, int]:
    """The order 0 needs no proof."""
    return {claim.error: claim.order for claim in certificate.claims if claim.method == "direct" and claim.order}


def check_moduli(proof: DirectProof, bound: Decimal) -> None:
    moduli = [ring.modulus for ring in proof.rings]
    require("coprime moduli", prod(moduli) == lcm(*moduli), "the moduli share a factor")
    require("enough moduli", prod(moduli) >> proof.bound_bits > 1, f"the moduli do not exceed 2^{proof.bound_bits}")
    require(
        "norm bound", bound <= 2**proof.bound_bits, f"the stated bound 2^{proof.bound_bits} is below the norm bound"
    )


def check_direct_claims(certificate: Certificate, proof: DirectProof, layers: list[Layer]) -> None:
    claims = direct_claims(certificate)
    depth = max(claims.values())
    images = [images_of(layers, ring, certificate.root_order) for ring in proof.rings]
    check_moduli(proof, norm_bound(layers, proof.algorithm, len(certificate.letters), depth))
    values = square_sums if proof.algorithm == "kernel" else word_values
    for ring, mapped in zip(proof.rings, images):
        for kind, length, value in values(flattened(mapped, ring.modulus), certificate, depth, ring.modulus):
            if value and length <= claims.get(kind, 0):
                require("vanishing", False, f"a coefficient of length {length} does not vanish")


# 7. The verdict


def witness_products(word: Word, layers: list[Layer]) -> int:
    def cuts(words: set[Word]) -> int:
        return sum(len(part) if any(part) else 4 for part in words)

    inner = sum(len(layer.slots) for layer in layers[:-1])
    return inner * cuts(subwords(word)) + len(layers[-1].slots) * cuts(earlier_parts(word))


def direct_products(certificate: Certificate, proof: DirectProof, layers: list[Layer]) -> int:
    depth, intervals = max(direct_claims(certificate).values()), interval_count(certificate.sequence)
    letters = len(certificate.letters)
    within_limit("the length of a direct proof", depth)
    if proof.algorithm == "kernel":
        each_ring = intervals**2 * ((depth + 3) ** 3 // 2 + len(certificate.claims) * depth)
    else:
        each_ring = intervals * depth * (letters + 1) * (depth if certificate.weak_coupling else letters ** (depth - 1))
    sizes = sum(1 + (ring.modulus.bit_length() // 200) ** 2 for ring in proof.rings)
    embeddings = root_order_of(length for layer in layers for length in layer.lengths)
    return int(each_ring * sizes + 10 * embeddings)


def announce_seconds(seconds: int, announce: Announce) -> None:
    within_limit("years of work", seconds // SECONDS_IN_A_YEAR)
    if seconds > LONG_SECONDS:
        amount, unit = (seconds // 3600, "hours") if seconds > 7200 else (seconds, "seconds")
        announce(f"This check should take about {round(amount, 1 - len(str(amount))):,} {unit}.")


def announce_long_work(certificate: Certificate, layers: list[Layer], announce: Announce) -> None:
    """From a rough count of the multiplications."""
    products = sum(witness_products(claim.witness, layers) for claim in certificate.claims)
    if certificate.direct and direct_claims(certificate):
        products += direct_products(certificate, certificate.direct, layers)
    announce_seconds(products // PRODUCTS_IN_A_SECOND, announce)


def label(pauli: Pauli, qubits: int) -> str:
    return "".join("IXZY"[pauli >> 2 * qubit & 3] for qubit in range(qubits))


def description(certificate: Certificate) -> str:
    """The sequence that was checked. A name that is shortened is marked so, and never passes for another."""
    sequence, count = certificate.sequence, interval_count(certificate.sequence)
    if certificate.spec is None and not sequence.levels:
        return f"the listed {count} intervals"
    levels = ",".join(f"{label(level.pulse, sequence.qubits)}{level.order}" for level in sequence.levels)
    name = certificate.spec or f"nested:{levels}"
    if len(name) > LONGEST_NAME:
        name = f"{name[:LONGEST_NAME]}... (shortened; {count} intervals)"
    if certificate.spec is None:
        net = label(sequence.net, sequence.qubits)
        name += f", with a last pulse that makes the net Pauli {net} and affects no order"
    return name


def verdict_line(certificate: Certificate) -> str:
    qubits, conditions = certificate.sequence.qubits, [description(certificate)]
    if len(certificate.letters) < 4**qubits:
        conditions.append(
            "noise " + ",".join(sorted(label(letter, qubits) for letter in certificate.letters if letter))
        )
    if certificate.weak_coupling:
        conditions.append("weak coupling")
    orders = ", ".join(f"{claim.name} {claim.order} ({claim.method})" for claim in certificate.claims)
    origin = f"; it states, unchecked, that {' and that '.join(certificate.origin)}" if certificate.origin else ""
    return f"{', '.join(conditions)}: {orders}{origin}"


def check(certificate: Certificate, announce: Announce) -> str:
    """A line that says what is proved. The cheap checks come first."""
    layers = layers_of(certificate.sequence)
    check_name(certificate)
    check_error_types(certificate)
    for claim in certificate.claims:
        check_witness_word(claim, certificate)
    check_nested_claims(certificate)
    announce_long_work(certificate, layers, announce)
    images = cache(lambda ring: images_of(layers, ring, certificate.root_order))
    for claim in certificate.claims:
        check_witness_value(claim, images(claim.ring))
    if direct_claims(certificate):
        require("direct evidence", certificate.direct, "an order rests on a direct proof, but there is none")
    if direct_claims(certificate) and certificate.direct:
        check_direct_claims(certificate, certificate.direct, layers)
    return verdict_line(certificate)


def judge(content: Any, announce: Announce = lambda line: None) -> tuple[int, str]:
    """The exit status for one certificate, and what is proved or what is wrong."""
    try:
        if not isinstance(content, dict) or content.get("format") != FORMAT:
            other = isinstance(content, dict) and OTHER_CHECKERS.get(str(content.get("format")))
            raise Unreadable(f"it is for {other}" if other else "it is not a qddsym certificate")
        if type(content.get("version")) is not int or content["version"] != VERSION:
            raise Unreadable(f"its format version is not {VERSION}; a later qddsym may read it")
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


def read_file(path: str) -> Any:
    try:
        with open(path, "rb") as file:
            return json.load(file, object_pairs_hook=without_repeats)
    except (OSError, ValueError, RecursionError) as error:
        raise Unreadable(getattr(error, "strerror", None) or f"it is not whole JSON ({error})") from None


def main(paths: list[str]) -> int:
    if not paths:
        print("Usage: python checker.py CERTIFICATE...", file=sys.stderr)
        return 2
    worst = 0
    for path in paths:
        try:
            status, line = judge(read_file(path), lambda line: print(line, file=sys.stderr))
        except Unreadable as error:
            status, line = 2, str(error)
        name = path if path.isprintable() and ": " not in path else ascii(path)
        print(f"{VERDICTS[status]} {name}: {line}", file=sys.stderr if status == 2 else sys.stdout, flush=True)
        worst = max(worst, status)
    return worst


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
