import manifold3d
import numpy as np
import pytest

from cadlink.kit.meshing import tessellate


@pytest.fixture
def meshed():
    """A solid as a manifold3d one, for quick intersections."""

    def convert(shape):
        mesh = tessellate(shape)
        assert shape.isValid() and len(shape.Solids()) == 1 and mesh.is_volume
        return manifold3d.Manifold(manifold3d.Mesh(np.float32(mesh.vertices), np.uint32(mesh.faces)))

    return convert
