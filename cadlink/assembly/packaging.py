"""From a solution to a kit, by the prototype for its kind of task."""

from collections.abc import Callable
from dataclasses import dataclass

from cadlink.assembly.coupled.prototype import package_generators
from cadlink.assembly.flapper.prototype import package_flapper
from cadlink.assembly.path_tracer.prototype import package_path
from cadlink.assembly.spherical.prototype import package_spherical
from cadlink.kit.model import Kit
from cadlink.progress import Progress, silent
from cadlink.synthesis.design import Design, Solution

Prototype = Callable[[Solution, int | None, Progress], tuple[Kit, dict[str, Design]]]

_PROTOTYPES: dict[str, Prototype] = {
    "function": package_generators,
    "chain": package_generators,
    "path": package_path,
    "swing-pitch": package_flapper,
}


@dataclass(frozen=True)
class Packaged:
    kit: Kit
    """It has passed every check."""
    designs: dict[str, Design]
    """Those that were built, by the name of their output, with the play that they have at their built size."""


def package(solution: Solution, pick: int | None = None, progress: Progress = silent) -> Packaged:
    """Raises DesignError, with the reason, where no design can be packaged."""
    if solution.task.mechanism.type == "spherical-four-bar":
        return Packaged(*package_spherical(solution, pick, progress))
    return Packaged(*_PROTOTYPES[solution.task.kind](solution, pick, progress))
