"""Smoke that rises and curls before a dark ground.

Each layer is fractal noise that drifts upwards, seen through a chain of moving shears. A shear
keeps areas, as an incompressible flow does, and a chain of them draws the noise out into wisps.
"""

import numpy as np

from vqdb.core.jit import kernel
from vqdb.synthesis.textures.noise import fractal, heading, ramp, uniform
from vqdb.synthesis.textures.shot import Floats, Light, Scene, Shot, linear

ROWS = 432
"""Smoke has no sharp edges, so it is painted at this height for every size of picture."""
LAYERS = 2
SHEARS = 14
BILLOWS = 2.6
"""In a picture's height, at the lowest granularity."""
RISE = 0.08
"""Picture heights per second at the lowest level of motion."""
GROUND, SMOKE = linear((14, 15, 19), (220, 228, 240))


def stage(shot: Shot) -> Scene:
    scale = BILLOWS * shot.fineness
    grid = np.meshgrid(scale * shot.across(np.arange(shot.columns)), scale * shot.down())
    turn, phase, rate = uniform(shot.seed, 3, np.arange(LAYERS)[:, None], np.arange(SHEARS))
    across, down = heading(0.191 * np.arange(SHEARS) + 0.1 * turn)
    wavenumber = 0.45 * np.cumprod(np.full(SHEARS, 1.17))
    reach = 0.105 / wavenumber / (1 + 0.2 * wavenumber)

    def expose(time: float, film: Light) -> None:
        risen = RISE * shot.pace * scale * time
        cover = np.zeros(grid[0].shape)
        for layer in range(LAYERS):
            x, y = grid[0] + 0.15 * (layer - 0.5) * risen, grid[1] + (0.8 + 0.35 * layer) * risen
            phases = phase[layer] + (rate[layer] - 0.5) * risen * np.sqrt(wavenumber)
            _shear(x.ravel(), y.ravel(), across[layer], down[layer], wavenumber, reach, phases)
            density = fractal(1.2 * x, 0.4 * y, shot.seed * LAYERS + layer, 5, 0.55)
            body = ramp(density, -0.45, 1.3)
            sheet = np.square(1 / (1 + 40 * np.square(density - 0.4)))
            cover += (1 - cover) * (0.55 * body * body * body + 0.07 * sheet)
        for plane, ground, smoke in zip(film, GROUND, SMOKE, strict=True):
            plane += (ground + (smoke - ground) * cover).astype(np.float32)

    return Scene(expose, 1.5 * RISE * shot.pace)


@kernel
def _shear(
    x: Floats,
    y: Floats,
    across: Floats,
    down: Floats,
    wavenumber: Floats,
    reach: Floats,
    phases: Floats,
) -> None:
    """Push the points along the crests of each wave in turn."""
    for wave in range(SHEARS):
        cosine, sine, start = across[wave], down[wave], phases[wave]
        rate, push = wavenumber[wave], reach[wave]
        for i in range(len(x)):
            turns = start + rate * (cosine * x[i] + sine * y[i])
            phase = turns - np.floor(turns) - 0.5
            shift = push * phase * (8 - 16 * abs(phase))
            x[i] -= sine * shift
            y[i] += cosine * shift
