from typing import Annotated

from typer import Argument, Option

from .. import api
from ..support.display import json_text
from .options import Format, Json, Output, Standalone, document_format
from .output import DONE, REFUTED, UNDECIDED, deliver, progress_bar


def prove(
    names: Annotated[list[str] | None, Argument(metavar="NAME...", help="Statements. By default, all.")] = None,
    top: Annotated[int | None, Option("--max", metavar="N", help="The end of the ranges checked.")] = None,
    digits: Annotated[int | None, Option(metavar="D", help="Evaluate again with mpmath, to D digits.")] = None,
    only_list: Annotated[bool, Option("--list", help="List the statements without checking them.")] = False,
    as_printed: Annotated[bool, Option("--as-printed", help="Check the paper's wording where it has a slip.")] = False,
    format: Format = None,
    standalone: Standalone = False,
    output: Output = None,
    as_json: Json = False,
) -> int:
    """Check the statements of Kuo and Lidar's paper.

    Each is proved within its stated scope, refuted with a counterexample, or undecided.

    \b
    Examples:
      qddsym prove lemma-4 time-symmetry --max 10 --digits 50
      qddsym prove --list
    """
    from ..lemmas import statements
    from ..report.verdicts import listing

    name = document_format(format, as_json, standalone, output)
    chosen = statements(*names or ())
    if as_printed:
        chosen = [each.as_printed() for each in chosen if names or each.printed]
    if only_list:
        as_list = json_text({"statements": [each.to_json() for each in chosen]})
        deliver(as_list if name == "json" else listing(chosen) + "\n", output)
        return DONE
    with progress_bar() as progress:
        verdicts = api.prove(*chosen, max=top, digits=digits, progress=progress)
    deliver(verdicts.render(name, standalone), output)
    refuted = any(verdict.status == "refuted" for verdict in verdicts.values())
    return REFUTED if refuted else DONE if verdicts.proved else UNDECIDED
