"""How closely and how fast the path fit follows made-up paths. Run it as `python -m benchmarks.paths`."""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np

from cadlink.synthesis.solve import solve_task
from cadlink.tasks import load_task
from tests.made_up_paths import planted, size_of, smooth_loop, task_text

FOUR_BAR, CHAIN = 'type = "four-bar"', 'type = "constrained-chain"'
TURN = 9.0 * np.arange(40)
CASES = {
    "four-bar curve, closed": (planted, {"mechanism": FOUR_BAR}),
    "four-bar curve, open": (lambda seed: planted(seed, travel=3.5), {"mechanism": FOUR_BAR, "closed": False}),
    "four-bar curve, timed": (planted, {"mechanism": FOUR_BAR, "inputs": TURN}),
    "six-bar curve, closed": (lambda seed: planted(seed, chain=True), {"mechanism": CHAIN}),
    "six-bar curve, timed": (lambda seed: planted(seed, chain=True), {"mechanism": CHAIN, "inputs": TURN}),
    "smooth loop, no type": (smooth_loop, {}),
    "smooth loop, three joints": (smooth_loop, {"mechanism": "joints = 3"}),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=3, help="paths of each kind")
    count = parser.parse_args().count
    print(f"{'path':28}{'CPU s':>7}{'wall s':>8}  the first design's error on each, in % of the size")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "task.toml")
        for number, (name, (make, keys)) in enumerate(CASES.items()):
            errors, times = [], []
            for seed in range(100 * number + 100, 100 * number + 100 + count):
                file.write_text(task_text(points := make(seed), **keys))
                began = np.array([time.process_time(), time.perf_counter()])
                errors.append(100 * solve_task(load_task(file)).designs[0].max_error / size_of(points))
                times.append(np.array([time.process_time(), time.perf_counter()]) - began)
            cpu, wall = np.max(times, axis=0)
            print(f"{name:28}{cpu:7.1f}{wall:8.1f}  {' '.join(f'{error:.2f}' for error in errors)}", flush=True)


if __name__ == "__main__":
    main()
