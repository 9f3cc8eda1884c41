"""What holds a mechanism off the table: legs, and columns that are pulled tight by a rod."""

import math

import cadquery as cq

from cadlink.geometry.hardware import bearing_seat
from cadlink.geometry.outlines import Circle
from cadlink.geometry.shapes import cut, cylinder, hull, join, prism, rectangle, turned, vector
from cadlink.geometry.spindle import keyed_bore
from cadlink.geometry.stock import M5, SPINDLE_BEARING
from cadlink.printer import Printer

LEG_DIAMETER = 16.0
LEG_FLOOR = 2.0

TRUNNION_THICKNESS = 12.0
TRUNNION_SCREWS = 16.5
"""From the bearing's axis to the screw on either side."""
TRUNNION_HALF_WIDTH = TRUNNION_SCREWS + 5.5

COLUMN = 30.0
_COLUMN_WALL = 2.4
_SPIGOT = 6.0
HEAD_ABOVE = 12.0
HEAD_BELOW = 26.0
"""From the keyed bore of a column's head to its upper and lower faces."""
HEAD_NUT = 18.0
"""From the bore down to the face that the rod's nut bears on."""
FOOT_HEIGHT = 20.0
FOOT_WIDTH = 50.0
FOOT_NUT = 8.0
"""The depth of the pocket under a foot."""
TIE_HEIGHT = 6.0
TIE_INSET = 30.0
"""From a foot's ends to its tie rods."""


def leg(height: float, printer: Printer) -> cq.Shape:
    """Upside down. A screw's head drops to the floor of its bore."""
    socket = cylinder(M5.head_diameter + 1, LEG_FLOOR, height)
    side = [(LEG_DIAMETER / 2, 0), (LEG_DIAMETER / 2, height - 1), (LEG_DIAMETER / 2 - 1, height)]
    return cut(turned([(0, 0), *side, (0, height)]), [socket, _rod_hole(printer, 0, LEG_FLOOR)])


def trunnion(below: float, above: float, printer: Printer) -> cq.Shape:
    """A wall between two plates, on its outer face. Its bearing is on z, and the plates are at y = −below and above."""
    wall = rectangle(complex(-TRUNNION_HALF_WIDTH, -below), complex(TRUNNION_HALF_WIDTH, above))
    screws = [_cross_hole(printer, x, TRUNNION_THICKNESS / 2) for x in (-TRUNNION_SCREWS, TRUNNION_SCREWS)]
    seat = bearing_seat(SPINDLE_BEARING, printer, TRUNNION_THICKNESS, 0)
    return cut(prism(wall, 0, TRUNNION_THICKNESS), [seat, *screws])


def column_head(printer: Printer) -> cq.Shape:
    """Upside down, with its keyed bore along y at z = HEAD_ABOVE, the flat up. A nut slides in from the side."""
    top = HEAD_ABOVE + HEAD_BELOW
    bore = prism(keyed_bore(printer, 1j * HEAD_ABOVE, flat_faces=math.pi / 2), -COLUMN, COLUMN)
    half = (M5.across_flats + printer.screw_fit) / 2
    bears = HEAD_ABOVE + HEAD_NUT
    slot = prism(rectangle(complex(-5, -half), complex(COLUMN, half)), bears - M5.nut_height - printer.screw_fit, bears)
    body = join(prism(_square(COLUMN), 0, top), prism(_square(_spigot_width(printer)), top, top + _SPIGOT))
    return cut(body, [_stood_up(bore), slot, _rod_hole(printer, HEAD_ABOVE + 9, top + _SPIGOT)])


def column_section(length: float, printer: Printer) -> cq.Shape:
    """A square tube, upside down, that ends in a spigot for the piece below."""
    inside, spigot = COLUMN - 2 * _COLUMN_WALL, _spigot_width(printer)
    throat = spigot - 2 * _COLUMN_WALL
    stations = [(inside, 0.0), (inside, length - 6), (throat, length - 2), (throat, length + _SPIGOT)]
    cavity = cq.Solid.makeLoft([_square(width).outerWire().translate(vector(0, z)) for width, z in stations], True)
    return cut(join(prism(_square(COLUMN), 0, length), prism(_square(spigot), length, length + _SPIGOT)), [cavity])


def column_foot(start: float, end: float, printer: Printer) -> cq.Shape:
    """A bar from x = start to end under a column at x = 0, with holes for two tie rods and for screws into a bench."""
    half = FOOT_WIDTH / 2
    corners = [Circle(complex(x, y), 6) for x in (start + 6, end - 6) for y in (6 - half, half - 6)]
    body = join(prism(hull(corners), 0, 2 * TIE_HEIGHT), prism(_square(COLUMN + 6), 0, FOOT_HEIGHT))
    tools = [
        prism(_square(COLUMN - 2 * _COLUMN_WALL), FOOT_HEIGHT - _SPIGOT - 0.5, FOOT_HEIGHT),
        _rod_hole(printer, 0, FOOT_HEIGHT),
        cylinder(14, 0, FOOT_NUT),
    ]
    for side, inward in ((start, 1), (end, -1)):
        tie = side + inward * TIE_INSET
        tools += [_cross_hole(printer, tie, TIE_HEIGHT), cylinder(4.5, 0, FOOT_HEIGHT, side + inward * 12)]
        near, far = -inward * (COLUMN / 2 + 12), tie + inward * 12
        if inward * (near - far) > 5:
            window = [Circle(complex(x, y), 4) for x in (near, far) for y in (11 - half, half - 11)]
            tools.append(prism(hull(window), 0, FOOT_HEIGHT))
    return cut(body, tools)


def _square(width: float) -> cq.Face:
    return rectangle(-width * (0.5 + 0.5j), width * (0.5 + 0.5j))


def _spigot_width(printer: Printer) -> float:
    return COLUMN - 2 * _COLUMN_WALL - printer.screw_fit


def _rod_hole(printer: Printer, bottom: float, top: float) -> cq.Shape:
    return cylinder(M5.diameter + printer.screw_fit, bottom, top)


def _cross_hole(printer: Printer, x: float, z: float) -> cq.Shape:
    """For an M5 screw along y."""
    return _stood_up(cylinder(M5.diameter + printer.screw_fit, -500, 500, complex(x, z)))


def _stood_up(shape: cq.Shape) -> cq.Shape:
    """Turned so that its y becomes z."""
    return shape.rotate((0, 0, 0), (1, 0, 0), 90)
