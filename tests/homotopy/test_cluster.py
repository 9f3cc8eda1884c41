"""Real worker processes, on a scheduler of the test's own on the loopback address."""

import socket
import subprocess
import sys
from contextlib import ExitStack

import numpy as np
import pytest

from cadlink.errors import CadlinkError, InputError
from cadlink.homotopy import cluster, solver, workers
from cadlink.synthesis.exact.families import FourBarPath
from cadlink.synthesis.exact.roots import start_set

distributed = pytest.importorskip("distributed")

WORKER = """
import asyncio, sys
from distributed import Worker

async def work():
    async with Worker(sys.argv[1], host="127.0.0.1", nthreads=1, dashboard=False, dashboard_address="127.0.0.1:0",
                      local_directory=sys.argv[2]) as worker:
        await worker.finished()

asyncio.run(work())
"""


@pytest.fixture
def scheduler():
    options = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", protocol="tcp://", dashboard_address=None, scheduler_kwargs=options
    ) as started:
        yield started


def test_the_roots_are_the_same_though_a_worker_is_killed(scheduler, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "_BATCHES", 1000)
    monkeypatch.setattr(workers, "_SMALLEST_BATCH", 8)
    start = start_set(FourBarPath)
    target = start.family.random_parameters(np.random.default_rng(2))
    with ExitStack() as stack:
        processes, unfinished_at_the_kill = [], []
        for _ in range(2):
            command = [sys.executable, "-c", WORKER, scheduler.scheduler_address, str(tmp_path)]
            processes.append(stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL)))
            stack.callback(processes[-1].kill)
        connected = stack.enter_context(cluster.connect(scheduler.scheduler_address))
        connected.client.wait_for_workers(2, timeout=120)

        def kill_one(stage, done, total):
            if done and not unfinished_at_the_kill:
                processes[0].kill()
                unfinished_at_the_kill.append(total - done)

        spread = solver.solve(start, target, workers=connected, progress=kill_one)
        assert len(connected.client.nthreads()) == 1
    assert unfinished_at_the_kill[0] > 1000
    assert len(spread.roots) == 1442
    assert np.array_equal(spread.roots, solver.solve(start, target).roots)


def test_a_scheduler_with_no_workers_gets_a_message(scheduler, monkeypatch):
    monkeypatch.setattr(cluster, "_SECONDS_WITHOUT_WORKERS", 1)
    start = start_set(FourBarPath)
    with cluster.connect(scheduler.scheduler_address) as connected, pytest.raises(CadlinkError, match="no workers"):
        solver.solve(start, start.parameters * 2, workers=connected)


def test_an_address_where_nothing_answers_gets_a_message(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match="No Dask scheduler answers"), cluster.connect(address):
            pass


def test_without_dask_the_message_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="pip install distributed"), cluster.connect(""):
        pass
