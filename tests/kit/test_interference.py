"""The sweep's shortcuts against plain intersection at many poses."""

import numpy as np
import pytest

from cadlink.kit.interference import interference_faults
from cadlink.kit.meshing import mesh_of, to_manifold
from cadlink.kit.poses import RelativeMotion, carried, inverse
from cadlink.kit.solids import MeshedKit
from cadlink.progress import silent
from tests.sample_kits import block, four_bar, gimbal, rod, with_solid


@pytest.mark.parametrize(
    ("sample", "low", "high"), [(four_bar, (-20, -20, 4), (80, 55, 15)), (gimbal, (-90, -90, 35), (90, 90, 110))]
)
@pytest.mark.parametrize("seed", range(3))
def test_random_obstacles_are_hit_as_plain_intersection_finds(sample, low, high, seed):
    rng = np.random.default_rng(seed)
    kit = sample()
    for number in range(12):
        shape = rod(3, 0, 6) if number % 2 else block((0, 0, 0), tuple(rng.uniform(1, 8, 3)))
        shape = shape.rotate((0, 0, 0), tuple(rng.normal(size=3)), rng.uniform(0, 90) * (number % 3))
        kit = with_solid(kit, f"obstacle-{number}", shape.translate(tuple(rng.uniform(low, high))))
    faults = [fault for fault in interference_faults(MeshedKit.of(kit), silent) if "collide" in fault]
    found = {frozenset(fault.split(" collide")[0].split(" and ")) for fault in faults}

    poses = kit.move(np.arange(0, 360, 0.5))
    solids = {e.name: to_manifold(mesh_of(kit.parts[e.part])).transform(e.transform[:3]) for e in kit.instances}
    deepest = {}
    for each in (each for each in kit.instances if each.body != "ground"):
        for pose in poses[each.body]:
            moved = solids[each.name].transform(pose[:3])
            for name in (name for name in solids if name.startswith("obstacle")):
                pair = frozenset((name, each.name))
                if deepest.get(pair, 0) < 0.5:
                    deepest[pair] = max(deepest.get(pair, 0), (moved ^ solids[name]).volume())
    hits = {pair for pair, volume in deepest.items() if volume > 0.1}
    assert hits and hits <= found <= {pair for pair, volume in deepest.items() if volume > 0}


def test_between_stored_poses_a_body_is_where_the_kit_puts_it():
    stored, between = (four_bar().move(np.arange(start, 360.1, 3.0)) for start in (0, 1.5))
    points = np.array([[0.0, 0, 0], [80, 60, 10]])
    for base, body in (("ground", "coupler"), ("crank", "coupler"), ("crank", "rocker")):
        motion = RelativeMotion(stored[base], stored[body])
        truth = carried(inverse(between[base]) @ between[body], points)
        assert carried(motion.at(np.arange(120) + 0.5), points) == pytest.approx(truth, abs=1e-3)
        assert motion.normal == pytest.approx([0, 0, 1])
        assert motion.turns_in_place == ((base, body) == ("crank", "coupler"))
