"""This tracker beside PHCpack and Bertini 2, on the same nine-point paths and one core.

Run from the project's root: python benchmarks/exact_trackers.py [--paths N]
A peer that is not installed is left out: `apt install python3-phcpy`, `pip install bertini2`.

Every tracker gets the same equations, start roots and straight line of parameters, and one pass with no retries.
Only tracking is timed, in processor seconds. An end counts if it refines to a regular root that no other path reached.
"""

import argparse
import importlib.util
import sys
import time
from pathlib import Path

import numpy as np

from cadlink.errors import InputError
from cadlink.homotopy import phcpack
from cadlink.homotopy.matching import distinct
from cadlink.homotopy.tracker import polish, track
from cadlink.synthesis.exact.problems import PathProblem
from cadlink.synthesis.exact.roots import start_set

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.papers import NINE_POINTS


def with_cadlink(family, starts, origin, target):
    track(family, starts[:1], [origin, target])
    began = time.process_time()
    ends = track(family, starts, [origin, target])
    return ends.points[ends.regular], time.process_time() - began


def with_phcpack(family, starts, origin, target):
    ends, seconds = phcpack.Phcpack(phcpack.find_python()).follow(family, starts, origin, target)
    return ends[np.abs(ends[:, -1]) < 1e-8, :-1], seconds


def with_bertini(predictor):
    """Its quickest mode: plain doubles, the bare tracker with no endgame, and otherwise its default settings."""

    def run(family, starts, origin, target):
        import bertini
        from bertini import tracking

        def exact(value):
            return bertini.coefficient(bertini.complex_mp(repr(float(value.real)), repr(float(value.imag))))

        bertini.recording(False)
        unknowns, position = [bertini.Variable(f"x{k}") for k in range(family.size)], bertini.Variable("s")
        system = bertini.System()
        system.add_variable_group(bertini.VariableGroup(unknowns))
        system.add_path_variable(position)
        line = [exact(last) + position * exact(first - last) for first, last in zip(origin, target, strict=True)]
        for equation in family.equations(unknowns, line):
            system.add_function(equation)
        tracker = tracking.DoublePrecisionTracker(system)
        stepping = tracking.SteppingConfig()
        # By default each lost path takes 100,000 steps, which would double the whole time.
        stepping.max_num_steps = 5_000
        tracker.setup(getattr(tracking.Predictor, predictor), 1e-5, 1e8, stepping, tracking.NewtonConfig())
        ends, began = [], time.process_time()
        for start in starts:
            end = np.zeros(family.size, dtype=complex)
            if tracker.track_path(end, 1 + 0j, 0j, start.copy()) == tracking.SuccessCode.Success:
                ends.append(end)
        return np.array(ends), time.process_time() - began

    return run


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--paths", type=int, default=None, help="by default, all 1,442")
    problem = PathProblem(NINE_POINTS)
    start = start_set(problem.family)
    family, starts = start.family, start.roots[: parser.parse_args().paths]
    trackers = {"cadlink": with_cadlink, "PHCpack": with_phcpack}
    if importlib.util.find_spec("bertini"):
        trackers |= {f"Bertini 2, {name}": with_bertini(name) for name in ("RKF45", "RKCashKarp45")}
    print(f"{'tracker':26}{'ms a path':>10}{'times ours':>12}{'roots':>8}{'lost':>6}")
    ours = None
    for name, tracker in trackers.items():
        try:
            ends, seconds = tracker(family, starts, start.parameters, problem.parameters)
        except InputError as error:
            print(f"{name:26}{error}")
            continue
        roots, regular = polish(family, ends, problem.parameters, wide=True)
        found, ours = len(distinct(family.fingerprints(roots[regular]))), ours or seconds
        print(f"{name:26}{1e3 * seconds / len(starts):10.3f}{seconds / ours:12.0f}{found:8}{len(starts) - found:6}")


if __name__ == "__main__":
    main()
