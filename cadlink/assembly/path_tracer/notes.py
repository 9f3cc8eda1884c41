"""The steps of assembly, in an order that can be done."""

import math

from cadlink.assembly.path_tracer.plan import Plan
from cadlink.linkages.constrained_chain import tip_of


def assembly_steps(plan: Plan) -> list[str]:
    task, motor = plan.task, plan.task.build.drive == "motor"
    layers = [[name for name, at in plan.layers.items() if at == layer] for layer in sorted({*plan.layers.values()})]
    size = plan.scale / task.millimetres
    fitting = "foot" if task.path.tip == "foot" else "pen holder"
    way = "counterclockwise" if plan.stroke > 0 else "clockwise"
    limit = "" if task.periodic else f" through {abs(plan.stroke):.0f}° from the first pose, and no further"
    return [
        "The kit traces the path at "
        + ("its own size." if math.isclose(size, 1) else f"{size:.3g} times its size in the task.")
        + f" From the upper plate outward, its links are {', then '.join(' and '.join(each) for each in layers)}.",
        f"Screw the {fitting} onto the outer face of its link at {tip_of(plan.linkage)}, with a locknut in the pocket.",
        "Pin the linkage together on the bench, from the lowest layer up, as the view from above shows it. A link's "
        "lettering and hub face the plate. A pin is a countersunk screw through a bush, the link that turns on it, a "
        "washer or spacer, and the link that holds the locknut. Tighten it fully: the bush sets the play.",
        "Press the 6801 bearings into the plates, and slide a nut into each slot of the spindles."
        + (" Screw the gearmotor to the lower plate from the inside, and push its spindle onto it." if motor else ""),
        "Push each long screw up through a leg and the lower plate, and put a spacer on it. Stand the spindles in "
        "their bearings, each with its spacer. Lower the upper plate into place, and put a washer and a locknut on "
        "each long screw.",
        f"Push the hubs {', '.join(plan.spindles)} onto their spindles"
        + ("" if motor else ", and the handle onto the crank's from below")
        + ". Cap the other spindles' lower ends, and tighten every spindle's screws. Where a link covers a screw, "
        "turn the crank until it is clear.",
        f"Grease the bushes. {'Run the motor slowly' if motor else 'Turn the handle'}, so that the crank turns {way} "
        f"as seen from above{limit}. Keep fingers out of the links.",
        _stepping(plan.foot_clearance)
        if task.path.tip == "foot"
        else "Push a pencil stub into the holder, point outward, and hold a card against it to draw the path.",
    ]


def _stepping(clearance: float) -> str:
    if clearance <= 0:
        return (
            f"The frame or a link reaches {-clearance:.0f} mm below the foot in y, so it cannot step on a wide floor."
        )
    return (
        "Stretch a rubber band round the foot. To make it step, clamp the frame with its plates upright and y up: "
        f"the foot then reaches {clearance:.0f} mm below everything else."
    )
