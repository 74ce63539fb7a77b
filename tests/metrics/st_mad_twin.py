"""ST-MAD in plain NumPy, in double precision, on arrays of time x rows x columns."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view


def filtered(picture, response):
    return np.fft.ifft2(np.fft.fft2(picture) * response)


def blocks(picture, side=16):
    """The samples of the `side` x `side` corner of each 16x16 block, at a step of 4."""
    corners = sliding_window_view(picture, (16, 16))[::4, ::4, :side, :side]
    return corners.reshape(*corners.shape[:2], -1)


def spread(cells, shape):
    full = np.zeros(shape)
    full[: 4 * cells.shape[0], : 4 * cells.shape[1]] = np.kron(cells, np.ones((4, 4)))
    return full


def pool(full):
    return np.sqrt(np.mean(full[16:-17, 16:-17] ** 2))


def detection(x, y):
    rows, columns = x.shape
    i, j = np.mgrid[:rows, :columns]
    fy, fx = 64 * (i - rows / 2 + 0.5) / columns, 64 * (j - columns / 2 + 0.5) / columns
    f = np.hypot(fx, fy) / (0.85 + 0.15 * np.cos(4 * np.arctan2(fy, fx)))
    csf = np.where(f < 7.8909, 0.9809, 2.6 * (0.0192 + 0.114 * f) * np.exp(-((0.114 * f) ** 1.1)))
    seen_x, seen_y = (
        filtered(0.02874 * p ** (2.2 / 3), np.fft.ifftshift(csf)).real for p in (x, y)
    )
    mean = blocks(seen_x).mean(axis=2)
    error = blocks(seen_y - seen_x).std(axis=2, ddof=1)
    clear_of_the_edge = blocks(seen_x[:-1, :-1], 8).std(axis=2, ddof=1)
    patches = sliding_window_view(np.pad(clear_of_the_edge, (0, 2), "edge"), (2, 2))
    masker = patches.min(axis=(2, 3))[: mean.shape[0], : mean.shape[1]]
    with np.errstate(all="ignore"):
        visible = np.maximum(np.log(error / mean) - np.maximum(np.log(masker / mean), -5), 0)
    local = sliding_window_view(np.pad((x - y) ** 2, (7, 8)), (16, 16)).mean(axis=(2, 3))
    return 10 * pool(spread(np.where(mean < 0.5, 0, visible), x.shape) * local)


def shape_of(picture):
    """The standard deviation, skewness and kurtosis of each block."""
    samples = blocks(picture)
    d = samples - samples.mean(axis=2, keepdims=True)
    m2, m3, m4 = (np.mean(power, axis=2) for power in (d * d, d * d * d, (d * d) ** 2))
    safe = np.where(m2 > 1e-20, m2, np.inf)
    return np.array([samples.std(axis=2, ddof=1), m3 / safe**1.5, m4 / safe**2])


def appearance(x, y):
    down, across = np.meshgrid(*(np.arange(n) / (n / 2) - 1 for n in x.shape), indexing="ij")
    radius, angle = np.hypot(down, across), np.arctan2(-down, across)
    dc = tuple((n + 1) // 2 for n in x.shape)
    total = 0
    for scale, weight in enumerate(np.array([0.5, 0.75, 1, 5, 6]) / 13.25):
        with np.errstate(divide="ignore"):
            ring = np.exp(-(np.log(radius * 3 ** (scale + 1) / 2) ** 2) / (2 * np.log(0.55) ** 2))
        ring[dc] = 0
        for orientation in range(4):
            turn = np.angle(np.exp(1j * (angle - orientation * np.pi / 4)))
            gabor = np.fft.fftshift(ring * np.exp(-(turn**2) / (2 * (np.pi / 6) ** 2)))
            sd, skewness, kurtosis = np.abs(
                shape_of(np.abs(filtered(x, gabor))) - shape_of(np.abs(filtered(y, gabor)))
            )
            total += weight * (sd + 2 * skewness + kurtosis)
    return pool(spread(total, x.shape))


def squared_speed(first, second):
    """Of each 8x8 block, by Lucas and Kanade."""

    def corners(picture):
        p = np.pad(picture, (1, 0))
        return p[:-1, :-1], p[:-1, 1:], p[1:, :-1], p[1:, 1:]

    a, b, c, d = corners(first + second)
    gradient = np.stack([b - a + d - c, c - a + d - b], axis=-1) / 4
    change = sum(corners(second - first)) / 4
    result = np.zeros((first.shape[0] // 8, first.shape[1] // 8))
    for i, j in np.ndindex(result.shape):
        block = np.s_[8 * i : 8 * i + 8, 8 * j : 8 * j + 8]
        velocity = np.linalg.pinv(gradient[block].reshape(64, 2)) @ change[block].ravel()
        result[i, j] = velocity @ velocity
    return result


def motion_weights(profile):
    centre = (len(profile) - 1) / 2
    bell = np.exp(-0.5 * (1.2 * (np.arange(len(profile)) - centre) / centre) ** 2)
    weights = profile**2 * bell / bell.sum()
    return weights if weights.any() else np.full(len(profile), 1 / len(profile))


def st_mad(x, y):
    d = np.mean([detection(*pair) for pair in zip(x, y, strict=True)])
    a = np.mean([appearance(*pair) for pair in zip(x, y, strict=True)])
    alpha = 1 / (1 + np.exp(-2.55 / 3.35) * d ** (1 / (3.35 * np.log(10))))
    spatial = d ** (alpha / 4) + a ** (1 - alpha)

    q = np.mean([squared_speed(x[t], x[t + 1]) for t in range(len(x) - 1)], axis=0)
    w_row, w_column = motion_weights(q.mean(axis=1)), motion_weights(q.mean(axis=0))
    rows = [appearance(x[:, 8 * k + 4], y[:, 8 * k + 4]) for k in range(len(w_row))]
    columns = [appearance(x[..., 8 * k + 4].T, y[..., 8 * k + 4].T) for k in range(len(w_column))]
    t_row = np.log10(3000 / 7 + w_row.sum()) * np.average(rows, weights=w_row)
    t_column = np.log10(3000 / 7 + w_column.sum()) * np.average(columns, weights=w_column)
    temporal = t_row ** (3 / 7) + t_column ** (4 / 7)

    beta = np.log10(1 + w_row.sum() / (w_row.sum() + w_column.sum()))
    whole = 2.5 * np.log10(spatial * beta) + temporal
    return {"st_mad": whole, "st_mad_spatial": spatial, "st_mad_temporal": temporal}
