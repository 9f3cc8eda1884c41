"""How a spherical four-bar's arcs change along a family of hyperbolas.

The family is Eq. 46 of O'Connor, Plecnik, Baskar and Joo, in radians. Each of 20 curves is solved completely, and its
best critical point is kept. Run: python examples/hyperbola_family.py [PICTURE]
"""

import sys

import numpy as np
from matplotlib.figure import Figure
from numpy.polynomial import Polynomial

from cadlink.synthesis.spherical.critical import critical_points

END = np.radians(99.2)
GROUND_ANGLE = np.radians(20)
SHARPEST, SMOOTHEST = 0.025, 15.0
LINKS = ("AC", "BD", "CD")


def hyperbola(a, count=100):
    """Input and output angles from (0, 0) to (END, −END), evenly spaced along the curve."""
    pole = (END + np.sqrt(END**2 + 4 * a)) / 2
    inputs = pole - np.geomspace(pole, pole - END, 4000)
    outputs = a / (inputs - pole) + a / pole
    travelled = np.append(0, np.cumsum(np.hypot(np.diff(inputs), np.diff(outputs))))
    inputs = np.interp(np.linspace(0, travelled[-1], count), travelled, inputs)
    return inputs, a / (inputs - pole) + a / pole


def best_arcs(a):
    """The arcs of LINKS, and the objective."""
    best = critical_points(*hyperbola(a), GROUND_ANGLE).points[0]
    cosines = [best.axes.crank[0], best.axes.rocker[0], best.coupler_cosine]
    return [*np.arccos(cosines), best.objective]


def main(picture="hyperbola-family.png"):
    values = np.geomspace(SHARPEST, SMOOTHEST, 20)
    table = np.array([best_arcs(a) for a in values])
    print(f"{'a':>7} {'AC':>7} {'BD':>7} {'CD':>7} {'f':>8}")
    for a, (*arcs, objective) in zip(values, table, strict=True):
        print(f"{a:7.3f}", *(f"{arc:7.4f}" for arc in arcs), f"{objective:8.1e}")

    figure = Figure(figsize=(10, 4), layout="constrained")
    curves, sizes = figure.subplots(1, 2)
    for a in values:
        curves.plot(*np.degrees(hyperbola(a)), color="#555555", linewidth=0.7)
    dense = np.geomspace(SHARPEST, SMOOTHEST, 200)
    for link, arcs, marker in zip(LINKS, table.T, "o+s", strict=False):
        # The arcs change fastest at small a, so a quartic in ln a fits far better than one in a.
        quartic = Polynomial.fit(np.log(values), arcs, 4).convert()
        miss = np.abs(quartic(np.log(values)) - arcs).max()
        terms = " ".join(f"{factor:+.6f} x^{power}" for power, factor in enumerate(quartic.coef))
        print(f"{link} = {terms}, with x = ln a, within {miss:.4f} rad")
        (dots,) = sizes.plot(values, arcs, marker, fillstyle="none", label=link)
        sizes.plot(dense, quartic(np.log(dense)), color=dots.get_color(), linewidth=1)
    curves.set(xlabel="input (°)", ylabel="output (°)", aspect="equal")
    sizes.set(xlabel="a", ylabel="arc (rad)", xscale="log")
    sizes.legend()
    figure.savefig(picture)
    print(f"Wrote {picture}")


if __name__ == "__main__":
    main(*sys.argv[1:2])
