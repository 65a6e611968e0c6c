"""A forger: it writes certificates without the engine, and fits their evidence with the checkers' own functions.

Run: python tests/checkers/forger.py COUNT [FOLDER]
That tries COUNT certificates on each checker, or on the copies in FOLDER, and prints the false ones that verify.
"""

import importlib.util
import sys
from collections import Counter
from contextlib import contextmanager
from fractions import Fraction
from functools import cache, reduce
from itertools import count, product
from math import lcm
from pathlib import Path
from random import Random

from existence_forger import existence_forgery, false_existence_claims
from flint import fmpz
from matrix_oracle import TRAINS, false_claims

FAILURES = (KeyError, TypeError, ValueError, IndexError, ArithmeticError, RecursionError)
ZEROS = ["0", "1 + -1", "5 cos 1/2", "2 cos 1/3 + -1", "1 cos 1/5 + -1 cos 2/5 + -1/2", "1 cos 1/4 + 1 cos 3/4"]
LONGEST_WORD = 4


@contextmanager
def replaced(module, **replacements):
    before = {name: getattr(module, name) for name in replacements}
    vars(module).update(replacements)
    try:
        yield
    finally:
        vars(module).update(before)


def sometimes(random, usual, *others, chance=0.08):
    return random.choice(others) if random.random() < chance else usual


def spelled(random, value):
    """One of the ways to write a rational."""
    value = Fraction(value)
    others = [
        f"{2 * value} cos 1/3",
        f"{-value} cos 3",
        f"{3 * value.numerator}/{3 * value.denominator}",
        f"{value} + {random.choice(ZEROS)}",
    ]
    return sometimes(random, str(value), *others, chance=0.3)


def times(paulis, qubits):
    """The product up to phase."""
    own = (reduce(int.__xor__, ("IXZY".index(pauli[qubit]) for pauli in paulis), 0) for qubit in range(qubits))
    return "".join("IXZY"[letter] for letter in own)


def random_pauli(random, qubits):
    return "".join(random.choices("IXYZ", k=qubits))


def nested_record(random, qubits):
    levels = [(random_pauli(random, qubits), random.randint(0, 3)) for _ in range(random.randint(1, 2))]
    spec = "nested:" + ",".join(f"{pulse}{order}" for pulse, order in levels)
    if qubits == 1 and random.random() < 0.5:
        orders = [order for _, order in levels]
        levels = list(zip("ZX"[-len(orders) :], orders))
        spec = ["udd:", "qdd:"][len(orders) - 1] + ",".join(map(str, orders))
    return {"spec": spec, "net": "I" * qubits, "levels": [{"pulse": pulse, "order": order} for pulse, order in levels]}


def listed_record(random, qubits):
    spec, rows = None, [(random.randint(1, 3), random_pauli(random, qubits)) for _ in range(random.randint(1, 4))]
    if qubits == 1 and random.random() < 0.4:
        spec = random.choice(["hahn", "xx", "xy4", "xy8"])
        pulses = ["XY"[phase % 180 // 90] for phase in TRAINS[spec]]
        rows = [(1, pulses[0]), *((2, pulse) for pulse in pulses[1:]), (1, "I")]
    elif random.random() < 0.6:
        ticks, pulses = zip(*rows)
        rows = list(zip([*ticks, *ticks[::-1]], [*pulses, *pulses[-2::-1], "I" * qubits]))
    ticks = [sometimes(random, tick, 0, -1, tick + 1, chance=0.03) for tick, _ in rows]
    lengths = [spelled(random, Fraction(tick, sum(ticks) or 1)) for tick in ticks]
    if len(rows) > 1 and random.random() < 0.2:
        angle, size = random.choice(["1/4", "1/5", "2/7"]), Fraction(1, random.choice([8, 64, 4096]))
        lengths[0] += f" + {size} cos {angle}"
        lengths[-1] += f" + {-size} cos {angle}"
    pulses = [pulse for _, pulse in rows]
    return {"spec": spec, "net": times(pulses, qubits), "lengths": lengths, "pulses": pulses}


def root_order_for(record):
    angles = [term.partition(" cos ")[2] for text in record.get("lengths", ()) for term in text.split(" + ")]
    levels = (2 * level["order"] + 2 for level in record.get("levels", ()))
    return lcm(2, *levels, *(2 * Fraction(angle or 0).denominator for angle in angles))


@cache
def true_rings(order, least):
    """Some primes above `least`, each with a root of unity of this order."""
    rings = []
    for prime in (each for each in count(least // order * order + order + 1, order) if fmpz(each).is_prime()):
        powers = (pow(base, (prime - 1) // order, prime) for base in count(2))
        root = next(r for r in powers if all(pow(r, order // int(q), prime) != 1 for q, _ in fmpz(order).factor()))
        rings.append((prime, root))
        if len(rings) == 12:
            return rings


def random_rings(random, order):
    rings = true_rings(order or 2, sometimes(random, 2**61, 4, 100, chance=0.2))
    modulus, root = rings[0]
    odd_ones = [(modulus, 1), (modulus, 5), (1, 0), (2, 1), (2**64, 2**64 - 1), (modulus**2, root), rings[1]]
    return [sometimes(random, rings[0], *odd_ones), *rings[1:]]


def fitted_claim(random, checker, images, modulus, words, qubits):
    """The first of the words that the checker's arithmetic takes to be non-zero; or a later one, or a wrong length."""
    values = ((word, checker.coefficient(images, checker.read_word(word, qubits), modulus)) for word in words)
    found = ((word, value) for word, value in values if value or random.random() < 0.003)
    word, value = next(found)
    if random.random() < 0.1:
        word, value = next((pair for pair in found if len(pair[0]) > len(word)), (word, value))
    order = len(checker.read_word(word, qubits)) - 1
    return {"order": order + sometimes(random, 0, 1, -1, chance=0.02), "status": "proved", "witness": word}, value


def words_by_type(letters, qubits, weak):
    found, nothing = {}, "I" * qubits
    for length in range(1, LONGEST_WORD + 1):
        for word in product([nothing, *letters], repeat=length):
            if times(word, qubits) != nothing and not (weak and word.count(nothing) < length - 1):
                text = ".".join(word) if qubits > 1 else "".join(word).lower().replace("i", "0")
                found.setdefault(times(word, qubits), []).append(text)
    return found


def fitted_direct_proof(random, checker, layers, rings, letter_count, depth):
    algorithm = random.choice(["words", "kernel"])
    bits = int(checker.norm_bound(layers, algorithm, letter_count, max(depth, 1))).bit_length()
    bits = sometimes(random, bits, 0, bits // 2)
    enough = next((n for n in range(1, len(rings)) if sum(m.bit_length() - 1 for m, _ in rings[:n]) > bits), len(rings))
    chosen = sometimes(random, rings[:enough], rings[:1], rings[:1] * enough, [])
    return {
        "algorithm": algorithm,
        "bound_bits": bits,
        "rings": [{"modulus": str(m), "root": str(r)} for m, r in chosen],
    }


def ideal_forgery(random, checker):
    qubits = sometimes(random, 1, 2, chance=0.2)
    record = random.choice([nested_record, listed_record])(random, qubits)
    record = {"qubits": qubits, "opening": "I" * qubits, **record}
    record["spec"] = sometimes(random, record["spec"], None, None, "udd:3", "xy4", "qdd:1,2", chance=0.2)
    letters = sorted({random_pauli(random, qubits) for _ in range(3)} - {"I" * qubits}) or ["Z" * qubits]
    weak, order = random.random() < 0.3, root_order_for(record)
    order = sometimes(random, order, 0, 0, 1, 2, order // 2, 3 * order, chance=0.2)
    rings = random_rings(random, order)
    orders, witnesses, ring = {}, {}, checker.Ring(*rings[0])
    with replaced(checker, require=lambda *_: None):
        layers = checker.layers_of(checker.read_sequence(record))
        images = checker.images_of(layers, ring, order)
        for error, words in words_by_type(letters, qubits, sometimes(random, weak, not weak)).items():
            orders[error], value = fitted_claim(random, checker, images, ring.modulus, words, qubits)
            by_the_rule = sometimes(random, "levels" in record, True) and random.random() < 0.5
            orders[error]["method"] = "nested" if by_the_rule else "direct"
            witnesses[error] = {"modulus": str(ring.modulus), "root": str(ring.root), "residue": str(value)}
        claimed = [entry["order"] for entry in orders.values()]
        direct = fitted_direct_proof(random, checker, layers, rings, len(letters) + 1, max(claimed))
    return {
        "format": "qddsym-certificate",
        "version": 1,
        "sequence": record,
        "noise": sometimes(random, letters, letters[:1], ["X" * qubits, "Z" * qubits]),
        "weak_coupling": weak,
        "times": None,
        "overall": min(claimed),
        "orders": orders,
        "evidence": {"root_order": order, "witnesses": witnesses, "direct": direct},
    }


def random_widths(random, count):
    """The `length` and `widths` of each pulse."""
    kinds = {
        "instant": [("0", "0")] * count,
        "unknown": [("0", "1")] * count,
        "fixed": [(spelled(random, "1/50"), "0") for _ in range(count)],
        "zero in disguise": [(random.choice(ZEROS), "0")] * count,
        "unequal": [(f"{k + 1}/50 cos 1/3", "0") for k in range(count)],
        "irrational": [(f"{random.choice([1, 1, 2])}/50 cos 1/4", "0") for _ in range(count)],
        "negative": [(f"-1/{10**12}", "0")] * count,
    }
    return random.choices(list(kinds.values()), [5, 3, 3, 2, 2, 1, 1])[0]


def random_steps(random, name):
    phases = TRAINS[name] if name else random.choices([0, 90, 180, 270, 60], k=random.randint(1, 4))
    shift = sometimes(random, 0, Fraction(1, 4), chance=0.4) if name == "edd" else 1
    ticks = [2 - shift, *[2] * (len(phases) - 1), shift]
    scale, steps = Fraction(1, random.choice([2 * len(phases), 5])), []
    for tick, phase, width in zip(ticks, [*phases, None], [*random_widths(random, len(phases)), None]):
        length = spelled(random, sometimes(random, tick, 0, 3, chance=0.02 if name else 0.3) * scale)
        steps.append({"length": length, "widths": sometimes(random, "0", "-1", "1", chance=0.02)})
        if phase is not None:
            turn = Fraction(sometimes(random, phase, 90, 180, chance=0.02), 180)
            axis = [f"1 cos {turn}", f"1 cos {Fraction(1, 2) - turn}", sometimes(random, "0", *ZEROS)]
            angle = sometimes(random, "1", "1/2", "-1", "2", "0", chance=0.02 if name else 0.2)
            driven = sometimes(random, True, False, chance=0.02)
            steps.append({"length": width[0], "widths": width[1], "axis": axis, "angle": angle, "driven": driven})
    return steps


def monomials_found(checker, certificate, depth):
    """By the checker's own expansion to this degree, for each type."""
    found, blind = {}, {"order": None, "status": "at least", "lower": depth}
    with replaced(checker, require=lambda *_: None, check_terms=lambda claim, _, own: found.update({claim.error: own})):
        checker.judge({**certificate, "orders": dict.fromkeys("XYZ", blind)})
    return found


def fitted_pulse_claim(random, monomials, depth, spell):
    monomials = sorted(monomials, key=lambda monomial: (monomial.degree, monomial))
    if not monomials or random.random() < 0.08:
        lower = (monomials[0].degree - 1 if monomials else depth) + sometimes(random, 0, 1, -1, chance=0.3)
        return {"order": None, "status": sometimes(random, "at least", "exact", chance=0.4), "lower": lower}
    witness = sometimes(random, monomials[0], monomials[-1])
    order = witness.degree - 1 + sometimes(random, 0, 1, -1, chance=0.02)
    return {"order": order, "status": "proved", "witness": spell(*witness)}


def with_fitted_claims(random, checker, certificate, depth, spell):
    monomials = monomials_found(checker, certificate, depth)
    orders = {error: fitted_pulse_claim(random, monomials[error], depth, spell) for error in "XYZ"}
    bounds = [entry.get("lower", entry["order"]) for entry in orders.values() if entry["status"] != "exact"]
    proved = [entry["order"] for entry in orders.values() if entry["status"] == "proved"]
    return {**certificate, "orders": orders, "overall": min(bounds) if min(bounds, default=None) in proved else None}


def shape_forgery(random, checker):
    name = random.choice([None, None, None, *TRAINS])
    degrees = TRAINS[name] if name else random.choices([0, 90, 180, 270, 60, -30, 420], k=random.randint(1, 6))
    phases = [str(Fraction(sometimes(random, phase, 90, 180, chance=0.02), 180)) for phase in degrees]
    certificate = {"format": "qddsym-shape-certificate", "version": 1, "times": None, "overall": None}
    certificate |= {"spec": sometimes(random, name, None, "xy4", "xx"), "phases": phases}
    return with_fitted_claims(random, checker, certificate, 4, lambda x, y, z: f"e_x^{x} e_y^{y}{' e_z' if z else ''}")


def pulse_forgery(random, checker):
    if random.random() < 0.2:
        return shape_forgery(random, checker)
    name = random.choice([None, None, None, *TRAINS])
    steps, sources = (
        random_steps(random, name),
        random.choice(["flip", "detuning", "flip detuning", "bath", "flip bath"]),
    )
    unknown = any(step["widths"] != "0" for step in steps)
    wide = any("axis" in step and (step["length"], step["widths"]) != ("0", "0") for step in steps)
    certificate = {
        "format": "qddsym-pulse-certificate",
        "version": 1,
        "spec": sometimes(random, name, None, "xy4", "xx"),
        "against": sources.split(),
        "noise": random.sample("XYZ", random.randint(1, 3)) if "bath" in sources else [],
        "weak_coupling": random.random() < 0.25,
        "shape": ["instant", "square"][sometimes(random, wide, not wide, chance=0.15)],
        "every_width": sometimes(random, unknown and sources != "flip", False, True),
        "times": None,
        "overall": None,
        "steps": steps,
    }
    depth = 2 if "bath" in sources else 3
    return with_fitted_claims(random, checker, certificate, depth, "ε^{} Δ^{} {}".format)


FORGERS = {
    "checker": (ideal_forgery, false_claims),
    "pulse_checker": (pulse_forgery, false_claims),
    "existence_checker": (existence_forgery, false_existence_claims),
}


def attempts(checker, seeds):
    """For each seed that gives a certificate: the seed, the exit status, the line, and what is false if it verifies."""
    forge, oracle = FORGERS[checker.__name__.rpartition(".")[2]]
    for seed in seeds:
        try:
            certificate = forge(Random(seed), checker)
        except (*FAILURES, StopIteration):  # Degenerate parameters can leave no evidence to fit.
            continue
        status, line = checker.judge(certificate)
        yield seed, status, line, [] if status else oracle(line, certificate)


def load(path):
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = sys.modules[path.stem] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def main(total, folder=Path(__file__).parents[2] / "qddsym"):
    fooled = 0
    for path in filter(Path.exists, (Path(folder, f"{name}.py") for name in FORGERS)):
        counts = Counter()
        for seed, status, line, false in attempts(load(path), range(int(total))):
            counts.update(written=1, verified=status == 0, false=bool(false))
            if false:
                print(f"{path.name}, seed {seed}: {line}; but {', '.join(false)}", flush=True)
        print(f"{path.name}: {counts['written']} written, {counts['verified']} verified, {counts['false']} false")
        fooled += counts["false"]
    return int(fooled > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
