"""A wing that folds about a spindle, with a tab that reaches across the fuselage."""

import cmath
from dataclasses import dataclass

import cadquery as cq
import shapely

from cadlink.geometry import spindle
from cadlink.geometry.curved_link import HUB_LENGTH, SOCKET_FLOOR
from cadlink.geometry.hardware import countersunk_hole
from cadlink.geometry.lettering import engraving
from cadlink.geometry.links import HUB_DIAMETER
from cadlink.geometry.shapes import cut, cylinder, join, polygon, prism
from cadlink.printer import Printer

THICKNESS = 3.0
SPAN = 160.0
TAB_WIDTH = 9.0
_ROOT_RADIUS = 9.5
_HALF_CHORD = 18.0


@dataclass(frozen=True)
class Wing:
    """Stowed, it points along x. Lengths are in millimetres."""

    turn: float
    """From stowed to deployed, in radians: counterclockwise for the right wing."""
    tab_length: float
    tab_offset: float
    """The x of the tab's middle line, once the wing is deployed and the tab points straight across."""

    @property
    def outline(self) -> shapely.Polygon:
        side = 1 if self.turn > 0 else -1
        corners = [(40, -_HALF_CHORD), (40, _HALF_CHORD), (SPAN, 4 - _HALF_CHORD), (SPAN - 6, _HALF_CHORD - 8)]
        reaches = (0, self.tab_length - TAB_WIDTH / 2)
        ends = [complex(self.tab_offset, -side * reach) * cmath.rect(1, -self.turn) for reach in reaches]
        line = shapely.LineString([(end.real, end.imag) for end in ends])
        tab, heel = (each.buffer(TAB_WIDTH / 2, quad_segs=4) for each in (line, shapely.Point(line.coords[0])))
        root = shapely.Point(0, 0).buffer(_ROOT_RADIUS, quad_segs=6)
        panel = shapely.union_all([root, heel, shapely.MultiPoint([(x, side * y) for x, y in corners])]).convex_hull
        return shapely.union(panel, tab).simplify(0.01)


def wing(plan: Wing, flat_faces: float, label: str, printer: Printer) -> cq.Shape:
    """Its upper face, on which it prints, is z = 0. The hub hangs below."""
    panel = prism(polygon([complex(*corner) for corner in plan.outline.exterior.coords[:-1]]), -THICKNESS, 0)
    socket = prism(spindle.keyed_bore(printer, flat_faces=flat_faces), -HUB_LENGTH, -SOCKET_FLOOR)
    name = engraving(label, 60, 0, THICKNESS)
    underneath = name.rotate((0, 0, 0), (1, 0, 0), 180) if name else None
    body = join(panel, cylinder(HUB_DIAMETER, -HUB_LENGTH, -THICKNESS))
    return cut(body, [socket, countersunk_hole(printer, 0, -SOCKET_FLOOR), underneath])
