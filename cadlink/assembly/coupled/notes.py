"""The steps of assembly, in an order that can be done."""

from collections.abc import Iterator

from cadlink.assembly.coupled.gear_train import Role
from cadlink.assembly.coupled.layout import Layout, Placed


def assembly_steps(layout: Layout, stacks: list[str]) -> list[str]:
    brief = layout.brief
    return [
        *_linkages(layout),
        *_arm(layout),
        *_movement(layout, stacks),
        *(_stand(layout) if brief.rolls else ()),
        *_turning(layout),
    ]


def _linkages(layout: Layout) -> Iterator[str]:
    yield (
        "Pin each linkage together on the bench, as the views from above and below show it. A link's lettering and "
        "hub face the plate. A pin is a countersunk screw through a bush, the link that turns on it, a washer or "
        "spacer, and the link that holds the locknut. Tighten it fully: the bush sets the play."
    )
    for placed in sorted(layout.placed, key=lambda each: each.generator.joint):
        yield _layers(layout, placed)


def _layers(layout: Layout, placed: Placed) -> str:
    generator, label = placed.generator, layout.brief.label(placed.generator)
    layers = [
        [name for name, at in generator.layers.items() if at == layer] for layer in sorted({*generator.layers.values()})
    ]
    whose = f"The linkage of joint {generator.joint}, lettered {label}," if label else "The linkage"
    order = ", then ".join(" and ".join(layer) for layer in layers)
    return (
        f"{whose} goes on the {'upper' if placed.top else 'lower'} plate, with its pivots A and B "
        f"{generator.ground:.1f} mm apart. From the plate outward its links are {order}."
    )


def _arm(layout: Layout) -> Iterator[str]:
    arm = layout.brief.arm
    if arm is None:
        return
    yield "Press two 625 bearings, with their spacer between them, into each link and wheel of the arm."
    if arm.hand:
        yield (
            "Screw the hand's segments onto their leaf springs, pads against the segments and the open end toward "
            "the wrist. Press each two segments end to end as you tighten: those faces stop the hand at flat."
        )
    if len(arm.lengths) > 1:
        lengths = ", ".join(f"{length:.1f}" for length in arm.lengths)
        yield (
            f"The arm is {arm.scale:g} times the task's size. Its links measure {lengths} mm, all but the last rounded "
            "to suit stock belts. Push a screw up through the slot in each of those. The arm's other parts go onto "
            "these screws and the shoulder's, storey by storey, as the next steps fill the space between the plates."
        )


def _movement(layout: Layout, stacks: list[str]) -> Iterator[str]:
    brief = layout.brief
    motor = " Screw the gearmotor to the upper plate from the inside." if brief.motor else ""
    stops = " Screw the two stops to the upper plate." if brief.has_stops else ""
    has_idlers = any(gear.role is Role.IDLER for gear in layout.gears)
    idlers = " Each idler gear takes two 625 bearings and a spacer." if has_idlers else ""
    yield f"Press the 6801 bearings into the plates. Slide a nut into both ends of each spindle.{motor}{stops}{idlers}"
    if brief.rolls:
        yield (
            "Press a bearing into each trunnion, and pass a stub spindle through it. On the bearing's side, one stub "
            "takes a spacer, the fixed bevel and a cap, and the other only a cap. Screw those two caps on now."
        )
    legs = "" if brief.rolls else " The four outer ones go through a leg in place of a washer."
    yield (
        f"Push the long screws up through the lower plate, and tape their heads to it.{legs} Stand the spindles in "
        "its bearings. Stack the spacers and wheels on both, from the lowest up, as the STEP assembly shows them"
        + (", and hang each belt on with its pulleys." if layout.belts else ".")
    )
    yield f"The spacers on each shaft, in millimetres from its lower or inner end: {'; '.join(sorted(stacks))}."
    marks = ["each gear's timing hole faces that of its mate"]
    if layout.belts:
        marks.append("the notches of each belt's two pulleys face each other")
    if brief.rolls:
        marks.append("the dimples of the bevel gears meet")
    angles = ", ".join(f"{each.joint} at {each.start(brief.first):.1f}°" for each in brief.generators)
    yield (
        f"Set the timing as you go: {'; '.join(marks)}. This is the first pose, with the input at "
        f"{brief.interval[0]:g}° and {angles}. The spindles' flats carry it to the linkages."
    )
    shaft = ", with the motor's flat turned to meet its pinion's" if brief.motor else ""
    yield f"Lower the upper plate into place{shaft}. Put a washer and a locknut on each long screw."
    handle = "" if brief.motor else ", and the handle onto the input's"
    yield (
        f"Push each linkage onto its two spindles{handle}. Cap every other spindle end, and tighten both screws of "
        "each spindle. Where a link covers a screw, turn the input until it is clear."
    )
    if layout.belts:
        axles = " Pull each screw of the arm outward in its slot likewise." if len(layout.belts) > 1 else ""
        yield f"Slide each tensioner along its slots until its belt has no slack, and tighten it.{axles}"


def _stand(layout: Layout) -> Iterator[str]:
    yield (
        "Build each column: slide a nut into its head, screw the rod into that nut, add the sections and the foot, "
        "and pull all tight from underneath. Put a sleeve on each stub, push the columns on, and cap the stubs. "
        "Then join the feet with the two tie rods, so that the columns stand parallel and the carrier rolls freely."
    )


def _turning(layout: Layout) -> Iterator[str]:
    brief = layout.brief
    way = "counterclockwise" if layout.input.sense > 0 else "clockwise"
    if brief.motor:
        yield (
            "Grease the bushes and the teeth. Start the motor at a low voltage, so that its pinion turns "
            f"{way} as seen from above. Leave its leads slack, and keep fingers out of the links."
        )
        return
    travel = brief.interval[1] - brief.interval[0]
    limit = (
        ""
        if brief.periodic
        else f" through {travel:g}°" + (", from stop to stop" if brief.has_stops else " and no further")
    )
    yield f"Grease the bushes and the teeth. Turn the handle {way}{limit}."
