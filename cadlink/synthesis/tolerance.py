"""Which designs are close enough to their task to be worth building."""

from dataclasses import replace

from cadlink.errors import DesignError, InputError
from cadlink.synthesis.design import Design, Solution
from cadlink.synthesis.paths.solve import close_enough


def within_tolerance(solution: Solution, pick: int | None = None) -> Solution:
    """The solution less the designs that miss the task by more than its tolerance. With `pick`, ranks stay as they are.

    Raises DesignError where that leaves an output with no sound design, or where the picked one is not among them.
    """
    if solution.task.kind == "path":
        return close_enough(solution, pick)
    tolerance = solution.task.mechanism.tolerance
    kept: list[Design] = []
    # Swing and pitch come from one linkage, and so share a ranking.
    for name in solution.task.outputs if solution.task.flapper else solution.targets:
        ranked, what = solution.for_joint(name), f"joint {name}" if solution.task.chain else "this task"
        sound = [design for design in ranked if not design.defects]
        if not sound:
            raise DesignError(
                f"No linkage found for {what} can be driven through its whole motion. {_advice(solution)}"
            )
        if pick is not None:
            if pick > len(ranked):
                raise InputError(f"--pick {pick}: {what} has only {len(ranked)} designs. `cadlink solve` lists them.")
            _require_close(ranked[pick - 1], f"Design {pick} for {what}", tolerance, "Pick another design.")
            kept += ranked
        else:
            best = min(sound, key=lambda design: design.max_error)
            _require_close(best, f"The most accurate design for {what}", tolerance, _advice(solution))
            kept += [design for design in ranked if design.max_error <= tolerance]
    return replace(solution, designs=kept)


def _require_close(design: Design, subject: str, tolerance: float, advice: str) -> None:
    if design.defects:
        raise DesignError(f"{subject} has a defect: {', '.join(design.defects)}. {advice}")
    if not design.max_error <= tolerance:
        raise DesignError(
            f"{subject} misses it by {design.max_error:.2f}°, and the tolerance is {tolerance:g}°. {advice} "
            "To build it as it is, raise [mechanism] tolerance."
        )


def _advice(solution: Solution) -> str:
    mechanism = solution.task.mechanism
    takes_a_ratio = mechanism.type != "spherical-four-bar" and not solution.task.flapper
    changes = [
        change
        for change, open_to_try in (
            ('method = "fit"', mechanism.method != "fit"),
            ('type = "stephenson2"', mechanism.type == "four-bar"),
            ('ratio = "auto"', mechanism.ratio != "auto" and takes_a_ratio),
            ("another `axis_angle`", mechanism.axis_angle is not None),
        )
        if open_to_try
    ]
    settings = f"{' or '.join(changes)} under [mechanism], or " if changes else ""
    return f"Try {settings}a smoother motion with fewer reversals."
