"""From a family and a task's parameters to its roots, by the solver that the user chose."""

from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from cadlink.errors import InputError
from cadlink.homotopy import cluster, phcpack, solver
from cadlink.homotopy.checkpoint import Checkpoint
from cadlink.homotopy.compiler import prepare
from cadlink.homotopy.family import Complexes, Family
from cadlink.homotopy.start_set import StartSet
from cadlink.homotopy.tracker import track
from cadlink.progress import Progress, silent

START_SETS = Path(__file__).with_name("start_sets")
_PILOT_PATHS = 64
_PATHS_WORTH_A_CHECKPOINT = 10_000


class DegenerateTask(InputError):
    """No path ends at a regular root."""


@dataclass(frozen=True)
class Engine:
    """Who tracks the paths. It changes how long a solve takes, and not its roots."""

    solver: str = "builtin"
    """Or "phcpack"."""
    scheduler: str | None = None
    """The address of a running Dask scheduler."""
    checkpoint: Checkpoint | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if self.solver not in ("builtin", "phcpack"):
            raise InputError(f"There is no solver `{self.solver}`. Choose builtin or phcpack.")
        if self.solver == "phcpack" and self.scheduler is not None:
            raise InputError("PHCpack runs on this machine only. Leave out the scheduler, or use the built-in solver.")


BUILT_IN = Engine()


@cache
def start_set(family: type[Family]) -> StartSet:
    return StartSet.load(family(), START_SETS / f"{family.name}.npz")


def find_roots(
    family: type[Family],
    parameters: Complexes,
    source: str,
    seed: int = 0,
    engine: Engine = BUILT_IN,
    progress: Progress = silent,
) -> solver.Solution:
    """`source` names the task in messages."""
    prepare(family(), progress)
    start = start_set(family)
    checkpoint = engine.checkpoint if len(start.roots) >= _PATHS_WORTH_A_CHECKPOINT else None
    if engine.solver == "phcpack":
        solution = phcpack.solve(start, parameters, seed, progress)
    elif len(start.roots) > _PILOT_PATHS and not _any_regular_end(start, parameters):
        raise _degenerate(source)
    else:
        with nullcontext() if engine.scheduler is None else cluster.connect(engine.scheduler) as workers:
            solution = solver.solve(start, parameters, seed, workers, progress, checkpoint)
    if not len(solution.roots):
        raise _degenerate(source)
    return solution


def counts(family: Family, solution: solver.Solution, physical: int) -> dict[str, int]:
    """As in designs.json: roots are counted with their symmetric copies, and paths without."""
    return {
        "paths": solution.paths,
        "failed": solution.failed,
        "singular": solution.singular,
        "solutions": family.symmetry * len(solution.roots),
        "physical": family.symmetry * physical,
    }


def _any_regular_end(start: StartSet, parameters: Complexes) -> bool:
    """A look at a few paths. On a degenerate task every path crawls to its end, which would take very long."""
    pilots = start.roots[:: len(start.roots) // _PILOT_PATHS]
    route = [start.parameters, start.family.nearest_form(parameters, start.parameters)]
    return bool(track(start.family, pilots, route).regular.any())


def _degenerate(source: str) -> DegenerateTask:
    return DegenerateTask(
        f"{source}: the task is degenerate. Its points do not fix the linkage's dimensions: they are too close "
        "together, or a simpler mechanism makes them in endless ways. Spread the points or move one a little. "
        'A function can also be made with method = "fit".'
    )
