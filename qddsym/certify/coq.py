"""Writing a theorem about one sequence's orders, which Coq proves by running the checker of proofs/coq/Listed.v."""

from __future__ import annotations

import os
import re
from fractions import Fraction
from pathlib import Path
from typing import Protocol

from ..pauli import label, parse_word
from ..sequences.sequence import Sequence
from ..support.errors import InputError, LimitError, quote
from ..support.limits import MAX_UNASKED_SECONDS
from ..support.spelling import advice, flag, option
from ..support.tasks import duration_text
from .existence import RootedLengths, digits_of
from .order import Order

_PRODUCT_SECONDS = 2e-10
_HEAD = """(* The exact orders of {name}, written by qddsym.
   To check it, in any folder, with Coq and Coquelicot installed:
     mkdir -p qddsym-coq && cp -R "$(qddsym --coq-folder)"/. qddsym-coq
     make -C qddsym-coq Makefile.coq && make -C qddsym-coq -f Makefile.coq Listed.vo
     coqc -R qddsym-coq QDD THIS_FILE

   ListedClaims.v says what the theorem means. It is about the sequence that is listed here, with instant Pauli pulses
   on one qubit, against a general bath. It does not cover pulse errors or widths, a pulse at time 0 (which changes no
   order), or that this list is the sequence of that name.{origin} *)
From QDD Require Import Listed.
"""


class Proved(Protocol):
    """What a theorem needs of a sequence's orders."""

    sequence: Sequence
    noise: list[str]
    weak_coupling: bool

    def __getitem__(self, error: str) -> Order: ...

    def rooted_lengths(self) -> RootedLengths: ...


def proofs_folder() -> Path:
    """An installed copy holds the Coq files in the package. A source tree has them beside it."""
    package = Path(__file__).resolve().parents[1]
    return package / "coq" if (package / "coq").is_dir() else package.parent / "proofs" / "coq"


def check_file_name(path: str | os.PathLike[str]) -> None:
    if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*\.v", Path(path).name):
        raise InputError(
            f"Coq takes no file named {quote(Path(path).name)}. Use letters, digits and _, as in short_3.v."
        )


def not_covered() -> InputError:
    return InputError(
        "The Coq theorem covers instant Pauli pulses on one qubit against a general bath, "
        f"so no {option('noise')}, {option('weak_coupling')}, {option('against')} or {option('shape')}. "
        f"For those, use {_certificate()}."
    )


def _certificate() -> str:
    return advice(flag("certificate"), "save_certificate()")


def require_covered(sequence: object, every_letter: bool, weak: bool) -> None:
    if not isinstance(sequence, Sequence) or sequence.qubits > 1 or weak or not every_letter:
        raise not_covered()


def _require_short_work(orders: Proved, rooted: RootedLengths | None) -> None:
    """Coq lists every word, and multiplies integers bit by bit. Without `rooted`, this is a lower bound."""
    degree = len(rooted.polynomial) - 1 if rooted else 1
    bits = max(abs(c) for each in rooted.lengths for c in each).bit_length() + 8 if rooted else 8
    lowers = [orders[error].lower for error in "XYZ"]
    steps = sum(4 ** min(lower, 99) * lower**3 for lower in lowers) * orders.sequence.interval_count
    if (seconds := steps * (degree * bits + 10) ** 2 * _PRODUCT_SECONDS) > MAX_UNASKED_SECONDS:
        raise LimitError(
            f"Coq would take about {duration_text(min(seconds, 1e20))} to list the words. Use {_certificate()}."
        )


def _pauli(pauli: int) -> str:
    return label(pauli, 1).replace("I", "Id")


def _integers(numbers: list[int]) -> str:
    return f"[{'; '.join(digits_of(numbers))}]%Z"


def _rational(value: Fraction) -> str:
    return f"({value.numerator} # {value.denominator})%Q"


def definition(name: str, orders: Proved) -> str:
    _require_short_work(orders, None)
    rooted = orders.rooted_lengths()
    _require_short_work(orders, rooted)
    pulses = orders.sequence.boundary_pulses[1:]
    steps = ";\n".join(f"    ({_integers(length)}, {_pauli(pulse)})" for length, pulse in zip(rooted.lengths, pulses))
    return (
        f"Definition {name} : exact_sequence := {{|\n  polynomial := {_integers(rooted.polynomial)};\n"
        f"  centre := {_rational(rooted.centre)};\n  radius := {_rational(rooted.radius)};\n"
        f"  denominator := {rooted.denominator};\n  listed := [\n{steps}]\n|}}.\n"
    )


def _for_a_comment(text: str) -> str:
    """Nothing in it can open or close a comment or a string."""
    return re.sub(r"[^\w:;,./ ()+-]", "?", text, flags=re.ASCII)


def _origin(sequence: Sequence) -> str:
    """How the listed sequence differs from its source."""
    lines = [str(sequence.timing)] if sequence.timing else []
    if sequence.span:
        lines.append(f"It was read from {sequence.span}.")
    return "".join(f"\n   {_for_a_comment(line)}" for line in lines)


def theorem_text(orders: Proved) -> str:
    require_covered(orders.sequence, len(orders.noise) == 3, orders.weak_coupling)
    if any(orders[error].order is None for error in "XYZ"):
        raise InputError("There is no theorem while an order is undecided.")
    words = (parse_word(str(orders[error].witness), 1) for error in "XYZ")
    witnesses = " ".join(f"[{'; '.join(map(_pauli, word))}]" for word in words)
    head = _HEAD.format(name=_for_a_comment(orders.sequence.name)[:80], origin=_origin(orders.sequence))
    return (
        f"{head}\n{definition('sequence', orders)}\n"
        f"Theorem orders : has_exact_orders sequence {' '.join(str(orders[error].order) for error in 'XYZ')}.\n"
        f"Proof. apply (check_is_sound {witnesses}). vm_cast_no_check (eq_refl true). Qed.\n"
    )
