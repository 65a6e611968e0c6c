"""Tables for papers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..certify.pulses.model import ErrorModel
from ..pauli import Noise
from ..support.errors import InputError
from ..support.tasks import Progress, Watch
from .loading import Letters, load, load_ideal

if TYPE_CHECKING:
    from ..report.document import Table


def _several(given: Any) -> bool:
    """Whether it is a list of sources. A list of Qiskit's gates is one source."""
    return isinstance(given, list | tuple) and not (given and all(hasattr(each, "params") for each in given))


def table(
    name: str | int,
    sequence: Any = None,
    *,
    max: int | None = None,
    noise: Letters = None,
    against: Letters = None,
    shape: str | None = None,
    pulse_width: object = None,
    progress: Progress | None = None,
) -> Table:
    """One of the paper's tables 1 to 6; "orders" or "witnesses" of QDD; the "short" sequences beside QDD; a
    sequence's "leading" coefficients; or the "robustness" of a list of sequences, under the usual error models or under
    the one that is given."""
    from ..report.robustness import WELL_KNOWN, robustness_table
    from ..report.table_names import build_table, table_key

    sources = [] if sequence is None else list(sequence) if _several(sequence) else [sequence]
    if table_key(name) == "robustness":
        if max is not None:
            raise InputError("The table robustness takes no --max.")
        model = ErrorModel.parse(against, shape, noise) if (against, shape, noise) != (None, None, None) else None
        loaded = [load(each, pulse_width=pulse_width) for each in (WELL_KNOWN if sequence is None else sources)]
        return robustness_table(loaded, model, Watch(progress))
    if (against, shape) != (None, None) or len(sources) > 1:
        raise InputError("Only the table robustness takes --against, --shape, or several sequences.")
    if not sources and noise is not None:
        raise InputError("Only the tables leading and robustness take --noise.")
    ideal = load_ideal(load(sources[0], pulse_width=pulse_width), "The table leading") if sources else None
    return build_table(name, (ideal, Noise.parse(noise, ideal.qubits)) if ideal else None, max, Watch(progress))
