import json

import numpy as np
import pytest

from cadlink import api
from cadlink.errors import InputError, InputWarning
from tests.planted_spherical import TABLE_1, followed, planted, task_file


def solved(folder, rows, mechanism, periodic=False):
    api.solve(task_file(folder, rows, mechanism, periodic), folder)
    return json.loads((folder / "designs.json").read_text())


def errors_at(design, rows):
    """From the stored axes alone, in small steps."""
    inputs = np.union1d(np.linspace(design["input"], rows[-1, 0], 100), rows[:, 0])
    outputs = design["output"] + np.degrees(followed(design["pivots"], np.radians(inputs - design["input"])))
    return np.interp(rows[:, 0], inputs, outputs) - rows[:, 1]


def test_the_critical_points_of_table_1(tmp_path):
    stored = solved(tmp_path, TABLE_1, 'method = "critical-points"\naxis_angle = 20')
    assert {"paths": 61, "failed": 0, "solutions": 244, "physical": 48}.items() <= stored["counts"].items()
    best, *others = stored["designs"]
    assert (best["index"], best["defects"], len(others)) == (0, [], 11)
    assert best["objective"] == pytest.approx(2.0088e-6, rel=1e-4)
    assert best["error"]["max"] == pytest.approx(2.3, abs=0.01)
    assert best["error"]["max"] == pytest.approx(np.abs(errors_at(best, TABLE_1)).max(), abs=1e-6)
    for design in others:
        inside = [at for at in design["analysis"]["singular_inputs"] if 0 < at % 360 < 99.2]
        assert bool(inside) == ("singular" in design["defects"])
    assert {"branch", "singular"} <= {defect for design in others for defect in design["defects"]}


def test_the_fit_improves_on_the_least_squares_minimum(tmp_path):
    best = solved(tmp_path, TABLE_1, "axis_angle = 20")["designs"][0]
    assert np.abs(errors_at(best, TABLE_1)).max() <= best["error"]["max"] + 1e-6 < 1.6
    assert best["buildable"] and best["arcs"]["AB"] == pytest.approx(20)


@pytest.mark.parametrize("angle", ["axis_angle = 70", pytest.param("", marks=pytest.mark.slow)])
def test_the_fit_finds_a_planted_motion(tmp_path, angle):
    rows = planted(4, ground=70).rows() + np.array([30, -50])
    designs = solved(tmp_path, rows, f"{angle}\neffort = 0.5")["designs"]
    assert np.abs(errors_at(designs[0], rows)).max() <= designs[0]["error"]["max"] + 1e-6 < 0.5
    assert min(design["error"]["max"] for design in designs) < 0.02


@pytest.mark.parametrize(("stride", "angle"), [(15, "axis_angle = 70"), (12, "")])
def test_an_exact_design_is_sound_only_if_it_drives_through_its_rows(tmp_path, stride, angle):
    defects = set()
    for seed in range(4):
        known = planted(seed, ground=70)
        rows = known.rows(stride) + np.array([30, -50])
        designs = solved(tmp_path, rows, f'method = "exact"\n{angle}')["designs"]
        sound = [design for design in designs if not design["defects"]]
        assert min(known.distance(design["pivots"]) for design in sound) < 1e-6
        assert all(np.abs(errors_at(design, rows)).max() < 1e-6 for design in sound)
        defects |= {defect for design in designs for defect in design["defects"]}
    # Six points of these smooth motions leave no real linkage with a defect.
    assert ("branch" in defects) == bool(angle)


def test_a_periodic_fit_turns_fully_and_comes_back(tmp_path):
    inputs = np.arange(0, 360, 15)
    rows = np.column_stack([inputs, 25 * np.sin(np.radians(inputs))])
    best = solved(tmp_path, rows, "axis_angle = 90\neffort = 0.3", periodic=True)["designs"][0]
    assert best["analysis"]["full_turn"]
    assert np.abs(errors_at(best, np.vstack([rows, [360, 0]]))).max() < 0.5


@pytest.mark.parametrize(
    ("count", "mechanism", "cause"),
    [
        (10, "axis_angle = 0", "axes are parallel"),
        (10, "axis_angle = 180", "axes are parallel"),
        (10, "axis_angle = 200", "between 0° and 180°"),
        (10, "ratio = 2", "drives its output directly"),
        (10, "ground = [[0, 0], [1, 0]]", "axis_angle"),
        (4, 'method = "exact"\naxis_angle = 20', "too few rows.* at least 5"),
        (5, 'method = "exact"', "too few rows.* at least 6.*axis_angle"),
        (5, 'method = "critical-points"\naxis_angle = 20', "too few rows.* at least 6"),
        (6, 'method = "critical-points"', "too few rows.* at least 7"),
    ],
)
def test_a_bad_task_gets_its_cause(tmp_path, count, mechanism, cause):
    with pytest.raises(InputError, match=cause):
        solved(tmp_path, TABLE_1[:count], mechanism)


@pytest.mark.parametrize("key", ["axis_angle = 20", 'method = "critical-points"'])
def test_a_planar_type_refuses_spherical_keys(tmp_path, key):
    path = task_file(tmp_path, TABLE_1, key)
    path.write_text(path.read_text().replace("spherical-four-bar", "four-bar"))
    with pytest.raises(InputError, match="spherical-four-bar"):
        api.solve(path, tmp_path)


def test_a_straight_line_is_not_called_completely_solved(tmp_path):
    inputs = np.linspace(0, 90, 10)
    with pytest.warns(InputWarning, match="may be incomplete"):
        solved(tmp_path, np.column_stack([inputs, -inputs]), 'method = "critical-points"\naxis_angle = 60')
