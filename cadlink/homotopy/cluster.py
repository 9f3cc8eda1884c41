"""Sharing paths among the workers of a running Dask cluster."""

import logging
import time
from collections.abc import Generator, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from cadlink.errors import CadlinkError, InputError
from cadlink.homotopy.tracker import Ends
from cadlink.homotopy.workers import Batch

_CONNECT_SECONDS = 10
_SECONDS_WITHOUT_WORKERS = 30
_POLL_SECONDS = 0.5


@contextmanager
def connect(address: str) -> Iterator["Cluster"]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("A scheduler needs Dask. Install it with: pip install distributed") from None
    if not address.strip():
        raise InputError("The scheduler's address is empty. Give the one that `dask scheduler` prints.")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Give the address that `dask scheduler` prints, "
            "such as tcp://HOST:8786, or leave it out to use this machine's cores."
        ) from None
    # Dask logs a traceback when its scheduler goes away, where `Cluster` has a message.
    log = logging.getLogger("distributed.client")
    was_disabled, log.disabled = log.disabled, True
    try:
        with client:
            yield Cluster(client, address)
    finally:
        log.disabled = was_disabled


@dataclass(frozen=True)
class Cluster:
    """Each worker needs this version of cadlink. Dask gives the batches of a worker that dies to the others."""

    client: Any
    address: str

    def run(self, batches: Mapping[int, Batch]) -> Generator[tuple[int, Ends], None, None]:
        pending = {}
        try:
            for key, batch in batches.items():
                pending[self.client.submit(Batch.run, batch, pure=False)] = key
            while pending:
                for future in self._some_finished(list(pending)):
                    yield pending[future], self._result(future)
                    del pending[future]
        finally:
            for future in pending:
                future.release()

    def _some_finished(self, futures: list[Any]) -> list[Any]:
        staffed = time.monotonic()
        while not (finished := [future for future in futures if future.done() and future.status != "lost"]):
            time.sleep(_POLL_SECONDS / 10)
            if time.monotonic() - staffed > _POLL_SECONDS and self._has_workers():
                staffed = time.monotonic()
            if time.monotonic() - staffed > _SECONDS_WITHOUT_WORKERS:
                raise CadlinkError(
                    f"The Dask scheduler at {self.address} has had no workers for {_SECONDS_WITHOUT_WORKERS} s. "
                    f"Start some with `dask worker {self.address}`, then run the same command to go on."
                )
        return finished

    def _has_workers(self) -> bool:
        try:
            return bool(self.client.nthreads())
        except (OSError, RuntimeError):
            return False

    def _result(self, future: Any) -> Ends:
        try:
            return future.result()
        except Exception as error:
            raise CadlinkError(
                f"The Dask cluster at {self.address} failed: {error!r}. Check that it is up and that every worker has "
                "this version of cadlink, then run the same command to go on."
            ) from error
