"""Decimal commas and thousands separators, decided for a whole column at once."""

import re

from ...support.errors import InputError, quote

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
