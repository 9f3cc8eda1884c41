import json
import math

import numpy as np
import pytest

from cadlink.errors import DesignError, InputError
from cadlink.linkages.four_bar import FourBar
from cadlink.linkages.stephenson2 import Stephenson2
from cadlink.synthesis.solve import solve_task
from cadlink.synthesis.tolerance import within_tolerance
from cadlink.tasks import load_task
from cadlink.tasks.templates import template_path
from tests.planted_linkages import MOTIONS, planted_linkage, task_text

QUICK = "effort = 0.1"


@pytest.fixture
def solve(tmp_path):
    def solve(text):
        (tmp_path / "task.toml").write_text(text, encoding="utf-8")
        return solve_task(load_task(tmp_path / "task.toml"))

    return solve


def of_formula(formula, mechanism=""):
    return f'kind = "function"\n[target]\nformula = "{formula}"\n[mechanism]\n{QUICK}\n{mechanism}'


def error_from_file(entry, rows):
    """The largest miss at the rows, of the linkage that an entry of designs.json describes."""
    linkage_type = {"four-bar": FourBar, "stephenson2": Stephenson2}[entry["type"]]
    linkage = linkage_type({name: complex(*at) for name, at in entry["pivots"].items()})
    turned = np.degrees(linkage.rocker_turns(np.radians(rows[:, 0] - entry["input"])))
    return np.abs(entry["output"] + entry["ratio"] * turned - rows[:, 1]).max()


@pytest.mark.parametrize("linkage_type", [FourBar, Stephenson2])
@pytest.mark.parametrize("motion", MOTIONS)
def test_a_planted_linkage_is_recovered(solve, linkage_type, motion):
    random = np.random.default_rng(11)
    planted = planted_linkage(random, linkage_type, motion)
    solution = solve(task_text(planted, random, mechanism="effort = 0.3\nground = [[3, 1], [-2, 9]]"))
    entry = json.loads(json.dumps(solution.to_json(), allow_nan=False))["designs"][0]
    assert error_from_file(entry, solution.targets["output"].rows) <= entry["error"]["max"] + 1e-6 <= 0.5
    assert (entry["pivots"]["A"], entry["pivots"]["B"]) == ([3, 1], [-2, 9])


def test_the_answer_is_the_same_on_any_number_of_cores(solve, monkeypatch):
    answers = []
    for threads in ("1", "3"):
        monkeypatch.setenv("CADLINK_THREADS", threads)
        answers.append(solve(of_formula("20*sin(x) + 6*sin(2*x)", 'type = "stephenson2"\nratio = "auto"')).to_json())
    assert answers[0] == answers[1]
    assert len(answers[0]["designs"]) > 10


def test_auto_takes_a_four_bar_only_where_it_is_good_enough(solve):
    assert solve(of_formula("12*sin(x)")).designs[0].linkage.type == "four-bar"
    assert solve(of_formula("22*sin(x) + 9*sin(2*x + 30)")).designs[0].linkage.type == "stephenson2"


def test_a_wide_swing_gets_a_ratio_and_every_design_turns_fully(solve):
    solution = solve(of_formula("95*sin(x)", 'ratio = "auto"'))
    assert abs(solution.designs[0].ratio) > 1
    inputs = np.linspace(0, 720, 2001)
    for design in solution.designs:
        misses = np.abs(design.outputs(inputs) - 95 * np.sin(np.radians(inputs)))
        assert misses.max() == pytest.approx(design.max_error, abs=0.01)


@pytest.mark.parametrize("smoothing", ['"none"', '"auto"'])
def test_a_spike_in_dense_rows_shows_in_the_error(solve, smoothing):
    inputs = np.arange(0, 360, 0.1)
    rows = np.column_stack([inputs, 12 * np.sin(np.radians(inputs))])
    rows[1001, 1] += 8
    text = f'kind = "function"\n[target]\npoints = {rows.tolist()}\nsmoothing = {smoothing}\n[mechanism]\n{QUICK}'
    entry = solve(text + '\ntype = "four-bar"').to_json()["designs"][0]
    assert entry["error"]["max"] >= 3.9
    assert entry["error"]["max"] == pytest.approx(error_from_file(entry, rows), abs=0.05)


def test_a_task_that_is_missed_badly_is_not_built(solve):
    solution = solve(of_formula("40*sin(5*x)", 'type = "four-bar"'))
    with pytest.raises(DesignError, match=r"misses it by \d\d\.\d\d°"):
        within_tolerance(solution)
    with pytest.raises(InputError, match="--pick 99"):
        within_tolerance(solution, 99)


def test_play_grows_with_the_printers_clearance(solve, tmp_path):
    (tmp_path / "loose.toml").write_text("running_fit = 0.5")
    design = solve(of_formula("12*sin(x)", 'type = "four-bar"\n[build]\nprinter = "loose.toml"')).designs[0]
    # Four joints in series act as one coupler that is longer by all four radial clearances.
    at = design.linkage.drive(np.linspace(0, math.tau, 721))
    arm = np.abs((np.conj(at["D"] - at["B"]) * (at["C"] - at["D"])).imag).min() / design.linkage.lengths["CD"]
    assert design.play == pytest.approx(math.degrees(4 * 0.25 / (arm * design.linkage.build_scale)))


@pytest.mark.parametrize("effort", [0.15, pytest.param(1.0, marks=pytest.mark.slow)])
def test_the_magpie_meets_its_targets(solve, effort):
    text = template_path("magpie-wing").read_text(encoding="utf-8")
    solution = solve(text.replace("[mechanism]", f"[mechanism]\neffort = {effort}"))
    inputs = np.arange(0, 360, 0.2)
    for joint, target in solution.targets.items():
        for design in solution.for_joint(joint)[:3]:
            assert np.abs(design.outputs(inputs) - target.angles(inputs)).max() <= 2.0
            assert design.linkage.link_ratio <= 8
            assert design.linkage.buildable
