"""JSON as users write it. Numbers stay text, so that no digit is lost, and a repeated key is refused."""

import json
from typing import Any

from ..support.display import Json
from ..support.errors import InputError, located, quote


def parse_json(name: str, text: str, fold_case: bool = True) -> Any:
    """With `fold_case`, the keys are put in lower case."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> Json:
        found: Json = {}
        for key, value in pairs:
            if found.setdefault(key.strip().lower() if fold_case else key, value) != value:
                raise InputError(f"the key {quote(key)} is there twice. Keep one.")
        return found

    try:
        with located(name):
            return json.loads(
                text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=without_repeats
            )
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: this is not valid JSON ({error.msg}).") from None
    except RecursionError:
        raise InputError(f"{name}: the JSON nests too deeply.") from None
