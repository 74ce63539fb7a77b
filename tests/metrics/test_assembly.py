"""The hot loops must vectorise: scalar code is ten times slower, and fails no other test."""

import re

import numba
import numpy as np
import pytest
from llvmlite.binding import get_host_cpu_features

from vqdb.metrics import psnr_hvs, ssim, vifp, window
from vqdb.metrics.simd import FUSED

ROW, ONE, TAPS = np.zeros(1, np.float32), np.float32(1), window.gaussian(17, 3.4)


@pytest.mark.parametrize(
    ("kernel", "arguments", "least"),
    [
        (window.filter_down, (ROW, 0, TAPS, True, ROW), 40),
        (vifp._fill_ratios, (ROW, TAPS, ONE, ROW), 40),
        (ssim._add_losses, (ROW, ONE, 255, ROW), 20),
        (psnr_hvs._dct_and_transpose, (ROW, ROW), 28),
    ],
)
def test_multiply_adds_use_the_widest_vectors(kernel, arguments, least):
    features = get_host_cpu_features()
    if not features.get("avx2") or numba.config.CPU_NAME or numba.config.BOUNDSCHECK:
        pytest.skip("needs unchecked code for this processor, with AVX2")
    fresh = numba.njit(kernel.py_func, fastmath=FUSED, error_model="numpy")
    signature = tuple(map(numba.typeof, arguments))
    fresh.compile(signature)
    register = "zmm" if features.get("avx512f") else "ymm"
    assert len(re.findall(rf"vfn?madd\d+ps.*%{register}", fresh.inspect_asm(signature))) >= least
