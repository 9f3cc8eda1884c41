import cmath
from itertools import combinations

import numpy as np
import shapely

from cadlink.assembly.layers import assign_layers
from cadlink.linkages.four_bar import FourBar
from cadlink.linkages.stephenson2 import Stephenson2
from cadlink.printer import Printer

TURN = np.linspace(0, 2 * np.pi, 721)


def turning_six_bars(count):
    random = np.random.default_rng(4)
    while count:
        pivots = {name: complex(*random.uniform(-30, 110, 2)) for name in "DFGH"}
        linkage = Stephenson2({"A": 0j, "B": 90 + 0j, "C": cmath.rect(18, random.uniform(0, 6)), **pivots})
        if min(linkage.lengths.values()) > 12 and np.isfinite(linkage.drive(TURN)["D"]).all():
            count -= 1
            yield linkage


def test_nothing_meets_in_any_layer():
    stacked = 0
    for linkage in turning_six_bars(8):
        tracks = linkage.drive(TURN)
        if (layers := assign_layers(linkage.links, "AB", tracks, Printer())) is None:
            continue
        stacked += 1
        for pose in range(0, len(TURN), 8):
            at = {pivot: shapely.Point(track[pose].real, track[pose].imag) for pivot, track in tracks.items()}
            for layer in set(layers.values()):
                here = [name for name in layers if layers[name] == layer]
                shapes = [shapely.MultiPoint([at[pivot] for pivot in name]).convex_hull.buffer(6.9) for name in here]
                for pivot, point in at.items():
                    ends = [layers[name] for name in layers if pivot in name] + [-1] * (pivot in "AB")
                    if min(ends) < layer < max(ends):
                        shapes.append(point.buffer(8.5 if pivot in "AB" else 4.75))
                assert not any(first.intersects(second) for first, second in combinations(shapes, 2))
    assert stacked >= 4


def test_a_drag_link_has_no_stack_on_one_side_of_a_plate():
    linkage = FourBar({"A": 0j, "B": 30 + 0j, "C": 70j, "D": 75 + 60j})
    tracks = linkage.drive(TURN)
    assert np.isfinite(tracks["D"]).all()
    assert assign_layers(linkage.links, "AB", tracks, Printer()) is None
