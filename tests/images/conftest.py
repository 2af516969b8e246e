import pytest


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.tif"


@pytest.fixture
def stored(tmp_path):
    """Writes bytes to a file, and gives its path."""

    def store(data):
        (tmp_path / "picture").write_bytes(data)
        return tmp_path / "picture"

    return store
