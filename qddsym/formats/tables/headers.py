"""What the headers of a table, and the keys of a JSON file, mean."""

import re
from typing import NamedTuple

from ...quantities.times import time_unit
from .pulse_names import parse_pulse

_DELAY = r"(?:delays?|taus?|τ|δ ?t|waits?|gaps?|intervals?|spacings?|idle|free(?: evolution)?)(?: times?)?"
_ROLES = {
    "delay": rf"{_DELAY}(?: before(?: pulse)?)?|pre ?{_DELAY}",
    "delay after": rf"{_DELAY} after(?: (?:the )?pulse)?|post ?{_DELAY}",
    "time": "(?:pulse )?times?|(?:t )?cent(?:re|er)s?(?: times?)?",
    "start": "(?:t ?|time |pulse )?starts?(?: times?)?",
    "pulse": "pulses?(?: (?:axis|axes|type|name))?",
    "phase": "(?:pulse )?(?:phases?|phi|φ|ϕ|azimuth(?:al angles?)?)",
    "angle": "(?:pulse |flip |rotation )?(?:angles?|theta|θ)",
    "width": "(?:pulse )?widths?|pulse (?:lengths?|durations?)",
    "qubit": "qubits?(?: (?:index|number))?",
    "unit": "(?:time )?units?",
    "repeat": "repeats?|repetitions?|reps",
}
# These have a role only where no column above has taken it.
_FALLBACKS = {
    "time": "t|offsets?",
    "pulse": "gates?|axis|axes|pauli|op|operation|elements?",
    "length": "durations?|lengths?",
}
_REMARKS = "comments?|notes?|remarks?|labels?|names?|descriptions?|titles?|authors?"
_UNITS = r"\S?s|dt|[a-z]*sec(?:ond)?s?|ticks|deg(?:rees?)?|°|rad(?:ians?)?|quarter[ _]turns?"
_QUARTERS = r"quarters?(?:[ _-]turns?)?|quadrants?|(?:pi|π)/2|90 ?(?:°|deg)"
_TURNS = {
    "half": r"(?:units of |[×x*/] ?)?(?:pi|π)(?: rad)?",
    "whole": r"(?:units of )?2 ?\*? ?(?:pi|π)|turns?|cycles?",
}
ANGULAR_UNITS = ("rad", "deg", "quarter", *_TURNS)
_SCALE = re.compile(
    r"(?:(?:in )?units of |[×x*] ?)?[0-9.e^()-]* ?(?:τ|tau|t|\S?s)?"
    r"|a\.? ?u\.?|arb.*|samples|(?:clock )?cycles|clock|norm.*|rel.* units"
)
_QUANTITY = re.compile(
    r"(?<![a-z])(?:times?|delays?|taus?|waits?|gaps?|durations?|widths?|lengths?|phases?|phi|angles?|theta|deg|rad|pi|"
    r"[nuµμm]s|t|offsets?)(?![a-z])|[τφϕθπδ°]"
)
_OVER_PI = re.compile(r" */ *\(?((?:2 ?\*? ?)?(?:pi|π))\)?$")
_UHRIGS_DELTA = re.compile(r"(?:δ|delta)_?[jkin]\b")
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_OVER_THE_TOTAL = re.compile(r"\s*/\s*T\b")
_SYMBOL_WITH_INDEX = re.compile(r"(t|τ|tau|p|φ|ϕ|phi|θ|theta)(?:_?[jk]|_[in])\b")
_INDICES = ("", "#", "i", "j", "k", "n", "no", "no.", "index", "step", "row", "unnamed: 0")

TIMINGS = ("delay", "delay after", "time", "start")
TIMES = (*TIMINGS, "width")


class Heading(NamedTuple):
    """`remark` is whatever stands in brackets and is not understood."""

    position: int
    text: str
    unit: str | None
    remark: str


def unit_named(text: str) -> str | None:
    """A unit of time, or one of ANGULAR_UNITS."""
    word = text.strip(" ()[]").lower().removeprefix("in ")
    if re.fullmatch(_QUARTERS, word):
        return "quarter"
    if turns := [name for name, pattern in _TURNS.items() if re.fullmatch(pattern, word)]:
        return turns[0]
    angular = re.fullmatch("(rad)(?:ians?)?|(deg)(?:rees?)?|°", word)
    return (angular[1] or "deg") if angular else time_unit(word)


def _split(index: int, cell: str) -> tuple[str, Heading]:
    """The bare name, with any "after" from its brackets, and the rest."""
    text = " ".join(_OVER_THE_TOTAL.sub("", cell).lstrip("#").lower().split()).rstrip(":*")
    text = _OVER_PI.sub(r" (\1)", "time" if _UHRIGS_DELTA.fullmatch(cell.lstrip("# ")) else text)
    text = re.sub(r" */ *(?:τ|tau)$", " (units of τ)", text)
    if symbol := _SYMBOL_WITH_INDEX.match(text):
        text = ("pauli" if symbol[1] == "p" else symbol[1]) + text[symbol.end() :]
    inside = [part.strip() for match in _BRACKETS.findall(text) for part in match.split(",")]
    name = _BRACKETS.sub("", text).strip()
    if suffix := re.fullmatch(rf"(.+?)(?:\s*[/_,-]\s*|\s+in\s+|\s+)({_UNITS})", name):
        name, inside = suffix[1], [*inside, suffix[2]]
    name = " ".join(re.sub("[_-]", " ", name).split()) + " after" * any("after" in part for part in inside)
    unit = next(filter(None, map(unit_named, inside)), None)
    remarks = [part for part in inside if not unit_named(part) and not re.search("after|before|ticks", part)]
    return name, Heading(index, cell, unit, ", ".join(remarks))


def roles_of(cells: list[str]) -> dict[str, list[Heading]]:
    """The headings that have each role."""
    named = [_split(index, cell) for index, cell in enumerate(cells)]

    def matching(pattern: str) -> list[Heading]:
        return [heading for name, heading in named if re.fullmatch(pattern, name)]

    found = {role: headings for role, pattern in _ROLES.items() if (headings := matching(pattern))}
    for role, pattern in _FALLBACKS.items():
        timed = any(each in found for each in TIMINGS)
        if role == "length":  # Beside other times, it is the pulse's. Alone, it is the delay's.
            role = "width" if timed else "delay"
        if role not in found and not (role == "time" and timed) and (headings := matching(pattern)):
            found[role] = headings
    return found


def is_duration(heading: Heading) -> bool:
    """Whether a column of delays is only called a duration, which may be that of the pulses too."""
    return bool(re.search("duration|length", heading.text.lower()))


def is_complete(roles: dict[str, list[Heading]]) -> bool:
    return any(role in roles for role in TIMINGS) and any(role in roles for role in ("pulse", "phase", "angle"))


def is_all_headings(cells: list[str]) -> bool:
    """Whether they make a header, and each has a role of its own or numbers the rows."""
    roles = roles_of(cells)
    return is_complete(roles) and len(roles) == sum(not is_index_heading(cell) for cell in cells)


def is_index_heading(cell: str) -> bool:
    return cell.lower().removeprefix("# ") in _INDICES


def is_scale(remark: str) -> bool:
    """Whether a remark on times only names their unit, which does not matter unless there are other times."""
    return _SCALE.fullmatch(remark) is not None


def looks_like_a_quantity(heading: str) -> bool:
    """Whether it seems to name a time, a phase or an angle."""
    return _QUANTITY.search(heading.lower()) is not None


def is_uhrigs_delta(heading: Heading) -> bool:
    """δ_j is his name for a pulse's time over the total."""
    return _UHRIGS_DELTA.fullmatch(heading.text.lstrip("# ")) is not None


def is_share_of_the_total(heading: Heading) -> bool:
    """As in t_j/T."""
    return bool(_OVER_THE_TOTAL.search(heading.text)) or is_uhrigs_delta(heading)


def could_matter(title: str, value: str) -> bool:
    """Whether a value that is not read must be mentioned. Only plain words under a title such as "note" need not be."""
    return not re.fullmatch(_REMARKS, title.strip(), re.IGNORECASE) or bool(
        re.search("[0-9]", value) or parse_pulse(value)
    )


def column_unit(role: str, heading: Heading, below: str = "") -> str | None:
    """The unit that a Column of this role has. `below` is the cell in a row of units."""
    unit = heading.unit or unit_named(below)
    return unit if (unit in ANGULAR_UNITS) != (role in TIMES) else None
