import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.hevc.rewrite import PLAIN_X265, stored, to_bits, ue, with_long_term
from tests.hevc.streams import busy, kvazaar, x265
from tests.support import ffmpeg, vqdb
from vqdb.hevc.nal import SLICES, NalType, read_nals


@pytest.fixture(scope="module")
def stream(tmp_path_factory):
    path = tmp_path_factory.mktemp("sliced") / "s.hevc"
    return x265(busy(frames=4), path, "crf=25:ctu=32:slices=2:rect=1:amp=1:tskip=1:weightb=1")


def error_of(path, data=None):
    if data is not None:
        path.write_bytes(data)
    result = vqdb("stats", path)
    assert (result.code, result.out) == (1, "")
    assert str(path) in result.err
    return result.err


def test_mutations_with_bounds_checks(stream, tmp_path):
    plain = x265(busy(72, 72, 5, pix_fmt="yuv420p10le"), tmp_path / "p.hevc", PLAIN_X265)
    streams = [
        stream,
        with_long_term(plain, tmp_path / "long.hevc", np.random.default_rng(0)),
        kvazaar(busy(frames=3), tmp_path / "tiles.hevc", "tiles=2x2,qp=35,vaq=5,slices=tiles"),
        kvazaar(busy(frames=3), tmp_path / "rows.hevc", "slices=wpp,qp=35,scaling-list=default"),
        x265(busy(frames=3), tmp_path / "s.mkv"),
        x265(busy(frames=3), tmp_path / "s.mp4"),
    ]
    result = subprocess.run(
        [sys.executable, "-m", "tests.hevc.fuzz", "1200", "0", *streams],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])},
        capture_output=True,
        text=True,
        timeout=1200,
    )
    assert result.returncode == 0, result.stderr
    outcomes = dict(line.split(": ") for line in result.stdout.splitlines())
    assert int(outcomes["picture named"]) > 500


@pytest.mark.parametrize("picture", range(4))
def test_a_cut_names_its_picture(picture, stream, tmp_path):
    nals = list(read_nals(stream))
    second = [i for i, nal in enumerate(nals) if nal.type in SLICES][2 * picture + 1]
    before, last = b"".join(map(stored, nals[:second])), stored(nals[second])
    for kept in 0, 7, len(last) // 2, len(last) - 1:
        message = error_of(tmp_path / "cut.hevc", before + last[:kept])
        assert f"picture {picture} in decoding order" in message


def test_a_slice_must_end_at_its_last_byte(stream, tmp_path):
    assert "last byte" in error_of(tmp_path / "long.hevc", stream.read_bytes() + b"\x80")
    (padded := tmp_path / "padded.hevc").write_bytes(stream.read_bytes() + b"\0\0\3" * 2)
    assert vqdb("stats", padded).table.frames[0] == 4  # cabac_zero_words are allowed


def test_a_huge_picture_is_refused_before_any_allocation(stream, tmp_path):
    def enlarged(nal):
        bits = to_bits(nal.payload()).replace(ue(136) + ue(104), ue(16000) * 2)
        return stored(nal, int(bits := bits + "0" * (-len(bits) % 8), 2).to_bytes(len(bits) // 8))

    units = (enlarged(nal) if nal.type == NalType.SPS else stored(nal) for nal in read_nals(stream))
    assert "luma samples is 256000000" in error_of(tmp_path / "huge.hevc", b"".join(units))


@pytest.mark.parametrize("ending", ["mp4", "mkv"])
def test_a_truncated_container(ending, tmp_path):
    whole = x265(busy(frames=20), tmp_path / f"whole.{ending}")
    ffmpeg("-i", whole, "-c", "copy", "-movflags", "faststart", path := tmp_path / f"s.{ending}")
    data = path.read_bytes()
    last_slice = list(read_nals(path))[-8].data
    for end in len(data) * 2 // 3, data.index(last_slice) - 4:
        assert "in decoding order is truncated" in error_of(path, data[:end])


def test_files_that_are_not_hevc(tmp_path):
    assert "no such file" in error_of(tmp_path / "absent.hevc")
    assert "HEVC" in error_of(tmp_path / "empty.hevc", b"")
    assert "HEVC" in error_of(tmp_path / "text.hevc", b"frame,qp\n" * 99)
    for name, cause in ("avc.mp4", "holds h264 video, not HEVC"), ("avc.264", "HEVC"):
        ffmpeg("-f", "lavfi", "-i", "testsrc=64x64", "-vframes", 3, tmp_path / name)
        assert cause in error_of(tmp_path / name)
