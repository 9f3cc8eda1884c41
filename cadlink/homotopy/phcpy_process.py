"""One PHCpack job, run as a script by whichever Python has phcpy: `python phcpy_process.py JOB.json ROOTS.json`.

It imports nothing but phcpy and the standard library. An error inside PHCpack can end the whole interpreter.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

# By PHCpack's numbers: more steps, smaller smallest and largest steps, and an end tolerance that doubles can meet.
_CAREFUL = {3: 10_000, 9: 1e-11, 10: 1e-13, 11: 0.01, 12: 0.002, 22: 1e-9, 24: 1e-9, 26: 1e-9, 28: 1e-9}


def _solutions(job: dict[str, Any]) -> list[str]:
    from phcpy import solutions, solver, trackers

    if "starts" not in job:
        # With its output turned off, the blackbox solver often finds nothing.
        return solver.solve(job["target"])
    ends = [solutions.make_solution(job["names"], [complex(*pair) for pair in start]) for start in job["starts"]]
    # With these two values, the homotopy is the straight line from one system to the other.
    straight = {"gamma": complex(1, 0), "pwt": 1}
    if not hasattr(trackers, "standard_double_track"):
        return trackers.double_track(job["target"], job["start"], ends, **straight)[1]
    if job["careful"]:
        # The named setters in phcpy.tuning do not all work.
        from phcpy.phcpy2c3 import py2c_set_value_of_continuation_parameter

        for number, value in _CAREFUL.items():
            py2c_set_value_of_continuation_parameter(number, value)
    return trackers.standard_double_track(job["target"], job["start"], ends, **straight)


def main(job_file: str, roots_file: str) -> None:
    from phcpy.solutions import strsol2dict

    job = json.loads(Path(job_file).read_text())
    began = time.process_time()
    solutions = _solutions(job)
    seconds = time.process_time() - began
    roots = []
    for solution in solutions:
        try:
            values = strsol2dict(solution)
            roots.append([[complex(values[name]).real, complex(values[name]).imag] for name in job["names"]])
        except (NameError, SyntaxError, ValueError):
            # A path that overflowed is printed as text that phcpy cannot read back.
            roots.append([[float("nan")] * 2] * len(job["names"]))
    Path(roots_file).write_text(json.dumps({"roots": roots, "seconds": seconds}))


if __name__ == "__main__":
    main(*sys.argv[1:])
