"""Random existence certificates, written without the engine, and an oracle for their verdict lines."""

import re
from fractions import Fraction
from itertools import accumulate, product

from flint import arb, arb_mat, ctx, fmpz_poly
from matrix_oracle import PRECISION, ball, pauli_steps, true_orders

LETTER = {"X": "x", "Y": "y", "Z": "z"}


def rarely(random, usual, *others, chance=0.08):
    return random.choice(others) if random.random() < chance else usual


def modulation(pulses, letter):
    return list(accumulate(pulses[:-1], lambda sign, pulse: sign if pulse in ("I", letter) else -sign, initial=1))


def moments(lengths, pulses, orders):
    """The total time less 1, and the moments that must vanish, in the order of a certificate's columns."""
    left = list(accumulate(lengths[::-1], initial=0))[::-1]
    values = [left[0] - 1]
    for n, letter in product(range(1, 1 + max(orders.values())), "XZY"):
        if n <= orders.get(letter, 0):
            values.append(sum(f * (a**n - b**n) for f, a, b in zip(modulation(pulses, letter), left, left[1:])))
    return values


def newton(lengths, pulses, orders, free, steps):
    """The lengths after so many steps, and the last inverse of the Jacobian."""
    lengths, tiny = list(lengths), arb(2) ** (-ctx.prec // 2)
    for step in range(steps + 1):
        values = arb_mat([moments(lengths, pulses, orders)])
        moved = ([length + tiny * (k == place) for k, length in enumerate(lengths)] for place in free)
        slopes = [((arb_mat([moments(each, pulses, orders)]) - values) / tiny).entries() for each in moved]
        inverse = arb_mat(slopes).transpose().mid().inv()
        for place, change in zip(free, (inverse * values.transpose()).entries() if step < steps else ()):
            lengths[place] = (lengths[place] - change).mid()
    return lengths, inverse


def contraction_proof(random):
    orders = random.choice([{"Z": 1}, {"Z": 2}, {"Z": 3}, dict.fromkeys("XYZ", 1), {"X": 1, "Z": 2}])
    count = 1 + sum(orders.values()) + random.randint(0, 2)
    pulses = [rarely(random, "X" if len(orders) == 1 else "XZ"[k % 2], "I", "Y") for k in range(count)]
    free = sorted(random.sample(range(count), 1 + sum(orders.values())))
    start = [arb(random.uniform(0.6, 1.4) / count) for _ in range(count)]
    lengths, inverse = newton(start, pulses, orders, free, rarely(random, 6, 0, 1, 2, chance=0.4))
    scale = rarely(random, 1, 0, 0.5, -1, 2.5)
    return pulses, orders, {
        "kind": "contraction",
        "lengths": [str(Fraction(float(length))) for length in lengths],
        "radius": rarely(random, "1e-9", "1e-1", "1e-2", "1e-3", "1e-30", "0", "-1e-9", chance=0.4),
        "free": rarely(random, free, free[:-1], [free[0], *free[:-1]], free[::-1]),
        "inverse": [[str(Fraction(scale * float(entry))) for entry in row] for row in inverse.tolist()],
    }  # fmt: skip


def algebra_proof(random):
    """Mirrored lengths a + b·x, where x² = d. Some are Uhrig's."""
    d, half = random.choice([(2, [[2, -1], [0, 1]]), (0, [[1], [1]]), (3, None), (4, None), (2, None)])
    half = half or [[random.randint(1, 4), random.randint(-1, 1)] for _ in range(random.randint(1, 3))]
    lengths = [*half, *half[::-1]]
    lengths.append([0, -sum(each[1] for each in lengths if each[1:])]) if random.random() < 0.5 else None
    lengths = [each for each in lengths if any(each)]
    pulses = [rarely(random, "X", "I", "Z", "Y", chance=0.3) for _ in lengths]
    root = Fraction(d**0.5 * rarely(random, 1, -1, 0.9))
    return pulses, dict.fromkeys(random.choice(["Z", "Z", "XYZ"]), 0), {
        "kind": "algebra",
        "polynomial": list(map(str, rarely(random, [-d, 0, 1] if d else [0, 1], [-d, 0, 2], [1], [d, 0, 1], [0, 1]))),
        "centre": str(root),
        "radius": rarely(random, "1e-9", "1", "1e-1", "3", "0", "-1e-9", chance=0.25),
        "denominator": str(rarely(random, 1, -1, 2) * sum(each[0] for each in lengths)),
        "lengths": [list(map(str, each)) for each in lengths],
    }  # fmt: skip


def existence_forgery(random, checker):
    with ctx.workprec(200):
        pulses, orders, proof = random.choice([contraction_proof, algebra_proof])(random)
    claims = {}
    for error, order in orders.items():
        order = order or random.choice([0, 0, 1, 1, 2, 3])
        witness = rarely(
            random, LETTER[error] + "0" * order, None, None, "0" * (order + 1), "z" * (order + 1), chance=0.3
        )
        claims[error] = {"order": order + rarely(random, 0, 1, -1), "witness": witness}
    near = None
    if proof["kind"] == "contraction":
        given = [str(round(Fraction(length), 3)) for length in proof["lengths"]]
        near = {"lengths": given, "distance": rarely(random, "2e-1", "1e-3", "1e-4", "3e-4", "0", chance=0.5)}
    return {
        "format": "qddsym-existence-certificate",
        "version": 1,
        "qubits": 1,
        "pulses": pulses,
        "noise": list(orders),
        "weak_coupling": rarely(random, proof["kind"] == "contraction", True, False, chance=0.2),
        "orders": claims,
        "near": near,
        "proof": proof,
    }


def candidates(certificate, claimed):
    """The lengths that the certificate can be about."""
    proof = certificate["proof"]
    if proof["kind"] == "contraction":
        try:
            yield newton(list(map(ball, proof["lengths"])), certificate["pulses"], claimed, proof["free"], 14)[0]
        except (ZeroDivisionError, ValueError):
            return
        return
    for root, _ in fmpz_poly(list(map(int, proof["polynomial"]))).complex_roots():
        if root.imag.is_zero() and not abs(root.real - ball(proof["centre"])) > abs(ball(proof["radius"])):
            terms = ([int(c) * root.real**n for n, c in enumerate(each)] for each in proof["lengths"])
            yield [sum(each) / int(proof["denominator"]) for each in terms]


def faults(lengths, line, certificate, claims):
    if not all(length > 0 for length in lengths) or abs(sum(lengths) - 1) > 2.0**-999:
        return ["the lengths are not positive, or do not sum to 1"]
    if within := re.search(r"within (\S+)", line):
        given = map(ball, certificate["near"]["lengths"])
        if any(abs(a - b) > ball(within[1]) for a, b in zip(lengths, given)):
            return ["it is further away"]
    letters = noise[1].split(",") if (noise := re.search("noise ([XYZ,]*[XYZ])", line)) else list("XYZ")
    pulses = re.search("pulses ([IXYZ,]*), exists", line)[1].split(",")
    found = true_orders(pauli_steps(lengths, pulses), "XYZ", letters, weak="weak" in line)
    wrong = (c for c, least, order in claims if found[c] < int(order) or (found[c] > int(order) and not least))
    return [f"{error} has order {found[error]}" for error in wrong]


def false_existence_claims(line, certificate):
    claims = re.findall(r"([XYZ]) (at least )?([0-9]+)", line.rpartition(": ")[2])
    with ctx.workprec(PRECISION):
        possible = candidates(certificate, {error: int(order) for error, _, order in claims})
        return min((faults(each, line, certificate, claims) for each in possible), key=len, default=["none exists"])
