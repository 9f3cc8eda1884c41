"""What synthesis returns."""

from dataclasses import dataclass

from cadlink.linkages.planar import PlanarLinkage


@dataclass(frozen=True)
class Design:
    """One linkage for one function. Angles are in degrees, as in designs.json.

    With the crank turned by t from `linkage`'s position, the task's input is `input + t`,
    and its output is `output` plus `ratio` times the rocker's turn.
    """

    linkage: PlanarLinkage
    input: float
    output: float
    ratio: float
    max_error: float
    rms_error: float
    play: float
    """How far the output can move, at worst, with the crank locked."""
    defects: tuple[str, ...] = ()
    joint: str | None = None
    """The joint of a chain that it drives."""
