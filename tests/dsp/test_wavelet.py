import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.dsp import twins
from tests.support import vector_pair
from vqdb.dsp.wavelet import magnitudes, texture


def test_the_mean_is_that_of_the_dtcwt_package():
    luma = next(iter(vector_pair(1)[0])).y
    assert texture(luma, 8).mean(dtype=float) == pytest.approx(22.555174, abs=1e-5)
    assert twins.magnitudes(luma).sum(axis=0).mean() == pytest.approx(22.555174, abs=1e-6)


@given(st.integers(1, 40), st.integers(1, 70), st.sampled_from([8, 10, 12]))
def test_kernels_agree_with_the_twin_at_any_size(rows, columns, depth):
    luma = np.random.default_rng(rows).integers(1 << depth, size=(rows, columns))
    expected = twins.magnitudes(luma) / (1 << (depth - 8))
    luma = luma.astype("u1" if depth == 8 else "u2")
    np.testing.assert_allclose(magnitudes(luma, depth), expected, atol=1e-4)
    np.testing.assert_allclose(texture(luma, depth), expected.sum(axis=0), atol=3e-4)
    np.testing.assert_allclose(texture(luma, depth, True), expected.max(axis=0), atol=1e-4)


def test_the_two_diagonals_fall_in_different_subbands():
    y, x = np.mgrid[:64, :64]
    stripes = [np.uint8(128 + 100 * np.sin(2.2 * (x + sign * y))) for sign in (1, -1)]
    assert {magnitudes(luma, 8).mean(axis=(1, 2)).argmax() for luma in stripes} == {1, 4}
