import runpy
from pathlib import Path

import pytest

import cadlink
from tests import hosts

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    def run_example(name):
        monkeypatch.chdir(tmp_path)
        runpy.run_path(str(EXAMPLES / name), run_name="__main__")
        return capsys.readouterr().out

    return run_example


def test_compare_designs(run):
    assert float(run("compare_designs.py").split("within ")[1].split("°")[0]) < 2


def test_build_and_shop(run, tmp_path):
    assert "6 × 6801 ball bearing" in run("build_and_shop.py")
    assert cadlink.check(tmp_path / "output/periodic-six-bar") == []
    hosts.assert_plates_slice(tmp_path / "output/periodic-six-bar")
