"""The two plates, the screws that pass through both, and the legs."""

import math
from collections.abc import Callable, Sequence

import cadquery as cq

from cadlink.assembly import fasteners
from cadlink.assembly.builder import KitBuilder
from cadlink.assembly.coupled import input_parts
from cadlink.assembly.coupled.layout import Layout
from cadlink.assembly.coupled.levels import Levels
from cadlink.assembly.frames import frame
from cadlink.assembly.shafts import Span, add_axle_spacers
from cadlink.geometry import plates, stand
from cadlink.geometry.shapes import cut, cylinder, disc, prism, slot
from cadlink.geometry.stock import M5, SPINDLE_BEARING

_PLATE_COLOUR = "#c3ccd4"
_OVER_THE_TABLE = 14.0


def add_plates(builder: KitBuilder, layout: Layout) -> None:
    brief, printer = layout.brief, builder.printer
    screw = M5.diameter + printer.screw_fit
    outline = cut(
        plates.truss(layout.bosses),
        [*(disc(screw, at) for at in layout.screws), *(slot(*belt.slot, screw) for belt in layout.belts)],
    )
    bearing = fasteners.bearing(builder, SPINDLE_BEARING)
    for top, name in ((False, "lower-plate"), (True, "upper-plate")):
        spindles = [at for at in layout.spindles if not (top and brief.motor and at == layout.input.centre)]
        holes, pockets = input_parts.plate_cuts(layout) if top else ([], [])
        profile = cut(outline, [*holes, *(disc(SPINDLE_BEARING.lip, at) for at in spindles)])
        floor = SPINDLE_BEARING.width if top else -SPINDLE_BEARING.width
        pockets += [cylinder(SPINDLE_BEARING.diameter + printer.press_fit, 0, floor, at) for at in spindles]
        # Each is modelled with its inner face at z = 0, and prints on its outer face.
        lay = frame(z=plates.THICKNESS, flip=top)
        part = builder.printed(
            name,
            "plate",
            _plate(profile, pockets, top),
            lay=lay,
            profile=profile.translate(cq.Vector(0, 0, plates.THICKNESS if top else -plates.THICKNESS)),
            hint="bearing seats face the other plate",
        )
        inner_face = brief.levels.gap if top else 0.0
        builder.add(name, part, builder.base, frame(z=inner_face), _PLATE_COLOUR)
        for number, at in enumerate(spindles, 1):
            builder.add(f"{name}-bearing-{number}", bearing, builder.base, frame(at, inner_face + min(0, floor)))


def add_through_screw(
    builder: KitBuilder, levels: Levels, name: str, at: complex, bearings: Sequence[Span] | None = (), leg: float = 0.0
) -> None:
    """A screw through both plates, with spacers round its `bearings`. With None, the caller fills the gap."""
    base, washer = builder.base, fasteners.washer(builder, M5)
    above, below = frame(at, levels.outside(True, 0)), frame(at, levels.outside(False, 0), flip=True)
    if leg:
        part = builder.printed(f"leg-{leg:g}", "leg", lambda: stand.leg(leg, builder.printer))
        builder.add(f"{name}-leg", part, base, below)
    else:
        builder.add(f"{name}-lower-washer", washer, base, below)
    # It goes in from below, so that it stands up and takes its stack while the upper plate is still off.
    head = below @ frame(z=stand.LEG_FLOOR if leg else M5.washer_thickness)
    builder.add(f"{name}-screw", fasteners.socket_screw(builder, levels.screw_length), base, head)
    builder.add(f"{name}-upper-washer", washer, base, above)
    builder.add(f"{name}-nut", fasteners.locknut(builder, M5), base, above @ frame(z=M5.washer_thickness))
    if bearings is not None:
        add_axle_spacers(builder, name, base, frame(at), levels.between, bearings)


def add_pillars(builder: KitBuilder, layout: Layout) -> None:
    hanging = max((each.height for each in layout.placed if not each.top), default=6.0)
    leg = 0 if layout.brief.rolls else math.ceil(hanging + _OVER_THE_TABLE)
    for number, at in enumerate(layout.pillars, 1):
        add_through_screw(builder, layout.brief.levels, f"pillar-{number}", at, leg=leg)


def _plate(profile: cq.Shape, pockets: list[cq.Shape], top: bool) -> Callable[[], cq.Shape]:
    return lambda: cut(prism(profile, 0, plates.THICKNESS if top else -plates.THICKNESS), pockets)
