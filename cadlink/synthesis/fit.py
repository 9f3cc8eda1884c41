"""Synthesis by fit: the best buildable four-bars and Stephenson II six-bars for a function."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import count

import numpy as np
from scipy.interpolate import make_lsq_spline

from cadlink.arrays import Floats
from cadlink.errors import InputError
from cadlink.linkages.four_bar import FourBar
from cadlink.linkages.planar import USUAL_LONGEST_LINK, PlanarLinkage
from cadlink.linkages.stephenson2 import Stephenson2
from cadlink.motion.target import Target
from cadlink.progress import Progress, silent
from cadlink.synthesis.design import Design
from cadlink.synthesis.ranking import CLOSE, FAIR, NEARLY_EXACT, assess, rank
from cadlink.synthesis.search import (
    ANY_SANE,
    BUILDABLE,
    COARSE_SAMPLES,
    FINE_SAMPLES,
    ROUNDS,
    Limits,
    Pool,
    Search,
    distinct_rows,
)
from cadlink.tasks.task import Task

DESIGNS_KEPT = 40
AUTOMATIC_RATIOS = (1.0, -1.0, 1.5, -1.5, 2.0, -2.0)
STARTS = {FourBar: 600, Stephenson2: 5000}
FINALISTS = 90
# Each finalist is finished at each of these weights of play, so that it can trade play for a structural goal.
PLAY_WEIGHTS = (1.0, 0.4, 0.15, 0.05, 0.002)
_STEPS = ROUNDS + 1 + len(PLAY_WEIGHTS)


def fit_designs(task: Task, target: Target, stage: str, progress: Progress = silent) -> list[Design]:
    """Distinct sound designs, ranked. The list is empty only if no linkage at all can make the motion."""
    choices: dict[str, list[type[PlanarLinkage]]] = {"four-bar": [FourBar], "stephenson2": [Stephenson2]}
    linkages = choices.get(task.mechanism.type, [FourBar, Stephenson2])
    total, steps = 2 * _STEPS * len(linkages), count(1)
    progress(stage, 0, total)
    designs: list[Design] = []
    for linkage in linkages:
        found = _search(task, target, linkage, BUILDABLE, lambda: progress(stage, next(steps), total))
        least = min((design.max_error for design in found), default=math.inf)
        if least > NEARLY_EXACT / 10:
            # A linkage that the hardware cannot take is worth a place only if it does far better.
            others = _search(task, target, linkage, ANY_SANE, lambda: progress(stage, next(steps), total))
            found += [design for design in others if design.max_error < _far_better(least)]
        designs += _distinct(rank(found))
        if any(design.linkage.buildable and design.max_error <= CLOSE and design.play <= FAIR for design in designs):
            break
    progress(stage, total, total)
    return [_on_ground(design, task.mechanism.ground) for design in rank(designs)[:DESIGNS_KEPT]]


def _far_better(error: float) -> float:
    return error / 2 if error > FAIR else min(error / 3, NEARLY_EXACT) if error <= CLOSE else error / 4


def _ratios(task: Task, target: Target) -> tuple[float, ...]:
    """The ratios to try. A rocker that goes round must do so once in each turn of the crank."""
    asked, turns = task.mechanism.ratio, round(target.gain / 360)
    if not isinstance(asked, str):
        if turns and abs(asked) != abs(turns):
            raise InputError(
                f"{task.source}, [mechanism] ratio: the output gains {target.gain:g}° in each cycle, which a ratio "
                f'of {asked:g} cannot make. Set it to {turns} or to "auto".'
            )
        return (asked,)
    return (float(turns),) if turns else AUTOMATIC_RATIOS


def _guide(target: Target, samples: int) -> Floats:
    """The output's turn on an even grid. Dense rows are averaged, or the search would chase the noise of a few."""
    grid = np.linspace(*target.interval, samples)
    dense = np.linspace(*target.interval, min(len(target.rows), 20_000))
    angles = target.angles(grid)
    if len(dense) > 3 * FINE_SAMPLES:
        knots = np.pad(np.linspace(*target.interval, FINE_SAMPLES // 2), 3, mode="edge")
        angles = make_lsq_spline(dense, target.angles(dense), knots)(grid)
        if target.periodic:
            angles[-1] = angles[0] + target.gain
    return np.radians(angles - angles[0])


def _search(
    task: Task, target: Target, linkage: type[PlanarLinkage], limits: Limits, step_done: Callable[[], None]
) -> list[Design]:
    """For each finalist, its best design by merit, and its most accurate one where that meets a further goal."""
    start, end = target.interval
    share = task.mechanism.effort * (1.0 if limits is BUILDABLE else 0.5)
    search = Search(
        linkage,
        {samples: _guide(target, samples) for samples in (COARSE_SAMPLES, FINE_SAMPLES)},
        math.radians(end - start),
        target.periodic,
        _ratios(task, target),
        limits,
        task.printer.running_fit / 2 / USUAL_LONGEST_LINK,
        0.15 if limits is BUILDABLE else 0.01,
        np.random.default_rng(task.mechanism.seed),
    )
    pool = search.explore(max(int(STARTS[linkage] * share), 60), step_done)
    pool = pool.best(int(FINALISTS * min(share, 2.0)) + 10)
    designs = []
    for weight in PLAY_WEIGHTS:
        finished = search.finish(pool, weight).distinct(len(pool))
        designs += _designs(search, finished, task, target)
        step_done()
    return designs


def _designs(search: Search, pool: Pool, task: Task, target: Target) -> list[Design]:
    designs = []
    for moving, ratio in zip(pool.pivots.tolist(), pool.ratios.tolist(), strict=True):
        linkage = search.linkage(dict(zip(search.names, [0j, 1 + 0j, *moving], strict=True)), search.sweep)
        within = linkage.link_ratio <= math.ceil(search.limits.link_ratio * 1.001)
        if within and (design := assess(linkage, ratio, target, task.printer)):
            designs.append(design)
    return designs


def _distinct(ranked: list[Design]) -> list[Design]:
    if not ranked:
        return []
    pivots = np.array([list(design.linkage.pivots.values())[2:] for design in ranked])
    ratios = np.array([design.ratio for design in ranked])
    return [ranked[place] for place in distinct_rows(pivots, ratios, DESIGNS_KEPT)]


def _on_ground(design: Design, ground: tuple[complex, complex] | None) -> Design:
    """Turning and stretching a linkage leaves its function as it is."""
    if ground is None:
        return design
    pivots = {name: ground[0] + at * (ground[1] - ground[0]) for name, at in design.linkage.pivots.items()}
    return replace(design, linkage=replace(design.linkage, pivots={**pivots, "B": ground[1]}))
