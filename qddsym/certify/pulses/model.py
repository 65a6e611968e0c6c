"""What is asked: the sources of error, and a program laid out as steps under a pulse shape."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from ...arithmetic.exact import Exact
from ...pauli import Noise
from ...sequences.program import NO_TIME, Anchor, Program, Pulse
from ...sequences.rotations import Rotation
from ...support.errors import InputError, quote
from ...support.spelling import option

SOURCES = ("flip", "detuning", "bath")
SHAPES = ("instant", "square", "any")
_SHARE_BEFORE_ANCHOR = {"centres": Fraction(1, 2), "starts": Fraction(0)}


@dataclass(frozen=True)
class ErrorModel:
    """`noise` has the bath's letters, and is None without a bath."""

    flip: bool
    detuning: bool
    noise: Noise | None
    shape: str = "instant"
    weak: bool = False

    @classmethod
    def parse(
        cls,
        against: str | Iterable[str] | None,
        shape: str | None = None,
        letters: str | Iterable[str] | None = None,
        qubits: int = 1,
        weak: bool = False,
    ) -> ErrorModel:
        listed = against.replace(",", " ").replace("+", " ").split() if isinstance(against, str) else against
        chosen = "instant" if shape is None else str(shape).strip().lower()
        usual = ["flip", "detuning"] if chosen == "any" else ["bath"]
        names = usual if listed is None else [str(name).strip().lower() for name in listed]
        for name in names or [""]:
            if name not in SOURCES:
                raise InputError(f"{quote(name)} is not a source of error. Use any of {', '.join(SOURCES)}.")
        if chosen not in SHAPES:
            raise InputError(f"{quote(shape)} is not a pulse shape. Use instant, square or any.")
        if chosen == "any" and ("bath" in names or letters is not None or weak):
            raise InputError(
                "A bath changes from one pulse to the next, so there is no order against it for any shape. "
                f"Use {option('shape', 'square')}, or {option('against', 'flip,detuning')}."
            )
        if "bath" not in names and (letters is not None or weak):
            restricting, example = f"{option('noise')} and {option('weak_coupling')}", ",".join([*names, "bath"])
            raise InputError(f"{restricting} restrict the bath. Add it, as in {option('against', example)}.")
        noise = Noise.parse(letters, qubits) if "bath" in names else None
        return cls("flip" in names, "detuning" in names, noise, chosen, bool(weak))

    @property
    def sources(self) -> list[str]:
        return [name for name, present in zip(SOURCES, (self.flip, self.detuning, self.noise)) if present]

    @property
    def letters(self) -> tuple[int, ...]:
        return self.noise.letters if self.noise else ()

    @property
    def feels_time(self) -> bool:
        """Whether any error acts between the pulses."""
        return self.detuning or self.noise is not None

    @property
    def is_any_error(self) -> bool:
        """Whether it stands for any error that each pulse repeats. Flip error alone acts as on an instant pulse."""
        return self.shape == "any" and self.detuning

    @property
    def ideal_noise(self) -> Noise | None:
        """The noise, if the model is the bath alone under instant pulses, for which Pauli frames suffice."""
        return None if self.flip or self.detuning or self.shape != "instant" else self.noise

    def __str__(self) -> str:
        restricted = f" ({','.join(self.noise.labels())})" if self.noise and len(self.letters) < 4 else ""
        return ", ".join(self.sources) + restricted


class Step(NamedTuple):
    """Free evolution, or a rotation, that lasts length + widths·W. W is the unknown width of a π pulse."""

    rotation: Rotation | None
    length: Exact = NO_TIME
    widths: Fraction = Fraction(0)

    @property
    def takes_time(self) -> bool:
        return bool(self.length or self.widths)


def _rotation_steps(rotation: Rotation) -> list[Step]:
    if rotation.width is None:
        return [Step(rotation, NO_TIME, rotation.pi_pulses)]
    if rotation.driven:
        return [Step(rotation, rotation.width)]
    return [Step(None, rotation.width / 2), Step(rotation), Step(None, rotation.width / 2)]


def _overhangs(anchor: Anchor, pulse: Pulse) -> tuple[Fraction, Fraction]:
    """How many unknown widths the pulse takes from the gap before it, and from the gap after it."""
    if anchor == "gaps":
        return Fraction(0), Fraction(0)
    widths = sum((each.pi_pulses for each in pulse.rotations if each.width is None), Fraction(0))
    before = widths * _SHARE_BEFORE_ANCHOR[anchor]
    return before, widths - before


def _gap(length: Exact, taken: Fraction, where: str) -> Step:
    """`taken` is how many unknown widths the pulses beside it take from it."""
    if length < 0:
        raise InputError(f"With their widths, {where}. Give narrower pulses, or use {option('shape', 'instant')}.")
    if taken and not length:
        raise InputError(
            f"No width fits: with any, {where}. Give delays, not times, or use {option('shape', 'instant')}."
        )
    return Step(None, length, -taken)


def _square_steps(program: Program, anchor: Anchor) -> Iterator[Step]:
    free_since, taken = NO_TIME, Fraction(0)
    for number, pulse in enumerate(program.pulses, 1):
        before, after = _overhangs(anchor, pulse)
        yield _gap(pulse.start - free_since, taken + before, f"pulse {number} overlaps what comes before it")
        for rotation in pulse.rotations:
            yield from _rotation_steps(rotation)
        free_since, taken = pulse.end, after
    yield _gap(program.duration - free_since, taken, "the last pulse runs past the end")


def _instant_steps(program: Program) -> Iterator[Step]:
    free_since = NO_TIME
    for pulse in program.pulses:
        yield Step(None, pulse.centre - free_since)
        yield from map(Step, pulse.rotations)
        free_since = pulse.centre
    yield Step(None, program.duration - free_since)


def steps_of(program: Program, model: ErrorModel) -> tuple[Step, ...]:
    """The steps in time order. The unit of time is the duration less the known widths, or else the duration."""
    anchor = program.anchor if model.feels_time else "gaps"  # Under flip error alone, it does not matter what fits.
    laid_out = _square_steps(program, anchor) if model.shape == "square" else _instant_steps(program)
    steps = [step for step in laid_out if any(step)]
    if model.feels_time and model.shape != "any" and not any(step.takes_time for step in steps):
        raise InputError(
            f"{program.name}: the sequence takes no time. "
            f"Try {option('against', 'flip')}, or {option('shape', 'square')}."
        )
    free = program.duration - sum((pulse.width for pulse in program.pulses), NO_TIME)
    scale = 1 / (free if free > 0 else program.duration or Exact(1))
    return tuple(step._replace(length=step.length * scale) for step in steps)


def has_wide_pulses(steps: Iterable[Step]) -> bool:
    """Whether some rotation takes time. Square pulses of width 0 are instant ones."""
    return any(step.rotation and step.takes_time for step in steps)


def widest(steps: Iterable[Step]) -> Exact | None:
    """The greatest W that fits, if the pulses take their time from the gaps."""
    return min((step.length / -step.widths for step in set(steps) if step.widths < 0), default=None)


def sample_width(steps: Iterable[Step]) -> Fraction:
    """A width to stand for W where a number is needed: the pulses then take a tenth of the free time, and fit."""
    listed = list(steps)
    pulses = sum(step.widths for step in listed if step.rotation)
    most = widest(listed)
    return Fraction(1, max(1, ceil(10 * pulses), ceil(2 / most.approximation(60)) if most else 0))
