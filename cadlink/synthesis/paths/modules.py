"""The second and later modules of a chain. Each is a path fit of its own, seen from the link that it stands on."""

from collections.abc import Iterator

import numpy as np

from cadlink.arrays import Points
from cadlink.linkages.constrained_chain import JOINTS, MODULES, TIP
from cadlink.motion.paths import WantedPath
from cadlink.synthesis.paths.model import Limits, Model
from cadlink.synthesis.paths.search import narrow_down
from cadlink.synthesis.paths.seeds import Posed, seeds

Pivots = dict[str, complex]

_ROWS = 9
_SEEDS = 96
_MARGIN = 0.03
_LEAST_SWING = 0.1
"""In radians. A joint that swings less gets a module for this much."""
_LIMITS = Limits(link_ratio=6.5, transmission=30.0, longest=0.8)


def with_later_modules(
    tracks: dict[str, Points], joints: int, longest: float, count: int, random: np.random.Generator
) -> list[Pivots]:
    """Up to `count` whole linkages at the first pose, from the first module's and the chain's wanted motion.

    `longest` is the longest side so far, which the new links keep in proportion to.
    """
    names = JOINTS[:joints] + TIP
    found = [{name: complex(track[0]) for name, track in tracks.items()}]
    for number in range(1, joints - 1):
        chain = names[number - 1 : number + 3]
        shapes = list(_modules(tracks, chain, found[0], number, longest, count, random))
        if not shapes:
            return []
        found = [found[place % len(found)] | shape for place, shape in enumerate(shapes)]
    return found


def _modules(
    tracks: dict[str, Points],
    chain: str,
    placed: Pivots,
    number: int,
    longest: float,
    count: int,
    random: np.random.Generator,
) -> Iterator[Pivots]:
    """`chain` names the near end of the link that the module stands on, and the three joints after it."""
    carrier, driver, driven = np.diff([tracks[name] for name in chain], axis=0)
    bends, follows = np.unwrap(np.angle([driver / carrier, driven / carrier]))
    middle, swing = (bends.max() + bends.min()) / 2, max(np.ptp(bends) * (1 + 2 * _MARGIN), _LEAST_SWING)
    spread = middle - swing / 2 * np.cos(np.linspace(0, np.pi, _ROWS))
    law = np.polynomial.Polynomial.fit(bends, follows, 4 if swing > _LEAST_SWING else 1)
    lengths = (abs(driver[0]) / longest, abs(driven[0]) / longest)
    posed = Posed(0j, lengths, np.column_stack([spread, law(spread)]))

    origin, unit = placed[chain[1]], longest * carrier[0] / abs(carrier[0])
    neighbours = chain[:2] + (MODULES[number - 2][4] if number > 1 else "")
    model = Model(
        WantedPath(posed.secondary(lengths[1]), closed=False, end_angles=posed.angles[:, 1]),
        joints=2,
        chain_is_given=True,
        limits=_LIMITS,
        carried_by=tuple((placed[name] - origin) / unit for name in neighbours),
    )
    trials = narrow_down(model, seeds(model, posed, _SEEDS, random), count)
    for row in range(len(trials)):
        trial = trials.take(slice(row, row + 1))
        turns = np.linspace(trial.turns[0, 0], trial.turns[0, -1], 500)[None]
        at, _ = model.pivots(trial, model.crank_angles(trial, turns))
        ahead = np.angle(at["F"][0] * np.exp(-1j * middle))
        if (np.diff(ahead) > 0).all():
            first = np.interp([[bends[0] - middle]], ahead, turns[0])
            at, _ = model.pivots(trial, model.crank_angles(trial, first))
            # The driven link keeps its wanted direction at the first pose, and with it the joints further out.
            held = at["F"] + (at["P"] - at["F"]) * ((placed[chain[3]] - origin) / unit - at["F"]) / (at["Q"] - at["F"])
            local = {**at, "P": held}
            names = zip("ABCDP", MODULES[number], strict=True)
            yield {name: origin + unit * complex(local[role][0, 0]) for role, name in names}
