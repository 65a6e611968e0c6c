import json
import subprocess
import sys
import warnings
from itertools import pairwise
from math import pi, sin
from pathlib import Path

import pytest
import qctrlopencontrols as controls
from helpers import orders_of
from qiskit import QuantumCircuit, qasm3
from qiskit.circuit.library import HGate, XGate, YGate
from qiskit.transpiler import InstructionDurations, PassManager
from qiskit.transpiler.passes import ALAPScheduleAnalysis, PadDynamicalDecoupling

import qddsym
from qddsym.formats.qctrl import ATTRIBUTES
from qddsym.testing import require_order


def quadratic(inner, outer, **options):
    return controls.new_quadratic_sequence(1e-5, inner_offset_count=inner, outer_offset_count=outer, **options)


def padded(arguments, idle, gate_length=0):
    circuit = QuantumCircuit(1)
    circuit.h(0)
    circuit.delay(idle, 0)
    circuit.h(0)
    durations = InstructionDurations([("h", 0, 50), *((gate, 0, gate_length) for gate in "xyzr")], dt=1e-9)
    padding = PadDynamicalDecoupling(durations, **arguments)
    return PassManager([ALAPScheduleAnalysis(durations), padding]).run(circuit)


def test_qctrl_objects():
    assert orders_of(quadratic(2, 4)) == orders_of("qdd:2,4")
    assert orders_of(quadratic(3, 3)) == {"X": 4, "Y": 3, "Z": 3}
    assert orders_of(controls.new_uhrig_sequence(1e-5, 7))["Z"] == 7
    assert orders_of(controls.new_xy_concatenated_sequence(1e-5, 3)) == {"X": 0, "Y": 0, "Z": 0}


def test_preparation_and_read_out_are_left_out():
    sequence = qddsym.load(quadratic(2, 2, pre_post_rotation=True))
    assert sequence.pulses == qddsym.qdd(2, 2).pulses
    assert "preparation" in sequence.notes[0]


def test_another_rotation_makes_a_program_and_a_tilted_one_is_refused():
    program = qddsym.load(controls.DynamicDecouplingSequence(1.0, [0.5], [pi / 2], [0], [0]))
    assert program.pulses == qddsym.from_times(["1/2"], ["X/2"], 1).pulses
    with pytest.raises(qddsym.InputError, match=r"pulse 1: .* tilted axis"):
        qddsym.load(controls.DynamicDecouplingSequence(1.0, [0.5], [pi / 2], [0], [1]))


@pytest.mark.parametrize("coordinates", ["cylindrical", "cartesian"])
@pytest.mark.parametrize("file_type", ["CSV", "JSON"])
def test_qctrl_exports(coordinates, file_type):
    quadratic(2, 2, name="qdd").export_to_file(
        "a", file_type=file_type, coordinates=coordinates, maximum_rabi_rate=2e9 * pi, maximum_detuning_rate=2e9 * pi
    )
    sequence = qddsym.load("a")
    assert sequence == qddsym.qdd(2, 2)
    assert "centres" in sequence.notes[0]


@pytest.mark.parametrize("spec", ["qdd:3,4", "udd:5", "xy8", "slots:XYZ"])
def test_to_qctrl(spec):
    built = qddsym.to_qctrl(spec, 1e-5)
    assert isinstance(built, controls.DynamicDecouplingSequence)
    assert (qddsym.load(built).times, qddsym.load(built).pulses) == (qddsym.load(spec).times, qddsym.load(spec).pulses)


def test_qiskits_uhrig_example_loses_its_order_on_the_clock():
    times = [sin(pi * j / 18) ** 2 for j in range(9)]
    spacing = [b - a for a, b in pairwise(times)]
    spacing.append(1 - sum(spacing))
    assert orders_of(qddsym.from_qiskit([XGate()] * 8, spacing))["Z"] == 8
    circuit = padded({"dd_sequence": [XGate()] * 8, "spacing": spacing}, 700)
    assert orders_of(circuit)["Z"] == orders_of(qasm3.dumps(circuit))["Z"] == 0


def test_qiskits_default_spacing():
    assert qddsym.from_qiskit([XGate(), YGate()] * 2) == qddsym.xy4()
    assert isinstance(qddsym.from_qiskit([HGate()] * 2), qddsym.Program)


def test_gate_lengths_come_from_the_schedule_or_the_option():
    circuit = padded({"dd_sequence": [XGate()] * 2}, 1000, gate_length=40)
    assert qddsym.load(circuit).times == qddsym.load(qasm3.dumps(circuit), pulse_width=40).times == qddsym.udd(2).times
    uneven = padded({"dd_sequence": [XGate()] * 2, "spacing": [0.125, 0.375, 0.5]}, 880, gate_length=40)
    assert [time * 880 for time in qddsym.load(uneven).times] == [120, 460]


def test_a_circuit_with_delays_written_by_hand():
    circuit = QuantumCircuit(1)
    circuit.delay(1.5, 0, unit="us")
    circuit.x(0)
    circuit.delay(1500, 0, unit="ns")
    assert orders_of(circuit)["Z"] == 1


@pytest.mark.parametrize("spec", ["qdd:2,2", "qdd:3,4", "qdd:1,1", "udd:7", "cpmg:3", "slots:XYZ", "slots:XY", "cdd:2"])
def test_qiskit_accepts_the_arguments(spec):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        arguments = qddsym.to_qiskit(spec)
    added = len(arguments["dd_sequence"]) - qddsym.load(spec).pulse_count
    assert ["Added" in str(each.message) for each in caught] == [True] * bool(added)
    assert sum(arguments["spacing"]) == 1
    assert sum(padded(arguments, 10**6).count_ops().get(gate, 0) for gate in "xyz") == len(arguments["dd_sequence"])
    assert orders_of(qddsym.from_qiskit(**arguments)) == orders_of(spec)


def test_qiskit_reads_the_qasm():
    assert qasm3.loads(qddsym.export("xy4", format="qasm", duration="800dt")).count_ops() == {
        "delay": 5,
        "x": 2,
        "y": 2,
    }


def test_files_are_read_without_the_toolkits():
    sequence = quadratic(2, 2)
    Path("a.json").write_text(json.dumps({key: getattr(sequence, key) for key in ATTRIBUTES}, default=list))
    Path("a.qasm").write_text(qasm3.dumps(padded({"dd_sequence": [XGate()] * 2}, 400)))
    code = """
import sys
sys.modules.update(qiskit=None, qctrlopencontrols=None, distributed=None)
import qddsym, qddsym.cli.main
print(qddsym.orders("a.json").overall, qddsym.orders("a.qasm")["Z"].order)
qddsym.cli.main.run(["order", "xy4", "--scheduler", "tcp://127.0.0.1:1"])
for convert in (qddsym.to_qctrl, qddsym.to_qiskit):
    try:
        convert("xy4")
    except qddsym.InputError as error:
        print(error, file=sys.stderr)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "2 2\n"
    assert [line.partition("pip install ")[2] for line in done.stderr.splitlines()] == [
        f'".[{extra}]"' for extra in ("cluster", "qctrl", "qiskit")
    ]


def test_the_pytest_helper():
    assert require_order(quadratic(2, 4), X=2, Z=4).proved
    assert require_order("qdd:1,6", "Z=6", weak_coupling=True).proved
    with pytest.raises(AssertionError, match=r"Y has order 3, not 4: the word y000 has the coefficient -0\.0000837"):
        require_order(quadratic(3, 3), {"X": 3, "Y": 4})
    with pytest.raises(qddsym.InputError, match="No order"):
        require_order("xy4")


@pytest.mark.parametrize("spec", ["xpxm", "xy16", "kdd", "ur:6"])
def test_phases_and_signs_go_both_ways(spec):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        objects = qddsym.to_qctrl(spec, 1e-5), qddsym.to_qiskit(spec)
    for built in objects:
        program = qddsym.load(built).program
        assert program.lasting(program.duration / program.duration, None).pulses == qddsym.load(spec).program.pulses
    assert orders_of(padded(objects[1], 8000), against="flip") == orders_of(spec, against="flip")
