"""Whether a checker's verdict line is true, by evolving matrices. It shares no code with the package.

The errors are all scaled by T = 2^-64, so the size of an error of degree n is about T^n. This is numerical.
"""

import re
from fractions import Fraction
from functools import reduce
from math import inf
from random import Random
from typing import NamedTuple

from flint import acb, acb_mat, arb, ctx, fmpq

BITS_OF_T, BITS_OF_COUPLING, DEEPEST, PRECISION = 64, 900, 11, 2200
BATH = 3  # No identity between 3 × 3 matrices has a degree below 6.
SIGMA = {"I": [[1, 0], [0, 1]], "X": [[0, 1], [1, 0]], "Y": [[0, -1j], [1j, 0]], "Z": [[1, 0], [0, -1]]}
XY8 = [0, 90, 0, 90, 90, 0, 90, 0]
TRAINS = {"hahn": [0], "xx": [0, 0], "xpxm": [0, 180], "xy4": XY8[:4], "xy8": XY8, "edd": XY8, "ur:4": [0, 180, 180, 0]}


class Step(NamedTuple):
    """It turns by angle·π about `axis`, a mapping from Paulis to their weights, in the time `length`."""

    length: object
    axis: object = None
    angle: object = 0
    driven: bool = False


def ball(value):
    return arb(fmpq(*Fraction(value).as_integer_ratio()))


def number(text):
    terms = (term.partition(" cos ") for term in text.split(" + "))
    return sum(ball(factor) * ball(angle or 0).cos_pi() for factor, _, angle in terms)


def kronecker(a, b):
    return [[x * y for x in row for y in other] for row in a for other in b]


def matrix(pauli, bath):
    return acb_mat(kronecker(reduce(kronecker, (SIGMA[letter] for letter in pauli)), bath))


def evolution(steps, noise, flip, identity):
    total = noise**0
    for length, axis, angle, driven in steps:
        generator = noise * length
        for pauli, weight in (axis or {}).items():
            generator += matrix(pauli, identity) * (weight * ball(angle) * arb.pi() * (1 + flip * driven) / 2)
        total = (generator * acb(0, -1)).exp() * total
    return total


def degree_of(error, pauli, identity):
    """That of the part of a matrix that acts on the qubits as this Pauli."""
    product, size = matrix(pauli, identity) * error, len(identity)
    blocks = range(0, product.nrows(), size)
    entries = (sum(product[k + i, k + j] for k in blocks) for i in range(size) for j in range(size))
    largest = max(abs(entry).upper() for entry in entries)
    return inf if largest < arb(2) ** (-BITS_OF_T * DEEPEST) else round(-float(largest.log_base(2)) / BITS_OF_T)


def true_orders(steps, types, letters, flip=False, detuning=False, weak=False):
    """An order is infinite if there is no term below the degree DEEPEST."""
    random, t, nothing = Random(1), arb(2) ** -BITS_OF_T, "I" * len(types[0])
    size = BATH if letters else 1
    identity = [[int(i == j) for j in range(size)] for i in range(size)]

    def bath_term(pauli):
        return matrix(pauli, [[random.randint(-99, 99) / 64 for _ in range(size)] for _ in range(size)]) * t

    zero = matrix(nothing, identity) * 0
    own = bath_term(nothing) if letters else zero
    own += matrix("Z", identity) * t * 0.71 if detuning else zero
    coupling = sum(map(bath_term, letters), zero)
    back = evolution(steps, zero, 0, identity).inv()

    def error(strength):
        return back * evolution(steps, own + coupling * strength, t * 0.43 * flip, identity)

    tiny = arb(2) ** -BITS_OF_COUPLING
    parts = [error(0), (error(tiny) - error(0)) / tiny] if weak else [error(1)]
    return {pauli: min(degree_of(part, pauli, identity) for part in parts) - 1 for pauli in types}


def pauli_steps(lengths, pulses):
    return [step for pair in zip(lengths, pulses) for step in (Step(pair[0]), Step(0, {pair[1]: 1}, 1))]


def nested_steps(levels, length=1):
    if not levels:
        return [Step(length)]
    *inner, (pulse, order) = levels
    times = [ball(Fraction(j, 2 * order + 2)).sin_pi() ** 2 for j in range(order + 2)]
    steps = []
    for j in range(order + 1):
        steps += nested_steps(inner, length * (times[j + 1] - times[j]))
        if j < order or order % 2:
            steps.append(Step(0, {pulse: 1}, 1))
    return steps


def train_steps(name, width=0, centred=0):
    """With the free time 1. `centred` is a width in whose middle each instant pulse acts."""
    family, _, times = name.partition("-")
    phases = TRAINS[family] * int(times or 1)
    gap = arb(1) / len(phases)
    first, last = (gap, 0) if family == "edd" else (gap / 2, gap / 2)
    steps = []
    for place, phase in enumerate(phases):
        axis = {"X": ball(Fraction(phase, 180)).cos_pi(), "Y": ball(Fraction(phase, 180)).sin_pi()}
        half = Step(ball(centred) / 2)
        steps += [Step(gap if place else first), half, Step(ball(width), axis, 1, True), half]
    return [*steps, Step(last)]


def ideal_steps(name, record):
    """Those that the verdict's name stands for. Only "the listed" ones come from the certificate."""
    family, _, arguments = name.partition(":")
    orders = [int(each) for each in re.findall("[0-9]+", arguments)]
    if name.startswith("the listed"):
        return pauli_steps(map(number, record["lengths"]), record["pulses"])
    if family == "slots":
        return pauli_steps([arb(1) / len(arguments)] * len(arguments), arguments)
    pulses = {"udd": "X", "qdd": "ZX", "nested": re.findall("[IXYZ]+", arguments)}.get(family)
    return nested_steps(list(zip(pulses, orders))) if pulses else train_steps(name)


def false_ideal_claims(line, certificate):
    conditions, _, orders = line.partition(";")[0].rpartition(": ")
    name, *others = conditions.split(", ")
    claimed = {error: int(order) for error, order in re.findall(r"([IXYZ]+) ([0-9]+)", orders)}
    every = ["X", "Y", "Z"] if len(next(iter(claimed))) == 1 else [a + b for a in "IXYZ" for b in "IXYZ"][1:]
    letters = next((each.removeprefix("noise ").split(",") for each in others if each.startswith("noise ")), every)
    steps = ideal_steps(name, certificate["sequence"])
    if any(step.axis is None and not step.length > 2.0**-999 for step in steps if name.startswith("the listed")):
        return ["an interval is not positive"]
    found = true_orders(steps, every, letters, weak="weak coupling" in others)
    return [f"{error} has order {order}" for error, order in found.items() if claimed.get(error, inf) != order]


def listed_steps(records, width):
    steps = []
    for record in records:
        axis = dict(zip("XYZ", map(number, record["axis"]))) if "axis" in record else None
        length = number(record["length"]) + ball(record["widths"]) * ball(width)
        steps.append(Step(length, axis, Fraction(record.get("angle", 0)), record.get("driven", False)))
    return steps


def pulse_steps(conditions, certificate):
    """A square pulse whose width the line does not name has some arbitrary one."""
    name, arbitrary = conditions.partition(", ")[0], Fraction(1, 1009)
    named = re.search(r"widths? (?:of )?([0-9/]+) of the free time", conditions)
    if name.startswith("the listed") or "the listed widths" in conditions:
        return listed_steps(certificate["steps"], arbitrary)
    if "square pulses" in conditions:
        return train_steps(name, width=Fraction(named[1]) if named else arbitrary)
    return train_steps(name, centred=Fraction(named[1]) if named else 0)


def false_pulse_claims(line, certificate):
    conditions, _, orders = line.partition(";")[0].rpartition(": ")
    steps = pulse_steps(conditions, certificate)
    if any(step.length < -(2.0**-999) for step in steps):
        return ["a step is negative"]
    if "instant pulses" in conditions and any(step.axis and step.length > 2.0**-999 for step in steps):
        return ["a pulse is not instant"]
    bath = re.search(r"bath \((.*?)\)", conditions)
    sources = {word: word in conditions for word in ("flip", "detuning", "weak")}
    found = true_orders(steps, "XYZ", bath[1].split(",") if bath else [], **sources)
    return wrong_orders(orders, found)


def false_shape_claims(line, certificate):
    """Every pulse is the ideal one after one small rotation, about an axis that has nothing special about it."""
    conditions, _, orders = line.partition(";")[0].rpartition(": ")
    name = conditions.partition(", ")[0]
    phases = [Fraction(each, 180) for each in TRAINS[name]] if name in TRAINS else certificate["phases"]

    def turn(pauli, angle):
        return (matrix(pauli, [[1]]) * acb(0, -angle / 2)).exp()

    def train(size):
        pulse = turn("X", arb.pi()) * turn("X", size * 0.43) * turn("Y", size * 0.71) * turn("Z", size * 0.59)
        turned = (turn("Z", ball(phase) * arb.pi()) * pulse * turn("Z", -ball(phase) * arb.pi()) for phase in phases)
        return reduce(lambda earlier, later: later * earlier, turned)

    error = train(arb(0)).inv() * train(arb(2) ** -BITS_OF_T)
    return wrong_orders(orders, {pauli: degree_of(error, pauli, [[1]]) - 1 for pauli in "XYZ"})


def wrong_orders(orders, found):
    wrong = []
    for error, claim in re.findall(r"([XYZ]) ([^,]+)", orders):
        order = inf if claim == "all orders" else int(claim.split()[-1])
        if found[error] < order or (found[error] > order and claim.isdigit()):
            wrong.append(f"{error} has order {found[error]}")
    return wrong


def false_claims(line, certificate):
    """What is untrue in a verdict line."""
    with ctx.workprec(PRECISION):
        if "phases" in certificate:
            return false_shape_claims(line, certificate)
        return (false_pulse_claims if "steps" in certificate else false_ideal_claims)(line, certificate)
