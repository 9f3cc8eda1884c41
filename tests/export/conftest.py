import pytest

from tests.sample_kits import four_bar
from tests.sample_solution import write


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The four-bar's folder. Copy it before changing it."""
    return write(four_bar(), tmp_path_factory.mktemp("kits") / "four-bar")
