"""The image metrics as their papers print them, in float64. x is the reference, y the test."""

import numpy as np
from scipy import fft, ndimage, signal


def window(size, sigma):
    taps = signal.windows.gaussian(size, sigma)
    return np.outer(taps, taps) / taps.sum() ** 2


def moments(x, y, weights):
    def mean(z):
        return signal.correlate2d(z, weights, "valid")

    mx, my = mean(x), mean(y)
    return mx, my, mean(x * x) - mx**2, mean(y * y) - my**2, mean(x * y) - mx * my


def ssim_and_cs(x, y, depth):
    c1, c2 = ((k * (2**depth - 1)) ** 2 for k in (0.01, 0.03))
    mx, my, vx, vy, vxy = moments(x, y, window(11, 1.5))
    cs = (2 * vxy + c2) / (vx + vy + c2)
    return np.mean((2 * mx * my + c1) / (mx**2 + my**2 + c1) * cs), cs.mean()


def ssim(x, y, depth):
    return ssim_and_cs(x, y, depth)[0]


def ms_ssim(x, y, depth):
    def halve(z):
        z = np.pad(z, [(0, side % 2) for side in z.shape], "edge")
        return (z[::2, ::2] + z[1::2, ::2] + z[::2, 1::2] + z[1::2, 1::2]) / 4

    product = 1
    for weight in (0.0448, 0.2856, 0.3001, 0.2363):
        product *= max(ssim_and_cs(x, y, depth)[1], 0) ** weight
        x, y = halve(x), halve(y)
    return product * max(ssim(x, y, depth), 0) ** 0.1333


def vifp(x, y, depth):
    x, y, tiny = x / 2 ** (depth - 8), y / 2 ** (depth - 8), 1e-10
    kept = held = 0
    for size in (17, 9, 5, 3):
        weights = window(size, size / 5)
        if size < 17:
            x, y = (signal.correlate2d(z, weights, "valid")[::2, ::2] for z in (x, y))
        _, _, vx, vy, vxy = moments(x, y, weights)
        vx, vy = vx.clip(0), vy.clip(0)
        gain = vxy / (vx + tiny)
        noise = (vy - gain * vxy).clip(tiny)
        gain[(vx < tiny) | (vy < tiny) | (gain < 0)] = 0
        vx[vx < tiny] = 0
        kept += np.log(1 + gain**2 * vx / (noise + 2)).sum()
        held += np.log(1 + vx / 2).sum()
    return kept / held


JPEG = np.array(
    [
        *(16, 11, 10, 16, 24, 40, 51, 61, 12, 12, 14, 19, 26, 58, 60, 55),
        *(14, 13, 16, 24, 40, 57, 69, 56, 14, 17, 22, 29, 51, 87, 80, 62),
        *(18, 22, 37, 56, 68, 109, 103, 77, 24, 35, 55, 64, 81, 104, 113, 92),
        *(49, 64, 78, 87, 103, 121, 120, 101, 72, 92, 95, 98, 112, 100, 103, 99),
    ]
).reshape(8, 8)


def psnr_hvs(x, y, depth, masking=False):
    weights = (10 / JPEG) ** 2

    def spread(z):
        return z.size * z.var(ddof=1)

    def mask(z):
        quarters = sum(spread(z[i : i + 4, j : j + 4]) for i in (0, 4) for j in (0, 4))
        energy = (fft.dctn(z, norm="ortho") ** 2 * weights).ravel()[1:].sum()
        return np.sqrt(quarters / spread(z) * energy) / 32 if spread(z) else 0

    errors = []
    for i, j in np.ndindex(x.shape[0] // 8, x.shape[1] // 8):
        a, b = (z[8 * i : 8 * i + 8, 8 * j : 8 * j + 8] for z in (x, y))
        u = abs(fft.dctn(a - b, norm="ortho"))
        if masking:
            u.flat[1:] = (u - max(mask(a), mask(b)) / weights).clip(0).flat[1:]
        errors.append((u * 25.73509 / JPEG) ** 2)
    return 10 * np.log10((2**depth - 1) ** 2 / np.mean(errors))


def psnr_hvsm(x, y, depth):
    return psnr_hvs(x, y, depth, masking=True)


def octave_deviations(z):
    low = [0.85269867900889, 0.37740285561283, -0.11062440441844, -0.02384946501956, 0.0378284555]
    high = [-0.78848561640558, 0.41809227322162, 0.04068941760916, -0.06453888262870]

    def split(z):
        smooth, detail = (
            ndimage.correlate1d(z, taps[:0:-1] + taps, 0, mode="mirror") for taps in (low, high)
        )
        return smooth[::2].T, detail[1::2].T

    for _ in range(5):
        z, *details = (band for half in split(z) for band in split(half))
        yield np.sqrt(sum(band.var() for band in details))


def vsnr(x, y, depth):
    """For a visible error."""
    k, gamma, octaves = 0.02874, 2.2, 2.0 ** np.arange(1, 6)
    extension = [(np.ceil(-side % 32 / 2), -side % 32 // 2) for side in x.shape]
    x, y = (np.pad(z, np.int64(extension), "reflect") for z in (x, y))
    e = np.floor(y - x + x.mean() + 0.5).clip(0, 2**depth - 1)
    x, e = x / 2 ** (depth - 8), e / 2 ** (depth - 8)
    light = np.mean((k * x) ** gamma)
    contrast_x, contrast_e = (np.std((k * z) ** gamma) / light for z in (x, e))
    zeta = light * (k * x.mean()) ** (1 - gamma) / (k * gamma)
    cx, ce = (np.array(list(octave_deviations(z))) / (zeta * octaves) for z in (x, e))
    f = 96 * 19.1 * np.tan(np.pi / 180) / octaves
    v, step = 0.5, 0.25
    while True:
        snr = 59.8 * (1 - v) * f ** ((-0.1087 - 0.8913 * v) * np.log(f) - 0.1258 + 1.1258 * v)
        total = np.linalg.norm(cx / snr)
        if abs(total / contrast_e - 1) < 0.01:
            break
        v, step = v + step * np.sign(contrast_e - total), step / 2
    distortion = 0.04 * contrast_e + 0.96 * np.linalg.norm(cx / snr - ce) / np.sqrt(2)
    return 20 * np.log10(contrast_x / distortion)
