"""Times the complete spherical solves, and counts lost paths on random tasks: python benchmarks/spherical.py"""

import time

import numpy as np

from cadlink.motion.task_targets import task_targets
from cadlink.synthesis.spherical.critical import critical_points
from cadlink.tasks import load_task

TASKS = 20


def timed(turns, ground_angle):
    start = time.process_time()
    counts = critical_points(*turns, ground_angle).counts
    return time.process_time() - start, counts


def main():
    target = task_targets(load_task("folding-wing"))["output"]
    dense = np.linspace(*target.interval, 10_000)
    tables = (target.rows.T, np.array([dense, target.angles(dense)]))
    for name, ground_angle in (("given", np.radians(20)), ("free", None)):
        timed(np.radians(tables[0]), ground_angle)
        for table in tables:
            seconds = np.median([timed(np.radians(table), ground_angle)[0] for _ in range(5)])
            print(f"ground angle {name}, {table.shape[1]:,} rows: {seconds:.3f} CPU s")
        random, runs = np.random.default_rng(0), []
        for _ in range(TASKS):
            shares = np.linspace(0, 1, 30)
            outputs = np.polynomial.polynomial.polyval(shares, [0, *random.normal(size=3)])
            turns = random.uniform(1, 3) * shares, outputs
            runs.append(timed(turns, ground_angle and random.uniform(0.3, 2.8)))
        whole = sum(counts["sets"] == counts["paths"] and counts.get("index_sum", 1) == 1 for _, counts in runs)
        median, longest = np.percentile([seconds for seconds, _ in runs], [50, 100])
        print(f"  {TASKS} random cubics: {whole} complete, median {median:.3f} s, longest {longest:.3f} s")


if __name__ == "__main__":
    main()
