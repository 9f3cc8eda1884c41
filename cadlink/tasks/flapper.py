"""The [flapper] section of a swing-pitch task."""

from dataclasses import dataclass
from typing import Literal

from cadlink.errors import InputError
from cadlink.tasks.schema import FlapperKeys, TaskFile

OUTPUTS = ("swing", "pitch")
PRECISION_POINTS = 7
ROD_END_TILT = 13.0
"""In degrees: what the kit's rod end allows."""
_USUAL_ZONE = (15.0, 15.0)
_WING_LIMITS = {"span": (30.0, 1000.0), "chord": (20.0, 120.0), "bend_radius": (5.0, 1000.0), "ground": (1e-3, 1e6)}


@dataclass(frozen=True)
class FlapperOptions:
    """In millimetres and degrees."""

    joint: Literal["rod-end", "wire-rope"] = "rod-end"
    misalignment: float = ROD_END_TILT
    bend_radius: float = 12.0
    ground: float | None = None
    """From the crank's axis to the swing axis. None takes a size that can be printed."""
    transmission_angle: float | None = None
    link_ratio: float = 10.0
    variations: int = 0
    zones: tuple[tuple[float, float], ...] = (_USUAL_ZONE,) * PRECISION_POINTS
    """How far each precision point's input and pitch may move, to either side."""
    span: float = 110.0
    chord: float = 50.0
    upright: float | None = None
    """The pitch at which the wing hangs straight down. None takes the middle of its range."""


def flapper_options(keys: TaskFile, millimetres: float, degrees: float, source: str) -> FlapperOptions | None:
    """With the sizes of the task's units. None for any other kind of task."""
    if keys.kind != "swing-pitch":
        if keys.flapper:
            raise InputError(f'{source}: [flapper] goes with kind = "swing-pitch".')
        return None
    _refuse_foreign_keys(keys, source)
    given, place = keys.flapper or FlapperKeys(), f"{source}, [flapper]"
    values = given.model_dump(exclude_none=True)
    for name, joint in (("misalignment", "rod-end"), ("bend_radius", "wire-rope")):
        if name in values and given.joint != joint:
            raise InputError(f'{place} {name}: this goes with joint = "{joint}".')
    if keys.mechanism.method != "exact" and (given.variations or given.zones):
        raise InputError(f'{place}: `variations` and `zones` go with method = "exact" under [mechanism].')
    for name, (least, most) in _WING_LIMITS.items():
        if name in values:
            values[name] *= millimetres
            if not least <= values[name] <= most:
                raise InputError(f"{place} {name}: give {least:g} to {most:g} mm, not {values[name]:g} mm.")
    for name in {"misalignment", "transmission_angle", "upright"} & values.keys():
        values[name] *= degrees
    if given.zones:
        values["zones"] = _zones(given, degrees, place)
    return FlapperOptions(**values)


def _zones(given: FlapperKeys, degrees: float, place: str) -> tuple[tuple[float, float], ...]:
    zones = tuple((along * degrees, across * degrees) for along, across in given.zones or [])
    if len(zones) not in (1, PRECISION_POINTS) or not all(0 <= size <= 90 for zone in zones for size in zone):
        raise InputError(
            f"{place} zones: give one pair [input, pitch] for all points, or {PRECISION_POINTS} pairs, "
            "with sizes from 0° to 90°."
        )
    if not given.variations:
        raise InputError(f"{place} zones: say how often to sample them, as in `variations = 500`.")
    return zones * (PRECISION_POINTS // len(zones))


def _refuse_foreign_keys(keys: TaskFile, source: str) -> None:
    if foreign := sorted(keys.mechanism.model_fields_set - {"method", "inputs", "seed", "effort", "tolerance"}):
        advice = "Give the ground link's length as [flapper] ground." if foreign[0] == "ground" else "Remove it."
        raise InputError(f"{source}, [mechanism] {foreign[0]}: a swing-pitch task has no use for this. {advice}")
    if keys.build.scale:
        raise InputError(f"{source}, [build] scale: a flapper's size is its [flapper] ground, span and chord.")
    if keys.target.periodic is False or keys.target.interval:
        raise InputError(
            f"{source}, [target]: a flapper's crank turns fully. Give one whole turn, with no `interval` and no "
            "`periodic = false`."
        )
