"""A printed shaft with a flat, and the sleeves that are clamped along it.

A screw in each end pulls everything on the spindle tight. The flat sets each part's phase and backs the clamp up.
"""

import cadquery as cq

from cadlink.geometry.hardware import countersunk_hole
from cadlink.geometry.shapes import cut, cylinder, flatted_disc, prism, rectangle, turned
from cadlink.geometry.stock import M3, SPINDLE_BEARING
from cadlink.printer import Printer

DIAMETER = SPINDLE_BEARING.bore
# Deep enough that the spindle lies on its flat with no overhang past 45°.
FLAT = 4.3
NUT_DEPTH = 4.5
"""From a spindle's end to the near face of its nut."""
CAP_THICKNESS = 4.0
END_GAP = 0.4
"""A spindle stops this short of the part on its end, so that the screw clamps the stack and not the spindle."""


def keyed_bore(printer: Printer, centre: complex = 0, flat_faces: float = 0.0) -> cq.Face:
    return flatted_disc(DIAMETER + printer.press_fit, FLAT + printer.press_fit / 2, centre, flat_faces)


def spindle(length: float, printer: Printer) -> cq.Shape:
    """Along z from 0, with its flat facing x. A nut slides into each end from the round side."""
    half_width = (M3.across_flats + printer.screw_fit) / 2
    slot = rectangle(complex(-DIAMETER, -half_width), complex(3.3, half_width))
    tools = []
    for end, inward in ((0.0, 1), (length, -1)):
        near = end + inward * NUT_DEPTH
        tools.append(cylinder(M3.diameter + printer.screw_fit, end, end + inward * 11))
        tools.append(prism(slot, near, near + inward * (M3.nut_height + printer.screw_fit)))
    return cut(prism(flatted_disc(DIAMETER, FLAT), 0, length), tools)


def end_cap(printer: Printer) -> cq.Shape:
    """Closes a spindle's stack. The screw's head is at z = 0."""
    return cut(cylinder(SPINDLE_BEARING.shoulder, 0, CAP_THICKNESS), [countersunk_hole(printer, 0, CAP_THICKNESS)])


def spacer(outer: float, inner: float, length: float, nose: tuple[float, float] | None = None) -> cq.Shape:
    """A tube. A `nose` is the diameter and length of a narrower upper end, which bears on a bearing's inner ring."""
    tip, step = (nose[0], length - nose[1]) if nose else (outer, length)
    side = [(outer / 2, 0), (outer / 2, step), (tip / 2, step), (tip / 2, length)]
    return turned([(inner / 2, 0), *side, (inner / 2, length)])
