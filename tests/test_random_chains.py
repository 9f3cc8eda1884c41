import numpy as np
import pytest

import cadlink
from tests import kit_measures


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
def test_a_two_joint_chain_is_built_for_a_motion_made_up_at_random(seed, tmp_path):
    random = np.random.default_rng(seed)
    means = random.uniform(-180, 180) + np.array([0, random.choice([-1, 1]) * random.uniform(10, 70)])
    sizes, phases = random.uniform([12, 0], [45, 9], (2, 2)), random.uniform(0, 2 * np.pi, (2, 2))

    def motion(inputs):
        return means + (sizes * np.cos(np.radians(inputs)[:, None, None] * [1, 2] + phases)).sum(axis=2)

    inputs = np.arange(0.0, 360, 15)
    (tmp_path / "chain.toml").write_text(
        f'kind = "chain"\n[chain]\ntype = "planar"\nlengths = {random.uniform(40, 160, 2).tolist()}\n'
        f'[target]\nspace = "joints"\nperiodic = true\npoints = {np.column_stack([inputs, motion(inputs)]).tolist()}\n'
    )
    folder = cadlink.build(tmp_path / "chain.toml", tmp_path / "kit").folder
    assert cadlink.check(folder) == []
    for column, joint in enumerate("12"):
        inputs, angles = kit_measures.output(kit_measures.read_kit(folder), joint)
        assert np.abs(angles - motion(inputs)[:, column]).max() < 2
