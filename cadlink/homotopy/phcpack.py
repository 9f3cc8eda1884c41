"""The same roots from PHCpack, through phcpy in a process of its own."""

import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from cadlink.errors import CadlinkError, InputError
from cadlink.homotopy import solver
from cadlink.homotopy.family import Complexes, Family
from cadlink.homotopy.matching import distinct
from cadlink.homotopy.polynomial import Polynomial
from cadlink.homotopy.start_set import StartSet
from cadlink.homotopy.tracker import USUAL, Ends, Fate, polish
from cadlink.homotopy.workers import Batch, Threads
from cadlink.progress import Progress, silent

MOST_PATHS = 5_000
_BLACKBOX_RUNS = 4
"""The blackbox solver draws its own random start system, and now and then loses a root."""
_POSITION = "s"
_HAS_PHCPY = "import importlib.util, sys; sys.exit(importlib.util.find_spec('phcpy') is None)"


def find_python() -> str:
    """An interpreter that has phcpy: CADLINK_PHCPY_PYTHON, or else this one or the system's."""
    chosen = os.environ.get("CADLINK_PHCPY_PYTHON")
    for python in [chosen] if chosen else [sys.executable, "/usr/bin/python3", "python3"]:
        if shutil.which(python) and subprocess.run([python, "-c", _HAS_PHCPY], capture_output=True).returncode == 0:
            return python
    raise InputError(
        f"The PHCpack solver needs phcpy, which {chosen + ' does not have' if chosen else 'is not installed'}. "
        "On Debian or Ubuntu: sudo apt install python3-phcpy. Elsewhere, build it from PHCpack's source and set "
        "CADLINK_PHCPY_PYTHON to the Python that has it. The built-in solver needs nothing more."
    )


def solve(start: StartSet, target: Complexes, seed: int = 0, progress: Progress = silent) -> solver.Solution:
    """A system of low degree goes to the blackbox solver, which uses nothing of ours. Others use the start set."""
    family, paths = start.family, len(start.roots)
    if paths > MOST_PATHS:
        raise InputError(
            f"This problem has {paths:,} paths. PHCpack tracks a few dozen a second at best, so it would take hours, "
            f"and it is offered up to {MOST_PATHS:,} paths. Use the built-in solver."
        )
    phcpack = Phcpack(find_python())
    equations = family.equations(_variables(family), list(target))
    if math.prod(equation.degree for equation in equations) > MOST_PATHS:
        return solver.solve(start, target, seed, Threads(track=phcpack.track), progress)
    progress("Solving with PHCpack", 0, 1)
    roots = np.empty((0, family.size), complex)
    for _ in range(_BLACKBOX_RUNS):
        ends, regular = polish(family, phcpack.run({"target": _text(family, equations)}, _names(family))[0], target)
        roots = np.vstack([roots, ends[regular]])
        roots = roots[distinct(family.fingerprints(roots))]
        if len(roots) >= paths:
            break
    progress("Solving with PHCpack", 1, 1)
    return solver.Solution(roots, paths, singular=0, failed=max(paths - len(roots), 0), retracked=0, seed=seed)


@dataclass(frozen=True)
class Phcpack:
    python: str

    def track(self, batch: Batch) -> Ends:
        """Like `Batch.run`. Our corrector only adds the last digits to the ends, and judges them."""
        points, moving = batch.starts.copy(), np.arange(len(batch.starts))
        for origin, target in pairwise(batch.route):
            if len(moving):
                ends, _ = self.follow(batch.family, points[moving], origin, target, careful=batch.control != USUAL)
                points[moving] = ends[:, :-1]
                moving = moving[np.abs(ends[:, -1]) < 1e-8]
        polished, regular = polish(batch.family, points[moving], batch.route[-1])
        fates = np.full(len(points), Fate.LOST, dtype=np.int64)
        points[moving], fates[moving] = polished, np.where(regular, Fate.REGULAR, Fate.SINGULAR)
        return Ends(points, fates, np.zeros(len(points), dtype=np.int64))

    def follow(
        self, family: Family, starts: Complexes, origin: Complexes, target: Complexes, careful: bool = False
    ) -> tuple[Complexes, float]:
        """Each path's end, then its position, which is 0 at the target; and PHCpack's processor time.

        PHCpack blends two systems, which would leave the family. So the position is one more unknown,
        and the two systems differ only in the equation that fixes it.
        """
        position = Polynomial.variable(_POSITION)
        line = [position * (first - last) + last for first, last in zip(origin, target, strict=True)]
        try:
            equations = _text(family, family.equations(_variables(family), line))
        except ZeroDivisionError:
            raise InputError(
                f"PHCpack cannot track {family.name}, whose parameters do not enter as polynomials. "
                "Use the built-in solver."
            ) from None
        job = {
            "start": [*equations, f"{_POSITION} - 1;"],
            "target": [*equations, f"{_POSITION};"],
            "starts": [[(value.real, value.imag) for value in (*start, 1.0)] for start in starts],
            "careful": careful,
        }
        return self.run(job, [*_names(family), _POSITION])

    def run(self, job: dict[str, Any], names: list[str]) -> tuple[Complexes, float]:
        script = Path(__file__).with_name("phcpy_process.py")
        with tempfile.TemporaryDirectory() as folder:
            job_file, roots_file = Path(folder, "job.json"), Path(folder, "roots.json")
            job_file.write_text(json.dumps({**job, "names": names}))
            # From a copy, so that this package's modules do not hide others of the same name.
            command = [self.python, shutil.copy(script, folder), str(job_file), str(roots_file)]
            process = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
            if not roots_file.exists():
                last_words = (process.stderr.strip() or process.stdout.strip())[-300:]
                raise CadlinkError(f"PHCpack stopped without a result: {last_words}\nUse the built-in solver.")
            result = json.loads(roots_file.read_text())
        return np.array(result["roots"], dtype=float).reshape(-1, 2 * len(names)).view(complex), result["seconds"]


def _names(family: Family) -> list[str]:
    return [f"x{index}" for index in range(family.size)]


def _variables(family: Family) -> list[Polynomial]:
    return [Polynomial.variable(name) for name in _names(family)]


def _text(family: Family, equations: list[Polynomial]) -> list[str]:
    # PHCpack numbers the unknowns as it meets them.
    in_order = "".join(f"{name} - {name} + " for name in _names(family))
    return [f"{in_order if number == 0 else ''}{equation};" for number, equation in enumerate(equations)]
