"""What a call of a gate stands for in OpenQASM: one instruction, or the parts of its definition."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from ...circuits.composites import composite, z_sign_on
from ...circuits.gates import ANY_ANGLE, Gate, JointGate, is_standard, raised, standard_rotations
from ...circuits.instructions import Circuit, Instruction
from ...quantities.angles import Estimate
from ...sequences.rotations import HALF_TURN, Rotation
from ...support.errors import InputError, LimitError, quote
from .qasm_values import plain_argument

if TYPE_CHECKING:
    from openqasm3.ast import QASMNode

DRIVEN_Z = "driven_z"
_DEEPEST = 50
_MOST_EXPANSIONS = 20_000


class Unknown(NamedTuple):
    """An argument with no constant value."""

    reason: str


Argument = Estimate | Unknown | str
"""A text is an argument of a plain statement, which is evaluated only when it is needed."""
Modifier = tuple[str, Fraction | Unknown]
"""pow with its exponent, or ctrl or negctrl with its number of qubits. inv is the power −1."""


def _estimate(argument: Argument) -> Estimate:
    if isinstance(argument, Unknown):
        raise InputError(f"an angle is not known: {argument.reason}")
    return plain_argument(argument) if isinstance(argument, str) else argument


def _floats(arguments: tuple[Argument, ...]) -> list[float] | None:
    with suppress(InputError):
        return [float(_estimate(argument).angle) for argument in arguments]
    return None


def _powered(gate: Gate, exponents: Sequence[Fraction | Unknown]) -> list[Rotation]:
    rotations = list(gate.rotations)
    for exponent in reversed(exponents):
        if isinstance(exponent, Unknown):
            raise InputError(f"a power is not known: {exponent.reason}")
        rotations = raised(rotations, exponent)
    return rotations


class Gates:
    """A file's own definition counts for more than a name. `listed` has the names to which the device gives lengths.

    `run_definition` gives the instructions of a definition's body, for values of its arguments.
    """

    def __init__(
        self,
        circuit: Circuit,
        listed: Collection[str],
        run_definition: Callable[[Any, list[Estimate | None]], list[Instruction]],
    ) -> None:
        self.circuit, self.listed, self.run_definition = circuit, listed, run_definition
        self.definitions: dict[str, Any] = {}
        self.parts = cache(self._parts)
        self._open: list[str] = []
        self._expansions = 0

    def define(self, statement: QASMNode) -> None:
        self.definitions[statement.name.name] = statement
        self.parts.cache_clear()

    def _parts(
        self, name: str, arguments: tuple[Argument, ...], count: int, modifiers: tuple[Modifier, ...], whole: bool
    ) -> list[Instruction]:
        """On the qubits 0 … count − 1. With `whole`, as for a gate with a length of its own, it is one instruction."""
        if modifiers:
            return [self._modified(name, arguments, count, modifiers)]
        if name in self.definitions and not (self.circuit.version and name in ("z", DRIVEN_Z)):
            body = self._body(name, arguments, count)
            return composite(name, body, count, whole or is_standard(name, count), name in self.listed)
        return [self._standard(name, arguments, count)]

    def _standard(self, name: str, arguments: tuple[Argument, ...], count: int) -> Instruction:
        if count > 1:
            return Instruction(0, name, "other", tuple(range(count)), joint=self._joint(name, arguments, count))
        standard_name = None if self.circuit.version else name
        gate = Gate(lambda: self._rotations(name, arguments), standard_name, arguments, lambda: _floats(arguments))
        return Instruction(0, name, "gate", (0,), gate)

    def _rotations(self, name: str, arguments: tuple[Argument, ...]) -> list[Rotation]:
        angles = [self.circuit.angles.resolve(_estimate(argument)) for argument in arguments]
        if self.circuit.version and name in ("z", DRIVEN_Z):  # In qddsym's own files, these are driven pulses.
            return [Rotation("z", angles[0] if angles else HALF_TURN)]
        return standard_rotations(name, angles)

    @staticmethod
    def _joint(name: str, arguments: tuple[Argument, ...], count: int) -> JointGate:
        def angles() -> list[float]:
            return [ANY_ANGLE if isinstance(each, Unknown) else float(_estimate(each).angle) for each in arguments]

        return JointGate.standard(name, count, angles, not any(isinstance(each, Unknown) for each in arguments))

    def _body(self, name: str, arguments: tuple[Argument, ...], count: int) -> list[Instruction]:
        definition = self.definitions[name]
        if len(definition.qubits) != count or len(definition.arguments) != len(arguments):
            raise InputError(f"the gate {quote(name)} is defined for other numbers of angles or qubits.")
        if name in self._open:
            raise InputError(f"the gate {quote(name)} is defined in terms of itself.")
        self._expansions = self._expansions + 1 if self._open else 0
        if len(self._open) > _DEEPEST or self._expansions > _MOST_EXPANSIONS:
            raise LimitError(f"the gate {quote(self._open[0])} has a definition that is too long.")
        values = [None if isinstance(each, Unknown) else _estimate(each) for each in arguments]
        self._open.append(name)
        try:
            return self.run_definition(definition, values)
        finally:
            self._open.pop()

    def _modified(
        self, name: str, arguments: tuple[Argument, ...], count: int, modifiers: tuple[Modifier, ...]
    ) -> Instruction:
        exponents = [amount for word, amount in modifiers if word == "pow"]
        controls = sum(int(amount) for word, amount in modifiers if word != "pow" and isinstance(amount, Fraction))
        if name == "gphase" and controls == count:  # On its last control, a controlled phase is a phase gate.
            if count == 1 and any(word == "negctrl" for word, _ in modifiers):
                exponents.append(Fraction(-1))
            name, controls = "p", controls - 1
            base = self._standard(name, arguments, 1)
        elif 0 <= controls < count:
            (base,) = self.parts(name, arguments, count - controls, (), True)
        else:
            raise InputError(f"the gate {quote(name)} has too few qubits for its controls.")
        if count > 1:

            def signs() -> tuple[int, ...]:
                return (1,) * controls + tuple(int(z_sign_on(base, qubit) == 1) for qubit in base.qubits)

            doubt = None
            if not (controls or name in self.listed or is_standard(name, count)):
                doubt = f"the gate {quote(name)} is not read with a modifier."
            joint = JointGate(count, lambda: None, signs)
            return Instruction(0, "c" * controls + name, "other", tuple(range(count)), doubt=doubt, joint=joint)
        if (gate := base.gate) is None:
            return base
        if name in ("id", "i") and any(exponent not in (1, -1) for exponent in exponents):
            return base._replace(gate=None, doubt="a power of id has no known length.")
        return base._replace(gate=Gate(lambda: _powered(gate, exponents)))
