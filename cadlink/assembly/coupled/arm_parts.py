"""The serial chain as solids. Each joint has a storey, in which equal pulleys carry its angle out along the links."""

import cadquery as cq

from cadlink.arrays import Floats, Transform
from cadlink.assembly import fasteners
from cadlink.assembly.builder import KitBuilder
from cadlink.assembly.coupled.arm_plan import END_RADIUS, LINK_THICKNESS, Arm
from cadlink.assembly.coupled.frame_parts import add_through_screw
from cadlink.assembly.coupled.hand_parts import add_sprung_hand, hand_root
from cadlink.assembly.coupled.layout import Layout
from cadlink.assembly.coupled.levels import belt_level, storey
from cadlink.assembly.coupled.outputs import BeltDrive
from cadlink.assembly.frames import Z, displacement, frame
from cadlink.assembly.shafts import add_axle_spacers, add_wheel_bearings, bored_for_bearings
from cadlink.geometry import links, pulley
from cadlink.geometry.lettering import engraving, text_width
from cadlink.geometry.outlines import Circle
from cadlink.geometry.pulley import Pulley, flange_radius, pitch_radius, timed_pulleys
from cadlink.geometry.shapes import cut, cylinder, disc, hull, join, prism, slot
from cadlink.geometry.stock import M5
from cadlink.kit.model import Joint, Output, Tracer

_STOREY = 2 * pulley.HEIGHT
_AXLE_TRAVEL = 1.5
"""Each way along its link, to put the belts on and to tension them."""
_UNDER_THE_NUT = 1.0


class ArmParts:
    def __init__(self, builder: KitBuilder, layout: Layout, arm: Arm) -> None:
        self.builder, self.layout, self.arm, self.brief = builder, layout, arm, layout.brief
        self.axes = [complex(at[0]) for at in arm.axes(self.brief.first)]
        self.angles = [float(angle[0]) for angle in arm.angles(self.brief.first)]
        self.count = len(arm.lengths)

    def add(self, millimetres: float) -> None:
        """With the size of the task's length unit, for the tracer."""
        builder, last = self.builder, self.count - 1
        for joint, generator in enumerate(self.arm.generators):
            for axis in range(joint + 1):
                self._add_wheel(joint, axis)
                self._add_belt(joint, axis)
            start = generator.start(self.brief.first)
            builder.outputs.append(Output(generator.joint, self._name(joint, joint), builder.base, Z, start))
        add_through_screw(builder, self.brief.levels, "shoulder", 0j, [storey(joint) for joint in range(self.count)])
        for link in range(last):
            self._add_axle(link)
        tip, low = self._name(last, last), storey(last)[0]
        if self.arm.hand:
            place = frame(self.axes[last], low, self.angles[last])
            colour = self.brief.colour(self.arm.generators[last])
            tip = add_sprung_hand(
                builder, self.arm.hand, tip, place, lambda inputs: self._motion(last, last, inputs), colour
            )
        point = (self.axes[-1].real, self.axes[-1].imag, low + links.THICKNESS / 2)
        builder.tracers.append(Tracer("tip", tip, point, self.arm.scale * millimetres))

    def _name(self, joint: int, axis: int) -> str:
        """Of the body, and of its printed part, that carries a joint's angle on an axis."""
        if axis < joint:
            return f"{self.arm.generators[joint].joint}-wheel-{axis + 1}"
        if self.brief.rolls:
            return ("humerus", "forearm", "hand")[joint]
        return f"arm-{joint + 1}" if self.count > 1 else "output-arm"

    def _holder(self, axis: int) -> str:
        return self._name(axis - 1, axis - 1) if axis else self.builder.base

    def _motion(self, joint: int, axis: int, inputs: Floats) -> Transform:
        turn = self.arm.angles(inputs)[joint] - self.angles[joint]
        return displacement(self.axes[axis], self.arm.axes(inputs)[axis], turn)

    def _pulleys(self, joint: int, axis: int) -> tuple[Pulley, Pulley]:
        """The driving and the driven pulley of the belt that arrives at an axis."""
        if axis:
            teeth = self.arm.belt_teeth[axis - 1]
            return timed_pulleys(self.axes[axis - 1], teeth, self.axes[axis], teeth)
        placed = next(each for each in self.layout.placed if each.generator is self.arm.generators[joint])
        assert isinstance(placed.output, BeltDrive)
        shoulder, rocker = placed.output.pulleys(placed.generator)
        return rocker, shoulder

    def _add_wheel(self, joint: int, axis: int) -> None:
        builder, name, (low, high) = self.builder, self._name(joint, axis), storey(joint)
        arriving = self._pulleys(joint, axis)[1]
        if axis == joint:
            kind, place = "link", frame(self.axes[axis], low, self.angles[joint])
            solid, hint = self._link(joint, arriving.turned(-self.angles[joint])), f"GT2, {arriving.teeth} teeth"
        else:
            leaving = self._pulleys(joint, axis + 1)[0]
            lower, upper = (arriving, leaving) if belt_level(joint, axis)[0] == low else (leaving, arriving)
            # The larger pulley prints first.
            flip = upper.teeth > lower.teeth
            first, second = (upper.mirrored, lower.mirrored) if flip else (lower, upper)
            kind, place = "pulley", frame(self.axes[axis], high if flip else low, flip=flip)
            solid = join(pulley.pulley(first), pulley.pulley(second).translate(cq.Vector(0, 0, pulley.HEIGHT)))
            hint = (
                f"GT2, {first.teeth} and {second.teeth} teeth; bed face toward the {'upper' if flip else 'lower'} plate"
            )
        part = builder.printed(name, kind, lambda: bored_for_bearings(solid, _STOREY, builder.printer), hint=hint)
        builder.body(name, lambda inputs: self._motion(joint, axis, inputs))
        builder.add(name, part, name, place, self.brief.colour(self.arm.generators[joint]))
        add_wheel_bearings(builder, name, self._holder(axis), frame(self.axes[axis]), (low, high))

    def _add_belt(self, joint: int, axis: int) -> None:
        generator, driven = self.arm.generators[joint], self._name(joint, axis)
        driving, following = self._pulleys(joint, axis)
        prefix = self.brief.prefix(generator)
        if axis:
            name, body = f"{prefix}belt-{axis}", self._name(joint, axis - 1)
            instance, span, radius = body, self.arm.lengths[axis - 1], pitch_radius(driving.teeth)
            path, length = [Circle(0, radius), Circle(span, radius)], round(2 * (span + driving.teeth))
            part = fasteners.belt(self.builder, f"arm-belt-{axis}", path, length)
            place = frame(self.axes[axis - 1], belt_level(joint, axis)[0], self.angles[axis - 1])
            self.builder.add(name, part, self._holder(axis), place)
        else:
            name, body, instance = f"{prefix}drive-belt", f"{prefix}rocker", f"{prefix}rocker-pulley"
        ratio = driving.teeth / following.teeth
        self.builder.joints.append(Joint(name, "belt", (body, driven), instances=(instance, driven), ratio=ratio))

    def _link(self, joint: int, spec: Pulley) -> cq.Shape:
        """Along x, under its pulley."""
        printer, length, hub = self.builder.printer, self.arm.lengths[joint], flange_radius(spec.teeth)
        wheel = [
            cylinder(2 * hub - 1, LINK_THICKNESS, pulley.HEIGHT),
            pulley.pulley(spec).translate(cq.Vector(0, 0, pulley.HEIGHT)),
        ]
        last = joint == self.count - 1
        if last and self.arm.hand:
            return join(hand_root(self.arm.hand, hub, printer), *wheel)
        hole, room = M5.diameter + printer.screw_fit, length - hub - END_RADIUS - 2
        label = self.arm.generators[joint].joint if self.count > 1 else "OUT"
        name = engraving(label, hub + room / 2, 0.0, LINK_THICKNESS) if text_width(label) < room else None
        bar = prism(hull([Circle(0, hub), Circle(length, END_RADIUS - 3 if last else END_RADIUS)]), 0, LINK_THICKNESS)
        if last:
            return join(cut(bar, [name, prism(disc(hole, length), 0, LINK_THICKNESS)]), *wheel)
        ends = (length - _AXLE_TRAVEL, length + _AXLE_TRAVEL)
        head = prism(slot(*ends, M5.head_diameter + 2 * printer.screw_fit), 0, self._axle_screw(joint)[1])
        body = join(bar, cylinder(2 * END_RADIUS - 2, LINK_THICKNESS, _STOREY, length))
        return join(cut(body, [name, head, prism(slot(*ends, hole), 0, _STOREY)]), *wheel)

    def _axle_screw(self, link: int) -> tuple[int, float]:
        """The length of the screw at a link's far end, and how deep its head lies in the link."""
        reach = storey(self.count - 1)[1] + _UNDER_THE_NUT + M5.locknut_height + 1 - storey(link)[0]
        length = fasteners.stock_length(M5, reach - _STOREY + 3)
        length = max(length, *(each for each in M5.lengths if reach - each >= M5.head_height + 0.3))
        return length, reach - length

    def _add_axle(self, link: int) -> None:
        builder, body, place = self.builder, self._name(link, link), frame(self.axes[link + 1])
        name, (length, depth) = f"{body}-axle", self._axle_screw(link)
        top = storey(self.count - 1)[1] + _UNDER_THE_NUT
        screw = fasteners.socket_screw(builder, length)
        builder.add(f"{name}-screw", screw, body, place @ frame(z=storey(link)[0] + depth, flip=True))
        wheels = [storey(joint) for joint in range(link + 1, self.count)]
        add_axle_spacers(builder, name, body, place, (storey(link)[1], top), wheels)
        builder.add(f"{name}-nut", fasteners.locknut(builder, M5), body, place @ frame(z=top))
