"""Sharing paths among cores, with progress and checkpoints."""

from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from dataclasses import dataclass
from typing import Protocol

from cadlink.homotopy.checkpoint import Checkpoint
from cadlink.homotopy.family import Complexes, Family
from cadlink.homotopy.lanes import StepControl
from cadlink.homotopy.tracker import Ends, track
from cadlink.kernels import core_count
from cadlink.progress import Progress, silent

_SMALLEST_BATCH, _LARGEST_BATCH, _BATCHES = 64, 2048, 8


@dataclass(frozen=True)
class Batch:
    family: Family
    starts: Complexes
    route: Sequence[Complexes]
    control: StepControl

    def run(self) -> Ends:
        return track(self.family, self.starts, self.route, self.control)


class Workers(Protocol):
    def run(self, batches: Mapping[int, Batch]) -> Generator[tuple[int, Ends], None, None]:
        """Each batch's key and ends, in any order."""


@dataclass(frozen=True)
class Threads:
    """This machine's cores: all of them, unless `count` is given."""

    count: int | None = None
    track: Callable[[Batch], Ends] = Batch.run

    def run(self, batches: Mapping[int, Batch]) -> Generator[tuple[int, Ends], None, None]:
        pool = ThreadPoolExecutor(self.count or core_count())
        try:
            keys = {pool.submit(self.track, batch): key for key, batch in batches.items()}
            for future in as_completed(keys):
                yield keys[future], future.result()
        finally:
            pool.shutdown(cancel_futures=True)


def track_all(
    whole: Batch, workers: Workers, stage: str, progress: Progress = silent, checkpoint: Checkpoint | None = None
) -> Ends:
    """Run `whole` in pieces. Their size does not depend on the workers, so any machine can resume a checkpoint."""
    count = len(whole.starts)
    size = min(max(-(-count // _BATCHES), _SMALLEST_BATCH), _LARGEST_BATCH)
    batches = {
        first: Batch(whole.family, whole.starts[first : first + size], whole.route, whole.control)
        for first in range(0, max(count, 1), size)
    }
    finished: dict[int, Ends] = {}
    if checkpoint:
        finished = {key: ends for key, batch in batches.items() if (ends := checkpoint.load(_identity(batch)))}
    if finished:
        stage += " (resumed)"
    done = sum(len(ends.fates) for ends in finished.values())
    progress(stage, done, count)
    with closing(workers.run({key: batch for key, batch in batches.items() if key not in finished})) as results:
        for key, ends in results:
            finished[key] = ends
            if checkpoint:
                checkpoint.save(_identity(batches[key]), ends)
            done += len(ends.fates)
            progress(stage, done, count)
    return Ends.joined([finished[key] for key in batches])


def _identity(batch: Batch) -> bytes:
    arrays = (array.tobytes() for array in (batch.starts, *batch.route))
    return b"".join([repr((batch.family.name, batch.control)).encode(), *arrays])
