"""Exact synthesis through the command, in processes of its own."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest

from cadlink import api
from cadlink.errors import InputError
from cadlink.homotopy.phcpack import find_python

SOLVE = [sys.executable, "-c", "from cadlink.cli import main; main()", "solve"]


def designs_in(folder):
    return json.loads((folder / "designs.json").read_text())


def test_phcpack_gives_the_same_design(tmp_path):
    try:
        find_python()
    except InputError:
        pytest.skip("phcpy is not installed (Debian's package python3-phcpy)")
    subprocess.run([*SOLVE, "sine-four-bar", "--solver", "phcpack", "-o", tmp_path], check=True, capture_output=True)
    ours, theirs = api.solve("sine-four-bar", tmp_path / "ours").to_json(), designs_in(tmp_path)
    assert theirs["counts"] == ours["counts"]
    for name, place in ours["designs"][0]["pivots"].items():
        assert theirs["designs"][0]["pivots"][name] == pytest.approx(place)


def test_a_kit_from_an_exact_design_covers_the_whole_interval(tmp_path):
    built = api.build("sine-four-bar", tmp_path / "kit")
    assert built.kit.inputs == (0, 90)
    assert built.kit.outputs[0].start == pytest.approx(built.solution.designs[0].outputs([0])[0])
    assert designs_in(tmp_path / "kit")["counts"]["physical"] == 1


@pytest.mark.slow
def test_a_solve_goes_on_after_ctrl_c_and_after_a_kill(tmp_path):
    command = [*SOLVE, "parabola-six-bar", "-o", tmp_path / "out"]
    settings = {**os.environ, "CADLINK_CACHE": str(tmp_path / "cache"), "CADLINK_THREADS": "1"}
    logs = []
    for stop, batches in ((signal.SIGINT, 5), (signal.SIGKILL, 15)):
        with subprocess.Popen(command, env=settings, stderr=subprocess.PIPE, text=True) as process:
            while len(list(tmp_path.glob("cache/checkpoints/*"))) < batches and process.poll() is None:
                time.sleep(0.05)
            process.send_signal(stop)
            logs.append(process.communicate()[1])
    assert "Compiling" in logs[0]
    assert logs[0].endswith("Stopped.\n")
    assert "(resumed)" in logs[1]
    last = subprocess.run(command, env={**settings, "CADLINK_THREADS": "3"}, capture_output=True, text=True, check=True)
    assert "(resumed)" in last.stderr
    assert designs_in(tmp_path / "out") == api.solve("parabola-six-bar", tmp_path / "whole").to_json()
