"""From the bytes that people save to text."""

import codecs
import re
from bisect import bisect_right
from collections.abc import Callable

from ...support.errors import InputError

_BEFORE_A_LINE_END = "(?<!\r)\r++"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
_SPACES = dict.fromkeys(map(ord, "\xa0\u202f\u2009\u3000"), " ")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
PLAIN_CHARACTERS: dict[int, int | str | None] = {**_INVISIBLE, **_SPACES, **_FULL_WIDTH}


def decode(data: bytes) -> str:
    return normalised(as_saved(data))


def normalised(text: str) -> str:
    """With plain spaces and line ends."""
    return re.sub(f"{_BEFORE_A_LINE_END}\n|[\r\x85\u2028\u2029]", "\n", text).translate(PLAIN_CHARACTERS)


def offsets_before_normalising(text: str) -> Callable[[int], int]:
    """Gives the offset in this text of each one in the normalised text."""
    dropped = re.finditer(f"{_BEFORE_A_LINE_END}(?=\n)|[{''.join(map(chr, _INVISIBLE))}]", text)
    places = (place for match in dropped for place in range(*match.span()))
    # What follows a byte-order mark lies past it, and what is put at a line's end lies before its \r.
    bounds = [place - count + (text[place] == "\r") for count, place in enumerate(places)]
    return lambda offset: offset + bisect_right(bounds, offset)


def as_saved(data: bytes) -> str:
    """Numbers and pulses are ASCII, so which legacy code page a file uses cannot change a result."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not encoding and data[:200].count(0) > len(data[:200]) // 4:
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = data.decode(encoding or "cp1252", errors="replace")
    if "\0" in text.rstrip("\0"):
        raise InputError("it is not a text file or an .xlsx workbook. Save it as CSV or .xlsx.")
    return text.rstrip("\0")
