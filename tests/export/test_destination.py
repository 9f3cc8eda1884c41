import errno
import json
import os
import signal
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import pytest

from cadlink.errors import InputError
from cadlink.export import destination
from cadlink.export.destination import MANIFEST, replacing
from cadlink.export.kit_folder import check_destination
from cadlink.kit.inspection import inspect_folder
from tests.sample_kits import changed, four_bar, gear_pair
from tests.sample_solution import solution, write

OLD = {"kit.json": "old", "bom.csv": "old", "parts/a.stl": "old", "parts/stale.stl": "old"}
NEW = {"kit.json": "new", "bom.csv": "new", "parts/a.stl": "new", "plates/1.3mf": "new"}
MINE = {"notes.txt": "mine", "parts/bracket.stl": "mine", "photos/bench/1.jpg": "mine"}


def fill(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def publish(folder, files):
    with replacing(folder) as scratch:
        fill(scratch, files)


def contents(folder):
    files = [path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST]
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


@pytest.fixture(params=["swapped", "working directory", "no exchange", "no hard links"])
def folder(request, tmp_path, monkeypatch):
    """An old kit with files of the user's, under each way of replacing it."""
    folder = tmp_path / "kit"
    publish(folder, OLD)
    fill(folder, MINE)
    if request.param == "working directory":
        monkeypatch.chdir(folder)
    elif request.param == "no exchange":
        monkeypatch.setattr(destination, "_exchange", lambda *_: False)
    elif request.param == "no hard links":
        monkeypatch.setattr(os, "link", lambda *_: (_ for _ in ()).throw(OSError(errno.EPERM, "no links")))
    yield folder
    assert list(tmp_path.iterdir()) == [folder]
    assert Path.cwd().exists()


def test_stale_files_go_and_the_users_stay(folder):
    (folder / "latest").symlink_to("photos")
    publish(folder, NEW)
    assert contents(folder) == NEW | MINE and (folder / "latest").is_symlink()
    assert json.loads((folder / MANIFEST).read_text())["files"].keys() == NEW.keys()


def test_an_edited_kit_file_is_kept(folder):
    fill(folder, {"bom.csv": "prices", "parts/stale.stl": "reworked"})
    publish(folder, NEW)
    fill(folder, {"bom.csv": "new prices"})
    publish(folder, NEW)
    kept = {"bom.edited.csv": "prices", "bom.edited2.csv": "new prices", "parts/stale.stl": "reworked"}
    assert contents(folder) == NEW | MINE | kept


def test_a_users_file_with_a_parts_name_stops_the_build(folder):
    with pytest.raises(InputError, match=r"bracket\.stl was not written by cadlink"):
        publish(folder, NEW | {"parts/bracket.stl": "new"})
    assert contents(folder) == OLD | MINE


@pytest.mark.parametrize(
    ("failure", "seen"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "No space left"), InputError)],
)
def test_a_failure_leaves_the_old_kit(folder, failure, seen):
    with pytest.raises(seen), replacing(folder) as scratch:
        fill(scratch, NEW)
        raise failure
    assert contents(folder) == OLD | MINE


def test_ctrl_c_waits_until_the_kit_is_whole(folder, monkeypatch):
    digest = destination._digest

    def interrupting(path):
        if path.parent == folder:
            signal.raise_signal(signal.SIGINT)
        return digest(path)

    monkeypatch.setattr(destination, "_digest", interrupting)
    with pytest.raises(KeyboardInterrupt):
        publish(folder, NEW)
    assert contents(folder) == NEW | MINE


def test_two_builds_at_once(folder):
    kits = [{name: str(number) for name in (*NEW, f"parts/{number}.stl")} for number in range(4)]
    threads = [threading.Thread(target=publish, args=(folder, files)) for files in kits]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert contents(folder) in [files | MINE for files in kits]


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork and an atomic exchange of folders")
def test_a_kill_before_any_file_operation_leaves_a_whole_kit(tmp_path):
    script = """
import itertools, os, signal, sys
from pathlib import Path
from tests.export.test_destination import MINE, NEW, OLD, contents, fill, publish

folder, seen = Path(sys.argv[1]), set()
publish(folder, OLD)
fill(folder, MINE)
for last in itertools.count():
    if not (child := os.fork()):
        steps = itertools.count()
        def hook(event, _):
            if event.startswith(("os.", "open")) and event != "os.kill" and next(steps) == last:
                os.kill(os.getpid(), signal.SIGKILL)
        sys.addaudithook(hook)
        publish(folder, NEW)
        os._exit(0)
    if os.waitpid(child, 0)[1] == 0:
        break
    seen.add([OLD | MINE, NEW | MINE].index(contents(folder)))
    publish(folder, OLD)
    assert os.listdir(folder.parent) == [folder.name]
assert seen == {0, 1} and last > 30
"""
    subprocess.run([sys.executable, "-c", script, tmp_path / "kit"], check=True, cwd=Path(__file__).parents[2])


def test_a_manifest_cannot_reach_out_of_its_folder(tmp_path, monkeypatch):
    folder = tmp_path / "kit"
    publish(folder, OLD)
    fill(tmp_path, {"thesis.txt": "old"})
    (folder / "up").symlink_to(tmp_path)
    digest = json.loads((folder / MANIFEST).read_text())["files"]["kit.json"]
    names = ["../thesis.txt", str(tmp_path / "thesis.txt"), "up/thesis.txt", *OLD]
    (folder / MANIFEST).write_text(json.dumps({"format": 1, "files": dict.fromkeys(names, digest)}))
    monkeypatch.chdir(folder)
    publish(folder, NEW)
    assert (tmp_path / "thesis.txt").exists()


@pytest.mark.parametrize("name", ["report.html", "designs.json", "kit.json/x", "plates/1.3mf", "parts", MANIFEST])
def test_what_is_in_the_way_is_refused_early(tmp_path, name):
    fill(tmp_path, {name: "{}"})
    with pytest.raises(InputError, match=name.split("/")[0]):
        check_destination(tmp_path)
    assert (tmp_path / name).read_text() == "{}"


@pytest.mark.parametrize("path", ["file", "file/kit", "x" * 300])
def test_a_place_that_cannot_be_a_folder_is_refused(tmp_path, path):
    fill(tmp_path, {"file": ""})
    with pytest.raises(InputError):
        check_destination(tmp_path / path)


def test_checking_a_destination_leaves_no_trace(tmp_path):
    check_destination(tmp_path / "a" / "b")
    assert not list(tmp_path.iterdir())


def test_one_real_kit_replaces_another_and_the_designs_of_solve(tmp_path):
    fill(tmp_path, MINE | {"designs.json": json.dumps(solution().to_json())})
    write(four_bar(), tmp_path)
    fill(tmp_path, {"designs.json": json.dumps(solution().to_json())})
    write(gear_pair(), tmp_path)
    assert {path.stem for path in tmp_path.glob("parts/*")} == {*gear_pair().parts, "bracket"}
    assert not list(tmp_path.rglob("*.edited*"))
    assert inspect_folder(tmp_path) == []


@pytest.mark.parametrize(("largest_file", "meshed"), [(2000, False), (2000, True), (40_000, True), (200_000, True)])
def test_a_disk_that_fills_up_leaves_the_old_kit(tmp_path, largest_file, meshed):
    resource = pytest.importorskip("resource")
    folder = tmp_path / "kit"
    publish(folder, OLD)
    kit = changed(four_bar(), parts=[replace(part) for part in four_bar().parts.values()])
    if meshed:
        write(kit, tmp_path / "first")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    try:
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, limits[1]))
        with pytest.raises(InputError, match="cannot be written"):
            write(kit, folder)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(folder) == OLD and not list(tmp_path.glob(".*"))
