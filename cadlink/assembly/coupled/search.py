"""A seeded search for a layout: generators go in one by one, each geared to those before it."""

import cmath
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from random import Random

import numpy as np

from cadlink.assembly.coupled import gear_train, outputs
from cadlink.assembly.coupled.gear_train import CRANK_TEETH, Gear, Role, with_gear
from cadlink.assembly.coupled.generator import Generator, Transmission
from cadlink.assembly.coupled.layout import STOP_RADIUS, Brief, Layout, Placed, crank_sense
from cadlink.assembly.coupled.levels import FAR, IN_THE_PLATE, storey
from cadlink.assembly.coupled.pillars import arm_masses, with_pillars
from cadlink.assembly.shafts import PILLAR_DIAMETER
from cadlink.assembly.space import is_free, round_obstacle
from cadlink.geometry import links, stand
from cadlink.geometry.outlines import best_bed_angle
from cadlink.geometry.stock import GEARMOTOR
from cadlink.progress import Progress

BED_MARGIN = 8.0
_TRIES = 120
"""For one step of one round."""
_KEPT = 4
"""How many ways to take a step are compared."""
_IDLER_COST = 60.0
"""In millimetres of the plates' perimeter, like all costs."""


def search_layout(brief: Brief, seed: int, rounds: int, progress: Progress) -> Layout | None:
    """The most compact layout that so many rounds find, or None."""
    random = Random(seed)
    start = _shoulder(brief)
    cost = partial(_cost, arm=arm_masses(brief))
    found = []
    for done in range(1, rounds + 1):
        layout: Layout | None = start
        for step in _steps(brief, random):
            assert layout is not None
            options = (option for _ in range(_TRIES) if (option := step(layout, random)) and _fits_the_bed(option))
            layout = min(islice(options, _KEPT), key=cost, default=None)
            if layout is None:
                break
        else:
            assert layout is not None
            found.append(layout)
        progress("Laying out", done, rounds)
    finished = (with_pillars(layout) for layout in sorted(found, key=cost))
    return next((layout for layout in finished if layout and _fits_the_bed(layout)), None)


_Step = Callable[[Layout, Random], Layout | None]


def _steps(brief: Brief, random: Random) -> list[_Step]:
    order = list(brief.generators)
    random.shuffle(order)
    # The bevel pair has the least freedom, and a far wall needs to know the near one.
    order.sort(key=lambda generator: generator.transmission is not Transmission.BEVEL)
    steps: list[_Step] = [partial(_with_generator, generator) for generator in order]
    steps.insert(random.randint(1, len(steps)), _with_input)
    return [*steps, _with_far_trunnion] if brief.rolls else steps


def _shoulder(brief: Brief) -> Layout:
    if brief.arm is None:
        return Layout(brief, [])
    joints = range(len(brief.arm.lengths))
    return Layout(
        brief,
        [
            round_obstacle(0, PILLAR_DIAMETER / 2, (IN_THE_PLATE[0], brief.levels.gap), "shoulder"),
            *(round_obstacle(0, brief.arm.wheel_radius(joint, 0), storey(joint), "shoulder") for joint in joints),
            *brief.arm.obstacles(brief.samples),
        ],
    )


def _with_generator(generator: Generator, layout: Layout, random: Random) -> Layout | None:
    brief = layout.brief
    output = _random_output(generator, brief, random)
    shaft = gear_train.spindle_obstacles(output.rocker, f"{generator.joint} rocker", brief.levels)
    if not is_free(shaft, layout.obstacles):
        return None
    drive = output.obstacles(generator, brief.levels)
    if not is_free(drive, layout.obstacles):
        return None
    layout = layout.with_obstacles(*shaft, *drive)
    if isinstance(output, outputs.BevelDrive):
        layout = replace(layout, trunnions=(output.trunnion,))
    # Linkages on top can be seen, and need no long legs.
    sides = random.sample((True, False), 2) if brief.rolls else (True, False)
    for geared in _cranks(generator, output, layout, random):
        for top in sides:
            placed = Placed(generator, geared.gears[-1].centre, output, top)
            if is_free([sweep := placed.sweep(brief)], geared.obstacles):
                return replace(geared.with_obstacles(sweep), placed=(*layout.placed, placed))
    return None


def _random_output(generator: Generator, brief: Brief, random: Random) -> outputs.OutputDrive:
    if generator.transmission is Transmission.BEVEL:
        return outputs.random_bevel(generator, brief.roll_axis_height, random)
    if brief.arm is None:
        return outputs.lever_for(generator)
    return outputs.random_belt(generator, brief.arm.generators.index(generator), random)


def _cranks(generator: Generator, output: outputs.OutputDrive, layout: Layout, random: Random) -> Iterator[Layout]:
    """Layouts with the crank's gear added last: in mesh with a gear that is there, or through one idler or two."""
    name, sense = f"{layout.brief.prefix(generator)}crank", crank_sense(generator, output)

    def crank(centre: complex, parent: Gear | None) -> Gear:
        return Gear(name, Role.CRANK, centre, CRANK_TEETH, sense, parent)

    for parent in random.sample(layout.gears, len(layout.gears)):
        reach = parent.radius + gear_train.pitch_radius(CRANK_TEETH)
        if parent.sense != sense:
            for centre in gear_train.crossings(parent.centre, reach, output.rocker, generator.ground):
                if geared := _with_gears(layout, crank(centre, parent)):
                    yield geared
    for _ in range(3):
        centre = output.rocker + cmath.rect(generator.ground, random.uniform(0, math.tau))
        if not (alone := _with_gears(layout, crank(centre, None))):
            continue
        if not layout.gears:
            yield alone
            continue
        parent, bridged = min(layout.gears, key=lambda gear: abs(gear.centre - centre) * random.uniform(1, 2)), layout
        if parent.sense != sense:
            parent = _random_idler(layout, parent, random)
            if not (longer := _with_gears(layout, parent)):
                continue
            bridged = longer
        for idler in gear_train.idlers_toward(parent, centre, _idler_name(bridged)):
            if geared := _with_gears(bridged, idler, crank(centre, idler)):
                yield geared
                break


def _with_input(layout: Layout, random: Random) -> Layout | None:
    brief, parent, idlers = layout.brief, random.choice(layout.gears), []
    if random.random() < 0.3:
        parent = _random_idler(layout, parent, random)
        idlers.append(parent)
    teeth = gear_train.PINION_TEETH if brief.motor else CRANK_TEETH
    gear = gear_train.random_mate(parent, "input", Role.INPUT, teeth, random)
    if brief.motor:
        above, within = GEARMOTOR.diameter / 2, gear.radius + 4
    else:
        above, within = (STOP_RADIUS + 4, STOP_RADIUS + 4) if brief.has_stops else (links.HUB_DIAMETER / 2, 0)
    drive = [
        round_obstacle(gear.centre, above, brief.levels.outside_span(True, 0, FAR), gear.name),
        round_obstacle(gear.centre, within, IN_THE_PLATE, gear.name),
    ]
    if not is_free(drive, layout.obstacles):
        return None
    return _with_gears(layout.with_obstacles(*drive), *idlers, gear)


def _with_far_trunnion(layout: Layout, random: Random) -> Layout | None:
    side = -layout.trunnions[0].side
    edge = max(side * boss.centre.imag for boss in layout.bosses)
    trunnion = outputs.Trunnion(side, round(max(25, edge + random.uniform(-25, 30))))
    wall = trunnion.obstacles(layout.brief.levels, layout.brief.roll_axis_height)
    if not is_free(wall, layout.obstacles):
        return None
    return replace(layout.with_obstacles(*wall), trunnions=(*layout.trunnions, trunnion))


def _with_gears(layout: Layout, *gears: Gear) -> Layout | None:
    obstacles = layout.obstacles
    for gear in gears:
        if (grown := with_gear(gear, obstacles, layout.brief.levels)) is None:
            return None
        obstacles = grown
    return replace(layout, obstacles=obstacles, gears=(*layout.gears, *gears))


def _idler_name(layout: Layout) -> str:
    return f"idler-{1 + sum(gear.role is Role.IDLER for gear in layout.gears)}"


def _random_idler(layout: Layout, parent: Gear, random: Random) -> Gear:
    return gear_train.random_mate(
        parent, _idler_name(layout), Role.IDLER, random.choice(gear_train.IDLER_TEETH), random
    )


def _fits_the_bed(layout: Layout) -> bool:
    return best_bed_angle(layout.bosses, layout.brief.printer.bed)[1] >= BED_MARGIN


def _cost(layout: Layout, arm: list[tuple[np.ndarray, float]]) -> float:
    idlers = [gear for gear in layout.gears if gear.role is Role.IDLER]
    cost = layout.hull.length + sum(_IDLER_COST + gear.teeth for gear in idlers)
    if not layout.brief.rolls:
        return cost + 80 * sum(not each.top for each in layout.placed)
    # A carrier out of balance loads the generator that rolls it, and a long stub bends.
    moment = sum(at.real * grams for at, grams in layout.masses) + sum(at.real.mean() * grams for at, grams in arm)
    stubs = [layout.reach_along_y(wall.side) - wall.inner_face - stand.TRUNNION_THICKNESS for wall in layout.trunnions]
    return cost + abs(moment) / 150 + sum(stubs)
