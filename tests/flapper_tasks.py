"""Swing-pitch task files, written on the spot."""

import json

from cadlink.motion.task_targets import task_targets
from cadlink.synthesis.swing_pitch.solve import goal_of
from cadlink.tasks import load_task

PAPER = ["90 - 60*cos(x)", "90 - 60*sin(x)"]
NARROW = ["45*cos(x)", "45*sin(x)"]
LEADING = ["90 - 60*cos(x)", "90 - 60*sin(x + 20)"]


def flapper_task(folder, formula=PAPER, **sections):
    """Each further argument is a section, as a dict of its keys."""
    lines = ['kind = "swing-pitch"']
    for name, keys in ({"target": {"formula": formula}} | sections).items():
        lines += [f"[{name}]", *(f"{key} = {json.dumps(value)}" for key, value in keys.items())]
    path = folder / "flapper.toml"
    path.write_text("\n".join(lines))
    return load_task(path)


def flapper_goal(folder, formula=PAPER, **sections):
    task = flapper_task(folder, formula, **sections)
    return goal_of(task, task_targets(task))
