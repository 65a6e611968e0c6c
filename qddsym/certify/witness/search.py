"""Finding non-zero words by random evaluation modulo a prime. A zero here is a guess, never a proof.

Each position gets its own random combination of letters. Evaluating with every frame shifted by h, and
summing over h with the sign of h against a type, keeps only the words of that type.
"""

from fractions import Fraction
from math import factorial
from random import Random

import numpy as np
from numpy.typing import NDArray

from ...arithmetic.modular import Embedding
from ...pauli import Noise, Word
from ...sequences.sequence import Sequence
from ...support.errors import LimitError
from ...support.tasks import Watch

Array = NDArray[np.int64]
_CHUNK = 2**22
_MAX_ENTRIES = 2**28


def hadamard(values: Array) -> Array:
    """Σ_h (-1)^popcount(c & h) values[h] along the first axis, for every c."""
    size, result = len(values), values
    for bit in range(size.bit_length() - 1):
        pairs = result.reshape(size >> (bit + 1), 2, -1)
        result = np.stack([pairs[:, 0] + pairs[:, 1], pairs[:, 0] - pairs[:, 1]], axis=1)
    return result.reshape(values.shape)


class RandomEvaluation:
    """Words up to one length, under one embedding modulo a prime below 2^31 (so products fit in int64)."""

    def __init__(self, sequence: Sequence, noise: Noise, length: int, embedding: Embedding, watch: Watch) -> None:
        self.noise, self.length, self.prime, self.watch = noise, length, embedding.modulus, watch
        inner = [len(layer.slots) * length for layer in sequence.layers[:-1]]
        if max([len(sequence.layers[-1].slots), len(noise.group) * length, *inner]) * length > _MAX_ENTRIES:
            raise LimitError(f"A search among the words of degree {length} needs too much memory here.")
        self.inverse_factorials = [embedding.rational(Fraction(1, factorial(n))) for n in range(length + 1)]
        self.layers = []
        for layer in sequence.layers:
            images = np.array([embedding.image(value) for value in layer.values], np.int64)[list(layer.slots)]
            powers = [np.ones_like(images)]
            for _ in range(length):
                powers.append(powers[-1] * images % self.prime)
            character = {frame: noise.character(frame) for frame in set(layer.frames)}
            self.layers.append((powers, np.array([character[frame] for frame in layer.frames])))
        random = Random(self.prime)
        self.weights = np.zeros((len(noise.group), length), np.int64)
        for letter in noise.letters:
            self.weights[noise.index[letter]] = [1 + random.getrandbits(60) % (self.prime - 1) for _ in powers[1:]]

    def first_lengths(self) -> dict[int, int]:
        """For each type seen to be non-zero, the least such length."""
        sums = self._sums(self.weights)
        return {self.noise.group[c]: int(np.flatnonzero(row)[0]) for c, row in enumerate(sums) if c and row.any()}

    def word(self, error: int, length: int) -> Word | None:
        """A word of this type and degree whose image is not zero, if the evaluation sees one."""
        weights, target, word = self.weights[:, :length], self.noise.index[error], []
        if not self._sums(weights)[target, length]:
            return None
        for position in range(length):
            # The sum is linear in this position's weights: if one part of the letters gives 0, the rest does not.
            options = [self.noise.index[letter] for letter in self.noise.letters]
            while len(options) > 1:
                cut = 1 if options[0] == 0 else len(options) // 2
                seen = self._sums(_restricted(weights, position, options[:cut]))[target, length]
                options = options[:cut] if seen else options[cut:]
            weights = _restricted(weights, position, options)
            word.append(self.noise.group[options[0]])
        return tuple(reversed(word))

    def _sums(self, weights: Array) -> Array:
        """[c, n]: a multiple of Σ_w (product of w's weights) a_w over the words of type c and length n."""
        shifts, length = weights.shape
        rates = hadamard(weights) % self.prime
        # block[h, j, i] belongs to the subword at the positions i … j-1, earliest first.
        block = np.zeros((shifts, length + 1, length + 1), np.int64)
        run = np.ones((shifts, length + 1), np.int64)
        for n in range(length + 1):
            starts = np.arange(length + 1 - n)
            block[:, starts + n, starts] = run * self.inverse_factorials[n] % self.prime
            run = run[:, :-1] * rates[:, n:] % self.prime
        for depth, (powers, characters) in enumerate(self.layers, 1):
            columns = 1 if depth == len(self.layers) else length + 1
            step = max(1, _CHUNK // (len(characters) * (length + 1) * columns))
            chunks = (np.arange(h, min(h + step, shifts))[:, None] ^ characters for h in range(0, shifts, step))
            block = np.concatenate([self._through_layer(block, powers, chunk, columns) for chunk in chunks])
        return hadamard(block[:, :, 0]) % self.prime

    def _through_layer(self, block: Array, powers: list[Array], shifted: Array, columns: int) -> Array:
        """Chen's identity for all of a layer's intervals at once, one position at a time."""
        size = block.shape[1]
        result = np.zeros((len(shifted), size, columns), np.int64)
        before: list[Array] = []
        for j in range(size):
            self.watch.report("Looking for witnesses")
            gain = np.zeros((*shifted.shape, min(j + 1, columns)), np.int64)
            for i, earlier in enumerate(before):
                piece = block[:, j, i][shifted] * powers[j - i] % self.prime
                gain[:, :, : i + 1] += piece[:, :, None] * earlier % self.prime
            after = gain.cumsum(axis=1)
            after[:, :, j:] = 1
            result[:, j, : j + 1] = after[:, -1] % self.prime
            before.append((after - gain) % self.prime)
        return result


def _restricted(weights: Array, position: int, letters: list[int]) -> Array:
    result = weights.copy()
    result[:, position] = 0
    result[letters, position] = weights[letters, position]
    return result
