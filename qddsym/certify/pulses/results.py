"""The outcome of a proof against pulse errors."""

from __future__ import annotations

import re
from fractions import Fraction

from ...arithmetic.algebraic import Algebraic
from ...arithmetic.exact import Exact
from ...sequences.program import Program
from ...support.display import Json
from ...support.errors import InputError
from ...support.latex import scientific, verbatim
from ...support.panels import Cell, Panel, Topic, formula
from ...support.rounding import at_least
from ..results import Orders
from .certificate import pulse_certificate, shape_certificate
from .entries import PulseOrder
from .model import ErrorModel, Step, has_wide_pulses, sample_width, widest
from .terms import Term, half_sum_of_squares, signed_sum

_INFIDELITY = "1 − |tr(U_ideal† U)|/2"
_LONGEST_IN_A_CELL = 70


def _is_short(time: Exact) -> bool:
    return time.is_rational and len(str(time)) <= 7


def _short_text(time: Exact) -> str:
    """Exact if that is short, and otherwise to six digits."""
    return str(time) if _is_short(time) else f"{float(time):.6g}"


class PulseOrders(Orders):
    """The orders of X, Y and Z in U = U_ideal·(1 − i Σ c·monomial·σ + …).

    Each monomial is a product of powers of the flip error ε, the detuning Δ and the bath's operators.
    """

    sequence: Program

    def __init__(
        self,
        program: Program,
        model: ErrorModel,
        steps: tuple[Step, ...],
        orders: dict[str, PulseOrder],
        obstacle: str | None,
        any_shape: dict[str, int],
    ) -> None:
        super().__init__(program, model.noise.labels() if model.noise else [], model.weak, orders, obstacle)
        self.model, self.steps, self._entries, self._any_shape = model, steps, orders, any_shape

    @property
    def for_every_width(self) -> bool:
        return self.model.feels_time and any(step.widths for step in self.steps)

    @property
    def same_for_any_shape(self) -> list[str]:
        """The types whose order for square pulses is proved to be that for any shape, and "overall" if that one is."""
        least = {**self._any_shape, "overall": min(self._any_shape.values())} if self._any_shape else {}
        orders = {**{error: entry.order for error, entry in self.items()}, "overall": self.overall}
        return [key for key, order in least.items() if order == orders[key]]

    def witness_value(self, error: str, digits: int = 6) -> str:
        """The witness's coefficient c to so many correct digits. For an unknown width, a polynomial in W."""
        return self._entries[error].terms[0].decimal(digits)

    def exact_for_every_width(self) -> bool:
        """Whether some term of the overall order is shown to survive for every W > 0."""
        return any(term.has_one_sign for term in self._lowest_terms())

    def _lowest_terms(self) -> list[Term]:
        """Those that set the overall order."""
        lowest = (error for error, entry in self.items() if entry.order is not None and entry.order == self.overall)
        return [term for error in lowest for term in self._closed_forms(error)]

    def _closed_forms(self, error: str) -> list[Term]:
        return [term for term in self._entries[error].terms if isinstance(term, Term)]

    def leading_term(self, error: str, latex: bool = False) -> str | None:
        """The sum of the lowest terms of a type in closed form, such as π²ε²/2. None if it has no closed form."""
        return signed_sum(term.written(latex) for term in self._closed_forms(error)) or None

    def latex(self) -> str:
        """The leading terms, as one line of LaTeX for each type."""
        lines = []
        for error, entry in self.items():
            unseen = "0" if entry.status == "exact" else rf"O(\text{{degree }} {entry.lower + 1})"
            leading = self.leading_term(error, latex=True)
            lines.append(f"c_{error.lower()} = " + (rf"{leading} + \dots" if leading else unseen))
        return "\n".join(lines)

    def infidelity_term(self) -> Term | None:
        """The leading term Σ c²/2 of the infidelity, where it is a single monomial in ε and Δ."""
        terms = self._lowest_terms()
        single = len({term.monomial for term in terms}) == 1 and not self.model.noise
        return half_sum_of_squares(terms) if single else None

    def infidelity(self) -> str | None:
        """One line on what the overall order means."""
        name = "The infidelity" if self.model.noise else f"The infidelity {_INFIDELITY}"
        if self.overall_status == "exact":
            return f"{name} is zero for errors of any size."
        if self.overall is None:
            return None
        if self.model.weak:
            return "Terms with two couplings to the bath are not counted, so this order does not bound the infidelity."
        if (term := self.infidelity_term()) and len(term.written()) <= _LONGEST_IN_A_CELL:
            return f"{name} is {term.written()} + …"
        degree = 2 * self.overall + 2
        return f"{name} has degree {degree} in the errors: halving them divides it by about 2^{degree}."

    def _summary(self) -> Json:
        return {
            "against": self.model.sources,
            "shape": self.model.shape,
            "every_width": self.for_every_width,
            **super()._summary(),
        }

    def to_json(self) -> Json:
        forms = {error: terms for error in self if (terms := self._closed_forms(error))}
        return {
            **super().to_json(),
            "witness_forms": {error: terms[0].exact for error, terms in forms.items()},
            "leading_terms": {
                error: {"text": self.leading_term(error), "latex": self.leading_term(error, latex=True)}
                for error in forms
            },
            "infidelity": self.infidelity(),
            "same_for_any_shape": self.same_for_any_shape,
        }

    def certificate(self) -> Json:
        """The certificate, as described in docs/reference/certificates.md."""
        if any(isinstance(step.length, Algebraic) for step in self.steps):
            raise InputError("A certificate about pulse errors holds only lengths that are sums of cosines.")
        if not self.certifiable:
            raise InputError(f"There is no certificate without an exact proof. {self.obstacle or ''}".strip())
        return pulse_certificate(self.sequence, self.steps, self._summary())

    def title(self) -> str:
        return f"{self.sequence!r} against {self.model}, {self._pulses_text()}"

    def _pulses_text(self) -> str:
        """It names any fixed width, since the orders may depend on it."""
        widths = sorted(width for width in self.sequence.pi_widths if width is not None)
        if self.model.shape == "any":
            return "pulses of any shape"
        if self.model.shape == "square" and not has_wide_pulses(self.steps):
            return "instant pulses (square ones of width 0)"
        if not any(widths) or (self.model.shape == "instant" and not self.model.feels_time):
            return f"{self.model.shape} pulses"
        unit = f" {self.sequence.unit}" if self.sequence.unit else ""
        size = " to ".join(map(_short_text, sorted({widths[0], widths[-1]}))) + unit
        if self.model.shape == "square":
            return f"square pulses of width {size}"
        return f"instant pulses at the centres of widths of {size}"

    def _topic(self) -> Topic:
        return super()._topic()._replace(kind=f"orders {self.model} {self.model.shape}")

    def _term_cell(self, error: str) -> str | Cell:
        if not (terms := self._closed_forms(error)):
            return "-"
        first, others = terms[0].written(), len(terms) - 1
        ending = f" about {error}" + f", and {others} more" * bool(others)
        if len(first) > _LONGEST_IN_A_CELL:
            return "(long: see --latex)" + ending
        return formula(first + ending, terms[0].written(latex=True) + r" + \dots")

    def _witness_cell(self, error: str) -> str | Cell:
        text, terms = self[error].witness or "-", self._closed_forms(error)
        return formula(text, terms[0].monomial.latex()) if terms else text

    def _value_cell(self, error: str) -> str | Cell:
        text = self.witness_value(error) if self[error].witness else "-"
        if "W" not in text:
            return text
        code = re.sub(r"[0-9.]+e[-+]?[0-9]+", lambda number: scientific(number[0]), text)
        return formula(text, re.sub(r"\*\*([0-9]+)", r"^{\1}", code).replace("*", r"\,"))

    def _infidelity_note(self, text: str) -> Cell:
        code = verbatim(text).replace(verbatim(_INFIDELITY), r"$1 - |\mathrm{tr}(U_\mathrm{ideal}^\dagger U)|/2$")
        if term := self.infidelity_term():
            code = code.replace(verbatim(f"{term.written()} + …"), rf"${term.written(latex=True)} + \dots$")
        return Cell(text, re.sub(r"2\\textasciicircum\{\}([0-9]+)", r"$2^{\1}$", code))

    def _panels(self) -> list[Panel]:
        rows: list[list[str | Cell]] = [["error", "order", "status", "witness", "its coefficient", "leading term"]]
        for error, entry in self.items():
            witness, value = self._witness_cell(error), self._value_cell(error)
            rows.append([error, entry.bounds_text(), entry.status, witness, value, self._term_cell(error)])
        notes: list[str | Cell] = [f"Overall order: {self.overall_text()}"]
        if infidelity := self.infidelity():
            notes.append(self._infidelity_note(infidelity))
        if self.rounding:
            notes.append(str(self.rounding))
        return [Panel(self.title(), rows, [*notes, *self.conditions()])]

    def conditions(self) -> list[str]:
        return self._width_lines() + self._shape_lines() + super().conditions()

    def _shape_lines(self) -> list[str]:
        if self.model.shape == "any":
            return [
                "Under flip error alone, only a pulse's angle matters. So these are the orders of instant pulses, "
                "and they hold for any shape that keeps its axis fixed."
            ]
        same = self.same_for_any_shape
        if len(same) > len(self):
            return ["They are also the orders for pulses of any shape."]
        names = [f"the {name} order" for name in same]
        return [f"Pulses of any shape have the same value of {' and '.join(names)}."] if same else []

    def _width_lines(self) -> list[str]:
        if self.obstacle:
            sample = f" Sizes are for W = {sample_width(self.steps)}." * self.for_every_width
            return [f"{self.obstacle} So enclosures give only upper bounds and sizes.{sample}"]
        if not self.for_every_width:
            return []
        most = widest(self.steps)
        fitting = " that fits" if most else ""
        if all(any(term.has_one_sign for term in terms) for terms in map(self._closed_forms, self) if terms):
            claim = f"These are the orders for every width W > 0 of a π pulse{fitting}."
        else:
            claim = f"Each order holds for every width W of a π pulse{fitting}, "
            claim += "and is higher for at most finitely many."
        if not most:
            return [claim]
        limit = most if _is_short(most) else at_least(most.approximation(64) * (1 - Fraction(1, 2**60)))
        return [
            claim,
            f"The pulses keep their {self.sequence.anchor}, so the unit of time includes their unknown widths, "
            f"and they fit up to W = {limit}.",
        ]


class ShapeOrders(PulseOrders):
    """The orders for pulses of any shape. Their monomials are in the components of the error e of one pulse."""

    def title(self) -> str:
        errors = "any error that each pulse repeats and that turns with the pulse's phase"
        return f"{self.sequence!r} against {errors}, for pulses of any shape"

    def certificate(self) -> Json:
        if not self.certifiable:
            raise InputError("There is no certificate while an order is undecided.")
        return shape_certificate(self.sequence, self.steps, self._summary())

    def _shape_lines(self) -> list[str]:
        return [
            "Each pulse, with its share of the gaps, is the ideal one times a rotation by a small vector e. "
            "Some shapes do better than these orders, and none does worse.",
            "That covers flip error, detuning and Stark shifts. "
            "It does not cover a bath, leakage to a third level, or pulses that differ in more than their phase.",
        ]
