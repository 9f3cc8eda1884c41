"""Random well-proportioned linkages, and the tasks that they solve exactly. Tests and benchmarks share these."""

import math

import numpy as np

from cadlink.linkages.four_bar import FourBar
from cadlink.linkages.stephenson2 import Stephenson2

MOTIONS = ("rocking", "turning", "interval")


def random_linkage(random, linkage_type, sweep=math.tau):
    names = "CD" if linkage_type is FourBar else "CDFGH"
    size = random.uniform(0.6, 3.0)
    pivots = {name: complex(0.5 + size * random.uniform(-1, 1), size * random.uniform(-1, 1)) for name in names}
    pivots["C"] = random.uniform(0.15, 1.0) * size * np.exp(1j * random.uniform(0, math.tau))
    return linkage_type({"A": 0j, "B": 1 + 0j, **pivots}, sweep)


def planted_linkage(random, linkage_type=Stephenson2, motion="rocking"):
    """Its link ratio is at most 8, and its joint forces add up to at most 80 for a unit torque and longest link."""
    while True:
        sweep = random.uniform(1.0, 3.5) if motion == "interval" else math.tau
        linkage = random_linkage(random, linkage_type, sweep)
        if linkage.link_ratio > 8 or not np.isfinite(linkage.rocker_turns(np.array([sweep]))[0]):
            continue
        turns = np.linspace(0, sweep, 181)
        rocker = linkage.rocker_turns(turns)
        last = linkage.drive(turns[-1:])
        closes = all(abs(last[name][0] - at) < 1e-6 for name, at in linkage.pivots.items())
        suits = motion == "interval" or (closes and (abs(rocker[-1]) > 1) == (motion == "turning"))
        if suits and np.ptp(rocker) > 0.4 and linkage.joint_forces(turns).max() * max(linkage.lengths.values()) <= 80:
            return linkage


def task_text(linkage, random, rows=72, mechanism=""):
    """The linkage's function as a task file, with a random offset on its input and on its output."""
    periodic = linkage.sweep == math.tau
    turns = np.linspace(0, linkage.sweep, rows, endpoint=not periodic)
    table = np.degrees([turns, linkage.rocker_turns(turns)]).T + random.uniform(-180, 180, 2)
    return (
        f'kind = "function"\n[target]\nperiodic = {str(periodic).lower()}\npoints = {table.tolist()}\n'
        f'[mechanism]\ntype = "{linkage.type}"\n{mechanism}\n'
    )
