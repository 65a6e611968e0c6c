"""The forger's near misses: certificates that are false in exactly one place, each with its true twin.

Random forgeries are mostly false in several places, so a checker that overlooks one of them still refuses them.
"""

from fractions import Fraction
from itertools import product

from existence_forger import moments, newton
from flint import arb, ctx
from forger import fitted_claim, fitted_direct_proof, true_rings
from helpers import integral


class Honest:
    """Stands in for the forger's random numbers, so that it takes none of its liberties."""

    def __init__(self, choice=None):
        self._choice = choice

    def random(self):
        return 1

    def choice(self, _):
        return self._choice


def uhrig_certificate(checker, order, claimed, algorithm):
    """For UDD under dephasing, with a witness that is one letter longer than the claim."""
    record = {"qubits": 1, "opening": "I", "spec": None, "net": "I", "levels": [{"pulse": "X", "order": order}]}
    layers, rings = checker.layers_of(checker.read_sequence(record)), true_rings(2 * order + 2, 2**61)
    images = checker.images_of(layers, checker.Ring(*rings[0]), 2 * order + 2)
    claim, residue = fitted_claim(Honest(), checker, images, rings[0][0], ["z" + "0" * claimed], 1)
    witness = {"modulus": str(rings[0][0]), "root": str(rings[0][1]), "residue": str(residue)}
    direct = fitted_direct_proof(Honest(algorithm), checker, layers, rings, 2, claimed) if algorithm else None
    return {
        "format": "qddsym-certificate",
        "version": 1,
        "sequence": record,
        "noise": ["Z"],
        "weak_coupling": False,
        "times": None,
        "overall": claimed,
        "orders": {"Z": {**claim, "method": "direct" if algorithm else "nested"}},
        "evidence": {"root_order": 2 * order + 2, "witnesses": {"Z": witness}, "direct": direct},
    }


def longest_words(checker):
    """Only the longest words that are claimed to vanish do not."""
    for order, algorithm in [*product((2, 5, 7), ("words", "kernel")), (3, None), (70, None), (300, None)]:
        yield tuple(uhrig_certificate(checker, order, claimed, algorithm) for claimed in (order, order + 1))


def existence_certificate(pulses, order, proof):
    return {
        "format": "qddsym-existence-certificate",
        "version": 1,
        "qubits": 1,
        "pulses": pulses,
        "noise": ["Z"],
        "weak_coupling": True,
        "orders": {"Z": {"order": order, "witness": None}},
        "near": None,
        "proof": proof,
    }


def one_term_of_a_residue(_):
    """An echo whose halves differ by one power of a root of 2, so that only that term of a residue is not 0."""

    def echo(degree, power, size):
        halves = [["8", *["0"] * (power - 1), str(sign * size)] for sign in (1, -1)]
        proof = {"kind": "algebra", "polynomial": ["-2", *["0"] * (degree - 1), "1"], "denominator": "16"}
        proof |= {"centre": str(Fraction(2 ** (1 / degree))), "radius": "1e-9", "lengths": halves}
        return existence_certificate(["X", "X"], 1, proof)

    for degree in (2, 3, 6):
        for power in range(1, degree):
            yield echo(degree, power, 0), echo(degree, power, 1)


def a_box_that_is_just_too_wide(_):
    """The bound on how far the Jacobian drifts, summed with the sizes of the inverse, is just over 1 in one row."""
    for order in (2, 3, 4):
        pulses, free = ["X"] * (order + 1), list(range(order + 1))
        with ctx.workprec(200):
            lengths, inverse = newton([arb(1) / len(free)] * len(free), pulses, {"Z": order}, free, 12)
            assert all(abs(value) < 1e-30 for value in moments(lengths, pulses, {"Z": order}))
        rows = [[Fraction(float(entry)) for entry in row] for row in inverse.tolist()]
        degrees = [1, *range(1, order + 1)]
        slope = max(sum(abs(y) * 2 * len(free) ** 2 * n * (n - 1) for y, n in zip(row, degrees)) for row in rows)
        proof = {"kind": "contraction", "free": free, "lengths": [str(Fraction(float(each))) for each in lengths]}
        proof["inverse"] = [list(map(str, row)) for row in rows]
        radii = (Fraction(share, 100) / slope for share in (70, 101))
        yield tuple(existence_certificate(pulses, order, {**proof, "radius": str(radius)}) for radius in radii)


def pulse_certificate(delays, pulses, witness):
    steps = []
    for delay, pulse in zip(delays, pulses):
        axis = [str(int(pulse == letter)) for letter in "XYZ"]
        steps.append({"length": str(Fraction(delay, sum(delays))), "widths": "0"})
        steps.append({"length": "0", "widths": "0", "axis": axis, "angle": "1", "driven": True})
    unknown = {"order": None, "status": "at least", "lower": 0}
    return {
        "format": "qddsym-pulse-certificate",
        "version": 1,
        "spec": None,
        "against": ["bath"],
        "noise": ["X", "Y"],
        "weak_coupling": False,
        "shape": "instant",
        "every_width": False,
        "times": None,
        "overall": None,
        "steps": steps,
        "orders": {"X": unknown, "Y": unknown, "Z": {"order": 1, "status": "proved", "witness": witness}},
    }


def reversed_witnesses(_):
    """The witness has the coefficient 0, but the same letters in the other order do not."""
    for delays, pulses in product(product((1, 2), repeat=4), ("XYXY", "XYZX", "XYYX")):
        for zero, other in (("xy", "yx"), ("yx", "xy")):
            if not integral(delays, pulses, zero) and integral(delays, pulses, other):
                yield pulse_certificate(delays, pulses, other), pulse_certificate(delays, pulses, zero)


def one_member_of_a_bundle(checker):
    true, false = next(reversed_witnesses(checker))
    bundle = {"format": "qddsym-pulse-certificates", "version": 1}
    for place in range(3):
        members = [false if k == place else true for k in range(3)]
        yield {**bundle, "certificates": [true] * 3}, {**bundle, "certificates": members}


NEAR_MISSES = {
    "checker": [longest_words],
    "existence_checker": [one_term_of_a_residue, a_box_that_is_just_too_wide],
    "pulse_checker": [reversed_witnesses, one_member_of_a_bundle],
}
