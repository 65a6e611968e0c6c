"""Paulis up to phase, words, and the letters that the noise allows.

A Pauli is an int with two bits for each qubit, qubit 0 lowest: I, X, Z, Y are 0, 1, 2, 3.
The product of Paulis is then XOR. A word is a tuple of Paulis, latest letter first.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import xor

from .support.errors import InputError, LimitError, quote
from .support.limits import MAX_QUBITS, MAX_TYPES, MAX_WORD_LENGTH, whole_number
from .support.spelling import option

Word = tuple[int, ...]
X, Z, Y = 1, 2, 3
_NAMES = "IXZY"
_X_BITS = int("01" * MAX_QUBITS, 2)


def anticommutes(a: int, b: int) -> int:
    """1 if the Paulis anticommute, 0 if they commute."""
    return (((a & (b >> 1)) ^ ((a >> 1) & b)) & _X_BITS).bit_count() & 1


def phase_of_product(a: int, b: int) -> int:
    """The k for which σ_a·σ_b = i^k·σ_(a^b). It follows from σ = i^(x·z)·X^x·Z^z for the bits x and z."""

    def count_of_y(pauli: int) -> int:
        return (pauli & (pauli >> 1) & _X_BITS).bit_count()

    swaps = ((a >> 1) & b & _X_BITS).bit_count()
    return (count_of_y(a) + count_of_y(b) - count_of_y(a ^ b) + 2 * swaps) % 4


def signs(frames: Sequence[int], letter: int) -> list[int]:
    """The modulation f_λ: +1 for each frame that commutes with the letter, and -1 for the others."""
    sign = {frame: 1 - 2 * anticommutes(frame, letter) for frame in set(frames)}
    return [sign[frame] for frame in frames]


def product(paulis: Iterable[int]) -> int:
    """The product up to phase. For a word, its type."""
    return reduce(xor, paulis, 0)


def label(pauli: int, qubits: int) -> str:
    return "".join(_NAMES[(pauli >> 2 * qubit) & 3] for qubit in range(qubits))


def parse_pauli(text: str, qubits: int | None = None) -> int:
    """The Pauli named by one of I, X, Y, Z for each qubit, qubit 0 first. 0 also means I."""
    name = str(text).strip().upper().replace("0", "I")
    if not re.fullmatch("[IXYZ]+", name):
        raise InputError(f"{quote(text)} is not a Pauli. Use I, X, Y or Z, one for each qubit.")
    whole_number(len(name), "The number of qubits", 1, MAX_QUBITS)
    if qubits is not None and len(name) != qubits:
        raise InputError(
            f"{quote(text)} is a Pauli on {len(name)} qubit(s), but the sequence has {qubits}. "
            f"Write it like {label(Z, qubits)}."
        )
    return sum(_NAMES.index(letter) << 2 * qubit for qubit, letter in enumerate(name))


def named_values(given: object) -> list[tuple[str, object]] | None:
    """The entries of a mapping, or of a text such as "X=0.1,Z=2". None if it is one value for all."""
    if isinstance(given, Mapping):
        return list(given.items())
    parts = re.split(r",(?![^()]*\))", str(given))  # The comma of a root(polynomial, near) parts nothing.
    return [part.partition("=")[::2] for part in parts] if "=" in str(given) else None


def parse_word(text: str, qubits: int) -> Word:
    compact = "".join(str(text).split())
    parts = compact.split(".") if qubits > 1 or "." in compact else list(compact)
    if len(parts) > MAX_WORD_LENGTH:
        raise LimitError(f"The word has {len(parts):,} letters; the limit is {MAX_WORD_LENGTH:,}.")
    one_qubit_spelling = qubits > 1 and len(parts) == 1 and "0" in compact  # x0 is not meant as the letter XI.
    if one_qubit_spelling or not parts or not all(re.fullmatch(f"[0IXYZixyz]{{{qubits}}}", part) for part in parts):
        rule = "use the letters 0, x, y, z" if qubits == 1 else f"join Paulis on {qubits} qubits with dots"
        example = word_text((X, 0, Y), qubits)
        raise InputError(f"{quote(text)} is not a word: {rule}, latest first. Example: {example}")
    return tuple(map(parse_pauli, parts))


def word_text(word: Word, qubits: int) -> str:
    if qubits == 1:
        return "".join("0xzy"[letter] for letter in word)
    return ".".join(label(letter, qubits) for letter in word)


@dataclass(frozen=True)
class Noise:
    """The allowed letters, identity first, and the group of types that they generate."""

    qubits: int
    letters: tuple[int, ...]

    @classmethod
    def parse(cls, letters: str | Iterable[str] | None, qubits: int) -> Noise:
        """From text such as "ZI,IZ" or a list of Paulis. None allows every letter."""
        if letters is None:
            _check_type_count(4**qubits)
            chosen = set(range(4**qubits))
        else:
            names = letters.replace(",", " ").split() if isinstance(letters, str) else letters
            try:
                chosen = {0} | {parse_pauli(name, qubits) for name in names}
            except InputError as error:
                raise InputError(f"Noise: {error} Example: {label(X, qubits)},{label(Z, qubits)}") from None
            if chosen == {0}:
                raise InputError(f"The noise needs a letter besides the identity, such as {label(Z, qubits)}.")
        noise = cls(qubits, tuple(sorted(chosen, key=lambda pauli: label(pauli, qubits))))
        _check_type_count(len(noise.group))
        return noise

    @cached_property
    def group(self) -> tuple[int, ...]:
        """Every product of letters, ordered so that group[i] * group[j] is group[i ^ j]."""
        group, seen = [0], {0}
        for letter in self.letters:
            if letter not in seen:
                _check_type_count(2 * len(group))
                group += [member ^ letter for member in group]
                seen = set(group)
        return tuple(group)

    @cached_property
    def index(self) -> dict[int, int]:
        return {member: i for i, member in enumerate(self.group)}

    def types(self, weak: bool = False) -> list[int]:
        """The error types. Under weak coupling a word has one non-identity letter, which is its type."""
        return sorted((self.letters if weak else self.group)[1:], key=lambda c: label(c, self.qubits))

    def character(self, frame: int) -> int:
        """The h for which `frame` gives group[i] the sign (-1)^popcount(i & h)."""
        rank = len(self.group).bit_length() - 1
        return sum(anticommutes(frame, self.group[1 << bit]) << bit for bit in range(rank))

    def labels(self) -> list[str]:
        return [label(letter, self.qubits) for letter in self.letters[1:]]


def _check_type_count(group_size: int) -> None:
    if group_size - 1 > MAX_TYPES:
        raise LimitError(f"There are more error types than the limit of {MAX_TYPES:,}. Restrict the {option('noise')}.")
