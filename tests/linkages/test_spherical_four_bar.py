import numpy as np
import pytest

from cadlink.linkages.spherical_four_bar import SphericalFourBar
from cadlink.linkages.spherical_shells import search_shells
from tests.planted_spherical import followed, planted, turned


@pytest.mark.parametrize("seed", range(5))
def test_the_rocker_follows_newtons_method(seed):
    known = planted(seed)
    order = np.random.default_rng(seed).permutation(len(known.crank_turns))
    turns = SphericalFourBar(known.pivots).rocker_turns(known.crank_turns[order])
    assert turns == pytest.approx(known.rocker_turns[order], abs=1e-9)


def test_a_linkage_locks_where_three_axes_share_a_plane():
    locking = [each for seed in range(12) if len((each := SphericalFourBar(planted(seed).pivots)).singular_turns)]
    assert len(locking) >= 3
    for linkage in locking:
        ends, inward = np.array(linkage.reach), np.array([1e-10, -1e-10])
        at = linkage.drive(ends + inward)
        assert np.abs(np.cross(at["C"], at["D"]) @ linkage.pivots["B"]).max() < 1e-4
        assert np.isnan(linkage.rocker_turns(ends - 1e4 * inward)).all()


def test_a_double_crank_turns_on_without_a_jump():
    a, b, z = np.array([1.0, 0, 0]), np.array([np.cos(0.3), np.sin(0.3), 0]), np.array([0, 0, 1.0])
    linkage = SphericalFourBar({"A": a, "B": b, "C": z, "D": turned(b, z, 1.4)})
    assert linkage.rocker_turns(np.array([4 * np.pi, -2 * np.pi])) == pytest.approx([4 * np.pi, -2 * np.pi])


def test_joint_forces_are_the_outputs_change_with_the_couplers_arc():
    pivots = planted(3).pivots
    b, c, d = (pivots[name] for name in "BCD")
    change = (np.arccos(c @ turned(b, d, 1e-6)) - np.arccos(c @ d)) / 1e-6
    assert SphericalFourBar(pivots).joint_forces(np.zeros(1)) == pytest.approx(4 / abs(change), rel=1e-4)
    assert followed(pivots, np.zeros(1)) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("seed", range(4))
def test_shells_keep_shafts_away_from_the_links_that_they_cross(seed):
    linkage = SphericalFourBar(planted(seed).pivots, (0, np.radians(120)))
    found = search_shells(linkage.tracks)
    volumes = [each.envelope.prod() for each in found if each.signs["B"] > 0]
    assert volumes and volumes == sorted(volumes)
    shares = np.linspace(0, 1, 200)[:, None, None]
    for shells in found:
        at = {name: shells.signs[name] * track for name, track in linkage.tracks.items()}
        for shaft, own in (("A", "AC"), ("B", "BD")):
            for link in (link for link in shells.levels if link != own and shells.levels[link] >= shells.levels[own]):
                points = shares * at[link[0]] + (1 - shares) * at[link[1]]
                points /= np.linalg.norm(points, axis=2, keepdims=True)
                assert shells.radius(link) * np.linalg.norm(points - at[shaft], axis=2).min() > 17
