"""Checks that the kit stands on a table: it does not tip, and nothing that moves touches the table."""

from collections.abc import Iterator

import numpy as np
import shapely

from cadlink.kit.model import GROUND
from cadlink.kit.poses import RelativeMotion, carried
from cadlink.kit.solids import MeshedKit

TABLE_CLEARANCE = 0.1
"""In mm: a moving part that comes nearer to the table touches it."""

_SOLE = 0.05  # mm; the ground's points this near to its lowest carry the kit


def standing_faults(kit: MeshedKit) -> Iterator[str]:
    ground = np.vstack([carried(solid.transform, solid.part.mesh.vertices) for solid in kit.bodies[GROUND]])
    table = ground[:, 2].min()
    footprint = shapely.multipoints(ground[ground[:, 2] < table + _SOLE, :2]).convex_hull
    times = kit.fine_times
    poses = {s.body: kit.poses[s.body] for s in kit.solids.values()}
    poses = {body: RelativeMotion(kit.poses[GROUND], known).at(times) for body, known in poses.items()}

    moments, mass = np.zeros((len(times), 3)), 0.0
    for solid in kit.solids.values():
        placed = poses[solid.body] @ solid.transform
        moments += solid.part.mass * carried(placed, solid.part.mesh.center_mass[None])[:, 0]
        mass += solid.part.mass
        if solid.body == GROUND or carried(placed, solid.part.corners)[..., 2].min() > table + TABLE_CLEARANCE:
            continue
        hull = np.asarray(solid.part.manifold.hull().to_mesh().vert_properties)[:, :3]
        lowest = (placed[:, 2, :3] @ hull.T).min(axis=1) + placed[:, 2, 3] - table
        if lowest.min() < TABLE_CLEARANCE:
            depth = f", and would go {-lowest.min():.1f} mm into it" if lowest.min() < -0.05 else ""
            yield f"{solid.name} touches the table at input {kit.input_at(times[lowest.argmin()]):.1f}°{depth}."

    outside = shapely.distance(footprint, shapely.points(moments[:, :2] / max(mass, 1e-9)))
    if outside.max() > 0:
        yield (
            f"The kit tips over at input {kit.input_at(times[outside.argmax()]):.1f}°: "
            f"its centre of mass is {outside.max():.1f} mm outside its footprint."
        )
