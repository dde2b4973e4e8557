import os

# Before numpy loads: two workers, each with threads for small matrices, only get in one another's way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

from xlmort.functions.handles.basis_builder import remembered_basis
from xlmort.functions.handles.projection_builder import remembered_projection
from xlmort.functions.handles.stored.store import store

from support import OUTSIDE_DATA

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _private_profile(tmp_path_factory):
    """No test touches the real user's cache or settings."""
    profile = tmp_path_factory.mktemp("profil é")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XLMORT_HOME", str(profile / "xlmort home"))
        patch.setattr("pathlib.Path.home", lambda: profile)
        patch.setenv("XLMORT_STRICT", "0")
        # A test that compares two calls must see two calculations.
        patch.setenv("XLMORT_KEEP_RESULTS", "0")
        patch.delenv("XLMORT_LIBRARY", raising=False)
        yield


@pytest.fixture
def folder(tmp_path):
    """A path with spaces and accents, as Windows users have."""
    path = tmp_path / "Données d'été"
    path.mkdir()
    return path


@pytest.fixture
def restart(folder, monkeypatch):
    """Starts with an empty cache. Calling it forgets what is in memory, as a new process would."""

    def forget():
        store.cache_clear()
        remembered_basis.cache_clear()
        remembered_projection.cache_clear()
        return store()

    monkeypatch.setenv("XLMORT_HOME", str(folder / "home"))
    forget()
    yield forget
    monkeypatch.undo()
    forget()


@pytest.fixture(scope="session")
def shared():
    """Third parties' data and reference outputs, which cannot be distributed with xlmort."""
    if not (OUTSIDE_DATA / "data").is_dir():
        message = f"the outside data is not at {OUTSIDE_DATA}: set XLMORT_TEST_DATA to run this"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(message)
    return OUTSIDE_DATA
