"""How a flapper goes together."""

import numpy as np

from cadlink.assembly.flapper.ball_joints import rope_setbacks
from cadlink.assembly.flapper.layout import PINION_TEETH, Layout
from cadlink.linkages.flapper_room import ROPE_FREE_LENGTH


def assembly_steps(layout: Layout) -> list[str]:
    pinion = (
        "Screw the motor to the outside of the upper plate, and push the pinion on its shaft."
        if layout.motor
        else "Do the same with the pinion on the input's spindle, in the bearing behind them."
    )
    bars = layout.linkage.swing.four_bar
    return [
        "Left and right are as seen from the drive, looking toward the wings. The lower plate is marked L and R. "
        "A part that is named for a side is the mirror image of its twin, and its phase is built in: do not swap them.",
        "Press the bearings into the plates. Slide a plain M3 nut into the slot at each end of every spindle.",
        "Stand the two crank spindles (N) in the lower plate's middle bearings. On each, put a thin spacer, its gear "
        "with the letter upward, and another thin spacer. Mesh the gears so that their small holes face each other.",
        pinion + " The pinion meshes with the left gear only, at any tooth.",
        "Stand the two swing spindles (G) in the front bearings, each with its long spacer. Put the three short "
        "pillar spacers in place, and lower the upper plate over it all.",
        f"Under the lower plate, screw a swing crank ({bars.crank:.1f} mm between centres) to each crank spindle and a "
        f"rocker ({bars.rocker:.1f} mm) to each swing spindle, with their locknuts already in their pockets."
        + ("" if layout.motor else " Screw a cap to the input's spindle."),
        "Join each crank to its rocker with a coupler, on two bushes with a washer between the links. "
        "Both rockers must point outward, away from each other.",
        "Put the three M5 screws down through both plates, the legs and the base, into their nuts. "
        "The base has four holes to screw it to a board.",
        "On top, put a spacer, the carrier and a cap on each swing spindle, and screw it tight. The carrier's "
        "long end points outward. Screw each pitch crank, its locknut in place, to its crank spindle.",
        *(_rod_end_steps(layout) if layout.options.joint == "rod-end" else _rope_steps(layout)),
        *([] if layout.motor else ["Screw the handle to the input's spindle, and the knob to the handle."]),
        "Glue or tape a film to the flat side of each wing, and trim it. Grease the spars' bearings and the bushes.",
        f"Go through one beat slowly, and feel for binding. A beat takes {layout.teeth / PINION_TEETH:.2f} turns of "
        f"the drive, {'clockwise' if layout.linkage.swing.sense > 0 else 'counterclockwise'} as seen from above.",
    ]


_SPAR = (
    "Hold each lever between its carrier's two bearings, sleeve outward and arm upward. Slide the wing's spar in from "
    "outside until its collar touches, and put the screw and locknut across sleeve and spar."
)


def _rod_end_steps(layout: Layout) -> list[str]:
    return [
        "Screw each yoke to the flat side of its lever, on a bush and a washer. It must swivel freely.",
        _SPAR,
        f"Put a nut and a rod end on each end of each threaded rod. Set the balls' centres {layout.linkage.rod:.1f} mm "
        "apart, with both rings in one plane, and lock the nuts. This length sets the wing's mean pitch.",
        "Screw one ball down on the pitch crank's post and the other on the yoke, each under a conical cap. The lever "
        f"stands above the spar. The rod ends need to tilt by {layout.design.joint_angle:.1f}°.",
    ]


def _rope_steps(layout: Layout) -> list[str]:
    return [
        _SPAR,
        "Push two locknuts into each swivel, and screw it to its pitch crank on a bush and a washer. It must turn "
        "freely.",
        "Seal the rope with a drop of glue where you cut it. Clamp a piece in each end of each rod. With the rod's "
        "caps upward, lead one rope over the crank pin into the swivel's clamp, and the other into the lever's. "
        f"Each rope fills its two clamps, which leaves {ROPE_FREE_LENGTH:g} mm free between them.",
        f"The rope at the lever bends by up to {layout.design.joint_angle:.0f}°, to a radius of "
        f"{ROPE_FREE_LENGTH / np.radians(layout.design.joint_angle):.1f} mm. As the bend changes, the joint's centre "
        f"shifts by {np.ptp(rope_setbacks(layout)):.1f} mm. A rope also gives under load, so keep the beat slow.",
    ]
