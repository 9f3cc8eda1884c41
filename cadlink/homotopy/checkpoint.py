"""Finished batches on disk, so that a run that is stopped or killed can go on."""

import contextlib
import hashlib
import os
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from cadlink.homotopy.tracker import Ends
from cadlink.kernels import cache_folder

_FORMAT = 1
_KEPT_FOR_SECONDS = 14 * 24 * 3600


class Checkpoint:
    """Each file is named by a digest of all that decides its content, so it cannot be taken for another run's.

    A file that cannot be written or read costs only the time to track its batch again.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._used: set[Path] = set()

    def load(self, identity: bytes) -> Ends | None:
        try:
            with self._file(identity).open("rb") as file, np.load(file) as stored:
                return Ends(stored["points"], stored["fates"], stored["steps"])
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return None

    def save(self, identity: bytes, ends: Ends) -> None:
        file = self._file(identity)
        partial = file.with_suffix(f".{os.getpid()}.npz")
        with contextlib.suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
            np.savez(partial, points=ends.points, fates=ends.fates, steps=ends.steps)
            partial.replace(file)

    def discard(self) -> None:
        """Remove this run's files, and those of runs that nobody came back to."""
        for file in self._folder.glob("batch-*.npz"):
            with contextlib.suppress(OSError):
                if file in self._used or time.time() - file.stat().st_mtime > _KEPT_FOR_SECONDS:
                    file.unlink()

    def _file(self, identity: bytes) -> Path:
        file = self._folder / f"batch-v{_FORMAT}-{hashlib.sha256(identity).hexdigest()[:32]}.npz"
        self._used.add(file)
        return file


@contextlib.contextmanager
def resumable() -> Iterator[Checkpoint | None]:
    """A checkpoint in the user's cache, which is kept if the work inside is cut short."""
    folder = cache_folder()
    checkpoint = Checkpoint(folder / "checkpoints") if folder else None
    yield checkpoint
    if checkpoint:
        checkpoint.discard()
