"""From the keys under [target] to rows in degrees and in the task's length unit."""

import math
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cadlink.arrays import Floats
from cadlink.errors import InputError, InputWarning
from cadlink.tasks.flapper import OUTPUTS
from cadlink.tasks.formula import formula_table
from cadlink.tasks.rows import Rows, ordered_rows, require_rows
from cadlink.tasks.schema import TableKeys, TargetKeys, Units
from cadlink.tasks.table import Table, inline_table
from cadlink.tasks.table_files import read_table
from cadlink.tasks.task import Chain, PointTarget

DEGREES = {"deg": 1.0, "rad": 180 / math.pi}
MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4}
SECONDS = {"s": 1.0, "ms": 0.001}
OPEN_PATH_INTERVAL = (0.0, 120.0)


@dataclass(frozen=True)
class TargetReader:
    keys: TargetKeys
    units: Units
    folder: Path
    source: str

    def angles(self, outputs: tuple[str, ...]) -> Rows:
        """The rows of a function, or of a chain given by its joints."""
        keys = self.keys
        self._refuse_keys_for_points()
        row = "the input angle, then the output angle"
        if outputs == OUTPUTS:
            row = "the input angle, the swing and the pitch"
        elif outputs != ("output",):
            row = f'the input angle, then the angles of joints {", ".join(outputs)} (for points, set space = "points")'
        return self._angle_rows(keys, "target", len(outputs), row, keys.periodic, self._interval(keys))

    def path(self) -> tuple[Rows, bool]:
        """The points of a path, in order, and whether they have inputs. If not, their numbers stand in."""
        keys = self.keys
        self._refuse_keys_for_points()
        table = self._table(keys, "target", (2, 3), "x, y, with or without an input before them", self._interval(keys))
        points = self._lengths(table, 2)
        if table.values.shape[1] == 3:
            inputs = self._inputs(table, keys, keys.periodic)
            return ordered_rows(inputs, points, table.origin, keys.periodic, angles=False), True
        closes = len(points) > 1 and np.abs(points[-1] - points[0]).max() <= 1e-6 * np.ptp(points, axis=0).max()
        periodic = bool(closes) if keys.periodic is None else keys.periodic
        rows = Rows(np.arange(len(points), dtype=float), points, periodic, table.origin, np.zeros(2))
        return rows.take(slice(None, -1), as_repeats=True) if closes and periodic else rows, False

    def points(self, chain: Chain) -> PointTarget:
        keys, axes = self.keys, "xyz" if chain.type == "TRR" else "xy"
        if len(chain.lengths) < 2:
            raise InputError(f'{self.source}: one link cannot follow points. Give its angles, with space = "joints".')
        row = f"{', '.join(axes)}, with or without an input before them"
        table = self._table(keys, "target", (len(axes), len(axes) + 1), row, self._interval(keys))
        points = self._lengths(table, len(axes))
        if table.values.shape[1] > len(axes):
            rows = ordered_rows(
                self._inputs(table, keys, keys.periodic), points, table.origin, keys.periodic, angles=False
            )
        else:
            rows = self._evenly_timed(points, table)
        last_joint = None
        if keys.last_joint:
            if len(chain.lengths) < 3:
                raise InputError(f"{self.source}, [target.last_joint]: the points already fix both joints. Remove it.")
            interval = (rows.inputs[0], rows.inputs[0] + 360 if rows.periodic else rows.inputs[-1])
            row = "the input angle, then the last joint's"
            last_joint = self._angle_rows(keys.last_joint, "target.last_joint", 1, row, rows.periodic, interval)
            if not rows.periodic and (
                last_joint.inputs[0] > interval[0] + 0.2 or last_joint.inputs[-1] < interval[1] - 0.2
            ):
                raise InputError(
                    f"{last_joint.origin.source} must cover the points' inputs, {interval[0]:g}° to {interval[1]:g}°."
                )
        if keys.spacing and keys.timing != "arc-length":
            raise InputError(f'{self.source}, [target] spacing: this goes with timing = "arc-length".')
        return PointTarget(rows, keys.point, keys.timing == "arc-length", last_joint, keys.spacing)

    def measured_tip(self, chain: Chain | None) -> Floats | None:
        if self.keys.measured_tip is None:
            return None
        axes = "xyz" if chain and chain.type == "TRR" else "xy"
        table = self._table(self.keys.measured_tip, "target.measured_tip", (len(axes),), ", ".join(axes), None)
        return self._lengths(table, len(axes))

    def _refuse_keys_for_points(self) -> None:
        for name in ("point", "timing", "spacing", "last_joint"):
            if getattr(self.keys, name) is not None:
                raise InputError(f'{self.source}, [target] {name}: this is only for a chain with space = "points".')
        if self.keys.interval and self.keys.formula is None:
            raise InputError(f"{self.source}, [target] interval: the rows' own inputs set the interval. Remove it.")

    def _interval(self, keys: TargetKeys) -> tuple[float, float] | None:
        if keys.interval is None:
            return None
        start, end = (angle * DEGREES[keys.angle or self.units.angle] for angle in keys.interval)
        if not 1e-3 < end - start <= 360.2:
            raise InputError(f"{self.source}, [target] interval: it must rise, by at most one turn.")
        return start, end

    def _table(
        self, keys: TableKeys, section: str, widths: tuple[int, ...], row: str, interval: tuple[float, float] | None
    ) -> Table:
        place = f"{self.source}, [{section}]"
        if [keys.file, keys.points, keys.formula].count(None) != 2:
            raise InputError(f"{place}: give exactly one of `file`, `points` and `formula`.")
        if keys.file is not None:
            table = read_table(self.folder / keys.file.replace("\\", "/"), keys, widths)
        elif any(key is not None for key in (keys.columns, keys.sheet, keys.decimal)):
            raise InputError(f"{place}: `columns`, `sheet` and `decimal` are only for a `file`.")
        elif keys.formula is not None:
            if interval is None and self.keys.periodic is False:
                raise InputError(f"{place}: a formula needs `interval = [start, end]`, or `periodic = true`.")
            unit = keys.angle or self.units.angle
            table = formula_table(keys.formula, interval or (0.0, 360.0), DEGREES[unit], f"{place} formula")
            widths = widths[-1:]
        else:
            table = inline_table(keys.points or [], f"{place} points")
        if table.values.shape[1] not in widths:
            advice = " Choose them with `columns`." if keys.file and table.values.shape[1] > widths[-1] else ""
            raise InputError(
                f"{table.origin.source} gives {table.values.shape[1]} column(s), but a row should hold {row}.{advice}"
            )
        return table

    def _angle_rows(
        self,
        keys: TableKeys,
        section: str,
        count: int,
        row: str,
        periodic: bool | None,
        interval: tuple[float, float] | None,
    ) -> Rows:
        table = self._table(keys, section, (count + 1,), row, interval)
        factors = [
            self._factor(table, column, DEGREES, keys.angle or self.units.angle) for column in range(1, count + 1)
        ]
        inputs, outputs = self._inputs(table, keys, periodic), table.values[:, 1:] * factors
        if periodic is None and (keys.input in ("percent", "seconds") or table.units[0] in ("%", *SECONDS)):
            periodic = True
        rows = ordered_rows(inputs, outputs, table.origin, periodic, angles=True)
        if keys.formula is None:
            _warn_of_units(rows, table, keys.angle or self.units.angle)
        return rows

    def _inputs(self, table: Table, keys: TableKeys, periodic: bool | None) -> Floats:
        """The first column, as the crank's angle in degrees."""
        column, marked = table.values[:, 0], table.units[0]
        meaning = keys.input or ("percent" if marked == "%" else "seconds" if marked in SECONDS else "angle")
        if keys.period and meaning != "seconds":
            raise InputError(f'{self.source}: `period` goes with input = "seconds".')
        if meaning == "percent":
            return column * 3.6
        if meaning == "seconds":
            if keys.period is None:
                raise InputError(
                    f"{table.origin.source}: the input is a time. Set `period` to the seconds that one cycle takes."
                )
            return (column - column.min()) * SECONDS.get(marked or "s", 1.0) * 360 / keys.period
        return column * self._factor(table, 0, DEGREES, keys.angle or self.units.angle)

    def _lengths(self, table: Table, count: int) -> Floats:
        columns = range(table.values.shape[1])[-count:]
        factors = [self._factor(table, column, MILLIMETRES, self.units.length) for column in columns]
        return table.values[:, -count:] * (np.array(factors) / MILLIMETRES[self.units.length])

    @staticmethod
    def _factor(table: Table, column: int, factors: dict[str, float], usual: str) -> float:
        """A unit that the table states wins over the task's."""
        unit = table.units[column] or usual
        if unit not in factors:
            raise InputError(
                f"{table.origin.source}: column {column + 1} is in {unit}, but should be in {' or '.join(factors)}. "
                "Choose the right columns with `columns`."
            )
        return factors[unit]

    def _evenly_timed(self, points: Floats, table: Table) -> Rows:
        periodic, origin = self.keys.periodic is not False, table.origin
        require_rows(len(points), periodic, origin.source)
        usual_step = np.median(np.linalg.norm(np.diff(points, axis=0), axis=1))
        if periodic and np.linalg.norm(points[-1] - points[0]) <= 0.1 * usual_step:
            points, origin = points[:-1], origin.take(slice(None, -1))
            require_rows(len(points), periodic, origin.source)
        start, end = self._interval(self.keys) or OPEN_PATH_INTERVAL
        inputs = np.linspace(start, start + 360 if periodic else end, len(points), endpoint=not periodic)
        return Rows(inputs, points, periodic, origin, np.zeros(points.shape[1]))


def _warn_of_units(rows: Rows, table: Table, unit: str) -> None:
    source, unmarked = rows.origin.source, not any(table.units[1:])
    if unit == "deg" and unmarked and np.abs(rows.values).max() <= 2 * math.pi + 0.01 and np.ptp(rows.values) > 0:
        message = f'{source}: no output is over 6.3°. If they are radians, set [units] angle = "rad".'
    elif unit == "rad" and unmarked and np.abs(rows.values).max() > 900:
        message = (
            f'{source}: the outputs reach over two and a half turns. If they are degrees, set [units] angle = "deg".'
        )
    elif unit == "deg" and not table.units[0] and np.abs(rows.inputs).max() <= 2 * math.pi + 0.01:
        message = f'{source}: no input is over 6.3°. If they are radians, set [units] angle = "rad".'
    else:
        return
    warnings.warn(message, InputWarning, stacklevel=2)
