"""Statements, and their verdicts."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from importlib import import_module
from typing import Any, Literal

from ..support.display import Json
from ..support.errors import InputError, LimitError
from ..support.tasks import Watch
from .cases import Case, Undecided
from .identities import Identity
from .routes import Exactly, Numerically, Route

MAX_TOP = 100
Cases = Iterable[Case]
Check = Callable[..., Cases]


class _PickledCheck:
    """A check that is found again, when it is called, under its name in its module."""

    def __init__(self, module: str, name: str) -> None:
        self.__module__, self._name = module, name

    @classmethod
    def of(cls, check: Check) -> _PickledCheck:
        return check if isinstance(check, cls) else cls(check.__module__, getattr(check, "__qualname__", ""))

    def __call__(self, *arguments: object, **changes: object) -> Cases:
        found = getattr(import_module(self.__module__), self._name, None)
        if found is None:
            raise InputError(f"The check {self._name} was not pickled, since it is not at the top of a module.")
        check: Check = found.check if isinstance(found, Statement) else found
        return check(*arguments, **changes)


@dataclass(frozen=True)
class Statement:
    """A claim and its check. `claim` describes the fields."""

    name: str
    claim: str
    check: Check = field(repr=False)
    place: str
    latex: str
    uses: tuple[str, ...]
    scope: str
    top: int
    least: int
    most: int
    printed: str | None
    changes: Mapping[str, Any] = field(default_factory=dict, repr=False)
    given: str = ""
    coq: str | None = None

    @property
    def is_built_in(self) -> bool:
        return str(getattr(self.check, "__module__", "")).startswith("qddsym.")

    def __getstate__(self) -> dict[str, object]:
        """`claim` takes the name of the check for the statement, so pickle cannot find the check by that name."""
        return vars(self) | {"check": _PickledCheck.of(self.check)}

    def variant(self, **changes: Any) -> Statement:
        """The same check with other values for its keyword arguments."""
        return replace(self, changes={**self.changes, **changes})

    def as_printed(self) -> Statement:
        if self.printed is None:
            raise InputError(f"{self.name} has no erratum: it is checked as printed.")
        return replace(self.variant(printed=True), claim=f"As printed: {self.printed}", latex="", coq=None)

    def to_json(self) -> Json:
        return {key: getattr(self, key) for key in ("name", "place", "claim", "latex", "uses", "printed", "coq")}


DEFINED: list[Statement] = []
"""Every statement that the package's own modules have made so far. The catalogue is built from it."""


def claim(
    name: str,
    text: str,
    *,
    place: str = "",
    latex: str = "",
    uses: str = "",
    scope: str = "the check's range for top = {top}",
    top: int = 6,
    least: int = 1,
    most: int = MAX_TOP,
    printed: str | None = None,
    given: str = "",
    coq: str | None = None,
) -> Callable[[Check], Statement]:
    """Make a statement of a function `check(math, top)` that yields cases.

    Args:
        name: What `prove` calls it.
        text: The claim in words.
        place: Where its source has it.
        latex: The claim as a formula.
        uses: The names of the statements that its proof rests on.
        scope: Describes the range that is checked. "{top}" stands for the end of it.
        top: The usual end of the range.
        least: The lowest end that may be asked for.
        most: The highest.
        printed: How the source differs. The check then takes `printed=True` to test that wording.
        given: A condition on the variables of its identities.
        coq: The name of a Coq theorem that holds for all orders.

    Returns:
        A decorator that turns the check into a `Statement`.

    Examples:
        >>> @qddsym.lemmas.claim("total", "Uhrig's intervals add up to 1.")
        ... def total(math, top):
        ...     yield qddsym.lemmas.equal(f"N = {top}", sum(math.intervals(qddsym.udd(top))), 1)
        >>> qddsym.prove(total).proved
        True
    """

    def statement_of(check: Check) -> Statement:
        used = tuple(uses.split())
        statement = Statement(name, text, check, place, latex, used, scope, top, least, most, printed, {}, given, coq)
        if statement.is_built_in:
            DEFINED.append(statement)
        return statement

    return statement_of


@dataclass(frozen=True)
class Recheck:
    """The second evaluation, by mpmath. It is numerical and proves nothing."""

    digits: int
    cases: int
    largest_residual: str | None

    def __str__(self) -> str:
        if not self.cases:
            return "mpmath: no case is both numerical and small enough to evaluate."
        return f"mpmath at {self.digits} digits, {self.cases:,} case(s): largest residual {self.largest_residual}."


@dataclass(frozen=True)
class Verdict:
    """`status` is "proved", "refuted" (see `counterexample`) or "undecided" (see `reason`), within `scope`."""

    statement: Statement
    status: Literal["proved", "refuted", "undecided"]
    scope: str
    cases: int
    counterexample: str | None = None
    reason: str | None = None
    numerical: Recheck | None = None

    def __bool__(self) -> bool:
        return self.status == "proved"

    def details(self) -> list[str]:
        count = "" if self.counterexample else f" ({self.cases:,} case{'s' * (self.cases != 1)})"
        lines = [f"Scope: {self.scope}{count}."]
        if self.statement.coq and not self.statement.changes:
            lines.append(f"For all orders, Coq checks {self.statement.coq}.")
        if self.counterexample:
            lines.append(f"Counterexample: {self.counterexample}.")
        if self.reason:
            lines.append(f"Reason: {self.reason}.")
        if self.numerical:
            lines.append(str(self.numerical))
        return lines

    def to_json(self) -> Json:
        own = {key: getattr(self, key) for key in ("status", "scope", "cases", "counterexample", "reason")}
        return {**self.statement.to_json(), **own, "numerical": self.numerical and asdict(self.numerical)}


class Judge:
    """Checks statements, sharing the work among them. `top` replaces their default ranges."""

    def __init__(self, top: int | None = None, digits: int | None = None, watch: Watch | None = None) -> None:
        self.top, self.watch = top, watch or Watch()
        self.exactly, self.numerically = Exactly(), None if digits is None else Numerically(digits)

    def _top(self, statement: Statement) -> int:
        return statement.top if self.top is None else max(statement.least, min(self.top, statement.most))

    def _cases(self, statement: Statement, route: Route) -> Cases:
        for case in statement.check(route, self._top(statement), **statement.changes):
            self.watch.report(f"Checking {statement.name}")
            if not isinstance(case, Case):
                raise InputError(f"{statement.name} yields a {type(case).__name__}. Yield cases, such as equal(…).")
            if not case.is_empty():
                yield case

    def verdict(self, statement: Statement) -> Verdict:
        scope = statement.scope.replace("{top}", str(self._top(statement)))
        count, reason, symbolic = 0, None, True
        variables: dict[str, None] = {}
        for case in self._cases(statement, self.exactly):
            count += 1
            symbolic &= isinstance(case, Identity)
            variables |= dict.fromkeys(case.variables if isinstance(case, Identity) else ())
            try:
                if failure := case.failure(self.exactly):
                    scope = _for_all(variables, statement.given) if symbolic else scope
                    return Verdict(statement, "refuted", scope, count, f"{case.where}: {failure}")
            except (Undecided, LimitError) as error:
                reason = reason or f"{case.where}: {str(error).rstrip('.')}"
        if not count:
            reason = "the range holds no case"
        elif symbolic:
            scope = _for_all(variables, statement.given)
        verdict = Verdict(statement, "undecided" if reason else "proved", scope, count, reason=reason)
        return self._rechecked(verdict, self.numerically) if verdict and self.numerically else verdict

    def _rechecked(self, verdict: Verdict, route: Numerically) -> Verdict:
        residuals = [(case.residual(route), case.where) for case in self._cases(verdict.statement, route)]
        found = [pair for pair in residuals if pair[0] is not None]
        worst, where = max(found, default=(0, ""))
        recheck = Recheck(route.digits, len(found), route.context.nstr(route.number(worst), 2) if found else None)
        if worst * 10**route.digits > 1:
            reason = f"{where}: mpmath disagrees with the exact check"
            return replace(verdict, status="undecided", reason=reason, numerical=recheck)
        return replace(verdict, numerical=recheck)


def _for_all(variables: Iterable[str], given: str) -> str:
    condition = f" with {given}" if given else ""
    return f"for all {', '.join(variables)}{condition}, symbolically" if variables else "symbolically"
