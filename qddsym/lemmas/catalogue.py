"""All the statements, in the paper's order, and choosing among them by name."""

from collections.abc import Iterable
from difflib import get_close_matches

from ..support.errors import InputError, quote
from ..support.spelling import advice, flag
from . import pulse_errors
from .nested import open_case, steps, witnesses
from .paper import fourier, inner_outer, inner_parts, integrands, model, symmetry, theorem, type_algebra
from .statement import Statement

PARTS: dict[str, tuple[Statement, ...]] = {
    "model": model.STATEMENTS,
    "inner-outer": (*inner_outer.STATEMENTS[:-1], *inner_parts.STATEMENTS, inner_outer.lemma_4),
    "symmetry": symmetry.STATEMENTS,
    "fourier": fourier.STATEMENTS,
    "function-types": type_algebra.STATEMENTS + integrands.STATEMENTS,
    "theorem": theorem.STATEMENTS,
    "nested-theorem": steps.STATEMENTS + open_case.STATEMENTS,
    "exact-orders": witnesses.STATEMENTS,
    "pulse-errors": pulse_errors.STATEMENTS,
}
_ALL = [statement for part in PARTS.values() for statement in part]
_NAMED = {statement.name: (statement,) for statement in _ALL} | PARTS
_NAMED["table-4"] = tuple(statement for statement in _ALL if statement.name.startswith("table-4"))


def _key(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


def _named(name: str) -> Iterable[Statement]:
    for known, found in _NAMED.items():
        if _key(known) == _key(name):
            return found
    hint = "".join(f"Did you mean {close}? " for close in get_close_matches(name.lower()[:60], _NAMED, 1))
    listing = advice(f"qddsym prove {flag('list')}", "qddsym.lemmas.statements()")
    raise InputError(f"No statement is named {quote(name)}. {hint}For all the names, run: {listing}")


def statements(*chosen: str | Statement) -> list[Statement]:
    """List built-in statements.

    Args:
        *chosen: Their names. With none, all are listed. A `Statement` stands for itself.

    Returns:
        The statements, which `qddsym.prove` checks.

    Examples:
        >>> qddsym.lemmas.statements("lemma-4")[0].place
        'Lemma 4'
    """
    found: list[Statement] = []
    for each in chosen or _ALL:
        found += [new for new in ([each] if isinstance(each, Statement) else _named(str(each))) if new not in found]
    if len({each.name for each in found}) < len(found):
        raise InputError("Two different statements have the same name. Rename one, or check them separately.")
    return found
