"""Wind ripples on a lake, seen from its bank.

The surface is a sum of waves whose frequencies go with the root of their wavenumbers, as in deep
water. It mirrors a sky and the sun, the more strongly the flatter it is seen (Schlick, 1994).
"""

import numpy as np

from vqdb.core.jit import kernel
from vqdb.synthesis.textures.noise import heading, uniform
from vqdb.synthesis.textures.shot import Floats, Light, Scene, Shot, linear

WAVES = 44
LONGEST = 0.9
"""In picture heights at the picture's centre, at the lowest granularity."""
SHORTER = 1.085
"""The ratio of each wave's length to the next one's."""
HORIZON = 1.5
"""Picture heights above the centre."""
FORESHORTENING = 2.4
SPEED = 0.07
DEEP, HAZE, ZENITH, SUN = linear((16, 58, 72), (226, 236, 244), (96, 150, 208), (255, 248, 230))

f32 = np.float32


def stage(shot: Shot) -> Scene:
    direction, phase, strength = uniform(shot.seed, 3, np.arange(WAVES))
    wavenumber = np.cumprod(np.full(WAVES, SHORTER)) * shot.fineness / LONGEST
    frequency = 0.26 * shot.pace * np.sqrt(wavenumber * shot.fineness)
    sideways, away = heading(0.7 + 0.42 * ((np.arange(WAVES) * 0.618 + 0.2 * direction) % 1 - 0.5))
    slope = 0.034 * (0.6 + 0.8 * strength) / (1 + wavenumber / shot.fineness / 40)
    slopes = np.array([slope * sideways, slope * away], np.float32)

    distance = HORIZON / (HORIZON + shot.down()[:, None])
    along_row = (wavenumber * sideways * distance).astype(np.float32)
    at_centre = phase + wavenumber * away * distance * HORIZON * FORESHORTENING
    x = shot.across(np.arange(shot.columns)).astype(np.float32)
    elevation = 0.36 + 0.14 * shot.down()

    def expose(time: float, film: Light) -> None:
        phases = (at_centre - frequency * time) % 1
        _add_water(film, x, elevation, phases.astype(np.float32), along_row, slopes)

    return Scene(expose, 2 * SPEED * shot.pace)


@kernel
def _add_water(
    film: Light, x: Light, elevation: Floats, phases: Light, along_row: Light, slopes: Light
) -> None:
    tilt = np.empty((2, len(x)), np.float32)
    for y in range(film.shape[1]):
        for i in range(len(x)):
            tilt[0, i] = tilt[1, i] = 0
        for wave in range(WAVES):
            start, rate = phases[y, wave], along_row[y, wave]
            sideways, away = f32(16) * slopes[0, wave], f32(16) * slopes[1, wave]
            for i in range(len(x)):
                turns = start + rate * x[i]
                phase = turns - np.floor(turns) - f32(0.5)
                parabola = phase * (f32(0.5) - abs(phase))  # stands for a sine
                tilt[0, i] += sideways * parabola
                tilt[1, i] += away * parabola
        _add_reflections(film, y, x, tilt, elevation[y])


@kernel
def _add_reflections(film: Light, y: int, x: Light, tilt: Light, elevation: float) -> None:
    """One row's light. `elevation` is the sine of the angle at which level water is seen."""
    for i in range(len(x)):
        grazing = min(max(1 - elevation - tilt[1, i], 0.0), 1.0)
        mirrored = 0.02 + 0.98 * (grazing * grazing) * (grazing * grazing) * grazing
        up, aside = elevation + 2 * tilt[1, i], 0.12 * x[i] + tilt[0, i]
        high = min(max(1.7 * up - 0.1, 0.0), 1.0)
        cloud = min(max(4.5 - 14 * (up + 0.4 * aside), 0.0), 1.0)
        off_sun = (up - 0.95) * (up - 0.95) + aside * aside
        glint = max(1 - 160 * off_sun, 0.0)
        for plane in range(3):
            sky = (HAZE[plane] + (ZENITH[plane] - HAZE[plane]) * high) * (1.3 + 0.6 * cloud)
            film[plane, y, i] += DEEP[plane] + mirrored * sky + 3 * glint * glint * SUN[plane]
