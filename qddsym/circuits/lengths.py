"""How long each instruction of a circuit takes, as far as that is known."""

from __future__ import annotations

from fractions import Fraction
from functools import cache, cached_property, lru_cache
from itertools import chain
from math import lcm
from typing import NamedTuple

from ..quantities.times import SECONDS, pulse_width_in, split_unit, to_number
from ..sequences.rotations import z_sign
from ..sequences.sequence import check_bits
from ..support.errors import InputError, LimitError, located, quote
from ..support.limits import MAX_TIME
from .device import Device
from .gates import Gate, renamed_standard_gate
from .instructions import Circuit, Duration, Instruction, Stretch

Time = int | Fraction


class Length(NamedTuple):
    """`fixed`, plus `slope` times a stretch. `known` is false for a pulse that is only assumed to take no time."""

    fixed: Time
    known: bool = True
    stretch: Stretch | None = None
    slope: Time = 0
    last_place: Fraction | None = None
    is_rounded: bool = False


def whole_if_possible(time: Time) -> Time:
    return time.numerator if time.denominator == 1 else time  # Integers add many times faster.


def pulse_groups(instructions: list[Instruction]) -> dict[int, int]:
    """Adjacent gates between two idle stretches are one pulse if their product is a π pulse.

    This maps the index of each such gate to that of the first. Gates that are pulses by themselves need no group.
    """
    groups: dict[int, int] = {}
    runs: dict[int, list[int]] = {}
    for index, instruction in enumerate(instructions):
        if instruction.kind == "barrier":
            continue
        idle = instruction.kind == "delay" or (instruction.gate is not None and instruction.gate.role == "identity")
        for qubit in instruction.qubits:
            if idle:
                run, runs[qubit] = runs.get(qubit, []), []
                groups.update(dict.fromkeys(run, run[0]) if _is_one_pulse(instructions, run) else ())
            elif instruction.gate is None:
                runs.pop(qubit, None)
            elif qubit in runs:
                runs[qubit].append(index)
    return groups


def _is_one_pulse(instructions: list[Instruction], run: list[int]) -> bool:
    if len(run) < 2:
        return False
    gates = [gate for index in run if (gate := instructions[index].gate)]
    if sum(gate.role == "other" for gate in gates) < 2 or any(gate.doubt for gate in gates):
        return False
    return _multiply_to_a_pulse(tuple(gates))


@lru_cache(maxsize=4096)
def _multiply_to_a_pulse(gates: tuple[Gate, ...]) -> bool:
    return z_sign(tuple(rotation for gate in gates for rotation in gate.rotations)) == -1


class Lengths:
    """An instruction's own length comes first, then the device's, and then that of `pulse_width` or of a slot.

    All are in `unit`: the device's, or else that of the first delay, on the `preferred` qubit if it has one.
    With a `grain`, each is rounded to a multiple of that.
    """

    def __init__(
        self, circuit: Circuit, device: Device | None, pulse_width: object, preferred: int | None, grain: Time = 0
    ) -> None:
        self.circuit, self.device, self._grain = circuit, device or circuit.device, grain
        stated = [each for each in circuit.instructions if each.length]
        self.in_slots = not (stated or self.device or circuit.version or circuit.has_delays)
        preferred_first = chain((each for each in stated if preferred in each.qubits), stated)
        units = (term for each in preferred_first for _, term in _terms(each))
        first = next((term for term in units if isinstance(term, str)), split_unit(pulse_width)[1])
        self.unit = self.device.unit if self.device else first
        self._pulse_width, self._denominator = pulse_width, 1
        self.of_duration = cache(lambda duration: self._rounded(self._of_duration(duration)))
        self.listed = cache(self._listed)

    @property
    def unit_in_seconds(self) -> Fraction | None:
        return self.device.tick if self.unit == "dt" and self.device else SECONDS.get(self.unit or "")

    @cached_property
    def pi_width(self) -> Length | None:
        bare, own = split_unit(self._pulse_width)
        with located(self.circuit.name):
            width = pulse_width_in(bare, None)
            if width is None:
                return None
            with located("the pulse width"):
                if not width.value.is_rational:
                    raise InputError("in a circuit it must be rational.")
                return self._of_duration(
                    Duration(((width.value.fraction(), own or self.unit or ""),), width.last_place)
                )

    @cached_property
    def factors(self) -> dict[str, Fraction]:
        """What converts a time into `unit`, for each unit that can be converted."""
        seconds = SECONDS | ({"dt": self.device.tick} if self.device and self.device.tick else {})
        if self.unit not in seconds:
            return {self.unit or "": Fraction(1)}
        return {unit: length / seconds[self.unit] for unit, length in seconds.items()}

    def _factor(self, unit: str) -> Fraction:
        if unit not in self.factors:
            raise InputError(
                f'it is in {unit}, but the other times are in {self.unit}. Use one unit, or a device file with "dt".'
            )
        return self.factors[unit]

    def _of_duration(self, duration: Duration) -> Length:
        match duration.terms:
            case [(factor, str(unit))] if (
                unit == self.unit and factor.denominator == 1 and 0 <= factor.numerator < 2**60
            ):
                return Length(factor.numerator, last_place=duration.last_place)  # Nearly every delay is of this kind.
        fixed, slopes, last_place = Fraction(0), dict[Stretch, Fraction](), None
        for factor, term in duration.terms:
            if isinstance(term, str):
                fixed += factor * self._factor(term)
                last_place = duration.last_place and duration.last_place * self._factor(term)
            elif isinstance(term, Stretch):
                slopes[term] = slopes.get(term, 0) + factor
            elif (length := self.of(term)) is None:
                raise InputError(f"the length of {term.name} is not known. Give a device file.")
            else:
                fixed += factor * length.fixed
        if len(slopes) > 1:
            raise InputError("a duration with several stretches is not read.")
        self._check_size(fixed)
        stretch, slope = next(iter(slopes.items()), (None, 0))
        return Length(whole_if_possible(fixed), True, stretch, slope, last_place)

    def _rounded(self, length: Length) -> Length:
        if not self._grain or not length.fixed % self._grain or length.stretch:
            return length
        nearest = round(Fraction(length.fixed) / self._grain) * self._grain
        return length._replace(fixed=whole_if_possible(nearest), is_rounded=True)

    def _check_size(self, time: Fraction) -> None:
        self._denominator = lcm(self._denominator, time.denominator)
        if time and not Fraction(1, MAX_TIME) <= abs(time) <= MAX_TIME:
            raise LimitError(f"it is outside the limits of {1 / MAX_TIME:.0e} and {MAX_TIME:.0e} units.")
        check_bits(self._denominator.bit_length())

    def time_of(self, given: object, what: str) -> Time:
        """An option such as "2us" in the unit of the circuit."""
        bare, own = split_unit(given)
        with located(what):
            value = to_number(bare).value
            if not value.is_rational or value <= 0:
                raise InputError(f"{quote(given)} is not a positive time.")
            return self._of_duration(Duration(((value.fraction(), own or self.unit or ""),))).fixed

    def _listed(self, name: str, qubits: tuple[int, ...]) -> Length | None:
        length = self.device.length(name, qubits) if self.device else None
        return None if length is None else self._rounded(Length(whole_if_possible(length)))

    def of(self, instruction: Instruction, in_a_pulse: bool = False) -> Length | None:
        """None if it is not known. Raises InputError if it is stated in a way that cannot be used."""
        if instruction.length:
            return self.of_duration(instruction.length)
        if instruction.kind in ("delay", "branch"):
            return None
        if listed := self.listed(instruction.name, instruction.together or instruction.qubits):
            return listed
        gate = instruction.gate
        if (
            gate
            and (name := renamed_standard_gate(instruction.name, gate))
            and (listed := self.listed(name, instruction.qubits))
        ):
            return listed
        if gate and gate.role == "frame" and not (self.in_slots and instruction.name == "z"):
            return Length(0)
        if self.in_slots:
            return self.pi_width or Length(1)
        if gate is None or (gate.role == "other" and not in_a_pulse and not self.circuit.version):
            return None
        if self.pi_width is None:
            return Length(0, known=False)
        share = sum(rotation.pi_pulses for rotation in gate.rotations) or 1
        return self.pi_width._replace(fixed=whole_if_possible(Fraction(self.pi_width.fixed * share)))


def _terms(instruction: Instruction) -> tuple[tuple[Fraction, str | Stretch | Instruction], ...]:
    return instruction.length.terms if instruction.length else ()


def time_text(time: Time, unit: str | None) -> str:
    return f"{time if time.denominator == 1 else f'{float(time):.10g}'}" + f" {unit}" * bool(unit)
