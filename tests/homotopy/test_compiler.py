import numpy as np
import pytest

from cadlink.homotopy import compiler
from cadlink.homotopy.tracker import refine
from tests.small_families import Quintic


@pytest.fixture
def fresh_process(tmp_path, monkeypatch):
    """Load the kernels as a new process would, check that they work, and tell whether they were compiled."""
    monkeypatch.setattr(compiler, "cache_folder", lambda: tmp_path)

    def load(family=None):
        family, stages = family or Quintic(), []
        monkeypatch.setattr(compiler, "_loaded", {})
        compiler.prepare(family, lambda stage, *_: stages.append(stage))
        parameters = np.array([-32, 0, 0, 0, 0], dtype=complex)
        assert abs(family.equations(refine(family, np.array([[2.01]]), parameters)[0], parameters)[0]) < 1e-12
        return any("Compiling" in stage for stage in stages)

    return load


def test_only_the_first_run_compiles_and_it_says_so(fresh_process):
    assert [fresh_process(), fresh_process()] == [True, False]


def test_a_damaged_file_is_compiled_again(fresh_process, tmp_path):
    fresh_process()
    file = min(tmp_path.glob("homotopy/*"))
    file.write_bytes(file.read_bytes()[:-100])
    assert [fresh_process(), fresh_process()] == [True, False]


def test_changed_equations_are_compiled_again(fresh_process):
    class Shifted(Quintic):
        shift = 0

        def shared_equations(self, unknowns, shared):
            return [super().shared_equations(unknowns, shared)[0] + self.shift]

    fresh_process(Shifted())
    Shifted.shift = 1
    assert fresh_process(Shifted())


def test_it_works_with_nowhere_to_write(fresh_process, monkeypatch):
    monkeypatch.setattr(compiler, "cache_folder", lambda: None)
    assert [fresh_process(), fresh_process()] == [True, True]


def test_it_works_without_wide_vectors_or_fused_products(fresh_process, monkeypatch):
    monkeypatch.setattr(compiler, "_processor", lambda: ("generic", ""))
    assert fresh_process()
