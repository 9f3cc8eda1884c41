"""Curves through or near sampled angles. Inputs and outputs are in degrees."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import Akima1DInterpolator, CubicSpline

from cadlink.arrays import Floats

Curve = Callable[[Floats], Floats]

HIGHEST_AUTOMATIC_ORDER = 12
# An automatic order stops rising once the series is this near every row.
CLOSE_ENOUGH = 0.05
# A cubic spline overshoots where one gap between rows is many times the next.
UNEVEN_GAPS = 8


@dataclass(frozen=True)
class Series:
    """A Fourier series over a full turn, or a Chebyshev series over an interval."""

    coefficients: Floats
    """Over a full turn: the mean, then the cosine's and the sine's of each harmonic."""
    interval: tuple[float, float] | None
    """None for a full turn."""

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1 if self.interval else len(self.coefficients) // 2

    def __call__(self, inputs: Floats) -> Floats:
        return _basis(inputs, self.order, self.interval) @ self.coefficients


def _basis(inputs: Floats, order: int, interval: tuple[float, float] | None) -> Floats:
    if interval:
        spread = (2 * inputs - sum(interval)) / (interval[1] - interval[0])
        return np.polynomial.chebyshev.chebvander(spread, order).reshape(*np.shape(inputs), -1).astype(float)
    phases: Floats = np.radians(inputs)[..., None] * ((np.arange(2 * order + 1) + 1) // 2)
    phases[..., 2::2] -= np.pi / 2
    return np.cos(phases)


def highest_order(count: int, periodic: bool) -> int:
    """The highest order that this many rows determine."""
    return (count - 1) // 2 if periodic else count - 1


def fit_series(inputs: Floats, outputs: Floats, order: int, periodic: bool) -> Series:
    """The least-squares series. On evenly spaced rows of a full turn, that is the discrete Fourier series."""
    interval = None if periodic else (float(inputs[0]), float(inputs[-1]))
    return Series(np.linalg.lstsq(_basis(inputs, order, interval), outputs)[0].astype(float), interval)


def automatic_series(inputs: Floats, outputs: Floats, periodic: bool) -> Series:
    """The lowest order that passes through the rows, or else the best by the Bayesian information criterion."""
    count = len(inputs)
    scored: list[tuple[float, int, Series]] = []
    # One row is kept spare, as a series with a term for every row would pass through any noise.
    for order in range(1, max(min(highest_order(count - 1, periodic), HIGHEST_AUTOMATIC_ORDER), 1) + 1):
        series = fit_series(inputs, outputs, order, periodic)
        misses, terms = series(inputs) - outputs, len(series.coefficients)
        if np.abs(misses).max() <= CLOSE_ENOUGH or terms >= count:
            return series
        scored.append((count * np.log(misses @ misses / (count - terms)) + terms * np.log(count), order, series))
    return min(scored)[2]


def interpolate(inputs: Floats, outputs: Floats, periodic: bool) -> Curve:
    """A smooth curve through every row. A periodic one repeats every 360°."""
    start = inputs[0]
    if periodic:
        inputs, outputs = np.append(inputs, start + 360), np.append(outputs, outputs[0])
    gaps = np.diff(inputs)
    if (np.abs(np.diff(np.log(gaps))) < np.log(UNEVEN_GAPS)).all():
        return CubicSpline(inputs, outputs, bc_type="periodic" if periodic else "not-a-knot")
    if not periodic:
        return Akima1DInterpolator(inputs, outputs, method="makima", extrapolate=True)
    inputs = np.concatenate([inputs[-4:-1] - 360, inputs, inputs[1:4] + 360])
    curve = Akima1DInterpolator(inputs, np.concatenate([outputs[-4:-1], outputs, outputs[1:4]]), method="makima")
    return lambda at: curve(start + (at - start) % 360)
