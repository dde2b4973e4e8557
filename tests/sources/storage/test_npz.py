"""numpy reads what xlmort writes just as it reads its own."""

import io

import numpy as np
import pytest

from xlmort.sources.storage.npz import npz_of

GRID = np.arange(24.0).reshape(2, 3, 4)
ARRAYS = {
    "model.period.history": np.array([[1.5], [np.nan], [-np.inf]]),
    "by rows": GRID,
    "by columns": GRID.T,
    "with gaps": GRID[:, ::2, ::-1],
    "broadcast": np.broadcast_to(2.0, (2, 3)),
    "empty": np.zeros((0, 3)),
    "single": np.array(7),
    "flags é": np.array([True, False]),
    "bytes": np.frombuffer(b"{}", dtype=np.uint8),
}


@pytest.mark.parametrize("name", ARRAYS)
def test_each_array_comes_back_as_it_does_from_savez(name):
    theirs = io.BytesIO()
    np.savez(theirs, **ARRAYS)
    with np.load(io.BytesIO(npz_of(ARRAYS))) as ours, np.load(io.BytesIO(theirs.getvalue())) as expected:
        assert (ours.files, ours.zip.testzip()) == (expected.files, None)
        np.testing.assert_array_equal(ours[name], expected[name], strict=True)
        assert ours[name].strides == expected[name].strides
