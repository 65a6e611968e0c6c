"""What is decided for whole columns at once: decimal commas, thousands separators, and times in units of τ."""

import re

from ...arithmetic.polynomials import Polynomial
from ...quantities.polynomials import names_in, parse_polynomial
from ...support.errors import InputError, located, quote
from .columns import Column
from .headers import TIMES
from .symbols import JOINED

_TAU = re.compile("τ|tau|T")
_NUMERAL = re.compile(r"[0-9.,]*[0-9][0-9.,]*")
_OTHER = {".": ",", ",": "."}


def _grouped(numeral: str, mark: str) -> bool:
    """Whether the numeral reads with `mark` between thousands."""
    between, decimal = re.escape(mark), re.escape(_OTHER[mark])
    return bool(re.fullmatch(f"[1-9][0-9]{{0,2}}({between}[0-9]{{3}})+({decimal}[0-9]*)?", numeral))


def _reads_with(numeral: str, decimal: str) -> bool:
    return _grouped(numeral, _OTHER[decimal]) or (_OTHER[decimal] not in numeral and numeral.count(decimal) < 2)


def with_decimal_points(cells: list[tuple[str, str]], delimiter: str | None, notes: list[str]) -> list[str]:
    """The cells, each given with its place, with points for decimals and nothing between thousands."""
    first_places = {text: place for place, text in reversed(cells)}
    distinct = [
        (first_places[text], text) for text in dict.fromkeys(text for _, text in cells) if "root" not in text.lower()
    ]
    converted = dict(zip((text for _, text in distinct), _converted(distinct, delimiter, notes)))
    return [converted.get(text, text) for _, text in cells]  # In a root, a comma parts the arguments.


def _converted(cells: list[tuple[str, str]], delimiter: str | None, notes: list[str]) -> list[str]:
    texts = [re.sub("(?<=[0-9])[ '’\xa0\u202f\u2009](?=[0-9]{3}(?![0-9/]))", "", text) for _, text in cells]
    numerals = [(place, numeral) for (place, _), text in zip(cells, texts) for numeral in _NUMERAL.findall(text)]
    fitting = [mark for mark in ".," if all(_reads_with(numeral, mark) for _, numeral in numerals)]
    # 1,250 beside 250 can be read two ways. So can 1.250 beside 250, or from a country that writes semicolons.
    largest = max((int(n[:99]) for _, n in numerals if n.isdigit()), default=0)
    points_group = delimiter == ";" or (delimiter is not None and largest >= 100)
    doubtful = [(place, n) for place, n in numerals if _grouped(n, ",") or (_grouped(n, ".") and points_group)]
    if len(fitting) == 1:
        decimal = fitting[0]
        return [text.replace(_OTHER[decimal], "").replace(decimal, ".") for text in texts]
    if doubtful and (not fitting or largest):
        place, numeral = doubtful[0]
        raise InputError(
            f"{place}: {quote(numeral)} may have a decimal mark or a thousands separator. "
            f"Write {re.sub('[.,]', '', numeral)} or {numeral.replace(',', '.')}0."
        )
    if largest and delimiter and (example := next((n for _, n in numerals if _grouped(n, ".")), None)):
        notes.append(f"The point in {example} is read as a decimal point, not as a thousands separator.")
    return [text.replace(",", ".") for text in texts]


def _multiple(cell: str, unit: str) -> str:
    """The exact number c, for a cell that is c times the unit."""

    def meaning(name: str) -> Polynomial:
        if name != unit:
            raise InputError(f"{quote(name)} is not known.")
        return Polynomial.symbol(name)

    terms = parse_polynomial(re.sub(rf"(?<=[)]) *(?={unit})", "*", cell), meaning).terms
    if [powers for powers, _ in terms] not in ([], [((unit, 1),)]):
        raise InputError(f"{quote(cell)} is no multiple of {unit}, as other times are. Use one unit.")
    return repr(terms[0][1]) if terms else "0"


def in_multiples_of_tau(columns: dict[str, Column], places: list[str]) -> dict[str, Column]:
    """Times such as τ/2 or T/4, as plain numbers. Then every time must be such a multiple."""
    timed = {role: column for role, column in columns.items() if role in TIMES}
    distinct = {str(cell) for column in timed.values() for cell in column.cells}
    units = {name for cell in distinct if _TAU.search(cell) for name in names_in(cell) if _TAU.fullmatch(name)}
    if not units:
        return columns
    converted = dict(columns)
    for role, column in timed.items():
        cells = []
        for place, cell in zip(places, map(str, column.cells)):
            with located(place):
                cells.append(cell if cell.lower() in ("", JOINED, "total") else _multiple(cell, min(units)))
        converted[role] = Column(cells)
    return converted
