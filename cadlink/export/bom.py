"""The bill of materials."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from cadlink.export.names import printable
from cadlink.export.packing import Plate
from cadlink.kit.meshing import mass_of
from cadlink.kit.model import Kit, Part

_HEADER = ("part", "make", "quantity", "kind", "description", "mass_each_g", "mass_total_g", "plates", "file")


@dataclass(frozen=True)
class Line:
    name: str
    part: Part
    quantity: int
    mass: float
    """Of one, in grams."""
    plates: list[int]
    file: str

    @property
    def printed(self) -> bool:
        return self.part.make == "print"


def bill_of(kit: Kit, stems: dict[str, str], plates: list[Plate]) -> list[Line]:
    """A line for each part in use: those to print, then those to buy."""
    lines = []
    for name, quantity in Counter(each.part for each in kit.instances).items():
        part = kit.parts[name]
        numbers = [number for number, plate in enumerate(plates, 1) if any(copy == name for copy, _ in plate)]
        file = f"{stems[name]}.{'stl' if part.make == 'print' else 'step'}"
        lines.append(Line(name, part, quantity, mass_of(part, kit.printer), numbers, file))
    return sorted(lines, key=lambda line: (not line.printed, line.part.kind, _counting(line.name)))


def _counting(name: str) -> str:
    """Sorts M3x8 before M3x10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(6), name)


def write_bom(lines: list[Line], path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        table.writerow(_HEADER)
        for line in lines:
            table.writerow(
                [
                    _text(line.name),
                    "print" if line.printed else "buy",
                    line.quantity,
                    _text(line.part.kind),
                    _text(line.part.description),
                    f"{line.mass:.2f}",
                    f"{line.mass * line.quantity:.2f}",
                    " ".join(map(str, line.plates)),
                    line.file,
                ]
            )


def _text(text: str) -> str:
    """A cell that no spreadsheet runs as a formula."""
    text = printable(text).strip()
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text
