"""What turns the crank from under the frame: a handle, or a gearmotor on the crank's own axis."""

import math

import cadquery as cq

from cadlink.assembly import fasteners
from cadlink.assembly.builder import BLACK, KitBuilder, Motion
from cadlink.assembly.frames import frame
from cadlink.assembly.path_tracer.frame_parts import LEVELS, MOTOR_SCREWS, MOTOR_WALL
from cadlink.assembly.path_tracer.plan import HANDLE_LENGTH
from cadlink.assembly.pinned_links import add_pin
from cadlink.assembly.shafts import add_spindle
from cadlink.geometry import hardware, links, plates, spindle
from cadlink.geometry.links import Pivot, Seat
from cadlink.geometry.shapes import cut, cylinder, flatted_disc, join, prism
from cadlink.geometry.stock import GEARMOTOR, M3, SPINDLE_BEARING
from cadlink.kit.model import GROUND

CRANK = "crank"
_UNDER_THE_PLATE = 4.0
_KNOB_HEIGHT = 23.5
_FLOAT = 0.5
_HANDLE_COLOUR = "#c8453b"


def add_handle(builder: KitBuilder, at: complex, flat: float, socket: float, turning: Motion) -> None:
    """`socket` is the height of the floor of the crank's hub, and `flat` the direction of the spindle's flat."""
    printer, outer = builder.printer, _UNDER_THE_PLATE + links.THICKNESS
    lower_socket = LEVELS.outside(False, _UNDER_THE_PLATE - links.HUB_FLOOR)
    add_spindle(builder, CRANK, CRANK, frame(at, 0, flat), LEVELS.bearings, sockets=(lower_socket, socket))
    pivots = [Pivot(0, Seat.HUB), Pivot(HANDLE_LENGTH, Seat.NUT)]
    hub = _UNDER_THE_PLATE + plates.LIP
    handle = builder.printed("handle", "link", lambda: links.link(pivots, printer, hub_height=hub))
    place = frame(at, LEVELS.outside(False, outer), flat)
    builder.add("handle", handle, CRANK, place, _HANDLE_COLOUR)
    foot = place @ frame(HANDLE_LENGTH, -M3.washer_thickness - links.END_PLAY, flip=True)
    knob = builder.printed("knob", "knob", lambda: links.knob(_KNOB_HEIGHT, printer))
    builder.add("knob", knob, builder.body("knob", turning), foot, BLACK)
    add_pin(builder, "knob-pin", CRANK, "knob", foot @ frame(z=_KNOB_HEIGHT), 1, _KNOB_HEIGHT)


def add_motor(builder: KitBuilder, at: complex, flat: float, socket: float) -> None:
    """The crank's spindle ends in a collar that sits on the motor's shaft, and is caught under the upper bearing."""
    printer, face = builder.printer, LEVELS.outside(False, 0)
    stock = f"{GEARMOTOR.name} gearmotor, 4 mm D shaft, 10 to 30 rpm"
    motor = builder.bought("gearmotor", "motor", lambda: hardware.gearmotor(GEARMOTOR), stock, grams=GEARMOTOR.grams)
    builder.add("gearmotor", motor, GROUND, frame(at, face, flip=True))
    shaft = builder.bought(
        "gearmotor-shaft", "motor", lambda: hardware.gearmotor_shaft(GEARMOTOR), "part of the gearmotor"
    )
    builder.add("gearmotor-shaft", shaft, CRANK, frame(at, face, flat, flip=True))
    for number, x in enumerate(MOTOR_SCREWS, 1):
        screw = fasteners.countersunk_screw(builder, 2 * MOTOR_WALL)
        builder.add(f"gearmotor-screw-{number}", screw, GROUND, frame(at + x, face + MOTOR_WALL))

    bottom = face + MOTOR_WALL + _FLOAT
    collar, length = LEVELS.gap - bottom, socket - spindle.END_GAP - bottom

    def coupling() -> cq.Shape:
        # The spindle starts inside the collar, whose solid fills the nut's slot at that end.
        body = join(spindle.spindle(length, printer), cylinder(SPINDLE_BEARING.shoulder, 0, collar))
        bore = flatted_disc(GEARMOTOR.shaft_diameter + printer.press_fit, GEARMOTOR.shaft_flat + printer.press_fit / 2)
        return cut(body, [prism(bore, 0, GEARMOTOR.shaft_length - MOTOR_WALL)])

    part = builder.printed("motor-spindle", "shaft", coupling, hint="print solid")
    builder.add("crank-spindle", part, CRANK, frame(at, bottom, flat))
    cover = links.HUB_FLOOR + links.THICKNESS
    head, reach = frame(at, socket + cover, flat), cover + spindle.END_GAP + spindle.NUT_DEPTH + M3.nut_height
    builder.add("crank-upper-screw", fasteners.countersunk_screw(builder, reach), CRANK, head)
    builder.add("crank-upper-nut", fasteners.nut(builder, M3), CRANK, head @ frame(0, -reach, math.pi / 2))
