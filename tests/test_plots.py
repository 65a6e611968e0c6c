from pathlib import Path

import pytest

import qddsym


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
