"""Writing certificates. docs/reference/certificates.md gives the format; checker.py reads it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

from ..arithmetic.exact import Exact
from ..arithmetic.modular import Embedding, combine
from ..pauli import label
from ..sequences.sequence import Sequence
from ..support.display import Json
from .witness.finder import Witness

if TYPE_CHECKING:
    from .direct.prover import Evidence

FORMAT = "qddsym-certificate"
VERSION = 1
# Python's integers do the most work a second at about this many 28-bit primes in one modulus.
_PRIMES_IN_A_RING = 16


def number_text(number: Exact) -> str:
    """A sum of terms such as "-1/2 cos 1/4", which means −cos(π/4)/2."""
    return " + ".join(f"{c} cos {r}" if r else str(c) for r, c in number.cosines.items()) or "0"


def sequence_record(sequence: Sequence) -> Json:
    """It keeps a spec that the checker can rebuild."""
    from ..checker import SPEC

    qubits, start = sequence.qubits, sequence.layers[-1].frames[0]
    spec = sequence.spec if re.fullmatch(SPEC, sequence.spec or "") else None
    record = {"spec": spec, "qubits": qubits, "opening": label(start, qubits), "net": sequence.net_pauli}
    if sequence.uhrig_levels:
        levels = [{"pulse": label(level.pulse, qubits), "order": level.order} for level in sequence.uhrig_levels]
        return {**record, "levels": levels}
    (layer,) = sequence.layers
    lengths = list(map(number_text, layer.values))
    names = {pulse: label(pulse, qubits) for pulse in set(sequence.boundary_pulses)}
    return {
        **record,
        "lengths": [lengths[slot] for slot in layer.slots],
        "pulses": [names[pulse] for pulse in sequence.boundary_pulses[1:]],
    }


def _ring(embedding: Embedding) -> dict[str, str]:
    return {"modulus": str(embedding.modulus), "root": str(embedding.root)}


def certificate(sequence: Sequence, summary: Json, witnesses: Mapping[str, Witness], direct: Evidence | None) -> Json:
    evidence: Json = {
        "root_order": sequence.root_order,
        "witnesses": {error: {**_ring(w.embedding), "residue": str(w.residue)} for error, w in witnesses.items()},
        "direct": None,
    }
    if direct:
        starts = range(0, len(direct.embeddings), _PRIMES_IN_A_RING)
        evidence["direct"] = {
            "algorithm": direct.plan.algorithm,
            "bound_bits": direct.plan.bound_bits,
            "rings": [_ring(combine(direct.embeddings[i : i + _PRIMES_IN_A_RING])) for i in starts],
        }
    return {
        "format": FORMAT,
        "version": VERSION,
        "sequence": sequence_record(sequence),
        **summary,
        "evidence": evidence,
    }
