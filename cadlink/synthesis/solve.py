"""From a task to its ranked designs, by the task's method."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from cadlink.errors import InputError
from cadlink.motion.target import Target
from cadlink.motion.task_targets import task_targets
from cadlink.progress import Progress, silent
from cadlink.synthesis.design import Design, Solution
from cadlink.synthesis.fit import fit_designs
from cadlink.tasks.task import Task

Counts = dict[str, Any]
Method = Callable[[Task, Target, str, Progress], tuple[list[Design], Counts | None]]
"""From a task, one of its targets and a name for the progress bar, to ranked designs and counts of roots."""


def _fit(task: Task, target: Target, stage: str, progress: Progress) -> tuple[list[Design], None]:
    return fit_designs(task, target, stage, progress), None


METHODS: dict[str, Method] = {
    "fit": _fit,
}


def solve_task(task: Task, progress: Progress = silent) -> Solution:
    if task.mechanism.method not in METHODS:
        raise InputError(f"{task.source}, [mechanism] method: choose from {', '.join(METHODS)}.")
    targets = task_targets(task)
    designs: list[Design] = []
    counts: Counts | None = None
    for name, target in targets.items():
        stage = f"Linkages for joint {name}" if task.chain else "Linkages"
        found, counted = METHODS[task.mechanism.method](task, target, stage, progress)
        designs += [replace(design, joint=name) for design in found] if task.chain else found
        if counted is not None:
            counts = counted if counts is None else _added(counts, counted)
    return Solution(task, targets, designs, counts)


def _added(first: Counts, second: Counts) -> Counts:
    """A chain's counts are the sums over its joints."""
    return {name: number + second.get(name, 0) for name, number in first.items() if isinstance(number, int)}
