"""The figures of the noise on each qubit and pair, and where each came from (docs/reference/estimate.md)."""

from collections.abc import Collection, Mapping
from math import expm1, inf, pi
from statistics import median
from typing import Literal

from ..quantities.rates import ByQubits, by_qubits
from ..support.errors import located
from ..support.spelling import option
from .device import Device

Source = Literal["given", "device", "assumed", "partly assumed"]
_USUAL = {"z_rate": 20e3, "pulse_error": 3e-4, "t1": inf, "t2": inf, "drift_time": 5e-6}
_USUAL |= {"flip_error": 0.008 / pi, "fast_dephasing": 0.75}  # Both are fitted to Brown and Lidar's measurements.
_FIXED_COUPLER, _TUNABLE_COUPLER = 60e3, 4e3
_ALIKE_ACROSS_A_DEVICE = ("zz_rate", "pulse_error", "t1", "t2")


def _echo_integral(share: float) -> float:
    """∬ f(t)·f(s)·exp(−|t − s|) over an echo of this length."""
    if share < 1e-3:
        return share**3 / 6
    return 2 * (share + 4 * expm1(-share / 2) - expm1(-share))


class Rates:
    """The options come first, then the device, then the median of its other qubits, and then the usual values.

    `assumed` names the figures that were needed and missing, for which the `usual` value stood in. `used` has every
    value that was asked for.
    """

    def __init__(self, options: Mapping[str, object], device: Device | None, gate_names: Collection[str]) -> None:
        self._device = device.rates if device else {}
        self.given: dict[str, ByQubits] = {}
        for name, value in options.items():
            if value is not None:
                with located(option(name)):
                    self.given[name] = by_qubits(name, value)
        is_tunable = "cz" in gate_names and not {"ecr", "cx"} & set(gate_names)
        self._usual = _USUAL | {"zz_rate": _TUNABLE_COUPLER if is_tunable else _FIXED_COUPLER}
        self._usual |= {
            name: median(own.values()) for name in _ALIKE_ACROSS_A_DEVICE if (own := self._device.get(name))
        }
        self.assumed: set[str] = set()
        self.used: dict[str, ByQubits] = {}

    @property
    def stated(self) -> dict[str, ByQubits]:
        """What the options and the device say."""
        stated = dict(self._device)
        for name, values in self.given.items():
            stated[name] = values if () in values else stated.get(name, {}) | values
        return stated

    def of(self, name: str, *qubits: int) -> float:
        value = self.used.setdefault(name, {})[qubits] = self._look_up(name, qubits)
        return value

    def _look_up(self, name: str, qubits: tuple[int, ...]) -> float:
        for rates in (self.given, self._device):
            values = rates.get(name, {})
            if (value := values.get(qubits, values.get(()))) is not None:
                return value
        self.assumed.add(name)
        return self._usual[name]

    def usual(self, name: str) -> float:
        return self._usual[name]

    def source_of(self, name: str) -> Source:
        if name not in self.given and name not in self._device:
            return "assumed"
        if name in self.assumed:
            return "partly assumed"
        return "given" if name in self.given else "device"

    def _pure_dephasing(self, qubit: int) -> float:
        """1/T_φ = 1/T2 − 1/(2·T1)"""
        return max(0.0, 1 / self.of("t2", qubit) - 1 / (2 * self.of("t1", qubit)))

    def fast_dephasing(self, qubit: int) -> float:
        """The part of 1/T_φ that no pulse removes."""
        rate = self._pure_dephasing(qubit)
        return rate * self.of("fast_dephasing", qubit) if rate else 0.0

    def drift(self, qubit: int, at_its_worst: bool = False) -> tuple[float, float]:
        """Its correlation time τ, and (στ)², where σ² is the variance of the angular frequency.

        An echo of length T2 keeps exp(−1) of its coherence. The drift gives (σ²/2)·∬ f f exp(−|t − s|/τ) of that
        exponent: what decay and fast dephasing leave. `at_its_worst`, no dephasing is fast, unless that is known.
        """
        if (t2 := self.of("t2", qubit)) == inf:
            return _USUAL["drift_time"], 0.0
        is_unknown = self.source_of("fast_dephasing") == "assumed"
        slow = self._pure_dephasing(qubit) - (0.0 if at_its_worst and is_unknown else self.fast_dephasing(qubit))
        time = self.of("drift_time", qubit)
        return time, 2 * slow * t2 / _echo_integral(t2 / time)
