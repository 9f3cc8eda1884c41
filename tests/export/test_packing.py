from collections import Counter
from itertools import combinations

import numpy as np
import pytest
import shapely
import trimesh

from cadlink.errors import DesignError
from cadlink.export.packing import GAP, arrange

BED = (220.0, 220.0, 250.0)


def slab(width, depth, angle=0.0):
    return trimesh.creation.box((width, depth, 2), trimesh.transformations.rotation_matrix(angle, (0, 0, 1)))


def outlines(plate, meshes):
    placed = [trimesh.transform_points(meshes[name].vertices, place) for name, place in plate]
    return [shapely.multipoints(points[:, :2]).convex_hull for points in placed]


@pytest.mark.parametrize("bed", [BED, (250.0, 210.0, 200.0), (600.0, 300.0, 200.0)])
@pytest.mark.parametrize("seed", range(3))
def test_every_copy_is_on_a_bed_and_clear_of_the_others(bed, seed):
    rng = np.random.default_rng(seed)
    meshes = {f"slab-{n}": slab(*rng.uniform((5, 5), (150, 40)), rng.uniform(0, 6)) for n in range(10)}
    meshes |= {f"disc-{n}": trimesh.creation.cylinder(rng.uniform(2, 35), 3) for n in range(5)}
    counts = {name: int(rng.integers(1, 5)) for name in meshes}
    plates = arrange(meshes, counts, bed)
    assert Counter(name for plate in plates for name, _ in plate) == counts
    for plate in plates:
        shapes = outlines(plate, meshes)
        assert all(shapely.box(2, 2, bed[0] - 2, bed[1] - 2).covers(shape) for shape in shapes)
        assert all(a.distance(b) >= GAP - 0.05 for a, b in combinations(shapes, 2))
        assert all(np.linalg.det(place) == pytest.approx(1) and place[2, 3] == 0 for _, place in plate)
    area = sum(shape.area for plate in plates for shape in outlines(plate, meshes))
    assert len(plates) <= np.ceil(area / (0.4 * bed[0] * bed[1]))


@pytest.mark.parametrize("size", [(215, 215), (220, 220), (219, 30), (260, 10)])
def test_a_part_that_barely_fits(size):
    meshes = {"big": slab(*size), "small": slab(20, 20)}
    for plate in arrange(meshes, {"big": 2, "small": 3}, BED):
        assert all(shapely.box(0, 0, 220, 220).buffer(1e-6).covers(shape) for shape in outlines(plate, meshes))


def test_a_part_that_does_not_fit():
    with pytest.raises(DesignError, match="big does not fit"):
        arrange({"big": slab(230, 230)}, {"big": 1}, BED)
