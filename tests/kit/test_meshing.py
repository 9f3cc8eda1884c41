import io

import cadquery as cq
import numpy as np
import pytest
import trimesh

from cadlink.kit.meshing import TOLERANCE, mesh_of, tessellate
from cadlink.kit.model import Part
from tests.sample_kits import block, gear, rod

SHAPES = {
    "sphere": lambda: cq.Solid.makeSphere(8, angleDegrees1=-90),
    "cone": lambda: cq.Solid.makeCone(5, 0, 9),
    "torus": lambda: cq.Solid.makeTorus(12, 2),
    "filleted": lambda: (
        cq.Workplane().box(30, 20, 6).edges().fillet(1.5).faces(">Z").workplane().cskHole(3, 6, 90).val()
    ),
    "gear": lambda: gear(31),
    "stack": lambda: cq.Compound.makeCompound([block((0, 0, 0), (5, 5, 5)), block((0, 0, 5), (5, 5, 9))]),
}


@pytest.mark.parametrize("name", SHAPES)
def test_a_mesh_is_still_watertight_as_an_stl(name):
    rng = np.random.default_rng(1)
    shape = SHAPES[name]().translate(tuple(rng.uniform(-200, 200, 3)))
    mesh = trimesh.load_mesh(io.BytesIO(tessellate(shape).export(file_type="stl")), file_type="stl")
    assert mesh.is_volume and mesh.body_count == 1
    assert mesh.volume == pytest.approx(shape.Volume(), abs=TOLERANCE * shape.Area())


@pytest.mark.parametrize("diameter", [1.0, 3.2, 22.0, 200.0])
def test_the_tolerance_does_not_grow_with_the_part(diameter):
    shape = rod(diameter, 0, 4)
    shape.mesh(1.0, 1.0)  # a coarse mesh that it already has must not be used
    mesh = tessellate(shape)
    walls = np.abs(mesh.face_normals[:, 2]) < 0.5
    nearest = np.einsum("ij,ij->i", mesh.face_normals[walls], mesh.triangles[walls, 0]).min()
    assert 0 < diameter / 2 - nearest <= TOLERANCE


def test_a_part_is_meshed_once():
    part = Part("pin", "pin", "buy", rod(3, 0, 10))
    assert mesh_of(part) is mesh_of(part)
