"""The gear train: a pinion turns the left crank's gear, and that turns the right one's the other way."""

import cmath
import math

import cadquery as cq
import numpy as np

from cadlink.arrays import Floats, Radians
from cadlink.assembly import fasteners
from cadlink.assembly.builder import BLACK, KitBuilder
from cadlink.assembly.flapper import layout as levels
from cadlink.assembly.flapper.frame_parts import MOTOR_SCREWS
from cadlink.assembly.flapper.layout import MODULE, PINION_TEETH, Layout
from cadlink.assembly.frames import displacement, frame
from cadlink.assembly.pinned_links import add_pin
from cadlink.assembly.shafts import add_spindle
from cadlink.geometry import hardware, links, plates, spindle
from cadlink.geometry.lettering import engraving
from cadlink.geometry.links import Pivot, Seat
from cadlink.geometry.shapes import cut, disc, flatted_disc, join, prism, turned
from cadlink.geometry.spur_gear import mating_tooth, spur_profile
from cadlink.geometry.stock import GEARMOTOR, M3, SPINDLE_BEARING
from cadlink.kit.model import GROUND, Joint

_GEAR_COLOUR, _HANDLE_COLOUR = "#e0b84c", "#c8453b"
_WIDTH = levels.GEARS[1] - levels.GEARS[0]
_HANDLE, _KNOB = 30.0, 23.5
_PINION_FLOAT = 0.5
_INPUT = "input"


def add_drive(builder: KitBuilder, layout: Layout) -> None:
    left, teeth, flat = complex(-layout.ground, layout.half_width), layout.teeth, layout.linkage.swing.crank_start
    inward, backlash = -math.pi / 2, builder.printer.backlash
    for name, sign, tooth_at in (("left", 1, inward), ("right", -1, mating_tooth(inward, teeth, inward, teeth))):
        rim = spur_profile(teeth, MODULE, backlash, tooth_at=tooth_at, marks=[sign * inward])
        reach = layout.half_width / 2 + 3
        holes = [
            disc(min(reach - 6, 18), cmath.rect(reach, sign * inward + step * math.tau / 5)) for step in range(1, 5)
        ]
        centre = complex(left.real, sign * left.imag)
        label = engraving(name[0].upper(), cmath.rect(reach, sign * inward), 0.0, _WIDTH)
        _add_keyed_gear(builder, f"{name}-crank", cut(rim, holes), teeth, centre, sign * flat, label)

    speed = -layout.linkage.swing.sense * teeth / PINION_TEETH

    def turns(inputs: Floats) -> Radians:
        return speed * np.radians(inputs - layout.design.input)

    builder.body(_INPUT, lambda inputs: displacement(layout.pinion, layout.pinion, turns(inputs)))
    builder.revolute(_INPUT, GROUND, _INPUT, frame(layout.pinion))
    tooth_at = mating_tooth(inward, teeth, cmath.phase(layout.pinion - left), PINION_TEETH)
    if layout.motor:
        _add_motor(builder, layout, spur_profile(PINION_TEETH, MODULE, backlash, tooth_at=-tooth_at))
    else:
        rim = spur_profile(PINION_TEETH, MODULE, backlash, tooth_at=tooth_at)
        _add_keyed_gear(builder, _INPUT, rim, PINION_TEETH, layout.pinion, math.pi, None)
        grip = layout.pinion - _HANDLE
        builder.body(
            "knob", lambda inputs: displacement(grip, layout.pinion - _HANDLE * np.exp(1j * turns(inputs)), 0.0)
        )
        _add_handle(builder, layout)
    for bodies, ratio in (((_INPUT, "left-crank"), -PINION_TEETH / teeth), (("left-crank", "right-crank"), -1.0)):
        gears = (f"{bodies[0]}-gear", f"{bodies[1]}-gear")
        builder.joints.append(Joint("-to-".join(bodies), "gear", bodies, instances=gears, ratio=ratio))


def _add_keyed_gear(
    builder: KitBuilder, body: str, rim: cq.Shape, teeth: int, centre: complex, flat: float, label: cq.Shape | None
) -> None:
    profile = cut(rim, [spindle.keyed_bore(builder.printer, 0, flat)])
    hint = f"{teeth} teeth, module {MODULE:g}" + ("; letter upward" if label else "")
    part = builder.printed(
        f"{body}-gear", "spur-gear", lambda: cut(prism(profile, 0, _WIDTH), [label]), profile=profile, hint=hint
    )
    builder.add(part.name, part, body, frame(centre, levels.GEARS[0]), _GEAR_COLOUR)


def _add_handle(builder: KitBuilder, layout: Layout) -> None:
    """Its arm passes over the pitch cranks and their joints."""
    printer, under = builder.printer, layout.ball_level + 11
    place, top = frame(layout.pinion, 0, math.pi), under + links.THICKNESS
    pivots = [Pivot(0, Seat.HUB), Pivot(_HANDLE, Seat.NUT)]
    arm = builder.printed("handle", "link", lambda: links.link(pivots, printer, hub_height=under + plates.LIP))
    builder.add("handle", arm, _INPUT, place @ frame(z=top, flip=True), _HANDLE_COLOUR)
    add_spindle(
        builder, _INPUT, _INPUT, place, [*levels.BEARINGS, levels.GEARS], sockets=(None, under - links.HUB_FLOOR)
    )
    foot = place @ frame(_HANDLE, top + M3.washer_thickness + links.END_PLAY)
    builder.add("knob", builder.printed("knob", "knob", lambda: links.knob(_KNOB, printer)), "knob", foot, BLACK)
    add_pin(builder, "knob-pin", _INPUT, "knob", foot @ frame(z=_KNOB), 1, _KNOB)


def _add_motor(builder: KitBuilder, layout: Layout, rim: cq.Shape) -> None:
    """The pinion lies upside down, between the upper plate and a bearing in the lower one that takes its stub."""
    printer, face = builder.printer, frame(layout.pinion, 0, math.pi / 2)
    stock = f"{GEARMOTOR.name} gearmotor, 4 mm D shaft, 30 to 100 rpm"
    motor = builder.bought("gearmotor", "motor", lambda: hardware.gearmotor(GEARMOTOR), stock, grams=GEARMOTOR.grams)
    builder.add("gearmotor", motor, GROUND, face)
    shaft = builder.bought(
        "gearmotor-shaft", "motor", lambda: hardware.gearmotor_shaft(GEARMOTOR), "part of the gearmotor"
    )
    builder.add("gearmotor-shaft", shaft, _INPUT, frame(layout.pinion))
    screw = fasteners.countersunk_screw(builder, plates.THICKNESS + 3)
    for number, at in enumerate(MOTOR_SCREWS, 1):
        builder.add(f"gearmotor-screw-{number}", screw, GROUND, frame(layout.pinion + at, levels.GAP[1], flip=True))

    top = levels.GAP[1] - _PINION_FLOAT
    width, seat, end = (top - z for z in (levels.GEARS[0], *reversed(levels.BEARINGS[0])))
    shoulder, stub, fit = SPINDLE_BEARING.shoulder / 2, spindle.DIAMETER / 2, printer.press_fit

    def pinion() -> cq.Shape:
        post = turned([(0, width), (shoulder, width), (shoulder, seat), (stub, seat), (stub, end), (0, end)])
        socket = flatted_disc(GEARMOTOR.shaft_diameter + fit, GEARMOTOR.shaft_flat + fit / 2)
        return cut(join(prism(rim, 0, width), post), [prism(socket, 0, GEARMOTOR.shaft_length + top + 1)])

    hint = f"{PINION_TEETH} teeth, module {MODULE:g}; print solid"
    part = builder.printed(f"{_INPUT}-gear", "spur-gear", pinion, hint=hint)
    builder.add(part.name, part, _INPUT, frame(layout.pinion, top, flip=True), _GEAR_COLOUR)
