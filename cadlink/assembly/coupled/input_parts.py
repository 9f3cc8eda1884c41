"""What turns the input: a gearmotor, or a hand crank with stops where the motion is no full turn."""

import cmath
import math

import cadquery as cq
import numpy as np

from cadlink.assembly import fasteners
from cadlink.assembly.builder import BLACK, KitBuilder
from cadlink.assembly.coupled import gear_parts
from cadlink.assembly.coupled.layout import HANDLE_LENGTH, STOP_RADIUS, Layout
from cadlink.assembly.coupled.levels import GEAR_THICKNESS
from cadlink.assembly.frames import displacement, frame
from cadlink.assembly.layers import FIRST_LAYER
from cadlink.assembly.pinned_links import add_pin
from cadlink.assembly.shafts import add_spindle
from cadlink.geometry import hardware, links, plates, spindle
from cadlink.geometry.links import Pivot, Seat
from cadlink.geometry.shapes import cut, cylinder, disc, flatted_disc, join, prism, rectangle, turned
from cadlink.geometry.stock import GEARMOTOR, M3, SPINDLE_BEARING

_MOTOR_WALL = 3.0
_PINION_FLOAT = 0.5
_MOTOR_SCREWS = (-GEARMOTOR.screw_spacing / 2, GEARMOTOR.screw_spacing / 2)
_KNOB_HEIGHT = 23.5
_STOP_DIAMETER = 8.0
_STOP_HEIGHT = 12 - plates.THICKNESS
_FIN_WIDTH = 5.0
_HANDLE_COLOUR = "#c8453b"


def plate_cuts(layout: Layout) -> tuple[list[cq.Shape], list[cq.Shape]]:
    """What the drive needs in the upper plate, whose inner face is z = 0: through holes, and pockets."""
    printer, centre = layout.brief.printer, layout.input.centre
    hole = M3.diameter + printer.screw_fit
    if not layout.brief.motor:
        stops = _stops(layout)
        return [disc(hole, at) for at in stops], [
            hardware.nut_pocket(printer, 0, M3.locknut_height, at) for at in stops
        ]
    floor, screws = plates.THICKNESS - _MOTOR_WALL, [centre + x for x in _MOTOR_SCREWS]
    holes: list[cq.Shape] = [
        disc(GEARMOTOR.boss_diameter + printer.running_fit, centre),
        *(disc(hole, at) for at in screws),
    ]
    pockets = [hardware.countersunk_hole(printer, floor, plates.THICKNESS, at) for at in screws]
    return holes, [cylinder(2 * layout.input.radius + 5, 0, floor, centre), *pockets]


def add_input(builder: KitBuilder, layout: Layout) -> None:
    gear_parts.add_gear_body(builder, layout, layout.input)
    builder.revolute("input", builder.base, layout.input.name, frame(layout.input.centre))
    (_add_motor if layout.brief.motor else _add_hand_crank)(builder, layout)


def _add_motor(builder: KitBuilder, layout: Layout) -> None:
    """The pinion needs no set screw: its post stands in a bearing, and the upper plate keeps it there."""
    gear, levels, printer = layout.input, layout.brief.levels, builder.printer
    face = frame(gear.centre, levels.outside(True, 0))
    stock = f"{GEARMOTOR.name} gearmotor, 4 mm D shaft, 30 rpm or slower"
    motor = builder.bought("gearmotor", "motor", lambda: hardware.gearmotor(GEARMOTOR), stock, grams=GEARMOTOR.grams)
    builder.add("gearmotor", motor, builder.base, face)
    shaft = builder.bought(
        "gearmotor-shaft", "motor", lambda: hardware.gearmotor_shaft(GEARMOTOR), "part of the gearmotor"
    )
    builder.add("gearmotor-shaft", shaft, gear.name, face)
    for number, x in enumerate(_MOTOR_SCREWS, 1):
        screw = fasteners.countersunk_screw(builder, 2 * _MOTOR_WALL)
        builder.add(f"gearmotor-screw-{number}", screw, builder.base, face @ frame(x, -_MOTOR_WALL, flip=True))

    top = levels.outside(True, -_MOTOR_WALL - _PINION_FLOAT)
    width = top - levels.gears[0]

    def pinion() -> cq.Shape:
        post, journal, end = SPINDLE_BEARING.shoulder / 2, spindle.DIAMETER / 2, top + SPINDLE_BEARING.width
        side = [(post, width), (post, top), (journal, top), (journal, end - 0.6), (journal - 0.6, end)]
        socket = flatted_disc(
            GEARMOTOR.shaft_diameter + printer.press_fit, GEARMOTOR.shaft_flat + printer.press_fit / 2
        )
        teeth = prism(gear_parts.gear_profile(layout, gear, flip=True), 0, width)
        return cut(join(teeth, turned([(0, width), *side, (0, end)])), [prism(socket, 0, GEAR_THICKNESS + 2)])

    part = builder.printed(f"{gear.name}-gear", "spur-gear", pinion, hint=gear_parts.describe(gear) + "; print solid")
    builder.add(part.name, part, gear.name, frame(gear.centre, top, flip=True), gear_parts.GEAR_COLOUR)


def _add_hand_crank(builder: KitBuilder, layout: Layout) -> None:
    gear, brief, printer = layout.input, layout.brief, builder.printer
    levels, angle = brief.levels, _handle_angle(layout)
    # The arm passes over every linkage on this side.
    under = max((each.height for each in layout.placed if each.top), default=FIRST_LAYER) + 2
    pivots = [Pivot(0, Seat.HUB), Pivot(HANDLE_LENGTH, Seat.NUT)]

    def handle() -> cq.Shape:
        arm = links.link(pivots, printer, hub_height=under + plates.LIP)
        if not brief.has_stops:
            return arm
        fin = rectangle(complex(-STOP_RADIUS - 3, -_FIN_WIDTH / 2), complex(-7.5, _FIN_WIDTH / 2))
        return join(arm, prism(fin, 0, links.THICKNESS + under - 1))

    top = levels.outside(True, under + links.THICKNESS)
    part = builder.printed("handle", "link", handle)
    builder.add("handle", part, gear.name, frame(gear.centre, top, angle, flip=True), _HANDLE_COLOUR)
    gear_parts.add_keyed_gear(builder, layout, gear, angle, "IN", gear_parts.GEAR_COLOUR)
    socket = levels.outside(True, under - links.HUB_FLOOR)
    taken = [*levels.bearings, levels.gears]
    add_spindle(builder, gear.name, gear.name, frame(gear.centre, 0, angle), taken, sockets=(None, socket))

    grip = gear.centre + cmath.rect(HANDLE_LENGTH, angle)

    def circling(inputs: np.ndarray) -> np.ndarray:
        turn = np.exp(1j * gear.speed * np.radians(inputs - brief.interval[0]))
        return displacement(grip, gear.centre + (grip - gear.centre) * turn, 0.0)

    foot = top + M3.washer_thickness + links.END_PLAY
    knob = builder.printed("knob", "knob", lambda: links.knob(_KNOB_HEIGHT, printer))
    builder.add("knob", knob, builder.body("knob", circling), frame(grip, foot), BLACK)
    add_pin(builder, "knob-pin", gear.name, "knob", frame(grip, foot + _KNOB_HEIGHT, angle), 1, _KNOB_HEIGHT)

    def post() -> cq.Shape:
        return cut(cylinder(_STOP_DIAMETER, 0, _STOP_HEIGHT), [hardware.countersunk_hole(printer, _STOP_HEIGHT, 0)])

    for number, at in enumerate(_stops(layout), 1):
        name, screw = f"stop-{number}", fasteners.countersunk_screw(builder, _STOP_HEIGHT + plates.THICKNESS)
        builder.add(
            name,
            builder.printed("stop", "stop", post),
            builder.base,
            frame(at, levels.outside(True, 0)),
            _HANDLE_COLOUR,
        )
        builder.add(f"{name}-screw", screw, builder.base, frame(at, levels.outside(True, _STOP_HEIGHT)))
        builder.add(f"{name}-nut", fasteners.locknut(builder, M3), builder.base, frame(at, levels.gap))


def _travel(layout: Layout) -> float:
    """The handle's signed turn over the whole motion."""
    low, high = layout.brief.interval
    return layout.input.speed * math.radians(high - low)


def _handle_angle(layout: Layout) -> float:
    """At the first pose, such that it points away from the gears in mid-travel."""
    gear = layout.input
    outward = cmath.phase(gear.centre - gear.parent.centre) if gear.parent else 0.0
    return outward - (0.0 if layout.brief.periodic else _travel(layout) / 2)


def _stops(layout: Layout) -> list[complex]:
    """Two posts that the fin behind the handle meets at the ends of the motion."""
    if not layout.brief.has_stops:
        return []
    fin, travel = _handle_angle(layout) + math.pi, _travel(layout)
    beside = math.copysign(math.asin((_FIN_WIDTH / 2 + _STOP_DIAMETER / 2 + 0.1) / STOP_RADIUS), travel)
    return [layout.input.centre + cmath.rect(STOP_RADIUS, angle) for angle in (fin - beside, fin + travel + beside)]
