"""Wall time, processor time and peak memory of a whole `cadlink build`, stage by stage.

Usage: python benchmarks/build.py [TASK] [--cold] [-o DIR]. --cold compiles the kernels anew, as a first run does.
"""

import argparse
import os
import resource
import sys
import tempfile
import time
from collections import defaultdict


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", nargs="?", default="magpie-wing")
    parser.add_argument("--cold", action="store_true")
    parser.add_argument("-o", "--out")
    arguments = parser.parse_args()
    seconds: dict[str, float] = defaultdict(float)
    start = since = time.perf_counter()
    current = "Starting"

    def progress(stage: str, done: int, total: int) -> None:
        nonlocal current, since
        now = time.perf_counter()
        seconds[current] += now - since
        current, since = stage, now

    with tempfile.TemporaryDirectory() as scratch:
        if arguments.cold:
            os.environ["CADLINK_CACHE"] = scratch
        import cadlink

        built = cadlink.build(arguments.task, arguments.out or f"{scratch}/kit", progress=progress)
        progress("Done", 1, 1)
    for stage, spent in seconds.items():
        print(f"{spent:7.1f} s  {stage}")
    usage = resource.getrusage(resource.RUSAGE_SELF)
    gigabytes = usage.ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)
    print(f"{time.perf_counter() - start:7.1f} s  in all, {time.process_time():.1f} s of processor, {gigabytes:.2f} GB")
    for name, design in built.designs.items():
        rank = built.solution.rank_of(name, design)
        print(
            f"{name}: design {rank}, error {design.max_error:.2f}°, play {design.play:.2f}°, ratio {design.ratio:.3g}"
        )


if __name__ == "__main__":
    main()
