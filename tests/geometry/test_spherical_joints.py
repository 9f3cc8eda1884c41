import math

import pytest

from cadlink.geometry import rod_end, wire_rope
from cadlink.printer import Printer
from cadlink.tasks.flapper import ROD_END_TILT


@pytest.mark.parametrize("axis", [(1, 0, 0), (0, 1, 0)])
def test_a_rod_end_tilts_to_its_limit_over_its_post_and_not_much_further(axis):
    post = rod_end.post(9, Printer()).translate((0, 0, -9 - rod_end.BALL_WIDTH / 2))
    within, beyond = (rod_end.housing().rotate((0, 0, 0), axis, tilt) for tilt in (ROD_END_TILT, 2 * ROD_END_TILT))
    assert within.intersect(post).Volume() < 1e-6 < beyond.intersect(post).Volume()
    assert within.intersect(rod_end.ball()).Volume() < 1e-6


@pytest.mark.parametrize("bend", [0, 0.1, 1.0, 1.3])
def test_a_bent_rope_keeps_its_length(bend):
    rope = wire_rope.rope(wire_rope.setback(16, bend), bend)
    assert rope.isValid()
    assert rope.Volume() / (math.pi * wire_rope.DIAMETER**2 / 4) == pytest.approx(16 + 2 * wire_rope.GRIP, rel=1e-3)
