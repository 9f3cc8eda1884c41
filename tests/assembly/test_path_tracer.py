import json
from dataclasses import replace

import numpy as np
import pytest

from cadlink import api
from cadlink.assembly.packaging import package
from cadlink.errors import DesignError, InputError
from cadlink.kit.poses import carried, pose_inputs
from cadlink.synthesis.solve import solve_task
from cadlink.tasks import load_task
from cadlink.tasks.build_options import BuildOptions
from tests.made_up_paths import foot, planted, size_of, task_text

FOUR_BAR = 'type = "four-bar"\neffort = 0.1'


def solved(tmp_path, text):
    (tmp_path / "task.toml").write_text(text)
    return solve_task(load_task(tmp_path / "task.toml"))


def miss(points, tips):
    line = np.interp(np.linspace(0, len(tips) - 1, 10_000), np.arange(len(tips)), tips)
    return np.abs(points[:, None] - line).min(axis=1).max() / size_of(points)


def test_a_motor_driven_foot_follows_a_path_given_in_centimetres(tmp_path):
    more = '[units]\nlength = "cm"\n[build]\ndrive = "motor"\ntip = "foot"'
    kit = package(solved(tmp_path, task_text(foot() / 10, mechanism=FOUR_BAR, more=more))).kit
    (tracer,) = kit.tracers
    tips = carried(kit.move(pose_inputs(kit))[tracer.body], np.array([tracer.point]))[:, 0, :2] @ [1, 1j]
    assert (tracer.name, tracer.scale) == ("tip", 10)
    assert {"gearmotor", "foot"} <= set(kit.parts)
    assert miss(foot(), tips) < 0.03


@pytest.mark.parametrize(
    ("build", "error", "cause"),
    [({"drive": "motor"}, InputError, "past the end"), ({"scale": 0.05}, DesignError, "too short for their pins")],
)
def test_a_kit_that_cannot_work_is_refused(tmp_path, build, error, cause):
    solution = solved(tmp_path, task_text(planted(2, count=12, travel=3), False, FOUR_BAR))
    with pytest.raises(error, match=cause):
        package(replace(solution, task=replace(solution.task, build=BuildOptions(**build))))


@pytest.mark.slow
@pytest.mark.parametrize("template", ["nine-point-six-bar", "ten-bar-leg"])
def test_a_templates_stored_kit_is_sound_and_passes_its_points(tmp_path, template):
    built = api.build(template, tmp_path)
    assert api.check(tmp_path) == []
    stored = json.loads((tmp_path / "kit.json").read_text())
    (tracer,) = stored["tracers"]
    places = np.array([np.array(pose["bodies"][tracer["body"]]) @ [*tracer["point"], 1] for pose in stored["poses"]])
    tips = (places[:, :2] - tracer["origin"]) @ [1, 1j] / tracer["scale"]
    assert miss(built.solution.task.rows.values @ [1, 1j], tips) < 0.02
    assert "Wanted and traced path" in (tmp_path / "report.html").read_text()
