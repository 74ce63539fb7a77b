"""The NTIA General Model in plain NumPy, on whole clips."""

import math

import numpy as np
from scipy.signal import convolve2d

from vqdb.metrics.vqm.layout import region


def planes(video):
    """Y, Cb and Cr on the luma grid and the 8-bit scale, each time x rows x columns."""
    format = video.format
    across, down = format.chroma_shift
    y, cb, cr = (
        np.array(plane) / 2 ** (format.bit_depth - 8) for plane in zip(*video, strict=True)
    )
    at = np.s_[:, np.arange(format.height)[:, None] >> down, np.arange(format.width) >> across]
    return y, cb[at], cr[at]


def blocks(volume, side):
    """A row of samples for each block, through all of time."""
    frames, rows, columns = volume.shape
    cut = volume.reshape(frames, rows // side, side, columns // side, side)
    return cut.transpose(1, 3, 0, 2, 4).reshape(-1, frames * side * side)


def features(video, slices):
    """si, hv and ct by slice and block, and colour by frame and block."""
    y, cb, cr = planes(video)
    inside = (slice(None), *region(video.format.width, video.format.height))
    n = np.arange(-6, 7)
    taps = n * np.exp(-(n**2) / 8)
    mask = np.tile(taps * (4 / 13) / taps[7:].sum(), (13, 1))
    h, v = (np.abs([convolve2d(frame, m, "same") for frame in y])[inside] for m in (mask, mask.T))
    r = np.hypot(h, v)
    upright = np.minimum(h, v) < math.tan(0.225) * np.maximum(h, v)
    hv_map, diagonal_map = r * (r > 20) * upright, r * (r > 20) * ~upright
    y, cb, cr = y[inside], cb[inside], cr[inside]
    si, hv, ct, colour, before = [], [], [], [], []
    for frames in slices:
        si.append(blocks(r[frames], 8).std(axis=1))
        means = [blocks(m[frames], 8).mean(axis=1).clip(3) for m in (hv_map, diagonal_map)]
        hv.append(means[0] / means[1])
        change = np.abs(np.diff(y[before + frames], axis=0))
        ct.append(blocks(y[frames], 4).std(axis=1).clip(3) * blocks(change, 4).std(axis=1).clip(3))
        colour += [blocks(cb[[t]] + 1.5j * cr[[t]], 8).mean(axis=1) for t in frames]
        before = frames[-1:]
    return map(np.array, (si, hv, ct, colour))


def split(values, q):
    """The sorted values up to the quantile, and from it on."""
    ordered, i = np.sort(values), math.floor((values.shape[-1] - 1) * q + 0.5)
    return ordered[..., : i + 1], ordered[..., i:]


def terms(reference, test, slices):
    """The seven weighted terms. `slices` lists the frames of each time slice."""
    (si_o, hv_o, ct_o, colour_o), (si_p, hv_p, ct_p, colour_p) = (
        features(video, slices) for video in (reference, test)
    )

    def level(values, q):
        return split(values, q)[1][..., 0]

    def below(values, q):
        return split(values, q)[0].mean(axis=-1)

    def above(values, q):
        return split(values, q)[1].mean(axis=-1)

    distance = np.abs(colour_p - colour_o)
    si_loss = level(below(np.minimum(si_p.clip(12) / si_o.clip(12) - 1, 0), 0.05), 0.1)
    hv_loss = below(np.minimum(hv_p / hv_o - 1, 0), 0.05).mean()
    si_gain = np.log10(si_p.clip(8) / si_o.clip(8)).clip(0).mean()
    return [
        -0.2097 * si_loss,
        0.5969 * (max(hv_loss**2, 0.06) - 0.06),
        0.2483 * above(np.log10(hv_p / hv_o).clip(0), 0.95).mean(),
        0.0192 * (max(level(distance.std(axis=1, ddof=1), 0.1), 0.6) - 0.6),
        -2.3416 * min(max(si_gain, 0.004) - 0.004, 0.14),
        0.0431 * level((ct_p / ct_o - 1).clip(0).mean(axis=1), 0.1),
        0.0076 * (above(distance, 0.99) - level(distance, 0.99)).std(ddof=1),
    ]
