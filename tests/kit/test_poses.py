import numpy as np
import pytest

from cadlink.assembly.frames import displacement
from cadlink.kit.poses import RelativeMotion, inverse


@pytest.mark.parametrize("seed", range(5))
def test_two_wheels_that_turn_alike_only_shift_against_each_other(seed):
    first, second = np.random.default_rng(seed).uniform(-100, 100, (2, 2)) @ [1, 1j]

    def wheels(times):
        turns = times * 2 * np.pi / 120
        # The second turn is the same angle, rounded differently.
        return displacement(first, first, turns), displacement(second, second, np.angle(np.exp(1j * turns)))

    between = np.arange(120) + 0.4
    base, body = wheels(between)
    assert RelativeMotion(*wheels(np.arange(121.0))).at(between) == pytest.approx(inverse(base) @ body, abs=1e-4)
