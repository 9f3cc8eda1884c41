"""Opens a kit's files in the programs that users open them in. A test skips where the program is absent."""

import json
import os
import re
import shutil
import subprocess
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

_LIST_PARTS = """
import json, os
import FreeCAD, Import

document = FreeCAD.newDocument("kit")
Import.insert(os.environ["STEP_FILE"], document.Name, merge=False, useLinkGroup=False)
parts = []
for each in document.Objects:
    if each.TypeId == "Part::Feature":
        shape = each.Shape.copy()
        shape.Placement = each.getGlobalPlacement()
        volume = sum(solid.Volume for solid in shape.Solids)
        centre = sum((solid.CenterOfMass * (solid.Volume / volume) for solid in shape.Solids), FreeCAD.Vector())
        parts.append({"label": each.Label, "volume": volume, "centre": list(centre)})
with open(os.environ["PARTS_FILE"], "w") as file:
    json.dump(parts, file)
"""


@dataclass(frozen=True)
class Sliced:
    objects: list[str]
    """The name of each copy that the G-code prints. PrusaSlicer names a lone object after its file."""
    manifold: bool
    filament: float
    """In cm³."""


def program(name: str, package: str) -> str:
    return shutil.which(name) or pytest.skip(f"{name} is not installed (Debian's package {package})")


def freecad_parts(step: Path) -> list[dict]:
    """Each solid part that FreeCAD finds in a STEP file: its `label`, `volume` and `centre` of mass."""
    freecad = program("freecadcmd", "freecad")
    with tempfile.TemporaryDirectory() as scratch:
        script, listing = Path(scratch) / "list_parts.py", Path(scratch) / "parts.json"
        script.write_text(_LIST_PARTS)
        settings = {"PATH": os.defpath, "LANG": "C.UTF-8", "HOME": scratch}
        settings |= {"STEP_FILE": str(step.resolve()), "PARTS_FILE": str(listing)}
        run = subprocess.run([freecad, script], env=settings, capture_output=True, text=True, timeout=900)
        assert listing.exists(), f"FreeCAD did not read {step}:\n{run.stdout[-2000:]}{run.stderr[-2000:]}"
        return json.loads(listing.read_text())


def slice_plate(plate: Path, bed: tuple[float, float, float] = (220, 220, 250), rearranged: bool = False) -> Sliced:
    """Slices a plate as it is, or as PrusaSlicer rearranges it, and asserts that the nozzle stays over the bed."""
    slicer = program("prusa-slicer", "prusa-slicer")
    width, depth, height = bed
    with tempfile.TemporaryDirectory() as scratch:

        def run(*options):
            done = subprocess.run([slicer, "--datadir", scratch, *options, plate], capture_output=True, text=True)
            assert done.returncode == 0, f"PrusaSlicer refused {plate}:\n{done.stdout[-2000:]}{done.stderr[-2000:]}"
            return done.stdout

        # A broken mesh slices without complaint, and only loses material.
        verdicts = re.findall(r"^manifold = (\w+)", run("--info"), re.MULTILINE)
        output = Path(scratch) / "plate.gcode"
        printer = ["--bed-shape", f"0x0,{width}x0,{width}x{depth},0x{depth}", "--max-print-height", f"{height:g}"]
        printer += [] if rearranged else ["--dont-arrange"]
        said = run("-g", "--gcode-label-objects", "--skirts", "0", *printer, "--output", output)
        assert output.exists(), f"PrusaSlicer made no G-code of {plate}:\n{said[-2000:]}"
        gcode = output.read_text(errors="replace")
    path = np.array(re.findall(r"^G1 X(-?[\d.]+) Y(-?[\d.]+)", gcode, re.MULTILINE), float)
    assert (path >= 0).all() and (path <= (width, depth)).all(), f"{plate} reaches off the bed"
    copies = set(re.findall(r"^; printing object (.*) id:(\d+) copy (\d+)", gcode, re.MULTILINE))
    filament = float(re.search(r"^; filament used \[cm3\] = ([\d.]+)", gcode, re.MULTILINE)[1])
    return Sliced(sorted(name for name, *_ in copies), set(verdicts) == {"yes"}, filament)


def assert_opens_in_freecad(folder: Path) -> None:
    """Every instance of a built kit is in its STEP assembly, under its name and its part's."""
    kit = json.loads((folder / "kit.json").read_text())
    parts = freecad_parts(folder / "assembly.step")
    assert all(part["volume"] > 0 for part in parts)
    found = sorted(part["label"] for part in parts)
    wanted = sorted(e["name"] if e["name"] == e["part"] else "{name} ({part})".format(**e) for e in kit["instances"])
    assert found == wanted, f"FreeCAD's labels and the instances differ in {sorted(set(found) ^ set(wanted))}"


def assert_plates_slice(folder: Path, rearranged: bool = False) -> None:
    """The plates of a built kit are manifold, and together print one copy for each printed instance."""
    kit = json.loads((folder / "kit.json").read_text())
    plates = [slice_plate(folder / plate, kit["bed"], rearranged) for plate in kit["plates"]]
    assert all(plate.manifold and plate.filament > 0 for plate in plates)
    wanted = [each["part"] for each in kit["instances"] if kit["parts"][each["part"]]["make"] == "print"]
    assert sum(len(plate.objects) for plate in plates) == len(wanted)
    assert not Counter(name for plate in plates if len(set(plate.objects)) > 1 for name in plate.objects) - Counter(
        wanted
    )
