import os
import shutil
import subprocess
import sys
from fractions import Fraction
from math import factorial
from pathlib import Path
from random import Random

import numpy as np
import pytest
from helpers import all_words, integral, signs, steps, type_of
from hypothesis import given
from hypothesis import strategies as st

import qddsym
from qddsym.certify.direct.kernel_compiled import kernels
from qddsym.certify.direct.kernel_plain import kernel
from qddsym.certify.direct.listing import scaled_coefficients

PRIMES = [268435399, 268435367, 268435361, 268435337, 268435331, 268435313, 268435291, 65537]


@given(steps, st.integers(0, 3))
def test_the_plain_kernel_sums_the_squares(pairs, shift):
    prime, lengths, pulses = PRIMES[0], [delay for delay, _ in pairs], [pulse for _, pulse in pairs]
    characters = [(x < 0) + 2 * (z < 0) for x, z in zip(signs(pulses, "x"), signs(pulses, "z"))]
    for length, found in list(enumerate(kernel(lengths, characters, [4, 0, 0, 0], shift, 3, prime)))[1:]:
        parity = {word: ("IXZY".index(type_of(word)) & shift).bit_count() for word in all_words(length)}
        total = sum((-1) ** odd * Fraction(integral(lengths, pulses, word)) ** 2 for word, odd in parity.items())
        assert found == total.numerator * pow(total.denominator, -1, prime) % prime


@given(st.integers(0, 10**6), st.integers(1, 7), st.integers(1, 9), st.integers(1, 8), st.booleans())
def test_the_compiled_kernel_equals_the_plain_one(seed, count, depth, lanes, extreme):
    random, primes = Random(seed), PRIMES[:lanes]
    lengths = [[p - 1 if extreme else random.randrange(p) for _ in range(count)] for p in primes]
    characters = [random.randrange(4) for _ in range(count)]
    weights, shift = [random.choice([0, 0, 1, -2, 4]) for _ in range(4)], random.randrange(4)
    expected = [kernel(row, characters, weights, shift, depth, p) for row, p in zip(lengths, primes)]
    assert kernels(np.array(lengths), characters, weights, shift, depth, primes) == expected


def test_no_overflow_at_the_greatest_depth():
    prime, depth = PRIMES[0], 255
    lengths = [prime - 1, prime - 2, 123456789]
    expected = [pow(sum(lengths), 2 * n, prime) * pow(factorial(n), -2, prime) % prime for n in range(depth + 1)]
    assert kernels(np.array([lengths]), [0, 0, 0], [1], 0, depth, [prime]) == [expected]


@pytest.mark.parametrize(("depth", "prime"), [(256, PRIMES[0]), (3, 2**28 + 3)])
def test_what_could_overflow_is_refused(depth, prime):
    with pytest.raises(OverflowError):
        kernels(np.array([[1]]), [0], [1], 0, depth, [prime])


@given(steps)
def test_modular_listing_equals_integration(pairs):
    lengths, pulses = [delay * 10**7 for delay, _ in pairs], [pulse for _, pulse in pairs]
    modulations = {code: np.array(signs(pulses, letter)) for code, letter in enumerate("0xzy")}
    rows = np.array([[length % p for length in lengths] for p in PRIMES])
    for word, values in scaled_coefficients(rows, modulations, 3, np.array(PRIMES)):
        exact = factorial(len(word)) * integral(lengths, pulses, "".join("0xzy"[code] for code in word))
        assert values.tolist() == [exact % p for p in PRIMES]


def test_a_direct_proof_with_nowhere_to_cache(tmp_path):
    """A file stands where each cache folder would be, which stops root too."""
    copy = shutil.copytree(Path(qddsym.__file__).parent, tmp_path / "qddsym", ignore=shutil.ignore_patterns("__py*"))
    for blocked in (copy / "certify" / "direct" / "__pycache__", tmp_path / "home"):
        blocked.touch()
    home = str(tmp_path / "home")
    environment = os.environ | {"HOME": home, "XDG_CACHE_HOME": home, "NUMBA_CACHE_DIR": ""}
    code = "import qddsym, sys; r = qddsym.orders('qdd:9,9', method='direct'); print(qddsym.__file__, r.overall)"
    code += "; print('numba' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, text=True)
    assert done.stdout.split() == [str(copy / "__init__.py"), "9", "True"]
    assert done.stderr.startswith("Each run will compile") and done.stderr.count("NUMBA_CACHE_DIR") == 1
    assert not list(tmp_path.rglob("*.nbi"))


def test_a_damaged_cache_is_rebuilt(tmp_path):
    command = [sys.executable, "-c", "import qddsym; print(qddsym.orders('qdd:9,9', method='direct').overall)"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run(command, env=environment, check=True)
    for ending in ("nbi", "nbc"):
        (damaged,) = tmp_path.rglob(f"*.{ending}")
        damaged.write_bytes(damaged.read_bytes()[:40])
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert (done.stdout, done.stderr) == ("9\n", "") and damaged.stat().st_size > 40
