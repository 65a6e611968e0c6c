"""The answer of a search over phases."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import inf, prod

from ...certify.pulses.prover import prove_pulse_orders
from ...certify.pulses.results import PulseOrders
from ...certify.robustness import COLUMNS, named_model, overall_orders
from ...sequences.program import Program
from ...sequences.sequence import Sequence
from ...sequences.specs import parse_spec
from ...support.display import Json
from ...support.errors import InputError
from ...support.panels import Panel
from ...support.tasks import Watch
from ..found import DesignStatus, Found, count_range
from .automata import Needs

BUNDLE = {"format": "qddsym-pulse-certificates", "version": 1}


@dataclass(frozen=True)
class Train:
    """A train with the overall orders that have been proved for it so far."""

    spec: str
    loaded: Sequence | Program
    _orders: dict[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, spec: str) -> Train:
        return cls(spec, parse_spec(spec))

    @property
    def pulse_count(self) -> int:
        return self.loaded.pulse_count

    @property
    def phases(self) -> list[Fraction]:
        """In degrees."""
        return [180 * pulse.rotations[0].phase.half_turns for pulse in self.loaded.program.pulses]

    def order(self, name: str) -> float:
        """It is infinite if no term survives."""
        if name not in self._orders:
            found = overall_orders(self.loaded, named_model(name))
            self._orders[name] = min(
                (each.lower for each in (found or {}).values() if each.status != "exact"), default=inf
            )
        return self._orders[name]

    def shortfall(self, needs: Needs) -> float:
        return sum(max(0, order - self.order(name)) for name, order in needs)

    def score(self, tops: Mapping[str, int]) -> float:
        """Π (1 + order), so that a first order against one error counts for more than a further one against another."""
        return prod(1 + min(self.order(name), top) for name, top in tops.items())

    def to_json(self, columns: list[str]) -> Json:
        row = {name: "all" if self.order(name) == inf else self.order(name) for name in columns}
        return {"sequence": self.spec, "pulse_count": self.pulse_count, "robustness": row}


@dataclass(frozen=True, repr=False)
class PhaseDesign(Found):
    """`least_possible` has, for each phase step in degrees, the number of pulses below which all is ruled out."""

    _ranked: list[Train]
    _known: Train
    least_possible: dict[Fraction, int]

    @property
    def status(self) -> DesignStatus:
        if self._ranked:
            return "proved"
        return (
            "impossible" if self._most is not None and min(self.least_possible.values()) > self._most else "undecided"
        )

    @property
    def optimal(self) -> bool:
        return bool(self._ranked) and min(self.least_possible.values()) >= self._ranked[0].pulse_count

    @property
    def spec(self) -> str | None:
        return self._ranked[0].spec if self._ranked else None

    @property
    def sequence(self) -> Sequence | Program | None:
        return self._ranked[0].loaded if self._ranked else None

    @property
    def pulse_count(self) -> int | None:
        return self._ranked[0].pulse_count if self._ranked else None

    @cached_property
    def orders(self) -> dict[str, PulseOrders]:
        """The winner's, for each need. The types are followed until the first term survives."""
        if self.sequence is None:
            return {}
        program = self.sequence.program
        return {
            name: prove_pulse_orders(program, named_model(name), None, True, False, Watch()) for name in self.request
        }

    def certificate(self) -> Json:
        """One pulse certificate, or a bundle with one for each need."""
        if not (certificates := [each.certificate() for each in self.orders.values()]):
            raise InputError(f"There is no certificate: the answer is {self.status}.")
        return certificates[0] if len(certificates) == 1 else {**BUNDLE, "certificates": certificates}

    @property
    def _columns(self) -> list[str]:
        return list(dict.fromkeys([*COLUMNS, *self.request]))

    @property
    def _family(self) -> str:
        steps = " or ".join(", ".join(f"{step}°" for step in self.least_possible).rsplit(", ", 1))
        return f"equally spaced π pulses whose product is the identity, with phases in steps of {steps}"

    def to_json(self) -> Json:
        winner, *others = [train.to_json(self._columns) for train in self._ranked] or [{}]
        return {
            **(winner or {"sequence": None, "pulse_count": None}),
            **self._search_json(),
            "family": self._family,
            "same_for_any_shape": self._same_for_any_shape,
            "least_possible": {str(step): count for step, count in self.least_possible.items()},
            "best_known": self._known.to_json(self._columns),
            "runners_up": others,
        }

    @cached_property
    def _same_for_any_shape(self) -> list[str]:
        """The columns in which the winner's order for square pulses is also that for any shape."""
        if self.sequence is None:
            return []
        results = {name: overall_orders(self.sequence, named_model(name)) for name in ("detuning*", "flip+detuning*")}
        return [
            name
            for name, each in results.items()
            if isinstance(each, PulseOrders) and "overall" in each.same_for_any_shape
        ]

    def _shape_lines(self) -> Iterator[str]:
        if self._same_for_any_shape:
            yield f"The winner's order under {' and '.join(self._same_for_any_shape)} also holds for any pulse shape."

    def _coverage(self) -> Iterator[str]:
        if self.optimal:
            yield f"Proved optimal among {self._family}."
        elif self.status == "impossible":
            yield f"That is proved for {self._family}."
        else:
            bounds = ", ".join(f"{count} in steps of {step}°" for step, count in self.least_possible.items())
            yield f"Proved: the needs take at least so many equally spaced π pulses with the product I: {bounds}."
        for family in dict.fromkeys(part.family for part in self.covered if not part.whole):
            counts = (part.pulses for part in self.covered if part.family == family and not part.whole)
            yield f"In {family}, only symmetric trains were tried at {count_range(counts)}, by fours."
        yield from self._stop_lines()

    def _panels(self) -> list[Panel]:
        def row(role: str, train: Train) -> list[str]:
            orders = train.to_json(self._columns)["robustness"].values()
            return [role, str(train.pulse_count), *map(str, orders), train.spec]

        rows = [["", "pulses", *self._columns, "sequence"], *(row("winner", each) for each in self._ranked[:1])]
        rows += [
            row("best known", self._known),
            *(row("runner-up", each) for each in self._ranked[1:] if each != self._known),
        ]
        needs = ", ".join(f"{name} {order}" for name, order in self.request.items())
        verdict = f"Impossible within {self._most} pulses" if self.status == "impossible" else "Nothing was found"
        title = f"{self.pulse_count} pulses for {needs}: {self.spec}" if self._ranked else f"{verdict}: {needs}."
        return [
            Panel(
                title,
                rows,
                [
                    "These overall orders are proved. A star marks square pulses of any width.",
                    *self._shape_lines(),
                    *self._coverage(),
                ],
            )
        ]
