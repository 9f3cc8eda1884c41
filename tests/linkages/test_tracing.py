import numpy as np
import pytest
from numba import njit

from cadlink.linkages.four_bar import FourBar
from cadlink.linkages.stephenson2 import Stephenson2
from cadlink.linkages.tracing import six_bar_slopes, trace_four_bar, trace_six_bar
from tests.planted_linkages import planted_linkage


@njit
def trace(pivots, cranks, step, rotors, angles, forces, angle_slopes, force_slopes):
    if len(pivots) == 4:
        return trace_four_bar(pivots, cranks, angles, forces, angle_slopes, force_slopes)
    moves = trace_six_bar(pivots, cranks, step, rotors, angles)
    six_bar_slopes(pivots, cranks, rotors, forces, angle_slopes, force_slopes)
    return moves


@pytest.mark.parametrize("linkage_type", [FourBar, Stephenson2])
def test_the_searchs_slopes_are_those_of_the_driven_linkage(linkage_type):
    linkage = planted_linkage(np.random.default_rng(8), linkage_type)
    pivots, turns = np.array(list(linkage.pivots.values())), np.linspace(0, linkage.sweep, 145)
    (angles, forces), slopes = np.empty((2, 145)), np.empty((2, 10, 145))
    assert trace(pivots, np.exp(1j * turns), turns[1], np.empty((2, 145), complex), angles, forces, *slopes)
    assert angles == pytest.approx(linkage.rocker_turns(turns), abs=1e-5)
    assert forces == pytest.approx(linkage.joint_forces(turns), rel=1e-4)
    for row in range(2 * len(pivots) - 4):
        nudge = 1e-6 * 1j ** (row % 2) * (np.arange(len(pivots)) == 2 + row // 2)
        more, less = (
            linkage_type(dict(zip(linkage.pivots, at, strict=True))) for at in (pivots + nudge, pivots - nudge)
        )
        by_angle = (more.rocker_turns(turns) - less.rocker_turns(turns)) / 2e-6
        by_force = np.log(more.joint_forces(turns) / less.joint_forces(turns)) / 2e-6
        assert slopes[:, row] == pytest.approx(np.array([by_angle, by_force]), rel=2e-3, abs=2e-3)
