"""From a path task to its ranked designs, and which of those are worth building."""

from dataclasses import replace

from cadlink.errors import DesignError, InputError
from cadlink.motion.paths import wanted_path
from cadlink.progress import Progress
from cadlink.synthesis.design import Design, Solution
from cadlink.synthesis.exact.method import solve_path
from cadlink.synthesis.exact.roots import BUILT_IN, Engine
from cadlink.synthesis.paths.exact import solve_chain
from cadlink.synthesis.paths.fit import filtered_out, fit_path
from cadlink.synthesis.paths.judging import fits_hardware, stroke
from cadlink.tasks.task import Task

USUAL_TOLERANCE = 0.05
"""As a share of the path's size."""


def solve_path_task(task: Task, engine: Engine, progress: Progress) -> Solution:
    if task.mechanism.method == "fit":
        if engine != BUILT_IN:
            raise InputError(f"{task.source} asks for a fit, which takes no solver or scheduler. Leave that out.")
        return Solution(task, {}, fit_path(task, wanted_path(task), progress))
    if task.mechanism.type == "constrained-chain":
        findings, designs = solve_chain(task, wanted_path(task), engine, progress)
    else:
        findings = solve_path(task, engine, progress)
        designs = sorted((_filtered(each, task) for each in findings.designs), key=lambda each: bool(each.defects))
        findings = replace(findings, designs=designs)
    return Solution(task, {}, designs, findings.counts, {"output": findings})


def _filtered(design: Design, task: Task) -> Design:
    defects = design.defects + filtered_out(design.linkage, task)
    linkage = design.linkage if defects else replace(design.linkage, sweep=abs(stroke(design, task.periodic)))
    buildable = not defects and fits_hardware(linkage)
    return replace(design, linkage=linkage, defects=defects, details={**design.details, "buildable": buildable})


def close_enough(solution: Solution, pick: int | None) -> Solution:
    """The solution less the designs that miss the path by more than its tolerance. With `pick`, ranks stay as they are.

    Raises DesignError where no sound design is left, or where the picked one is not among them.
    """
    task, designs = solution.task, solution.designs
    path = wanted_path(task)
    tolerance = task.path.tolerance or USUAL_TOLERANCE * path.size
    sound = [design for design in designs if not design.defects]
    if designs and not sound:
        raise DesignError(f"Every linkage through the points of {task.source} has a defect. {_advice(task)}")
    if not sound:
        raise DesignError(f"No linkage found for {task.source} runs along its whole path. {_advice(task)}")
    if pick is not None and pick > len(designs):
        raise InputError(f"--pick {pick}: there are only {len(designs)} designs. `cadlink solve` lists them.")
    design = min(sound, key=lambda each: each.max_error) if pick is None else designs[pick - 1]
    subject = f"The most accurate design for {task.source}" if pick is None else f"Design {pick}"
    advice = _advice(task) if pick is None else "Pick another design."
    if design.defects:
        raise DesignError(f"{subject} has a defect: {', '.join(design.defects)}. {advice}")
    if design.max_error > tolerance:
        where = ""
        if row := design.details["analysis"].get("worst_point"):
            x, y = task.rows.values[row - 1]
            where = f" at ({x:g}, {y:g}), {task.rows.origin.word} {task.rows.origin.numbers[row - 1]}"
        raise DesignError(
            f"{subject} misses the path by {design.max_error:.3g}{where}. That is {design.max_error / path.size:.1%} "
            f"of its size, and the tolerance is {tolerance:.3g}. {advice} "
            "To build it as it is, raise [mechanism] tolerance."
        )
    close = [each for each in designs if each.max_error <= tolerance]
    return solution if pick is not None else replace(solution, designs=close)


def _advice(task: Task) -> str:
    options, mechanism = task.path, task.mechanism
    changes = (
        ('method = "fit"', mechanism.method != "fit"),
        ('type = "constrained-chain"', mechanism.type == "four-bar"),
        ("a wider `zone` for P", mechanism.type != "four-bar" and (options.point, options.zone) != (None, None)),
        ("no `perimeter` or `grashof` filter", options.perimeter or options.grashof),
        ("another base or other lengths under [chain]", options.lengths),
        ("no timing (`timed = false` under [target])", options.timed),
        ("no `end_angles`", options.end_angles is not None),
        ("a higher `effort`", mechanism.method == "fit"),
    )
    tries = "".join(f"{change}, " for change, open_to_try in changes if open_to_try)
    return f"Try {tries}or a smoother path with fewer corners and loops."
