"""Tables in files."""

from pathlib import Path

import numpy as np

from cadlink.tasks.schema import TableKeys
from cadlink.tasks.table import Origin, Table
from cadlink.tasks.text_files import decode, read_bytes


def read_table(path: Path, keys: TableKeys, widths: tuple[int, ...]) -> Table:
    values = np.genfromtxt(decode(read_bytes(path)).splitlines(), delimiter=",", ndmin=2)
    values = values[1:] if np.isnan(values[0]).all() else values
    return Table(values, Origin(str(path), np.arange(1, len(values) + 1)), (None,) * values.shape[1])
