"""From ranked designs to a kit that passes its checks: where a design cannot be packaged, the next is taken."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from cadlink.assembly.coupled.arm_plan import Arm, plan_arm
from cadlink.assembly.coupled.generator import Generator, Transmission, plan_generator
from cadlink.assembly.coupled.kit import make_kit
from cadlink.assembly.coupled.layout import Brief
from cadlink.assembly.coupled.search import search_layout
from cadlink.assembly.space import as_coordinates
from cadlink.errors import DesignError, InputError
from cadlink.kit.inspection import inspect_kit
from cadlink.kit.model import Kit
from cadlink.progress import Progress, silent
from cadlink.synthesis.design import Design, Solution
from cadlink.tasks.task import Task

_LAYOUTS = 10
_KITS = 4
"""The most sets of designs that are laid out, and the most layouts that are built and checked."""
_ROUNDS = 60
"""Of the layout search, for each generator."""


@dataclass(frozen=True)
class Packaged:
    kit: Kit
    designs: dict[str, Design]
    """Those that were built, by the name of their output."""


def package(solution: Solution, pick: int | None = None, progress: Progress = silent) -> Packaged:
    """A function's `pick` is the one design to build. A chain's is the rank at which each joint starts."""
    task = solution.task
    interval = next(iter(solution.targets.values())).interval
    if task.build.drive == "motor" and not task.periodic:
        raise InputError(
            f'{task.source}: [build] drive = "motor" would run the linkage past the end of its motion. '
            'Use drive = "hand", or make the target periodic.'
        )
    queues = {joint: _generators(solution, joint, interval, pick) for joint in task.outputs}
    chosen = {joint: next(queue) for joint, queue in queues.items()}
    reason, kits = "", 0
    for attempt in range(_LAYOUTS):
        brief = _brief(task, tuple(chosen.values()), interval)
        rounds = _ROUNDS * len(chosen)
        layout = search_layout(brief, task.mechanism.seed + attempt, rounds, progress)
        if layout is None:
            bed = " × ".join(f"{side:g}" for side in task.printer.bed[:2])
            reason = f"The linkages, their gears and the arm found no room on a plate that fits a bed of {bed} mm."
        else:
            progress("Making parts", 0, 1)
            kit = make_kit(layout, task.millimetres)
            progress("Making parts", 1, 1)
            if not (faults := inspect_kit(kit, progress)):
                return Packaged(kit, {joint: generator.design for joint, generator in chosen.items()})
            reason = f"The last kit failed its checks: {'; '.join(faults[:3])}."
            if (kits := kits + 1) == _KITS:
                break
        # Every other attempt keeps the designs, and tries its luck with another layout.
        if attempt % 2:
            _give_up_the_bulkiest(chosen, queues)
    raise DesignError(
        f"{task.source}: no design could be packaged. {reason} Try another `seed` in [mechanism], a larger bed, "
        "or a motion in which the first link swings less far."
    )


def _generators(solution: Solution, joint: str, interval: tuple[float, float], pick: int | None) -> Iterator[Generator]:
    """A joint's designs that can be built, best first. Raises DesignError where there is none."""
    task, designs = solution.task, solution.for_joint(joint)
    whose = f" for joint {joint}" if task.chain else ""
    if pick is not None and not 1 <= pick <= len(designs):
        raise InputError(f"--pick {pick}: there are {len(designs)} designs{whose}. Pick one from 1 to {len(designs)}.")
    if pick is not None:
        designs = designs[pick - 1 : None if task.chain else pick]
    ground = task.mechanism.ground
    least_ground = abs(ground[1] - ground[0]) * task.millimetres if ground else 0.0
    reasons: Counter[str] = Counter()
    for design in designs:
        try:
            if not design.defects and not design.max_error <= task.mechanism.tolerance:
                raise DesignError(f"it misses the task by more than the tolerance of {task.mechanism.tolerance:g}°")
            yield plan_generator(
                joint, design, _transmission(task, joint, design), interval, task.printer, least_ground
            )
        except DesignError as reason:
            reasons[str(reason)] += 1
    if reasons.total() < len(designs):
        return
    if pick is not None and not task.chain:
        raise DesignError(f"{task.source}: design {pick} cannot be built: {next(iter(reasons))}. Leave --pick out.")
    counted = "".join(f"\n  {count} because {reason}" for reason, count in reasons.most_common())
    best = min((design.max_error for design in designs if not design.defects), default=None)
    reached = "" if best is None else f" The best error reached is {best:.2f}°."
    raise DesignError(
        f"{task.source}: none of the {len(designs)} designs{whose} can be built:{counted}\n"
        f'Try ratio = "auto", a higher `effort` or another `seed` in [mechanism], or a smoother motion.{reached}'
    )


def _transmission(task: Task, joint: str, design: Design) -> Transmission:
    if task.chain:
        return Transmission.BEVEL if task.chain.type == "TRR" and joint == "A" else Transmission.BELT
    return Transmission.LEVER if abs(design.ratio) == 1 else Transmission.BELT


def _brief(task: Task, generators: tuple[Generator, ...], interval: tuple[float, float]) -> Brief:
    belted = [generator for generator in generators if generator.transmission is Transmission.BELT]
    arm: Arm | None = None
    if belted:
        lengths = [length * task.millimetres for length in task.chain.lengths] if task.chain else [70.0]
        try:
            arm = plan_arm(
                belted, lengths, task.build.hand, task.build.scale, np.linspace(*interval, 361), task.printer
            )
        except (DesignError, InputError) as error:
            raise type(error)(f"{task.source}: {error}") from None
    rolls = any(generator.transmission is Transmission.BEVEL for generator in generators)
    return Brief(task.name, generators, arm, rolls, task.build.drive == "motor", interval, task.periodic, task.printer)


def _give_up_the_bulkiest(chosen: dict[str, Generator], queues: dict[str, Iterator[Generator]]) -> None:
    for joint in sorted(chosen, key=lambda joint: -shapely.polygons(as_coordinates(chosen[joint].sweep)).area):
        if successor := next(queues[joint], None):
            chosen[joint] = successor
            return
