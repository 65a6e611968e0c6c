"""Random sequences, and oracles that share no code with the package."""

import ast
import copy
import json
import sys
from fractions import Fraction
from functools import reduce
from itertools import product
from pathlib import Path

from hypothesis import strategies as st

import qddsym

ROOT = Path(__file__).parent.parent
COMPLAINTS = json.loads((ROOT / "tests" / "checkers" / "complaints.json").read_text(encoding="utf-8"))
"""For each checker, what it says when each requirement refuses its forgery."""
QDDSYM = [sys.executable, "-m", "qddsym"]

steps = st.lists(st.tuples(st.integers(1, 6), st.sampled_from("IXYZ")), min_size=1, max_size=6)
levels = st.lists(st.tuples(st.sampled_from("XYZ"), st.integers(1, 3)), min_size=1, max_size=3)


def words(longest):
    return st.text("0xyz", min_size=1, max_size=longest)


def from_steps(pairs):
    return qddsym.from_delays([delay for delay, _ in pairs], [pulse for _, pulse in pairs])


def orders_of(sequence, **options):
    return {error: entry.order for error, entry in qddsym.orders(sequence, **options).items()}


def signs(pulses, letter):
    """f on the interval before each pulse: it flips at every pulse that is neither the identity nor the letter."""
    result, sign = [], 1
    for pulse in pulses:
        result.append(sign)
        sign *= -1 if letter != "0" and pulse not in ("I", letter.upper()) else 1
    return result


def type_of(word):
    return "IXZY"[reduce(int.__xor__, ("0xzy".index(letter) for letter in word))]


def integral(lengths, pulses, word):
    """a_w by integrating piecewise polynomials in the time since each interval began."""
    pieces = [[1] for _ in lengths]
    for letter in reversed(word):
        total = 0
        for k, (length, sign) in enumerate(zip(lengths, signs(pulses, letter))):
            pieces[k] = [total] + [sign * c * Fraction(1, n) for n, c in enumerate(pieces[k], 1)]
            total = sum(c * length**n for n, c in enumerate(pieces[k]))
    return total


def uhrig_steps(nesting, sine_squared):
    """Lengths, and the pulses after each as a list of factors. sine_squared(r) is sin²(πr)."""
    lengths, pulses = [1], [""]
    for pulse, order in nesting:
        times = [sine_squared(Fraction(j, 2 * order + 2)) for j in range(order + 2)]
        lengths = [(times[j + 1] - times[j]) * inner for j in range(order + 1) for inner in lengths]
        ends = [pulse.lower() * (j < order or order % 2) for j in range(order + 1)]
        pulses = [each for end in ends for each in (*pulses[:-1], pulses[-1] + end)]
    return lengths, [type_of(factors or "0") for factors in pulses]


def all_words(length, letters="0xyz"):
    return map("".join, product(letters, repeat=length))


def orders_by_listing(value, letters="0xyz", errors="XYZ"):
    """The orders from the value of every word in turn."""
    found, length = {}, 0
    while len(found) < len(errors):
        length += 1
        for word in all_words(length, letters):
            if type_of(word) in errors and type_of(word) not in found and value(word):
                found[type_of(word)] = length - 1
    return found


def changed(content, changes):
    """A copy of a JSON value. `changes` maps dotted paths to new values, or to functions of the old ones."""
    content = copy.deepcopy(content)
    for path, change in changes.items():
        *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
        holder = content
        for key in parents:
            holder = holder[key]
        holder[last] = change(holder[last]) if callable(change) else change
    return content


def requirements_of(module):
    """The name of each call of `require` in a checker."""
    calls = (node for node in ast.walk(ast.parse(Path(module.__file__).read_text())) if isinstance(node, ast.Call))
    return [call.args[0].value for call in calls if getattr(call.func, "id", None) == "require"]


def only_that_refuses(module, name, certificate, monkeypatch):
    """Whether a checker refuses the certificate, but accepts it once this one requirement is switched off."""
    refused, require = module.judge(certificate), module.require
    monkeypatch.setattr(module, "require", lambda own, *rest: own == name or require(own, *rest))
    return (refused[0], module.judge(certificate)[0]) == (1, 0)


def written(text, name="a.csv"):
    Path(name).write_text(text)
    return name
