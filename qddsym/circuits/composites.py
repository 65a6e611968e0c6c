"""Gates that are defined by other instructions. Each is read as one gate, or as its parts, by one rule.

A definition stays whole if it is `native`: standard, or given a length of its own. So does one on a single qubit that
is only another spelling of one pulse. Any other is replaced by its parts, so that it reads like its decomposition.
"""

from __future__ import annotations

from functools import partial
from math import prod
from typing import TYPE_CHECKING

from ..sequences.rotations import Rotation, z_sign
from .gates import Z_SIGNS, Gate, JointGate
from .instructions import WAITS, Instruction

if TYPE_CHECKING:
    from .matrices import Matrix

MOST_PARTS = 100_000


def _rotations(gates: list[Gate]) -> list[Rotation]:
    return [rotation for gate in gates for rotation in gate.rotations]


def _is_one_pulse(gates: list[Gate]) -> bool:
    """At most one is driven, or they make a π pulse that none of them is alone, as sx sx does."""
    driven = [gate for gate in gates if gate.role != "frame"]
    if len(driven) < 2 or any(gate.doubt for gate in gates):
        return True
    return all(gate.role == "other" for gate in driven) and z_sign(tuple(_rotations(gates))) == -1


def _holds_idle_time(parts: list[Instruction]) -> bool:
    """A lone identity gate makes the whole an identity gate, which loses nothing."""
    if any(part.kind in ("delay", "box") for part in parts):
        return True
    return len(parts) > 1 and any(part.gate and part.gate.role == "identity" for part in parts)


def z_sign_on(instruction: Instruction, qubit: int) -> int:
    """1 if it keeps this qubit's Z, −1 if it reverses it, and 0 if it does neither or that is not known."""
    if instruction.gate:
        return Z_SIGNS[instruction.gate.role]
    if instruction.joint:
        return instruction.joint.z_signs[instruction.qubits.index(qubit)]
    is_a_wait = instruction.kind in WAITS or instruction.name == "delay"
    return int(is_a_wait or instruction.is_measurement)


def _joint(parts: list[Instruction], count: int) -> JointGate:
    def matrix() -> Matrix | None:
        from .matrices import product_of

        return product_of(((part.matrix, part.qubits) for part in parts), count)

    def signs_of_the_parts() -> tuple[int, ...]:
        return tuple(prod(z_sign_on(part, k) for part in parts if k in part.qubits) for k in range(count))

    return JointGate(count, matrix, signs_of_the_parts, all(part.joint.is_bound for part in parts if part.joint))


def _side_by_side(name: str, parts: list[Instruction], count: int) -> list[Instruction]:
    """A gate on each qubit, all of which start together and last as long as the whole."""
    every = tuple(range(count))
    found = [Instruction(0, "barrier", "barrier", every)]
    for qubit in every:
        gates = [part.gate for part in parts if part.gate and part.qubits == (qubit,)]
        found.append(Instruction(0, name, "gate", (qubit,), Gate(partial(_rotations, gates)), together=every))
    return found


def composite(name: str, parts: list[Instruction], count: int, native: bool, timed: bool = False) -> list[Instruction]:
    """The instructions that stand for a definition on the qubits 0 … count − 1.

    A `timed` one has a length of its own. It is native, unless it acts on each of several qubits separately.
    """
    if timed and not native and count > 1 and all(part.gate or part.kind == "barrier" for part in parts):
        return _side_by_side(name, parts, count)
    native = native or timed
    acting = [part for part in parts if part.kind != "barrier"]
    gates, idle = [part.gate for part in acting if part.gate], _holds_idle_time(acting)
    whole = Instruction(0, name, "other", tuple(range(count)))
    if not native and (count > 1 or idle or len(gates) < len(acting) or not _is_one_pulse(gates)):
        return parts
    if count > 1:
        return [whole._replace(joint=_joint(acting, count))]
    if idle or any(part.doubt for part in acting):
        doubt = f"the gate {name:.40} holds idle time, so it is not read with a length of its own or a modifier."
        return [whole._replace(kind="gate", doubt=next((part.doubt for part in acting if part.doubt), doubt))]
    if len(gates) < len(acting):
        return [whole]
    return [whole._replace(kind="gate", gate=Gate(lambda: _rotations(gates)))]
