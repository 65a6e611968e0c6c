"""Trigonometric identities, decided for all values of their variables.

Both sides are written in exponentials and expanded. If every term cancels, the identity is proved. It is
refuted only by a point at which a rigorous enclosure of the difference excludes zero.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from random import Random
from types import SimpleNamespace
from typing import Any

from flint import arb

from ..arithmetic.balls import precision, rational_ball
from .cases import Case, Undecided
from .routes import Exactly, Numerically

_POINTS = 6
Sides = Callable[..., tuple[Any, Any]]


@dataclass(frozen=True)
class Identity(Case):
    sides: Sides
    whole: frozenset[str]

    @property
    def variables(self) -> list[str]:
        """The parameters after the first, except those that have a default."""
        parameters = list(inspect.signature(self.sides).parameters.values())[1:]
        return [each.name for each in parameters if each.default is each.empty]

    def _points(self) -> Iterator[dict[str, Fraction]]:
        random = Random(0)
        for _ in range(_POINTS):
            yield {
                name: Fraction(random.randint(1, 9)) if name in self.whole else Fraction(random.randint(1, 40), 13)
                for name in self.variables
            }

    def failure(self, route: Exactly) -> str | None:
        import sympy

        def derivative(function: Callable[[Any], Any], at: Any) -> Any:
            variable = sympy.Dummy(real=True)
            return sympy.diff(function(variable), variable).subs(variable, at)

        library = SimpleNamespace(sin=sympy.sin, cos=sympy.cos, pi=sympy.pi, derivative=derivative)
        # A whole number N is written M - 1, so that π/(N+1) is a monomial and expands like one.
        shifts = {name: int(name in self.whole) for name in self.variables}
        symbols = {
            name: sympy.Symbol(name, integer=True, positive=True) if shift else sympy.Symbol(name, real=True)
            for name, shift in shifts.items()
        }
        sides = self.sides(library, **{name: symbols[name] - shift for name, shift in shifts.items()})
        left, right = (sympy.Add(side) for side in sides)
        if left.has(sympy.Float) or right.has(sympy.Float):
            raise Undecided("it holds a float, which is not an exact number")
        if sympy.expand(sympy.expand(left - right).rewrite(sympy.exp)) == 0:
            return None
        for point in self._points():
            with precision(256):
                values = {symbols[name]: rational_ball(value + shifts[name]) for name, value in point.items()}
                if (difference := _enclose(left - right, values)) != 0:
                    at = ", ".join(f"{name} = {value}" for name, value in point.items())
                    return f"the two sides differ by {difference.str(4, radius=False)}" + f" at {at}" * bool(at)
        raise Undecided("the two sides do not cancel, but no counterexample was found")

    def residual(self, route: Numerically) -> Any:
        context = route.context
        library = SimpleNamespace(sin=context.sin, cos=context.cos, pi=+context.pi, derivative=context.diff)
        points = ({name: route.number(value) for name, value in point.items()} for point in self._points())
        return max(abs(left - right) for left, right in (self.sides(library, **point) for point in points))


def _enclose(expression: Any, values: dict[Any, arb]) -> arb:
    import sympy

    if expression in values or expression == sympy.pi:
        return values.get(expression, arb.pi())
    if expression.is_Rational:
        return rational_ball(Fraction(int(expression.p), int(expression.q)))
    parts = [_enclose(part, values) for part in expression.args]
    operations: dict[Any, Callable[[], arb]] = {
        sympy.Add: lambda: sum(parts, arb(0)),
        sympy.Mul: lambda: prod(parts, start=arb(1)),
        sympy.Pow: lambda: parts[0] ** parts[1],
        sympy.sin: lambda: parts[0].sin(),
        sympy.cos: lambda: parts[0].cos(),
    }
    if expression.func not in operations:
        raise Undecided(f"the two sides do not cancel, and {expression.func} cannot be enclosed")
    return operations[expression.func]()


def identity(where: str, sides: Sides, whole: str = "") -> Case:
    """State that two expressions are equal for all values of their variables.

    Args:
        where: Names the case in a counterexample.
        sides: A function `(m, x, …)` that gives both, written with m.sin, m.cos, m.pi and m.derivative(f, x).
        whole: The variables that range over 0, 1, 2, …. The others range over the reals.

    Returns:
        A case for a check to yield.

    Examples:
        >>> from qddsym import lemmas
        >>> case = lemmas.identity("sine", lambda m, x: (m.sin(2 * x), 2 * m.sin(x) * m.cos(x)))
        >>> qddsym.prove(lemmas.claim("mine", "It holds.")(lambda math, top: [case]))["mine"].status
        'proved'
    """
    return Identity(where, sides, frozenset(whole.replace(",", " ").split()))
