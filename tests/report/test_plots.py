from pathlib import Path

import numpy as np
import pytest

import qddsym
from qddsym.report.program_plots import infidelities


@pytest.mark.parametrize(("ending", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
@pytest.mark.parametrize("kind", ["qdd:2,3", "orders --max 3", "residuals xy4", "simulation udd:2"])
def test_every_kind_in_every_format(cli, kind, ending, start):
    assert cli(f"plot {kind} --output a.{ending}").status == 0
    assert Path(f"a.{ending}").read_bytes().startswith(start)


def test_the_modulation_functions():
    pulses, f_x, _, f_z = qddsym.plot("qdd:1,1").axes
    assert [list(line.get_xdata()) for line in pulses.lines] == [[0.5, 1], [0.25, 0.75]]
    assert [list(panel.lines[0].get_ydata()[:4]) for panel in (f_x, f_z)] == [[1, -1, 1, -1], [1, 1, -1, -1]]


def test_the_maps_mark_where_the_bound_is_exceeded():
    x, _, z = qddsym.plot_orders(4).axes[:3]
    assert z.collections[0].get_array()[0].tolist() == [1, 2, 3, 3]
    assert (z.lines[0].get_xydata().tolist(), len(x.lines[0].get_xydata())) == ([[3, 1], [4, 1]], 0)


def test_the_lines_have_the_proved_slopes():
    (a, b), (c, d) = qddsym.plot(qddsym.simulate("udd:3", noise="Z")).axes[0].lines[0].get_xydata()
    assert (d - b) / (c - a) == pytest.approx(4)


def test_a_file_name_is_not_read_as_mathematics(cli):
    Path("a$\\frac$.csv").write_text("delay,pulse\n1,I\n")
    assert cli("plot", "a$\\frac$.csv").out == "Wrote sequence.png\n"
    assert cli("plot xy4").is_one_error("exists already")


def test_the_rotations_of_a_composite_pulse_stand_side_by_side():
    figure = qddsym.plot(qddsym.from_delays([1, 0, 0, 1], phases=[90, 0, 90], angles=[90, 180, 90]))
    bars = figure.axes[1].patches
    assert [bar.get_height() for bar in bars] == [90, 180, 90] and len({bar.get_x() for bar in bars}) == 3


def test_the_map_has_the_detuning_of_the_proofs():
    result = qddsym.orders("hahn", against="detuning", shape="square", pulse_width=1)
    expected = float(result.witness_value("Y")) ** 2 / 2 * 1e-6
    assert infidelities(result.sequence, "square", np.zeros(1), np.array([1e-3])) == pytest.approx(expected, rel=1e-3)
