import io

import pytest
from PIL import Image


@pytest.fixture(autouse=True)
def blank_pictures(monkeypatch):
    """Drawing is slow, and has its own tests."""
    Image.new("RGB", (4, 3)).save(blank := io.BytesIO(), "png")
    for module in ("lanes", "maps.picture", "charts"):
        monkeypatch.setattr(f"integrity.documents.{module}.drawn_png", lambda size, draw: blank.getvalue())


@pytest.fixture
def quickly(monkeypatch):
    """For tests of the steps, which read no file."""
    monkeypatch.setattr("integrity.documents.render", lambda document, file_format, progress: file_format.encode())
