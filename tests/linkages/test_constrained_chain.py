import numpy as np
import pytest

from cadlink.linkages.constrained_chain import ConstrainedChain, moving_links, pin_forces
from cadlink.linkages.path_four_bar import PathFourBar
from tests.made_up_paths import redriven

MODULE = {"A": 0j, "B": 10 + 0j, "C": 1 + 1j, "D": 9 + 7j, "P": 4 + 9j}
SIX_BAR = {**MODULE, "E": -6 + 14j, "F": 2 + 17j, "Q": 11 + 15j}
TEN_BAR = {
    **SIX_BAR,
    "G": 11 + 15j,
    "Q": 15 + 8j,
    "M": 3 + 23j,
    "N": -3 + 20j,
    "O": 11 + 27j,
    "R": 8 + 21j,
    "S": 17 + 18j,
}
TURNS = np.linspace(0, 2 * np.pi, 181)


@pytest.mark.parametrize(("pivots", "bars"), [(SIX_BAR, 6), (TEN_BAR, 10)])
def test_the_tip_agrees_with_newtons_method_on_the_links(pivots, bars):
    linkage = ConstrainedChain(pivots)
    assert len(moving_links(linkage)) + 1 == bars
    entry = {"pivots": {name: [at.real, at.imag] for name, at in pivots.items()}, "links": moving_links(linkage)}
    np.testing.assert_allclose(linkage.drive(TURNS)["Q"], redriven(entry, TURNS), atol=1e-7)


def test_nothing_is_placed_past_the_turn_where_the_chain_is_stretched():
    tips = ConstrainedChain({**SIX_BAR, "E": 14 + 14j, "F": 9 + 13j}).drive(TURNS)["Q"]
    lost = np.isnan(tips)
    assert 0 < lost.argmax() < 180
    assert lost[lost.argmax() :].all()


def test_forces_agree_with_a_four_bar_worked_by_hand():
    # A force along y on the middle of a level coupler: each upright takes half, at both of its ends.
    square = PathFourBar({"A": 0j, "B": 2 + 0j, "C": 1j, "D": 2 + 1j, "P": 1 + 1j})
    assert pin_forces(square, np.zeros(1)) == pytest.approx(2.0)
