"""An oracle that shares no code with the package: matrices, their true evolution, and its logarithm."""

import ast
import re
from functools import reduce

import mpmath
from mpmath import mp

PAULIS = {"I": [[1, 0], [0, 1]], "X": [[0, 1], [1, 0]], "Y": [[0, -1j], [1j, 0]], "Z": [[1, 0], [0, -1]]}
DIGITS = 70
SHORT = mpmath.mpf(2) ** -30


def kron(a, b):
    return mp.matrix([[x * y for x in left for y in right] for left in a.tolist() for right in b.tolist()])


def string(letters):
    return reduce(kron, (mp.matrix(PAULIS[letter]) for letter in letters))


def hermitian(random, size):
    matrix = mp.matrix([[complex(random.gauss(0, 1), random.gauss(0, 1)) for _ in range(size)] for _ in range(size)])
    return (matrix + matrix.H) / 4


def nest(text, operators):
    def value(node):
        if isinstance(node, ast.Name):
            return operators[node.id]
        left, right = map(value, node.elts)
        return left * right + (1 if isinstance(node, ast.Set) else -1) * right * left

    return value(ast.parse(text, mode="eval").body)


def number(text, values):
    """Whole numbers are made mpmath's, so that Python does not divide them in floats."""
    names = {"I": 1j, "pi": mp.pi, "sqrt": mp.sqrt, "cos": mp.cos, "sin": mp.sin, "acos": mp.acos, "mpf": mp.mpf}
    return eval(re.sub(r"\b[0-9]+\b", r"mpf(\g<0>)", text), names | values)  # noqa: S307 (the package wrote it)


def from_terms(result, values, operators, bath=1):
    """The matrix of each H_n."""
    size = len(string(result.terms[0].pauli)) * bath
    found = [mp.zeros(size) for _ in range(result.degree)]
    for term in result.terms:
        own = nest(term.bath, operators) if term.bath else mp.eye(bath)
        found[term.degree - 1] += number(term.coefficient, values) * kron(string(term.pauli), own)
    return found


def true_average(hamiltonian, stages):
    """H̄ at the duration SHORT. A stage is a length, and the generator of the pulse that is driven meanwhile."""
    total = sum(length for length, _ in stages)
    evolution = pulses = mp.eye(len(hamiltonian))
    for length, drive in stages:
        evolution = mp.expm(-1j * (hamiltonian * SHORT * length / total + drive)) * evolution
        pulses = mp.expm(-1j * drive) * pulses
    near = pulses.H * evolution - mp.eye(len(hamiltonian))
    return 1j / SHORT * sum((near**k * (-1) ** (k + 1) / k for k in range(2, 10)), near)


def agree(levels, average):
    """To the last degree, which a wrong term of that degree would fail by a factor of about 1/SHORT."""
    summed = sum((level * SHORT**n for n, level in enumerate(levels[1:], 1)), levels[0])
    return mp.mnorm(summed - average, 1) < 1000 * SHORT ** len(levels)
