"""Measures a built kit from its kit.json alone."""

import json

import numpy as np
from scipy.spatial.transform import Rotation


def read_kit(folder):
    return json.loads((folder / "kit.json").read_text())


def turns(kit, body, base, axis):
    """Of one body against another at each pose, in degrees."""
    relative = [np.linalg.solve(pose["bodies"][base], pose["bodies"][body])[:3, :3] for pose in kit["poses"]]
    return np.degrees(np.unwrap(Rotation.from_matrix(relative).as_rotvec() @ axis))


def output(kit, name):
    """The input and the output at each pose, in degrees."""
    (spec,) = [each for each in kit["outputs"] if each["name"] == name]
    inputs = np.array([pose["input"] for pose in kit["poses"]])
    return inputs, spec["start"] + turns(kit, spec["body"], spec["base"], spec["axis"])


def assert_belts_keep_their_ratios(kit):
    """No belt would have to slip for the poses to come about."""
    owners = {each["name"]: each["body"] for each in kit["instances"]}
    belts = [joint for joint in kit["joints"] if joint["type"] == "belt"]
    assert belts
    for belt in belts:
        axis = next(j["axis"] for j in kit["joints"] if j["type"] == "revolute" and belt["bodies"][1] in j["bodies"])
        first, second = (turns(kit, body, owners[belt["name"]], axis) for body in belt["bodies"])
        assert np.abs(second - belt["ratio"] * first).max() < 1e-3, belt["name"]
