import pytest

from cadlink.tasks import load_task


@pytest.fixture
def load(tmp_path):
    def load(text, name="task.toml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return load_task(tmp_path / name)

    return load
