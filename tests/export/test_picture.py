import cadquery as cq
import numpy as np
import pytest
from PIL import Image

from cadlink.errors import InputError
from cadlink.export.picture import ABOVE, BELOW, FRONT, contact_sheet, render
from tests.sample_kits import block, four_bar


def drawn(tmp_path, what, **options):
    render(what, tmp_path / "picture.png", size=(200, 200), **options)
    return np.asarray(Image.open(tmp_path / "picture.png"), int)


def hue(pixel):
    return "white" if pixel.min() == 255 else "blue" if pixel[2] > pixel[0] else "orange"


@pytest.mark.parametrize(
    ("view", "pixels"),
    [
        (ABOVE, {(30, 170): "orange", (170, 170): "blue", (30, 30): "blue"}),
        (BELOW, {(170, 170): "blue", (30, 170): "blue"}),
        (FRONT, {(70, 170): "orange", (70, 30): "white", (140, 30): "blue"}),
    ],
)
def test_depth_and_handedness(tmp_path, view, pixels):
    """An orange tower stands on the corner of a blue slab where x and y are greatest."""
    image = drawn(tmp_path, [block((0, 0, 0), (10, 10, 1)), cq.Workplane(obj=block((7, 7, 1), (10, 10, 5)))], view=view)
    assert {at: hue(image[at]) for at in pixels} == pixels


def test_an_edge_between_two_faces_of_one_shade_is_drawn(tmp_path):
    stairs = block((0, 0, 0), (10, 10, 1)).fuse(block((5, 0, 1), (10, 10, 2)))
    row = drawn(tmp_path, [stairs], view=ABOVE)[100].sum(axis=1)
    assert row[50] == row[150] > 1.2 * row[98:103].min()


def test_the_input_turns_the_crank(tmp_path):
    def extent(angle):
        rows, columns = np.nonzero(drawn(tmp_path, four_bar(), input=angle, view=ABOVE, only="cr*").min(axis=2) < 255)
        return np.ptp(columns) / np.ptp(rows)

    assert extent(0) == pytest.approx(2.8, rel=0.05) and extent(90) == pytest.approx(1 / 2.8, rel=0.05)


def test_a_contact_sheet_has_a_cell_for_each_view_and_pose(tmp_path):
    contact_sheet(four_bar(), tmp_path / "sheet.png", size=(100, 80))
    cells = np.asarray(Image.open(tmp_path / "sheet.png")).reshape(3, 80, 4, 100, 3)[:, 25:]
    assert len({cells[row, :, column].tobytes() for row in range(3) for column in range(4)}) == 12


def test_nothing_to_draw(tmp_path):
    with pytest.raises(InputError, match="nothing to draw"):
        drawn(tmp_path, four_bar(), only="unknown")
