"""A picture of a frame's regions."""

import cv2
import numpy as np

from vqdb.synthesis.classification import Kind, Layout
from vqdb.synthesis.grids import enlarge
from vqdb.synthesis.segmentation import CELL
from vqdb.video.frames import Plane

# Blue, green, red. Blue and orange stay apart for colour-blind eyes.
_COLOURS = {
    Kind.UNTEXTURED: (170, 170, 170),
    Kind.STATIC: (230, 130, 0),
    Kind.DYNAMIC: (0, 140, 255),
}
_TINT = 0.4


def regions_png(luma: Plane, bit_depth: int, layout: Layout | None, frame: int) -> bytes:
    """The frame in grey with its regions outlined and tinted by kind, above a legend."""
    picture = np.dstack([(luma >> (bit_depth - 8)).astype(np.uint8)] * 3)
    if layout is not None:
        for kind in (Kind.STATIC, Kind.DYNAMIC):
            pixels = layout.pixels(kind)
            tint = np.float32(_TINT) * np.array(_COLOURS[kind], np.float32)
            picture[pixels] = picture[pixels] * np.float32(1 - _TINT) + tint
        labels = enlarge(layout.regions.labels, CELL, luma.shape)
        picture[1:][labels[1:] != labels[:-1]] = 255
        picture[:, 1:][labels[:, 1:] != labels[:, :-1]] = 255

    width = luma.shape[1]
    height = max(width // 32, 12)
    legend = np.zeros((height, width, 3), np.uint8)
    entries = {f"frame {frame}": (255, 255, 255)} | {k.name.lower(): c for k, c in _COLOURS.items()}
    for place, (text, colour) in enumerate(entries.items()):
        corner = (height // 3 + place * width // len(entries), height * 3 // 4)
        font = cv2.FONT_HERSHEY_SIMPLEX
        cv2.putText(legend, text, corner, font, height / 42, colour, 1 + height // 40, cv2.LINE_AA)
    return cv2.imencode(".png", np.vstack([picture, legend]))[1].tobytes()
