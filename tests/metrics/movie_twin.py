"""MOVIE in plain NumPy, in double precision, on the 33 frames around one that is evaluated."""

import numpy as np
from scipy.ndimage import convolve1d, gaussian_filter

RADII = 0.7 * np.pi / 2 ** (np.arange(3) / 2)
SIGMAS = (2**0.5 + 1) / ((2**0.5 - 1) * RADII)
TAPS = (17, 23, 33)
DIRECTIONS = np.array(
    [
        np.array([np.cos(theta), np.sin(theta), speed]) / np.hypot(1, speed)
        for speed, step in ((0, 20), (3**-0.5, 22), (3**0.5, 40))
        for theta in np.radians(np.arange(0, 360 if speed else 180, step))
    ]
)


def gabor(clip, sigma, taps, centre=(0, 0, 0), derivative=None):
    """The middle frame's response, or its derivative along rows (0), columns (1) or time (2)."""
    n = np.arange(taps) - taps // 2
    kernels = [np.exp(-(n**2) / (2 * sigma**2) + 1j * omega * n) for omega in centre]
    if derivative is not None:
        kernels[derivative] *= 1j * centre[derivative] - n / sigma**2
    down, across, time = np.array(kernels) / (sigma * np.sqrt(2 * np.pi))
    picture = np.tensordot(time, clip[16 - n], 1)
    for axis, kernel in enumerate((down, across)):
        picture = convolve1d(picture, kernel, axis, mode="constant")
    return picture


def responses(clip, scale, derivative=None):
    bank = [
        gabor(clip, SIGMAS[scale], TAPS[scale], centre, derivative)
        for centre in RADII[scale] * DIRECTIONS
    ]
    leak = 0.001 * gabor(clip, SIGMAS[scale], TAPS[scale]) if derivative is None else 0
    return np.array(bank) - leak


def local(pictures):
    return gaussian_filter(pictures, 2, radius=3, axes=(-2, -1))


def inner(pictures, border):
    return pictures[..., border:-border, border:-border]


def dc(clip):
    return gabor(clip, 1 / (RADII[2] - 1 / SIGMAS[2]), 7).real


def dc_error(x, y):
    weights = np.exp(-(np.arange(-3, 4) ** 2) / 8)
    weights = np.outer(weights, weights) / weights.sum() ** 2

    def average(windows):
        return (windows * weights).sum(axis=(-2, -1))

    windows = (np.lib.stride_tricks.sliding_window_view(np.pad(dc(c), 3), (7, 7)) for c in (x, y))
    f, g = (np.abs(w - average(w)[..., None, None]) for w in windows)
    return average((f - g) ** 2) / 2 / (np.sqrt(np.maximum(average(f**2), average(g**2))) + 1) ** 2


def flow(clip, banks):
    """Velocity along rows and columns, after Fleet and Jepson."""
    shape = clip.shape[1:]
    peak = max(inner(np.abs(bank), 16).max() for bank in banks)
    velocity, least = np.zeros((2, *shape)), np.full(shape, 0.5)
    for scale, z in enumerate(banks):
        with np.errstate(all="ignore"):
            ratio = np.array([responses(clip, scale, axis) for axis in range(3)]) / z
            centres = RADII[scale] * DIRECTIONS.T[..., None, None]
            steady = np.linalg.norm(ratio - 1j * centres, axis=0) < 1.25 / SIGMAS[scale]
            kept = steady & (np.abs(z) >= 0.05 * peak)
            down, across, speed = ratio.imag / np.hypot(*ratio.imag[:2])
        for i, j in np.ndindex(inner(least, 23).shape):
            i, j = i + 23, j + 23
            k, di, dj = np.nonzero(kept[:, i - 2 : i + 3, j - 2 : j + 3])
            if len(k) <= 6:
                continue
            di, dj = di - 2, dj - 2
            n1, n2, s = (
                down[k, i + di, j + dj],
                across[k, i + di, j + dj],
                -speed[k, i + di, j + dj],
            )
            system = np.transpose([n1, n1 * di, n1 * dj, n2, n2 * di, n2 * dj])
            affine, _, _, singular = np.linalg.lstsq(system, s)
            residual = np.linalg.norm(system @ affine - s) / np.linalg.norm(s)
            if singular[0] < 10 * singular[-1] and residual < least[i, j]:
                velocity[:, i, j], least[i, j] = affine[[0, 3]], residual
    return velocity


def tuned_share(clip, banks, velocity):
    # The authors' program exchanges the two components.
    normal = np.array([*velocity[::-1], np.ones(clip.shape[1:])])
    normal /= np.linalg.norm(normal, axis=0)
    tuned = total = (dc(clip) - local(dc(clip))) ** 2
    for radius, bank in zip(RADII, banks, strict=True):
        a = (radius - np.tensordot(radius * DIRECTIONS, normal, 1)) / radius
        a -= a.mean(axis=0)
        a /= a.max(axis=0)
        tuned = tuned + (a * np.abs(bank) ** 2).sum(axis=0)
        total = total + (np.abs(bank) ** 2).sum(axis=0)
    return tuned / (total + 100)


def movie(x, y):
    """The spatial and temporal values."""
    bank_x, bank_y = ([responses(clip, scale) for scale in range(3)] for clip in (x, y))
    f, g = np.abs(np.concatenate(bank_x)), np.abs(np.concatenate(bank_y))
    errors = local((f - g) ** 2) / 2 / (np.sqrt(np.maximum(local(f**2), local(g**2))) + 0.1) ** 2
    spatial = (np.pad(inner(errors.sum(axis=0), 23), 23) / 35 + dc_error(x, y)) / 4
    velocity = flow(x, bank_x)
    temporal = local((tuned_share(x, bank_x, velocity) - tuned_share(y, bank_y, velocity)) ** 2)
    maps = inner(spatial, 19), inner(temporal, 26)
    return [error.std(ddof=1) / (1 - error.mean()) for error in maps]
