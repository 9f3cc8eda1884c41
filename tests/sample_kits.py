"""Small kits in plain CadQuery, sound ones and the means to plant a fault in them."""

import cmath
import math
from dataclasses import replace
from functools import cache

import cadquery as cq
import numpy as np

from cadlink.kit.model import Instance, Joint, Kit, Output, Part

UP = (0.0, 0.0, 1.0)
FOUR_BAR = {"A": 0j, "B": 60 + 0j, "C": 18 + 0j, "D": 52 + 44j}


def shift(x=0.0, y=0.0, z=0.0):
    matrix = np.eye(4)
    matrix[:3, 3] = x, y, z
    return matrix


def turns(degrees, about=(0, 0, 0), axis="z"):
    angles = np.radians(np.atleast_1d(degrees))
    i, k = {"z": (0, 1), "x": (1, 2), "y": (2, 0)}[axis]
    matrices = np.tile(np.eye(4), (len(angles), 1, 1))
    matrices[:, i, i] = matrices[:, k, k] = np.cos(angles)
    matrices[:, k, i], matrices[:, i, k] = np.sin(angles), -np.sin(angles)
    return shift(*about) @ matrices @ shift(*-np.array(about, float))


def rod(diameter, low, high, at=0j):
    return cq.Solid.makeCylinder(diameter / 2, high - low, (at.real, at.imag, low))


def block(low, high):
    return cq.Solid.makeBox(*np.subtract(high, low), low)


def printed(name, solid, flat=False):
    profile = cq.Compound.makeCompound(cq.Workplane(obj=solid).faces("<Z").vals()) if flat else None
    return Part(name, "link", "print", solid.clean(), profile=profile)


def bar(start, end, holes=(4.2, 4.2)):
    middle, span = (start + end) / 2, end - start
    slot = cq.Workplane().center(middle.real, middle.imag).slot2D(abs(span) + 10, 10, math.degrees(cmath.phase(span)))
    return slot.extrude(4).val().cut(rod(holes[0], 0, 4, start), rod(holes[1], 0, 4, end))


def rivet(length):
    """A pin with a head at each end; the heads are `length` apart, the lower face at z = 0."""
    solid = rod(4, 0, length).fuse(rod(7, -0.6, 0), rod(7, length, length + 0.6)).clean()
    return Part(f"rivet-{length:g}", "pin", "buy", solid, f"Rivet 4 × {length:g}")


def base(*holes):
    """A plate from z = 0 to 4, on two rails that reach z = -3. It prints upside down."""
    solid = block((-40, -50, 0), (100, 50, 4)).cut(*(rod(4, 0, 4, hole.conjugate()) for hole in holes))
    solid = solid.fuse(block((-40, -50, 4), (100, -44, 7)), block((-40, 44, 4), (100, 50, 7)))
    return printed("base", solid), Instance("base", "base", "ground", shift(z=4) @ turns(180, axis="x")[0], "#d8d2c0")


def changed(kit, *, add=(), drop=(), parts=(), **fields):
    """The kit with instances added or dropped, and parts added or replaced."""
    instances = [each for each in kit.instances if each.name not in drop] + list(add)
    return replace(kit, instances=instances, parts=kit.parts | {part.name: part for part in parts}, **fields)


def with_solid(kit, name, solid, body="ground", make="buy", mass=None):
    part = Part(name, "extra", make, solid, mass=mass)
    return changed(kit, parts=[part], add=[Instance(name, name, body, np.eye(4))])


def with_part(kit, name, solid):
    return changed(kit, parts=[replace(kit.parts[name], solid=solid)])


def four_bar_pivots(inputs):
    """C and D, by intersecting two circles."""
    a, b, c0, d0 = FOUR_BAR.values()
    c = a + (c0 - a) * np.exp(1j * np.radians(inputs))
    coupler, rocker, span = abs(d0 - c0), abs(d0 - b), np.abs(b - c)
    along = (coupler**2 - rocker**2 + span**2) / (2 * span)
    return c, c + (b - c) / span * (along + 1j * np.sqrt(coupler**2 - along**2))


def rocker_angles(inputs):
    return np.degrees(np.angle(four_bar_pivots(inputs)[1] - FOUR_BAR["B"]))


@cache
def four_bar():
    """A crank-rocker. The crank and the rocker lie on 1 mm washers, with the coupler 0.8 mm above them."""
    a, b, c, d = FOUR_BAR.values()

    def move(inputs):
        now_c, now_d = four_bar_pivots(inputs)
        coupler = turns(np.degrees(np.angle((now_d - now_c) / (d - c))), (c.real, c.imag, 0))
        coupler[:, 0, 3] += (now_c - c).real
        coupler[:, 1, 3] += (now_c - c).imag
        rocker = turns(rocker_angles(inputs) - rocker_angles(0.0), (b.real, b.imag, 0))
        return {"ground": turns(0 * inputs), "crank": turns(inputs), "coupler": coupler, "rocker": rocker}

    plate, ground = base(a, b)
    parts = [
        plate,
        printed("crank", bar(a, c, (4.2, 4)), flat=True),
        printed("rocker", bar(b, d, (4.2, 4)), flat=True),
        printed("coupler", bar(c, d), flat=True),
        printed("washer", rod(9, 0, 1).cut(rod(4, 0, 1))),
        rivet(9),
        rivet(8.8),
    ]
    instances = [
        ground,
        Instance("crank", "crank", "crank", shift(z=5), "#d9655d"),
        Instance("rocker", "rocker", "rocker", shift(z=5), "#5b9bd5"),
        Instance("coupler", "coupler", "coupler", shift(z=9.8), "#70b77e"),
        *(Instance(f"washer-{n}", "washer", "ground", shift(p.real, p.imag, 4)) for n, p in (("A", a), ("B", b))),
        *(Instance(f"pin-{n}", "rivet-9", "ground", shift(p.real, p.imag)) for n, p in (("A", a), ("B", b))),
        Instance("pin-C", "rivet-8.8", "crank", shift(c.real, c.imag, 5)),
        Instance("pin-D", "rivet-8.8", "rocker", shift(d.real, d.imag, 5)),
    ]
    # The coupler rests on a collar at each end.
    parts.append(printed("collar", rod(7, 0, 0.8).cut(rod(4, 0, 1))))
    instances += [
        Instance(f"collar-{n}", "collar", n, shift(p.real, p.imag, 9)) for n, p in (("crank", c), ("rocker", d))
    ]
    bodies = {
        "A": ("ground", "crank"),
        "B": ("ground", "rocker"),
        "C": ("crank", "coupler"),
        "D": ("rocker", "coupler"),
    }
    joints = [Joint(name, "revolute", bodies[name], (p.real, p.imag, 0.0), UP) for name, p in FOUR_BAR.items()]
    output = Output("output", "rocker", "ground", UP, float(rocker_angles(0.0)))
    notes = ["Rivet the crank and the rocker to the base.", "Rivet the coupler on."]
    return Kit(
        "four-bar", {p.name: p for p in parts}, instances, joints, [output], (0.0, 360.0), True, move, notes=notes
    )


def gear(teeth, backlash=0.15, first_tooth=0.0):
    """An involute gear of module 1.5, as a polygon."""
    pitch, pressure = 0.75 * teeth, math.radians(20)
    radii = np.linspace(max(pitch * math.cos(pressure), pitch - 1.9), pitch + 1.5, 6)
    angles = np.arccos(np.minimum(pitch * math.cos(pressure) / radii, 1))
    halves = (1.5 * math.pi - backlash) / (4 * pitch) + math.tan(pressure) - pressure - np.tan(angles) + angles
    flank = np.r_[(pitch - 2) * np.exp(-1j * halves[0]), radii * np.exp(-1j * halves)]
    tooth = np.r_[flank, flank[::-1].conj()]
    points = np.concatenate([tooth * cmath.rect(1, math.tau * (k + first_tooth) / teeth) for k in range(teeth)])
    return cq.Workplane().polyline([(p.real, p.imag) for p in points]).close().extrude(4).val().cut(rod(4.2, 0, 4))


@cache
def gear_pair(distance=33.0, ratio=-18 / 26):
    """18 teeth drive 26, so that the second gear does not come back to where it began."""

    def move(inputs):
        return {"ground": turns(0 * inputs), "pinion": turns(inputs), "wheel": turns(ratio * inputs, (distance, 0, 0))}

    plate, ground = base(0j, distance + 0j)
    parts = [plate, printed("pinion", gear(18), flat=True), printed("wheel", gear(26, first_tooth=0.5)), rivet(8)]
    instances, joints = (
        [ground],
        [Joint("mesh", "gear", ("pinion", "wheel"), instances=("pinion", "wheel"), ratio=ratio)],
    )
    for name, x in (("pinion", 0.0), ("wheel", distance)):
        instances += [
            Instance(name, name, name, shift(x, 0, 4)),
            Instance(f"{name}-pin", "rivet-8", "ground", shift(x)),
        ]
        joints.append(Joint(f"{name}-axle", "revolute", ("ground", name), (x, 0.0, 0.0), UP))
    output = Output("output", "wheel", "ground", UP, 0.0)
    return Kit("gears", {p.name: p for p in parts}, instances, joints, [output], (0.0, 360.0), True, move)


@cache
def gimbal():
    """A rotor of radius 100 that spins on a carrier, which rolls by 25° each way about x."""

    def move(inputs):
        roll = turns(25 * np.sin(np.radians(inputs)), (0, 0, 60), "x")
        return {"ground": turns(0 * inputs), "carrier": roll, "rotor": roll @ turns(inputs)}

    axle = cq.Solid.makeCylinder(3, 60, (-30, 0, 60), (1, 0, 0))
    frame = block((-100, -100, 0), (100, 100, 4))
    frame = frame.fuse(block((-30, -5, 4), (-20, 5, 65)), block((20, -5, 4), (30, 5, 65))).cut(axle)
    cradle = block((-20, -6, 54), (20, 6, 72)).cut(cq.Solid.makeCylinder(3.1, 60, (-30, 0, 60), (1, 0, 0)))
    cradle = cradle.fuse(rod(4, 72, 76), rod(8, 76, 78)).clean()
    parts = [
        printed("frame", frame),
        Part("axle", "pin", "buy", axle),
        Part("cradle", "block", "buy", cradle, mass=5.0),
        printed("rotor", bar(0j, 95 + 0j)),
    ]
    instances = [
        Instance("frame", "frame", "ground", np.eye(4)),
        Instance("axle", "axle", "ground", np.eye(4)),
        Instance("cradle", "cradle", "carrier", np.eye(4)),
        Instance("rotor", "rotor", "rotor", shift(z=72)),
    ]
    joints = [
        Joint("roll", "revolute", ("ground", "carrier"), (0.0, 0.0, 60.0), (1.0, 0.0, 0.0)),
        Joint("spin", "revolute", ("carrier", "rotor"), (0.0, 0.0, 0.0), UP),
    ]
    return Kit("gimbal", {p.name: p for p in parts}, instances, joints, [], (0.0, 360.0), True, move)
