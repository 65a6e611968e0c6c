import json
from fractions import Fraction
from pathlib import Path
from random import Random

import numpy as np
import pytest
from helpers import ROOT, written
from qiskit import QuantumCircuit, transpile
from qiskit.providers import QubitProperties
from qiskit_ibm_runtime import fake_provider
from schedules import DEVICE, HEAD, WAIT, padded, random_circuit, random_target
from simulator import Noise, infidelity, reported_noise

import qddsym
from qddsym.formats.circuits.device_file import device_of
from qddsym.testing import require_decoupled


@pytest.mark.parametrize("seed", range(12))
def test_the_estimate_is_the_simulated_infidelity_where_every_phase_counts(seed):
    """Between the first gates and the last, all keep or reverse Z. So each term is an independent error."""
    random = Random(seed)
    target = random_target(random, 4)
    circuit = random_circuit(random, target, ["cz", "x", "rz", "delay", "delay", "barrier"])
    circuit.barrier()
    circuit.sx(range(4))
    circuit.measure_all()
    circuit.data = [entry for place, entry in enumerate(circuit.data) if not 29 <= place < 33]
    circuit = padded(circuit, target)
    estimate = qddsym.audit(circuit, target=target, z_rate=200, zz_rate=300, pulse_error=1e-7, flip_error=0).estimate
    simulated = infidelity(circuit, target, Noise(200, 300, pulse_error=1e-7, samples=4000))
    assert estimate.zz > 0 and simulated == pytest.approx(estimate.total, rel=0.03)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    "noise",
    [
        {"t1": 0.01},
        {"t2": 1e-3, "drift_time": 1e-6},
        {"t2": 1e-3, "fast_dephasing": 0.75},
        {"zz_rate": 500},
        {"flip_error": 0.002},
    ],
)
def test_each_part_is_simulated_for_qubits_in_any_state(seed, noise):
    random = Random(seed)
    target, circuit = random_target(random, 3), QuantumCircuit(3)
    for qubit in range(3):
        circuit.sx(qubit)
        circuit.rz(random.choice([0, np.pi, 1, 2]) if qubit else 1, qubit)
        circuit.sx(qubit)
    circuit.barrier()
    for qubit in random.choices(range(3), k=6):
        circuit.delay(16 * random.randint(10, 60), qubit)
        circuit.x(qubit)
    circuit.barrier()
    circuit.sx(range(3))
    circuit = padded(circuit.measure_all(inplace=False), target)
    rates = {"z_rate": 0, "zz_rate": 0, "pulse_error": 0, "flip_error": 0, "fast_dephasing": 0} | noise
    simulated = infidelity(circuit, target, Noise(**rates, samples=3000))
    assert qddsym.audit(circuit, target=target, **rates).estimate.total == pytest.approx(simulated, rel=0.1)


@pytest.mark.parametrize(("neighbours", "measured"), [("", 0.93), ("x $0; x $2;", 0.56), ("sx $0; sx $2;", 0.77)])
def test_the_estimate_meets_the_hardware(neighbours, measured):
    """Means of Brown and Lidar's data for ibm_brisbane (arXiv:2406.13901): from 0.98, after 1.92 µs on the equator."""
    device = {"unit": "ns", "durations": {"x": 4, "sx": 4, "measure": 1000}, "coupling": [[0, 1], [1, 2]]}
    wait = "barrier $0, $1, $2; delay[1920ns] $0, $1, $2; sx $1; barrier $0, $1, $2;"
    text = f"OPENQASM 3; bit c; {neighbours} sx $1; {wait} c = measure $1;"
    estimate = qddsym.audit(text, target=device, zz_rate="62kHz", t1="232us", t2="150us").estimate
    survives = (
        (1 + np.exp(-2 * estimate.total)) / 2 if neighbours != "x $0; x $2;" else np.cos(estimate.total**0.5) ** 2
    )
    assert 0.98 * survives == pytest.approx(measured, abs=0.06)


def test_the_estimate_follows_the_simulation_of_mixing_circuits():
    ratios = []
    for random in map(Random, range(12)):
        target = random_target(random, 4)
        circuit = random_circuit(random, target, ["ecr", "cz", "sx", "sx", "rz", "delay"], 60)
        circuit.measure_all()
        circuit = padded(circuit, target)
        estimate = qddsym.audit(circuit, target=target, z_rate=200, zz_rate=300, pulse_error=0, flip_error=0).estimate
        ratios.append(infidelity(circuit, target, Noise(200, 300, samples=64)) / estimate.total)
    assert 0.6 < np.mean(ratios) < 1.2


def test_the_terms_by_hand():
    audit = qddsym.audit(WAIT, target=DEVICE, z_rate="10kHz", zz_rate=0.02e6)
    assert (audit.length, audit.estimate.pulses) == (1402, 0)
    assert audit.estimate.z == pytest.approx(3 * (np.pi * 1e4 * 4.024e-6) ** 2)
    assert audit.estimate.zz == pytest.approx((2 + 1 + 4 + 1) * (np.pi * 2e4 * 4e-6 / 2) ** 2, rel=0.02)
    assert "Z rate 10 kHz, ZZ rate 20 kHz, pulse error 0.0003 (assumed), no decay (assumed)" in str(audit)
    assert qddsym.audit(WAIT.replace("sx q;\nc =", "c ="), target=DEVICE).estimate.total == 0
    assert qddsym.audit(WAIT, target={key: DEVICE[key] for key in ("unit", "durations")}).to_json()["estimate"] is None


@pytest.mark.parametrize(
    ("gate", "share"),
    [
        ("cz q[0], q[1];", 1),
        ("cx q[0], q[1];", 1),
        ("cx q[1], q[0];", 0.5),
        ("ecr q[0], q[1];", 0),
        ("own q[1], q[0];", 1),
    ],
)
def test_a_run_goes_through_the_gates_that_keep_or_reverse_z(gate, share):
    own = "gate own a, b { cx a, b; rz(0.3) b; cx a, b; }\n"
    text = f"{HEAD}{own}sx q[0];\ndelay[100dt] q[0];\n{gate}\ndelay[100dt] q[0];\nsx q[0];\nmeasure q[0];\n"
    device = DEVICE | {"durations": DEVICE["durations"] | dict.fromkeys(("cx", "ecr", "own"), 21)}
    assert qddsym.audit(text, target=device).estimate.z == pytest.approx(
        share * (np.pi * 2e4 * 8.24e-7) ** 2, abs=1e-12
    )


def test_the_rates_of_a_device_and_the_limit(cli):
    rates = {"z_rate": {"0": "10 kHz", "default": 0}, "zz_rate": {"1 0": 0}, "pulse_error": [0.1, 0.1, 0.1]}
    written(json.dumps(DEVICE | rates), "device.json")
    written(WAIT, "a.qasm")
    answer = cli("audit a.qasm --device device.json --json").json
    sources = [answer["rates"][name] for name in ("z_rate", "zz_rate", "pulse_error", "t1")]
    assert sources == ["device", "partly assumed", "device", "assumed"]
    assert answer["estimate"]["total"] == pytest.approx((np.pi * 4.024e-6 * 1e4) ** 2)
    assert [cli(f"audit a.qasm --device device.json --max-error {each}").status for each in ("2%", 0.015, "x")] == [
        0,
        1,
        2,
    ]
    with pytest.raises(AssertionError, match="the estimate is"):
        require_decoupled(WAIT, target=DEVICE, max_error=0.01)


def test_a_device_file_of_version_2_opens_whole():
    device = device_of(ROOT / "tests" / "version2" / "device.json")
    assert (device.alignment, device.min_delay, device.tick) == (16, 64, Fraction(2, 10**10))
    assert device.rates == {"z_rate": {(): 15e3}, "zz_rate": {(0, 1): 40e3}, "pulse_error": {(0,): 2e-4, (1,): 5e-4}}
    qddsym.save_device(device, "again.json")
    assert vars(device_of("again.json")) == vars(device) | {"name": "again.json"}


def test_a_device_file_of_version_3_opens_whole():
    sample = ROOT / "tests" / "version3" / "device.json"
    qddsym.save_device(sample, "again.json")
    again = json.loads(Path("again.json").read_text())
    assert json.loads(sample.read_text()).items() <= again.items()


@pytest.mark.parametrize(("name", "median"), [("FakeSherbrooke", 59e3), ("FakeBoston", 4e3)])
def test_a_backend_gives_its_own_figures(name, median):
    backend = getattr(fake_provider, name)()
    qddsym.save_device(backend, "device.json")
    rates, expected = device_of("device.json").rates, reported_noise(backend)
    assert np.median(list(rates["zz_rate"].values())) == pytest.approx(median, rel=0.15)
    assert abs(rates["zz_rate"][0, 1]) == pytest.approx(expected.zz_rate[0, 1])
    for key in ("t1", "t2", "pulse_error"):
        assert rates[key][(3,)] == pytest.approx(getattr(expected, key)[3], rel=1e-3)


def test_broken_figures_get_the_median_and_the_report_says_so():
    target = random_target(Random(0), 3)
    target.qubit_properties = [
        QubitProperties(1e-4, 9e-4),
        QubitProperties(None, float("nan")),
        QubitProperties(3e-4, 0),
    ]
    target["x"][(1,)].error = 1.0
    audit = qddsym.audit(WAIT, target=target)
    assert "the device's T1 100 µs to 300 µs (200 µs assumed where there is none)" in str(audit)
    assert audit.estimate.drift == 0 and 0 < audit.estimate.decay < 0.01


def test_a_large_estimate_is_called_so():
    small, large = (qddsym.audit(WAIT, target=DEVICE, z_rate=rate) for rate in (1e3, 1e5))
    assert [each.to_json()["estimate_too_large"] for each in (small, large)] == [False, True]
    assert "too large" in large.render("markdown") and "too large" not in str(small)


def test_the_plot_colours_by_the_estimate_and_shortens_the_measurements():
    audit = qddsym.audit(WAIT.replace("sx q;", "sx q[0];"), target=DEVICE | {"durations": {"sx": 6, "measure": 9000}})
    qubits, pairs = qddsym.plot(audit).axes[:2]
    shades = [
        size
        for each in (*qubits.collections, *pairs.collections)
        if each.get_array() is not None
        for size in each.get_array()
    ]
    assert shades[0] == pytest.approx(audit.estimate.total, rel=0.01) and sum(shades[1:]) == pytest.approx(0, abs=1e-9)
    assert qubits.get_xlim()[1] < 5


def test_a_deep_circuit_keeps_its_basis_states():
    circuit = QuantumCircuit(3)
    circuit.x(0)
    for _ in range(400):
        circuit.cx([0, 1], [1, 2])
    circuit = transpile(circuit, basis_gates=["sx", "x", "rz", "cz"], optimization_level=0)
    circuit.barrier()
    circuit.delay(10**6)
    circuit.sx(range(3))
    shares = qddsym.audit(circuit, target=DEVICE)._picture.shares
    assert [share.size for share in shares if share.end - share.start >= 10**6] == [0] * 3
