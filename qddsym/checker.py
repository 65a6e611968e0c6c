"""Re-check qddsym certificates: python checker.py FILE...

This file stands alone, uses the standard library only, and believes nothing in a certificate.
It trusts Chen's identity, the norm bound and, for the method "nested", the nested theorem (docs/mathematics/proofs.md).
Exit status: 0 every file is verified, 1 one is refused, 2 one cannot be read as a certificate.

A Pauli is an int with two bits a qubit (I, X, Z, Y = 0, 1, 2, 3), so that products are XOR.
A number is a tuple of terms (r, c), meaning Σ c cos(πr). A sequence is a list of layers, innermost first,
each a list of (length, frame): every interval holds the layers before it, scaled and conjugated.
"""

import json
import re
import sys
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, lru_cache, reduce
from itertools import accumulate, groupby
from math import comb, factorial, gcd, inf, isqrt, lcm, prod
from operator import mul, xor
from typing import Any

Number = tuple[tuple[Fraction, Fraction], ...]
Layer = tuple[list[Number], list[int], list[int]]  # The distinct lengths; each interval's index there; its frame.
Steps = list[tuple[int, int]]  # A layer modulo m: (length, frame).
VERDICTS = ("VERIFIED", "REFUSED", "UNREADABLE")
ORIGINS = {"ideal": "ideal times", "written": "the times as written in its source"}


class Refused(Exception):
    """A claim or its evidence is false."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Refused(complaint)


def whole(value: Any, least: int, most: float = inf) -> int:
    require(type(value) is int and least <= value <= most, f"{value!r:.40} is not an allowed whole number")
    return int(value)


def pauli(text: str, qubits: int) -> int:
    require(re.fullmatch(f"[IXYZ]{{{qubits}}}", text), f"{text!r:.40} is not a Pauli on {qubits} qubit(s)")
    return sum("IXZY".index(letter) << 2 * i for i, letter in enumerate(text))


def sign(a: int, b: int) -> int:
    """1 if two Paulis commute, -1 if not."""
    return 1 - 2 * ((((a & b >> 1) ^ (a >> 1 & b)) & 0x55555555).bit_count() % 2)


def parse_number(text: str) -> Number:
    rational = "-?[0-9]+(?:/[0-9]+)?"
    terms = [re.fullmatch(f"({rational})(?: cos ({rational}))?", term) for term in text.split(" + ")]
    require(all(terms), f"{text!r:.40} is not a length")
    return tuple((Fraction(term[2] or 0), Fraction(term[1])) for term in terms if term)


def prime_factors(n: int) -> list[int]:
    p = next((p for p in range(2, isqrt(n) + 1) if n % p == 0), n)
    return sorted({p, *prime_factors(n // p)}) if n > 1 else []


def is_zero(number: Number) -> bool:
    """f(ζ) = 0 exactly when f(x) Π (x^(L/p) - 1), over the primes p of L, is a multiple of x^L - 1."""
    order, poly = lcm(*(2 * r.denominator for r, _ in number)), Counter[int]()
    scale = lcm(*(c.denominator for _, c in number))
    for r, c in number:
        for side in (1, -1):
            poly[side * int(r * order / 2) % order] += int(c * scale)
    for p in prime_factors(order):
        poly, before = Counter({(k + order // p) % order: c for k, c in poly.items()}), poly
        poly.subtract(before)
    return not any(poly.values())


@cache
def cos_pi(r: Fraction, bits: int) -> int:
    """2^bits cos(πr) to within 2, for 0 ≤ r < 2, by Machin's formula and Taylor's series.

    With w working bits, π is off by under 40w units, the angle by under 81w, and the series adds under e^(2π)·2w.
    """
    guard = 32 + bits.bit_length()
    one, series = 1 << bits + guard, ((16, 5), (-4, 239))
    pi = sum(c * (-1) ** k * (one // x ** (2 * k + 1) // (2 * k + 1)) for c, x in series for k in range(bits + guard))
    square, term, total, n = int(pi * r) ** 2, one, 0, 0
    while term:
        total, n = total + (-term if n % 4 else term), n + 2
        term = term * square // (one * one * n * (n - 1))
    return total >> guard


def enclose(number: Number, k: int, bits: int) -> tuple[Fraction, Fraction]:
    """The middle and radius of an interval around the conjugate that multiplies every angle by k."""
    middle = sum(c * (cos_pi(r * k % 2, bits) if r else 2**bits) for r, c in number)
    return Fraction(middle, 2**bits), Fraction(sum(2 * abs(c) for r, c in number if r), 2**bits)


def is_positive(number: Number, bits: int = 64) -> bool:
    middle, radius = enclose(number, 1, bits)
    return middle > 0 if abs(middle) > radius else not is_zero(number) and is_positive(number, 2 * bits)


def uhrig_layer(pulse: int, order: int, opening: int) -> Layer:
    """s_j = (cos θ_{j-1} - cos θ_j)/2, where θ_j = jπ/(N+1) and cos(π/2) is left out."""
    ends = [[(Fraction(j + i, order + 1), Fraction(1 - 2 * i, 2)) for i in (0, 1)] for j in range(order + 1)]
    lengths = [tuple((r, c) for r, c in pair if 2 * r != 1) for pair in ends]
    return lengths, list(range(order + 1)), [opening ^ pulse * (j % 2) for j in range(order + 1)]


def named(spec: str) -> dict[str, Any]:
    """The levels, or the lengths and pulses, that a spec stands for."""
    name, _, rest = spec.partition(":")
    numbers = [whole(int(n), 0, 2**20) for n in re.findall("[0-9]+", rest)]
    count = {"udd": 1, "qdd": 2, "cdd": 1, "cpmg": 1, "walsh": 1, "xy4": 0, "xy8": 0, "slots": 0}.get(name)
    require(re.fullmatch("[0-9IXYZ,]*", rest) and count in (None, len(numbers)), "the spec is malformed")
    if name in ("udd", "qdd", "nudd", "cdd", "nested"):
        qubits = (len(numbers) + 1) // 2
        axes = ["I" * (i // 2) + "ZX"[i % 2] + "I" * (qubits - 1 - i // 2) for i in range(len(numbers))]
        axes = {"udd": ["X"], "nested": re.findall("[IXYZ]+", rest)}.get(name, axes)
        pairs = [("Z", 1), ("X", 1)] * numbers[0] if name == "cdd" else zip(axes, numbers, strict=True)
        return {"levels": [{"pulse": pulse, "order": order} for pulse, order in pairs]}
    if name == "walsh":
        bits = f"{numbers[0]:b}"
        signs = [(slot & int(bits[::-1], 2)).bit_count() % 2 for slot in range(2 ** len(bits))]
        ticks = [len(list(run)) for _, run in groupby(signs)]
        pulses = "X" * (len(ticks) - 1) + "I"
    elif name == "slots":
        ticks, pulses = [1] * len(rest), rest
    else:
        pulses = {"cpmg": "Y" * sum(numbers), "xy4": "XYXY", "xy8": "XYXYYXYX"}[name] + "I"
        ticks = [1] + [2] * (len(pulses) - 2) + [1]
    total = sum(ticks)
    return {"lengths": [str(Fraction(tick, total)) for tick in ticks], "pulses": list(pulses)}


def rebuild(record: dict[str, Any]) -> tuple[list[Layer], list[tuple[int, int]]]:
    """The layers of the sequence, and its Uhrig levels if it has any."""
    qubits = whole(record["qubits"], 1, 16)
    opening, net, spec = pauli(record["opening"], qubits), pauli(record["net"], qubits), record["spec"]
    body = {key: value for key, value in record.items() if key not in ("spec", "qubits", "opening", "net")}
    require(spec is None or (named(spec) == body and not opening), "the sequence is not the one its spec names")
    if set(body) == {"levels"}:
        levels = [(pauli(level["pulse"], qubits), whole(level["order"], 0, 10**4)) for level in body["levels"]]
        require(levels and (spec is None or not net), "the levels do not give the stated net Pauli")
        return [uhrig_layer(*level, opening * (i == len(levels))) for i, level in enumerate(levels, 1)], levels
    require(set(body) == {"lengths", "pulses"}, "the sequence needs either levels, or lengths and pulses")
    *frames, last = accumulate((pauli(pulse, qubits) for pulse in body["pulses"]), xor, initial=opening)
    require(len(frames) == len(body["lengths"]) and last == net, "the pulses do not fit the lengths or the net")
    counts = Counter(body["lengths"])
    index, lengths = {text: i for i, text in enumerate(counts)}, [parse_number(text) for text in counts]
    require(all(r.denominator < 10**9 for length in lengths for r, _ in length), "an angle is too fine")
    total = [(r, c * count) for length, count in zip(lengths, counts.values()) for r, c in length]
    require(is_zero((*total, (Fraction(0), Fraction(-1)))), "the lengths do not sum to 1")
    require(all(map(is_positive, lengths)), "a length is not positive")
    return [(lengths, [index[text] for text in body["lengths"]], frames)], []


def images(layers: list[Layer], order: int, ring: dict[str, str]) -> tuple[int, list[Steps]]:
    """The modulus and the layers' images under exp(2πi/order) ↦ root, once that is shown to be a homomorphism."""
    m, root = int(ring["modulus"], 10), int(ring["root"], 10)
    require(m > 1 and gcd(m, factorial(1002)) == 1, "a modulus has a small factor")
    primitive = all(gcd(pow(root, order // p, m) - 1, m) == 1 for p in prime_factors(order))
    require(pow(root, order, m) == 1 and primitive, "a root is not a root of the cyclotomic polynomial")

    def image(r: Fraction, c: Fraction) -> int:
        k, remainder = divmod(r.numerator * order, 2 * r.denominator)
        require(not remainder and gcd(c.denominator, m) == 1, "a length has no image under the given root")
        return c.numerator * (pow(root, k, m) + pow(root, -k, m)) * pow(2 * c.denominator, -1, m)

    values = [[sum(image(*term) for term in length) % m for length in lengths] for lengths, _, _ in layers]
    return m, [[(own[i], g) for i, g in zip(slots, frames)] for own, (_, slots, frames) in zip(values, layers)]


def coefficient(layers: list[Steps], word: tuple[int, ...], m: int) -> int:
    """a_w modulo m: across each interval, a_w becomes Σ a_u(interval) a_v(before it) over w = u·v."""
    parts = {word[i:j] for j in range(len(word) + 1) for i in range(j + 1)}
    inverse = [pow(factorial(n), -1, m) for n in range(len(word) + 1)]
    block = {u: inverse[len(u)] for u in parts}
    for layer in layers:
        # Only words that end at the earliest letter matter in the last layer. A word 0…0 has t^n/n!.
        wanted = {word[i:] for i in range(len(word) + 1)} if layer is layers[-1] else parts
        names = sorted(parts, key=len, reverse=True)
        index, types = {u: i for i, u in enumerate(names)}, [reduce(xor, u, 0) for u in names]
        cuts = [
            (index[u], [index[u[:i]] for i in range(len(u) + 1)], [index[u[i:]] for i in range(len(u) + 1)])
            for u in names
            if u in wanted and any(u)
        ]
        idle, time = [(index[u], len(u)) for u in wanted if not any(u)], 0

        @lru_cache(maxsize=8)
        def interval(length: int, g: int, block: Any = block, names: Any = names, types: Any = types) -> list[int]:
            powers = list(accumulate([length] * len(word), lambda a, b: a * b % m, initial=1))
            return [sign(g, c) * powers[len(u)] * block[u] % m for u, c in zip(names, types)]

        state = [int(not u) for u in names]
        for length, g in layer:
            step, time = interval(length, g), (time + length) % m
            for i, later, earlier in cuts:
                state[i] = sum(map(mul, map(step.__getitem__, later), map(state.__getitem__, earlier))) % m
            for i, n in idle:
                state[i] = pow(time, n, m) * inverse[n] % m
        block = dict(zip(names, state))
    return block[word]


def cheapest(costs: dict[int, float]) -> dict[int, float]:
    """The least cost of a product of each type, the empty one included. No factor is needed twice."""
    best = {c: inf if c else 0 for c in costs}
    for b in sorted(costs, key=costs.__getitem__):
        if costs[b] < best[b]:
            best = {c: min(best[c], best[c ^ b] + costs[b]) for c in best}
    return best


def nested_rule(levels: list[tuple[int, int]], letters: set[int], group: set[int]) -> dict[int, float]:
    """A length below which the nested theorem makes all coefficients of each type vanish."""
    m, mirror = {c: 1 if c in letters else inf for c in group}, 0
    for pulse, order in levels:
        odd, free = cheapest({b: m[b] if sign(b, mirror) > 0 else inf for b in m}), cheapest(m)
        evens = [b for b in m if sign(b, mirror) < 0]
        even = {c: min((m[b] + free[c ^ b] for b in evens), default=inf) for c in m}
        mirror ^= pulse * (order % 2)
        m = {c: min(max(odd[c], order + 1 if sign(c, pulse) < 0 else 1), even[c]) for c in m}
        m = {c: k + (k % 2 != (sign(c, mirror) > 0)) for c, k in m.items()}
    return cheapest(m)


def conjugate_sums(layers: list[Layer], order: int) -> list[Fraction]:
    """For each embedding σ of the lengths' field, a bound on Σ |σ(Dτ)|, where every Dτ is an algebraic integer."""
    tables = []
    for lengths, slots, _ in layers:
        scale = lcm(*((c if r.denominator == 1 else c / 2).denominator for length in lengths for r, c in length))
        own = lcm(*(2 * r.denominator for length in lengths for r, _ in length))
        bits = 64 + int(scale * len(slots) * max(sum(abs(c) for _, c in x) for x in lengths)).bit_length()
        units, counts, table = [k for k in range(own) if gcd(k, own) == 1], Counter(slots), {}
        fixing = [k for k in units if all(is_zero(sum((((r * k, c), (r, -c)) for r, c in x), ())) for x in lengths)]
        for k in units:
            if k not in table:
                balls = ((enclose(lengths[i], k, bits), count) for i, count in counts.items())
                total = scale * sum((abs(middle) + radius) * count for (middle, radius), count in balls)
                table.update({k * h % own: (k, Fraction(int(total * 2**40) + 1, 2**40)) for h in fixing})
        tables.append((own, table))
    embeddings = {tuple(table[k % own] for own, table in tables) for k in range(order) if gcd(k, order) == 1}
    return [prod((total for _, total in embedding), start=Fraction(1)) for embedding in embeddings]


def listed(steps: Steps, letters: set[int], depth: int, m: int, weak: bool) -> Iterator[tuple[int, int, int]]:
    """The type, length and n!·a_w of every word, or of every word λ0…0 if `weak`."""
    signs = {letter: [sign(letter, g) for _, g in steps] for letter in letters}

    # A fraction u into an interval, n!·a_w is Σ_j binomial(n, j) parts[j] u^j.
    def extend(kind: int, parts: list[list[int]]) -> Iterator[tuple[int, int, int]]:
        n, scaled = len(parts), [[x * length % m for x, (length, _) in zip(part, steps)] for part in parts]
        binomials = [comb(n, j) for j in range(1, n + 1)]
        gains = [sum(map(mul, binomials, column)) for column in zip(*scaled)]
        for letter, f in signs.items():
            *starts, total = accumulate(map(mul, f, gains), initial=0)
            yield kind ^ letter, n, total % m
            if n < depth and not (weak and letter):
                yield from extend(kind ^ letter, [starts, *(list(map(mul, f, part)) for part in scaled)])

    return extend(0, [[1] * len(steps)])


def kernel(steps: Steps, weight: dict[int, int], shift: int, depth: int, m: int) -> list[int]:
    """Σ_w sign(shift, type of w) a_w² for each length. edge[i][j] is K's coefficient of z^(i+j) s^i/i! on an edge."""
    inverse, span = [pow(factorial(n), -1, m) for n in range(depth + 1)], range(depth + 1)

    def diagonals(edge: list[list[int]]) -> list[list[int]]:
        return [[edge[i][n - i] for i in range(n + 1)] for n in span]

    def across(own: list[list[int]], other: list[list[int]], table: list[list[int]]) -> list[list[int]]:
        stay, cross = [[own[i][j] for i in range(1, depth + 1 - j)] for j in span], diagonals(other)
        rows = (([table[i - r][0] for r in range(1, i + 1)], table[i], depth + 1 - i) for i in span[1:])
        return [[(sum(map(mul, a, stay[j])) + sum(map(mul, b, cross[j]))) % m for j in range(n)] for a, b, n in rows]

    columns: list[list[list[int]]] = []
    rises: list[list[int]] = []  # What K gains along each column.
    for k, (length, g) in enumerate(steps):
        row, corner = [[0] * (depth + 1 - i) for i in span[1:]], [1] + [0] * depth
        columns.append(row)
        rises.append([0] * (depth + 1))
        for i, (other, h) in enumerate(steps[: k + 1]):  # K is symmetric, so half of the cells suffice.
            rise = rises[i]
            if weight[shift ^ g ^ h] or i == k:
                kappa = weight[shift ^ g ^ h] * length * other % m
                powers = accumulate([kappa] * depth, lambda a, b: a * b % m, initial=1)
                table = [[power * c % m for c in inverse[n:]] for n, power in enumerate(powers)]
                left, below = [corner, *row], [corner, *(row if i == k else columns[i])]
                row, columns[i] = across(left, below, table), across(below, left, table)
                rises[i] = [sum(map(mul, inverse, d)) % m for d in diagonals([[0] * len(span), *columns[i]])]
            corner = [a + b for a, b in zip(corner, rise)]
    return [(sum(values) + (n == 0)) % m for n, values in enumerate(zip(*rises))]


def check_direct(
    layers: list[Layer], order: int, letters: set[int], claims: dict[int, int], weak: bool, evidence: Any
) -> None:
    """Each integer in question vanishes modulo coprime moduli whose product exceeds its norm, so it is zero."""
    depth, bits, rings = max(claims.values()), whole(evidence["bound_bits"], 0), evidence["rings"]
    require(evidence["algorithm"] in (["words"] if weak else ["words", "kernel"]), "the algorithm is unknown")
    squared, moduli = evidence["algorithm"] == "kernel", [int(ring["modulus"], 10) for ring in rings]
    require(prod(moduli) == lcm(*moduli) and prod(moduli) >> bits > 1, "the moduli share a factor or are too small")
    mapped = [images(layers, order, ring) for ring in rings]
    sums = conjugate_sums(layers, order)
    growth = prod(sums, start=Fraction(1))  # At least 1, so the bound for `depth` covers shorter words too.
    bound = (growth**2 * len(letters) ** len(sums) if squared else growth) ** depth
    require(bound <= 2**bits, f"the stated bound 2^{bits} is below the norm bound")
    for m, nest in mapped:
        steps = reduce(lambda inner, outer: [(a * b % m, g ^ h) for a, g in outer for b, h in inner], nest)
        if squared:
            # Frames that treat all letters alike are one frame; `shifts` has one of each kind.
            kinds = {tuple(sign(c, 0) for c in letters): 0}
            for generator in (1 << bit for bit in range(32)):
                for shift in list(kinds.values()):
                    kinds.setdefault(tuple(sign(c, shift ^ generator) for c in letters), shift ^ generator)
            frames = {g for _, g in steps}
            needed = {shift ^ g for shift in kinds.values() for g in {g ^ h for g in frames for h in frames}}
            weight = {g: sum(sign(g, letter) for letter in letters) for g in needed}
            totals = {shift: kernel(steps, weight, shift, depth, m) for shift in kinds.values()}
            wanted = ((c, n) for c in claims for n in range(1, claims[c] + 1))
            values: Any = ((c, n, sum(sign(c, h) * k[n] for h, k in totals.items()) % m) for c, n in wanted)
        else:
            values = listed(steps, letters, depth, m, weak)
        for kind, n, value in values:
            require(not value or n > claims.get(kind, 0), f"a coefficient of length {n} does not vanish")


def span_of(letters: set[int]) -> set[int]:
    group = {0}
    for letter in letters:
        group |= set() if letter in group else {member ^ letter for member in group}
        require(len(group) <= 4**8, "the noise generates too many types")
    return group


def check(certificate: dict[str, Any]) -> str:
    """A line that says what is proved."""
    record, orders, evidence = certificate["sequence"], certificate["orders"], certificate["evidence"]
    (layers, levels), qubits, weak = rebuild(record), record["qubits"], certificate["weak_coupling"]
    order = whole(evidence["root_order"], 2, 10**8)
    letters = {0} | {pauli(letter, qubits) for letter in certificate["noise"]}
    types = (letters if weak else span_of(letters)) - {0}
    require(type(weak) is bool and {pauli(name, qubits) for name in orders} == types, "wrong list of error types")
    rule = nested_rule(levels, letters, types | {0}) if levels and not weak else {}
    direct = {}
    for name, entry in orders.items():
        kind, claimed = pauli(name, qubits), whole(entry["order"], 0, 1000)
        require(entry["status"] == "proved" and entry["method"] in ("nested", "direct"), f"{name} has no proof")
        parts = entry["witness"].split(".") if qubits > 1 else entry["witness"].upper().replace("0", "I")
        word = tuple(pauli(part, qubits) for part in parts)
        allowed = set(word) <= letters and not (weak and len(word) - word.count(0) != 1)
        require(allowed and reduce(xor, word, 0) == kind, f"the witness of {name} is not a word of that type")
        require(len(word) == claimed + 1, f"the witness of {name} does not have length {claimed + 1}")
        m, nest = images(layers, order, evidence["witnesses"][name])
        value = coefficient(nest, word, m)
        require(value and str(value) == evidence["witnesses"][name]["residue"], f"the witness of {name} fails")
        if entry["method"] == "nested":
            require(levels, "the nested theorem does not apply to this sequence")
            bound = (nested_rule(levels, {0, kind}, {0, kind}) if weak else rule)[kind]
            require(claimed < bound, f"the nested theorem does not give {name} order {claimed}")
        elif claimed:
            direct[kind] = claimed
    require(whole(certificate["overall"], 0) == min(e["order"] for e in orders.values()), "wrong overall order")
    if direct:
        check_direct(layers, order, letters, direct, weak, evidence["direct"])
    nesting = "nested:" + ",".join(f"{level['pulse']}{level['order']}" for level in record.get("levels", ()))
    subject = record["spec"] or (nesting if levels else f"the listed {len(layers[0][1])} intervals")
    claims = ", ".join(f"{name} {entry['order']} ({entry['method']})" for name, entry in orders.items())
    noise = f", noise {','.join(certificate['noise'])}" if len(letters) < 4**qubits else ""
    times = certificate["times"]
    origin = f"; it states, unchecked, that these are {ORIGINS[times['basis']]}" if times else ""
    origin += f", {float(times['deviation']):.1e} from its source" if times and times["basis"] == "ideal" else ""
    return f"{subject:.200}{noise}{', weak coupling' * weak}: {claims}{origin}"


def judge(certificate: Any) -> tuple[int, str]:
    """The exit status for one certificate, and what is proved or what is wrong."""
    if not isinstance(certificate, dict) or certificate.get("format") != "qddsym-certificate":
        return 2, "it is not a qddsym certificate"
    if type(certificate.get("version")) is not int or certificate["version"] != 1:
        return 2, "its format version is not 1; a later qddsym may read it"
    try:
        return 0, check(certificate)
    except Refused as error:
        return 1, str(error)
    except (KeyError, TypeError, ValueError, AttributeError, IndexError, ArithmeticError) as error:
        return 1, f"a field is missing or malformed ({type(error).__name__}: {error!s:.60})"


def check_file(path: str) -> tuple[int, str]:
    try:
        with open(path, "rb") as file:
            return judge(json.load(file, object_pairs_hook=without_repeats))
    except (OSError, ValueError, RecursionError) as error:
        return 2, getattr(error, "strerror", None) or f"it is not whole JSON ({error})"


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise ValueError("a key is repeated")
    return dict(pairs)


def main(paths: list[str]) -> int:
    statuses = []
    for path, (status, line) in zip(paths, map(check_file, paths)):
        print(f"{VERDICTS[status]} {path}: {line}", file=sys.stderr if status == 2 else sys.stdout, flush=True)
        statuses.append(status)
    if not paths:
        print("Usage: python checker.py CERTIFICATE...", file=sys.stderr)
    return max(statuses, default=2)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
