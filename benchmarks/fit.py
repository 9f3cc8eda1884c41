"""Accuracy and time of synthesis by fit: the magpie's four joints, and planted linkages.

Run from the project's root: python benchmarks/fit.py [--planted N] [--seed S] [--no-magpie]
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from cadlink.linkages.four_bar import FourBar
from cadlink.linkages.stephenson2 import Stephenson2
from cadlink.motion.task_targets import task_targets
from cadlink.synthesis.descent import make_ready
from cadlink.synthesis.fit import fit_designs
from cadlink.tasks import load_task

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.planted_linkages import MOTIONS, planted_linkage, task_text


def timed_fit(task, target):
    wall, cpu = time.perf_counter(), time.process_time()
    designs = fit_designs(task, target, "")
    return designs, time.perf_counter() - wall, time.process_time() - cpu


def magpie():
    task = load_task("magpie-wing")
    print("joint  error   play  ratio  links  least error  within 2°  wall s  CPU s")
    for joint, target in task_targets(task).items():
        designs, wall, cpu = timed_fit(task, target)
        best, errors = designs[0], np.array([design.max_error for design in designs])
        print(
            f"{joint:5} {best.max_error:5.2f}° {best.play:5.2f}° {best.ratio:6.2f} {best.linkage.link_ratio:6.1f} "
            f"{errors.min():11.2f}° {(errors <= 2).sum():4} of {len(errors):2} {wall:7.1f} {cpu:6.1f}"
        )


def planted(count, seed):
    print("type         motion    within 0.5°  worst first  worst least  wall s  CPU s")
    for linkage_type in (FourBar, Stephenson2):
        for motion in MOTIONS:
            random, results = np.random.default_rng(seed), []
            for _ in range(count):
                with tempfile.TemporaryDirectory() as folder:
                    path = Path(folder, "planted.toml")
                    path.write_text(task_text(planted_linkage(random, linkage_type, motion), random))
                    task = load_task(path)
                designs, wall, cpu = timed_fit(task, task_targets(task)["output"])
                errors = [design.max_error for design in designs] or [np.inf]
                results.append((errors[0], min(errors), wall, cpu))
            first, least, wall, cpu = np.array(results).T
            print(
                f"{linkage_type.type:12} {motion:9} {(first <= 0.5).sum():5} of {count:2} {first.max():11.2f}° "
                f"{least.max():11.2f}° {wall.mean():7.1f} {cpu.mean():6.1f}",
                flush=True,
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--planted", type=int, default=10, help="linkages of each type and motion")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--no-magpie", action="store_true")
    arguments = parser.parse_args()
    started = time.perf_counter()
    make_ready()
    print(f"Compiled or loaded the search in {time.perf_counter() - started:.1f} s")
    if not arguments.no_magpie:
        magpie()
    if arguments.planted:
        planted(arguments.planted, arguments.seed)
