"""The tree of spur gears that turns every crank from one input."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from random import Random

from cadlink.assembly.coupled.generator import MODULE
from cadlink.assembly.coupled.levels import IN_THE_PLATE, Levels
from cadlink.assembly.shafts import PILLAR_DIAMETER
from cadlink.assembly.space import Obstacle, is_free, round_obstacle
from cadlink.geometry.spur_gear import mating_tooth
from cadlink.geometry.stock import SPINDLE_BEARING, WHEEL_BEARING

CRANK_TEETH = 24
PINION_TEETH = 18
IDLER_TEETH = (20, 24, 28, 32, 38, 44, 52)
IDLER_HUB = WHEEL_BEARING.diameter + 5


class Role(Enum):
    CRANK = auto()
    IDLER = auto()
    INPUT = auto()


@dataclass(frozen=True, eq=False)
class Gear:
    name: str
    role: Role
    centre: complex
    teeth: int
    sense: int
    """1 where it turns counterclockwise as the input grows, and −1 where clockwise."""
    parent: "Gear | None" = None

    @property
    def radius(self) -> float:
        return pitch_radius(self.teeth)

    @property
    def speed(self) -> float:
        """Its turn over the input's."""
        return self.sense * CRANK_TEETH / self.teeth

    @property
    def tooth_at(self) -> float:
        """The direction of a tooth at the first pose."""
        if self.parent is None:
            return 0.0
        toward = cmath.phase(self.centre - self.parent.centre)
        return mating_tooth(self.parent.tooth_at, self.parent.teeth, toward, self.teeth)

    def obstacles(self, levels: Levels) -> list[Obstacle]:
        mesh = [f"{self.name} teeth", *([f"{self.parent.name} teeth"] if self.parent else [])]
        # Teeth overlap only those of the parent, so a gear is checked under both names and kept under its own.
        teeth = round_obstacle(self.centre, self.radius + MODULE, levels.gears, self.name, *mesh)
        if self.role is not Role.IDLER:
            return [teeth, *spindle_obstacles(self.centre, self.name, levels)]
        return [
            teeth,
            round_obstacle(self.centre, PILLAR_DIAMETER / 2, (IN_THE_PLATE[0], levels.gap), self.name),
            round_obstacle(self.centre, IDLER_HUB / 2, levels.idlers, self.name),
        ]


def pitch_radius(teeth: int) -> float:
    return MODULE * teeth / 2


def spindle_obstacles(centre: complex, owner: str, levels: Levels) -> list[Obstacle]:
    return [
        round_obstacle(centre, SPINDLE_BEARING.shoulder / 2, levels.between, owner),
        round_obstacle(centre, SPINDLE_BEARING.diameter / 2 + 1, IN_THE_PLATE, owner),
    ]


def with_gear(gear: Gear, placed: list[Obstacle], levels: Levels) -> list[Obstacle] | None:
    """The obstacles with the gear among them, or None where it has no room."""
    teeth, *rest = gear.obstacles(levels)
    if not is_free([teeth, *rest], placed):
        return None
    return [*placed, round_obstacle(gear.centre, teeth.radius, levels.gears, gear.name, f"{gear.name} teeth"), *rest]


def crossings(first: complex, first_radius: float, second: complex, second_radius: float) -> list[complex]:
    """Where two circles cross."""
    distance = abs(second - first)
    if not abs(first_radius - second_radius) < distance < first_radius + second_radius:
        return []
    cosine = (first_radius**2 + distance**2 - second_radius**2) / (2 * first_radius * distance)
    toward = cmath.phase(second - first)
    return [first + cmath.rect(first_radius, toward + side * math.acos(cosine)) for side in (-1, 1)]


def random_mate(parent: Gear, name: str, role: Role, teeth: int, random: Random) -> Gear:
    centre = parent.centre + cmath.rect(parent.radius + pitch_radius(teeth), random.uniform(0, math.tau))
    return Gear(name, role, centre, teeth, -parent.sense, parent)


def idlers_toward(parent: Gear, crank: complex, name: str) -> Iterator[Gear]:
    """Idlers that would mesh with both a gear and a crank's gear, the smallest first."""
    for teeth in IDLER_TEETH:
        radius = pitch_radius(teeth)
        for centre in crossings(parent.centre, parent.radius + radius, crank, pitch_radius(CRANK_TEETH) + radius):
            yield Gear(name, Role.IDLER, centre, teeth, -parent.sense, parent)
