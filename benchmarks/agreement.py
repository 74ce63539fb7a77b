"""Agreement at the size of one source of the JEG-Hybrid database, on simulated values."""

import math
import random
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import VQDB, Bench, Row, usage

PVSS, FRAMES = 1984, 250

# The same count of disagreements as one would write it first: signs of differences, in NumPy.
PLAIN = """
import sys, pathlib, numpy as np
files = sorted(pathlib.Path(sys.argv[1]).glob("*.csv"))
values = np.array([np.loadtxt(file, delimiter=",", skiprows=1)[:, 1:].T for file in files])
means, disagreed, dissents = values.mean(axis=2), 0, 0
for i in range(len(values)):
    signs = np.sign(values[i + 1 :] - values[i])
    total = signs.sum(axis=1)
    agree = abs(total) == 3
    keep = (abs(np.sign(means[i + 1 :] - means[i]).sum(axis=1)) == 3) & (agree.mean(axis=1) > 0.9)
    disagreed += (~agree[keep]).sum(axis=0)
    dissents += ((abs(total[keep, None] - signs[keep]) == 2) & ~agree[keep, None]).sum(axis=0)
"""


def run(bench: Bench) -> Iterator[Row]:
    folder = _simulated(bench.folder / "agreement")
    ours = usage([*VQDB, "agreement", folder])
    plain = usage([sys.executable, "-c", PLAIN, folder])
    work = f"Agreement of all pairs of {PVSS:,} PVSs of {FRAMES} frames, from CSV"
    yield Row(work, "CPU s", ours.cpu, "plain NumPy", plain.cpu)
    yield Row(work, "MB", ours.peak_mb, "plain NumPy", plain.peak_mb)


def _simulated(folder: Path) -> Path:
    folder.mkdir(exist_ok=True)
    draw = random.Random(0)
    for pvs in range(PVSS):
        level, lines = draw.uniform(28, 45), ["frame,psnr_y,ssim,vifp"]
        for frame in range(FRAMES):
            psnr, a, b = (level + (frame % 8 == 0) + draw.gauss(0, 0.2) for _ in range(3))
            lines.append(f"{frame},{psnr:.6f},{1 - math.exp(-a / 10):.8f},{b / 55:.8f}")
        (folder / f"{pvs}.csv").write_text("\n".join(lines))
    return folder
