import numpy as np
import pytest
import shapely


@pytest.fixture
def discs():
    """Makes discs at seeded places in a square of side 20."""

    def make(count, seed=0, radius=0.8):
        centres = np.random.default_rng(seed).random((count, 2)) * 20
        return shapely.buffer(shapely.points(centres), radius, quad_segs=4)

    return make


@pytest.fixture
def in_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
