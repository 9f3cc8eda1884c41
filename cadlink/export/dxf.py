"""A flat part's outline as DXF, in millimetres, with circles and arcs kept as such."""

import math
from pathlib import Path

import cadquery as cq
from ezdxf import units
from ezdxf.filemanagement import new
from ezdxf.layouts import Modelspace

_CHORD_ERROR = 0.005  # mm


def write_dxf(profile: cq.Shape, path: Path) -> None:
    """`profile` holds faces in the plane z = 0."""
    drawing = new("R2010", units=units.MM)
    for edge in profile.clean().Edges():
        _add(drawing.modelspace(), edge)
    box = profile.BoundingBox()
    drawing.modelspace().reset_extents((box.xmin, box.ymin, 0), (box.xmax, box.ymax, 0))
    drawing.set_modelspace_vport(1.2 * max(box.xlen, box.ylen), (box.center.x, box.center.y))
    drawing.saveas(path)


def _add(space: Modelspace, edge: cq.Edge) -> None:
    start, end = edge.startPoint(), edge.endPoint()
    if edge.geomType() == "LINE":
        space.add_line((start.x, start.y), (end.x, end.y))
    elif edge.geomType() == "CIRCLE":
        centre, radius = edge.arcCenter(), edge.radius()
        if edge.Length() > math.tau * radius - 1e-6:
            space.add_circle((centre.x, centre.y), radius)
            return
        first, middle, last = (
            math.degrees(math.atan2(point.y - centre.y, point.x - centre.x))
            for point in (start, edge.positionAt(0.5), end)
        )
        # Every arc runs counterclockwise. Cutting services drop or mirror those with a flipped normal.
        if (middle - first) % 360 > (last - first) % 360:
            first, last = last, first
        space.add_arc((centre.x, centre.y), radius, first % 360, last % 360)
    else:
        # Many cutters cannot follow a spline.
        points, _ = edge.sample(_CHORD_ERROR)
        if edge.IsClosed():
            points.append(points[0])
        space.add_lwpolyline([(point.x, point.y) for point in points])
