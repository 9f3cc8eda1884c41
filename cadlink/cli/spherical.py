"""What a complete spherical solve prints before its designs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from rich import box
from rich.console import RenderableType
from rich.table import Table

if TYPE_CHECKING:
    from cadlink.synthesis.design import Solution


def describe(solution: Solution) -> Iterator[RenderableType]:
    if solution.task.mechanism.type != "spherical-four-bar" or not (counts := solution.counts):
        return
    critical = "minima" in counts
    yield (
        f"{counts['sets']} sets of {'critical points' if critical else 'roots'} from {counts['paths']} paths "
        f"({counts['failed']} lost), {counts['solutions']} with their symmetric copies. "
        f"Real and not degenerate: {counts['real_sets']}." + (f" Minima: {counts['minima']}." if critical else "")
    )
    if "index_sum" in counts:
        yield f"The sum of (−1)^index is {counts['index_sum']}. With no point lost, it is 1."
    table = Table(box=box.SIMPLE_HEAD, collapse_padding=True, pad_edge=False)
    for heading in ("rank", "AB", "AC", "CD", "BD") + ("objective", "index") * critical:
        table.add_column(heading, justify="right")
    for place, design in enumerate(solution.designs, start=1):
        entry = design.to_json()
        more = (f"{entry['objective']:.4e}", str(entry["index"])) if critical else ()
        table.add_row(str(place), *(f"{arc:.3f}°" for arc in entry["arcs"].values()), *more)
    if table.row_count:
        yield table
