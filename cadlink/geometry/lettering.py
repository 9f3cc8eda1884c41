"""Names sunk into a part's upper face."""

import cmath
from functools import cache

import cadquery as cq
import numpy as np
import shapely
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath

from cadlink.geometry.shapes import prism, vector

DEPTH = 0.4
# Matplotlib ships this font, so a part is the same on every machine.
_FONT = FontProperties(family="DejaVu Sans", weight="bold")


@cache
def _glyphs(text: str) -> shapely.Geometry:
    """The text's outline, centred, with capitals about 4 mm high."""
    filled = shapely.Polygon()
    for ring in TextPath((0, 0), text, size=55, prop=_FONT).to_polygons():
        filled = filled.symmetric_difference(shapely.Polygon(np.asarray(ring) / 10).simplify(0.08))
    left, bottom, right, top = filled.bounds
    return shapely.transform(filled, lambda points: points - [(left + right) / 2, (bottom + top) / 2])


def text_width(text: str) -> float:
    left, _, right, _ = _glyphs(text).bounds
    return float(right - left)


def engraving(text: str, centre: complex, along: float, z: float) -> cq.Shape | None:
    """The solid to cut from a face at height `z`, for text that reads along an angle."""
    if not text:
        return None
    turn = cmath.rect(1, along)

    def wire(ring: shapely.LinearRing) -> cq.Wire:
        return cq.Wire.makePolygon([vector(centre + turn * complex(x, y)) for x, y in ring.coords[:-1]], close=True)

    faces = [
        cq.Face.makeFromWires(wire(glyph.exterior), [wire(hole) for hole in glyph.interiors])
        for glyph in shapely.get_parts(_glyphs(text))
    ]
    return prism(cq.Compound.makeCompound(faces), z - DEPTH, z + 1)
