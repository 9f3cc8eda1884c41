"""Time and memory of the whole `cadlink solve` command on the four exact problems, with the kernels compiled.

Run from the project's root: python benchmarks/exact_commands.py [POINTS ...]
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from cadlink.homotopy.compiler import prepare
from cadlink.synthesis.exact.problems import FUNCTION_FAMILIES, FourBarPath

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.papers import NINE_POINTS

EXACT = '\n[mechanism]\nmethod = "exact"\n'
PATH = f'kind = "path"\n[target]\npoints = {NINE_POINTS.view(float).reshape(-1, 2).tolist()}{EXACT}'
# Joint C in Table 2 of Plecnik and McCarthy's wing paper.
ELBOW = "0.743278 - 0.017921*cos(x) - 0.414395*sin(x) - 0.119443*cos(2*x) + 0.043389*sin(2*x)"
TASKS = {
    5: "sine-four-bar",
    9: PATH,
    8: "parabola-six-bar",
    11: f'kind = "function"\n[units]\nangle = "rad"\n[target]\nformula = "{ELBOW}"{EXACT}',
}


def run(task, folder):
    if "\n" in task:
        (folder / "task.toml").write_text(task)
        task = str(folder / "task.toml")
    command = [sys.executable, "-c", "from cadlink.cli import main; main()", "solve", task, "-o", str(folder)]
    began = time.perf_counter()
    _, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.executable, command), 0)
    seconds = time.perf_counter() - began
    if status:
        raise subprocess.CalledProcessError(status, command)
    counts = json.loads((folder / "designs.json").read_text())["counts"]
    return f"{seconds:.1f} s, {usage.ru_utime + usage.ru_stime:.1f} CPU s, {usage.ru_maxrss / 1024:.0f} MB, {counts}"


def main():
    lines = []
    for points in [int(word) for word in sys.argv[1:]] or TASKS:
        prepare(FUNCTION_FAMILIES.get(points, FourBarPath)())
        with tempfile.TemporaryDirectory() as folder:
            if points == 5:
                run(TASKS[points], Path(folder))
            lines.append(f"{points} points: {run(TASKS[points], Path(folder))}")
    print("\n".join(lines))


if __name__ == "__main__":
    main()
