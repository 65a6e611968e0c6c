"""All the statements, in the paper's order, and choosing among them by name."""

from collections.abc import Iterable
from difflib import get_close_matches
from importlib import import_module
from pkgutil import walk_packages

from ..support.errors import InputError, quote
from ..support.spelling import advice, flag
from .statement import DEFINED, Statement

_PACKAGE = "qddsym.lemmas"
_PART_OF_MODULE = {
    "paper.model": "model",
    "paper.inner_outer": "inner-outer",
    "paper.inner_parts": "inner-outer",
    "paper.symmetry": "symmetry",
    "paper.fourier": "fourier",
    "paper.type_algebra": "function-types",
    "paper.integrands": "function-types",
    "paper.theorem": "theorem",
    "nested.steps": "nested-theorem",
    "nested.open_case": "nested-theorem",
    "nested.witnesses": "exact-orders",
    "pulse_errors": "pulse-errors",
}
"""Each part has a script in proofs/."""


def _parts() -> dict[str, tuple[Statement, ...]]:
    """Every statement of every module in this package. None can be left out: a module without a part is an error."""
    for module in walk_packages(import_module(_PACKAGE).__path__, f"{_PACKAGE}."):
        import_module(module.name)
    by_module: dict[str, list[Statement]] = {name: [] for name in _PART_OF_MODULE}
    for statement in DEFINED:
        name = statement.check.__module__.removeprefix(f"{_PACKAGE}.")
        if name not in by_module:
            raise RuntimeError(f"The statement {statement.name} is in {name}, which has no part in catalogue.py.")
        by_module[name].append(statement)
    parts: dict[str, tuple[Statement, ...]] = {}
    for name, part in _PART_OF_MODULE.items():
        parts[part] = (*parts.get(part, ()), *by_module[name])
    return parts


PARTS = _parts()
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
