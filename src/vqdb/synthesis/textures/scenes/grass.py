"""A meadow in the wind. Each blade is a tapering, folded arc, painted from back to front."""

import numpy as np

from vqdb.core.jit import kernel
from vqdb.synthesis.textures.noise import fractal, scatter
from vqdb.synthesis.textures.shot import Floats, Light, Scene, Shot, linear
from vqdb.synthesis.textures.wind import flutter, gusts

LENGTH, WIDTH, SPACING = 0.36, 0.0135, 0.029
"""Of blades, in picture heights at the lowest granularity."""
GREENS = linear(
    (104, 156, 52), (84, 140, 48), (130, 174, 66), (70, 124, 50), (116, 164, 60), (92, 150, 62),
    (150, 182, 80), (98, 146, 44), (80, 134, 40), (122, 168, 72), (190, 182, 110),
)  # fmt: skip
SOIL = linear((22, 32, 14)).astype(np.float32).reshape(3, 1, 1)


def stage(shot: Shot) -> Scene:
    size = 1 / shot.fineness
    reach = (shot.aspect / 2 + LENGTH * size, 0.5 + 1.3 * LENGTH * size)
    blades = scatter(shot.seed, 7, SPACING * size, reach)
    blades = blades[:, blades[1].argsort(kind="stable")]
    x, y, tall, broad, lean, curl, green, tone, own = blades[:, blades[1] > -0.5]
    length = LENGTH * size * (0.5 + 0.8 * tall) * shot.rows
    half_width = WIDTH / 2 * size * (0.6 + 0.8 * broad) * shot.rows
    patches = fractal(3 * x / size, 4 * y / size, shot.seed, 2)
    colours = (
        GREENS[(green * len(GREENS)).astype(int)] * (0.7 + 0.7 * tone + 0.2 * patches)[:, None]
    )
    column, row = x * shot.rows + shot.columns / 2, (y + 0.5) * shot.rows
    canvas = np.empty((3, shot.rows, shot.columns), np.float32)

    def expose(time: float, film: Light) -> None:
        time *= 0.6 * shot.pace
        push = 0.2 * gusts(x, y, time, shot.seed) + 0.07 * flutter(own, time)
        slant, bend = 0.6 * (lean - 0.5) + 0.3 * push, 0.1 + 0.9 * (curl - 0.5) + push
        height = length / np.sqrt(1 + np.square(slant + bend))
        canvas[:] = SOIL
        _paint(canvas, np.stack([column, row, height, half_width, slant, bend], axis=1), colours)
        film += canvas

    return Scene(expose, 0.1 * shot.pace)


@kernel
def _paint(canvas: Light, blades: Floats, colours: Floats) -> None:
    """A share s of the way up, a blade is height · (slant · s + bend · s³) beside its root."""
    _, rows, columns = canvas.shape
    for i in range(len(blades)):
        root, foot, height = blades[i, 0], blades[i, 1], blades[i, 2]
        half_width, slant, bend = blades[i, 3], blades[i, 4], blades[i, 5]
        red, green, blue = colours[i, 0], colours[i, 1], colours[i, 2]
        for y in range(max(int(foot - height + 0.5), 0), min(int(foot), rows)):
            s = (foot - y - 0.5) / height
            centre = root + height * s * (slant + bend * s * s) - 0.5
            slope = slant + 3 * bend * s * s
            pixel = np.sqrt(1 + slope * slope)  # a pixel's width across the blade, along the row
            half = half_width * (1 - s * s * s) * pixel
            light = 0.04 + s * (0.5 + 0.9 * s)
            fold, sharpness = 0.18 + 0.15 * slope, 1 / pixel
            opacity = min(2 * half * sharpness, 8 * s, 1.0)
            edge = half + 0.5 * pixel
            for x in range(max(int(centre - edge + 1), 0), min(int(centre + edge + 1), columns)):
                aside = (x - centre) * sharpness
                cover = min(max(edge * sharpness - abs(aside), 0.0), 1.0) * opacity
                shade = light * (1 - fold * min(max(aside, -1.0), 1.0))
                canvas[0, y, x] += cover * (red * shade - canvas[0, y, x])
                canvas[1, y, x] += cover * (green * shade - canvas[1, y, x])
                canvas[2, y, x] += cover * (blue * shade - canvas[2, y, x])
