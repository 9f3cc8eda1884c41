"""Task files, tables and units, read into typed values."""

from cadlink.tasks.loading import load_task
from cadlink.tasks.task import Chain, Mechanism, Task

__all__ = ["Chain", "Mechanism", "Task", "load_task"]
