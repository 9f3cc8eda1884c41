"""One wing's half of the kit. It is described once, as the left one, and mirrored for the right."""

from collections.abc import Callable
from dataclasses import dataclass

import cadquery as cq
import numpy as np

from cadlink.arrays import Transform
from cadlink.assembly.builder import KitBuilder, Stocked
from cadlink.assembly.flapper.layout import Layout
from cadlink.assembly.frames import frame
from cadlink.geometry.lettering import engraving
from cadlink.geometry.shapes import cut
from cadlink.linkages.swing_pitch import Stroke

Pose = Callable[[Stroke], Transform]
"""A body's frame at each position, with the left wing's swing axis as the z axis."""

_MIRROR = np.diag([1.0, -1.0, 1.0, 1.0])


@dataclass(frozen=True)
class Side:
    builder: KitBuilder
    layout: Layout
    name: str
    """Either "left" or "right"."""

    def __call__(self, name: str) -> str:
        return f"{self.name}-{name}"

    def place(self, local: Transform) -> Transform:
        """In the kit. On the right it takes a part that is mirrored in its own xz plane, or is symmetric about it."""
        left = frame(1j * self.layout.half_width) @ local
        return left if self.name == "left" else _MIRROR @ left @ _MIRROR

    def body(self, name: str, pose: Pose) -> Transform:
        """Adds a body, and returns its frame at the first input."""
        first = pose(self.layout.stroke(np.array([self.layout.design.input])))[0]
        back = np.linalg.inv(self.place(first))
        self.builder.body(self(name), lambda inputs: self.place(pose(self.layout.stroke(inputs))) @ back)
        return first

    def add(self, name: str, part: Stocked, body: str, local: Transform, colour: str | None = None) -> None:
        self.builder.add(self(name), part, self(body), self.place(local), colour)

    def mirrored(self, shape: cq.Shape) -> cq.Shape:
        return shape if self.name == "left" else shape.mirror("XZ")

    def handed(
        self,
        name: str,
        kind: str,
        model: Callable[[], cq.Shape],
        mark: tuple[complex, float] | None = None,
        hint: str = "",
    ) -> Stocked:
        """A printed part that differs from its twin. `mark` is the point and the height of an engraved L or R."""

        def marked() -> cq.Shape:
            if mark is None:
                return self.mirrored(model())
            at = mark[0] if self.name == "left" else mark[0].conjugate()
            return cut(self.mirrored(model()), [engraving(self.name[0].upper(), at, 0.0, mark[1])])

        return self.builder.printed(self(name), kind, marked, hint=hint)
