import math
from collections import Counter

import cadquery as cq
import ezdxf
import ezdxf.path
import pytest
import shapely

from cadlink.export.dxf import write_dxf
from tests.sample_kits import bar


def read(shape, tmp_path):
    write_dxf(shape, tmp_path / "part.dxf")
    drawing = ezdxf.readfile(tmp_path / "part.dxf")
    assert drawing.units == ezdxf.units.MM and not drawing.audit().has_errors
    lines = [[(p.x, p.y) for p in ezdxf.path.make_path(entity).flattening(0.001)] for entity in drawing.modelspace()]
    region = shapely.build_area(shapely.set_precision(shapely.MultiLineString(lines), 1e-4))
    return drawing.modelspace(), region


@pytest.mark.parametrize("side", ["<Z", ">Z"])
@pytest.mark.parametrize("mirrored", [False, True])
def test_arcs_stay_arcs_and_the_outline_closes(tmp_path, side, mirrored):
    solid = bar(3j, 30 + 43j).mirror("YZ") if mirrored else bar(3j, 30 + 43j)
    face = cq.Workplane(obj=solid).faces(side).val()
    entities, region = read(face.translate((0, 0, -face.Center().z)), tmp_path)
    assert Counter(entity.dxftype() for entity in entities) == {"LINE": 2, "ARC": 2, "CIRCLE": 2}
    assert all(tuple(entity.dxf.extrusion) == (0, 0, 1) for entity in entities)
    assert region.area == pytest.approx(500 + math.pi * (25 - 2 * 2.1**2), rel=1e-3)
    assert region.centroid.coords[0] == pytest.approx((-15 if mirrored else 15, 23), abs=0.01)


def test_other_curves_become_fine_polylines(tmp_path):
    sketch = cq.Workplane().spline([(-30, -10), (0, 25), (30, -10)]).close().moveTo(0, 0).ellipse(8, 4)
    face = sketch.extrude(1).faces("<Z").val()
    entities, region = read(face, tmp_path)
    assert {entity.dxftype() for entity in entities} == {"LINE", "LWPOLYLINE"}
    assert len(region.interiors) == 1 and region.area == pytest.approx(face.Area(), rel=1e-3)
