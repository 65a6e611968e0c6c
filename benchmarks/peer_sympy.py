"""The orders of QDD(4,4) by expanding every word in sympy, interval by interval."""

from functools import reduce
from itertools import product
from operator import xor

import sympy

ORDER = 4

times = [sympy.sin(sympy.pi * j / (2 * ORDER + 2)) ** 2 for j in range(ORDER + 2)]
lengths = [sympy.expand(times[j + 1] - times[j]) for j in range(ORDER + 1)]
# The letters 0, x, z, y are 0, 1, 2, 3, so a word's type is their XOR. Longer words come first.
words = [word for n in range(ORDER + 1, -1, -1) for word in product(range(4), repeat=n)]
a = {word: sympy.Integer(not word) for word in words}
for j, k in product(range(ORDER + 1), repeat=2):
    step = [sympy.expand((lengths[j] * lengths[k]) ** n / sympy.factorial(n)) for n in range(ORDER + 2)]
    for word in words:
        kinds = [reduce(xor, word[:n], 0) for n in range(len(word) + 1)]
        terms = ((-1) ** (k * (c & 1) + j * (c >> 1)) * step[n] * a[word[n:]] for n, c in enumerate(kinds))
        a[word] = sympy.expand(sympy.Add(*terms))
for name, kind in (("X", 1), ("Y", 3), ("Z", 2)):
    print(name, min(len(word) for word in words if reduce(xor, word, 0) == kind and a[word] != 0) - 1)
