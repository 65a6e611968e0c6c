"""Tables for papers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

from ..api.loading import is_several
from ..certify.pulses.model import ErrorModel
from ..pauli import Noise
from ..support.errors import InputError
from ..support.spelling import option
from ..support.tasks import Progress, Watch
from .loading import load, load_ideal
from .types import Letters, SequenceLike, Shape, Time

if TYPE_CHECKING:
    from ..report.document import Table


def table(
    name: str | int,
    sequence: SequenceLike | list[Any] | tuple[SequenceLike, ...] | None = None,
    *,
    max: int | None = None,
    noise: Letters = None,
    against: Letters = None,
    shape: Shape | None = None,
    pulse_width: Time | None = None,
    progress: Progress | None = None,
) -> Table:
    """Compute a table for a paper.

    Args:
        name: 1 to 6 for the tables of Kuo and Lidar. "orders" and "witnesses" are about QDD, and "short" compares
            shorter sequences with it. "leading" has a sequence's first coefficients that are not zero. "robustness"
            compares sequences under pulse errors.
        sequence: For "leading", a sequence. For "robustness", a list of them.
        max: The end of the range. For "leading", the number of words of each type.
        noise: The Paulis through which the bath couples, such as "Z" or "ZI,IZ,ZZ". By default, all.
        against: For "robustness", one model of errors in place of the usual ones.
        shape: The pulses of that model.
        pulse_width: The duration of a π pulse.
        progress: Called with what is being done, and the fraction done or None.

    Returns:
        The table. `render("latex")` typesets it.

    Examples:
        >>> qddsym.table("robustness", ["xy4", "xy8"]).rows[1]["flip"]
        2
    """
    from ..report.robustness import WELL_KNOWN, robustness_table
    from ..report.table_names import build_table, table_key

    sources = [] if sequence is None else list(sequence) if is_several(sequence) else [cast(SequenceLike, sequence)]
    if table_key(name) == "robustness":
        if max is not None:
            raise InputError(f"The table robustness takes no {option('max')}.")
        model = ErrorModel.parse(against, shape, noise) if (against, shape, noise) != (None, None, None) else None
        loaded = [load(each, pulse_width=pulse_width) for each in (WELL_KNOWN if sequence is None else sources)]
        return robustness_table(loaded, model, Watch(progress))
    if (against, shape) != (None, None) or len(sources) > 1:
        raise InputError(
            f"Only the table robustness takes {option('against')}, {option('shape')}, or several sequences."
        )
    if not sources and noise is not None:
        raise InputError(f"Only the tables leading and robustness take {option('noise')}.")
    ideal = load_ideal(load(sources[0], pulse_width=pulse_width), "The table leading") if sources else None
    return build_table(name, (ideal, Noise.parse(noise, ideal.qubits)) if ideal else None, max, Watch(progress))
