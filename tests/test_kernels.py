import os
import subprocess
import sys


def test_a_first_run_gives_the_same_designs_as_one_from_the_cache(tmp_path):
    (tmp_path / "task.toml").write_text(
        'kind = "function"\n[target]\nformula = "25*sin(x) + 8*cos(2*x)"\n'
        '[mechanism]\ntype = "stephenson2"\neffort = 0.1\n'
    )
    for run in ("first", "second"):
        command = [sys.executable, "-m", "cadlink", "solve", tmp_path / "task.toml", "-o", tmp_path / run]
        subprocess.run(command, env=os.environ | {"CADLINK_CACHE": str(tmp_path / "cache")}, check=True)
    assert (tmp_path / "first/designs.json").read_text() == (tmp_path / "second/designs.json").read_text()
