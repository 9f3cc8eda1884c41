import runpy
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "examples" / "hyperbola_family.py"


@pytest.fixture(scope="module")
def example():
    return runpy.run_path(str(SCRIPT))


@pytest.mark.parametrize(
    ("a", "sides", "coupler"),
    [(0.025, 0.3457, 0.3508), (0.5, 0.2899, 0.3649), (2, 0.1989, 0.3650), (15, 0.0809, 0.3532)],
)
def test_the_arcs_agree_with_a_separate_computation(example, a, sides, coupler):
    *arcs, objective = example["best_arcs"](a)
    assert arcs == pytest.approx([sides, sides, coupler], abs=1e-4)
    assert objective < 1e-7


def test_the_script_plots_twenty_curves_and_fits_their_arcs(example, tmp_path, capsys):
    example["main"](tmp_path / "arcs.png")
    lines = capsys.readouterr().out.splitlines()
    assert all(float(line.split()[-1]) < 2e-7 for line in lines[1:21])
    assert [float(line.split()[-2]) < 0.005 for line in lines[21:24]] == [True] * 3
    assert (tmp_path / "arcs.png").read_bytes().startswith(b"\x89PNG")
