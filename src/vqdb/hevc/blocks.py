"""What the encoder decided for every block of a stream. No picture is reconstructed."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from vqdb.core.errors import VqdbError
from vqdb.hevc import units
from vqdb.hevc.bits import DamageError
from vqdb.hevc.compiled import Record
from vqdb.hevc.motion.derive import derive_motion
from vqdb.hevc.motion.vectors import LONG_TERM, SLICE, UNUSED
from vqdb.hevc.parameters import Sps, Tiles
from vqdb.hevc.pictures import CodedPicture, Picture, SegmentData, coded_pictures, damaged
from vqdb.hevc.scans import tile_scan
from vqdb.hevc.slices import Segment
from vqdb.hevc.syntax.cabac import PARTS_OF_A_BIT, to_words
from vqdb.hevc.syntax.coding_tree import read_segment_data
from vqdb.hevc.syntax.contexts import initial_states
from vqdb.hevc.syntax.state import PPS_FIELDS, SPS_FIELDS, STATE
from vqdb.hevc.units import Table


class Blocks(NamedTuple):
    """A parsed picture. `vqdb.hevc.units` describes the tables."""

    picture: Picture
    coding_units: Table
    prediction_blocks: Table
    bits: dict[str, int]
    """The access unit's bits by kind."""
    transform_blocks: Table
    levels: Table
    """The quantised luma coefficients, each block's in its place. Both are empty unless kept."""


def read_blocks(path: Path, keep_levels: bool = False) -> Iterator[Blocks]:
    """The pictures that a decoder shows, in decoding order, one at a time."""
    motion: dict[int, Table] = {}  # of the reference pictures, by order count
    for coded in coded_pictures(path):
        picture = coded.picture
        _check_profile(path, picture.sps)
        motion = {poc: motion[poc] for poc in coded.references.kept}
        try:
            blocks, motion[picture.poc] = _read_picture(coded, motion, keep_levels)
        except DamageError as error:
            raise damaged(path, picture.decoding_index, str(error)) from None
        if picture.shown:
            yield blocks


def _check_profile(path: Path, sps: Sps) -> None:
    if not sps.main_tools:
        raise VqdbError(
            f"{path}: its profile is {sps.profile} ({':'.join(sps.chroma)}, {sps.bit_depth} bits), "
            "and coding statistics need Main or Main 10. Encode it as yuv420p or yuv420p10le."
        )


def _read_picture(
    coded: CodedPicture, motion: Mapping[int, Table], keep_levels: bool
) -> tuple[Blocks, Table]:
    """The picture's blocks, and the motion that it keeps for later pictures."""
    picture, sps = coded.picture, coded.picture.sps
    width, height = sps.coded_width, sps.coded_height
    ctus, ctu_numbers = tile_scan(sps.ctb_columns, sps.ctb_rows, picture.pps.tiles or Tiles())
    # Room for the smallest blocks everywhere. Rows that stay unwritten take no memory.
    cus = np.empty(width * height // 64, units.CODING_UNIT)
    blocks = np.empty(width * height // 32, units.PREDICTION_BLOCK)
    transforms = np.empty(width * height // 16 if keep_levels else 0, units.TRANSFORM_BLOCK)
    levels = np.zeros((height, width) if keep_levels else (0, 0), np.int16)
    grid = np.full((height // 4 + 2, width // 4 + 2), -1, np.int32)
    stored = np.full((-(-height // 16), -(-width // 16), 2), UNUSED)

    state = _picture_state(picture, keep_levels)
    for segment, content in zip(picture.segments, coded.segments, strict=True):
        if ctu_numbers[segment.address] != state["ctus"]:
            raise DamageError(f"the slice at CTU {segment.address} does not follow the one before")
        first = int(state["blocks"])
        _enter_segment(state, segment, len(content.data))
        read_segment_data(state, to_words(content.data), ctus, cus, blocks, transforms, levels)
        if segment.type != "I":
            source = segment.prediction.collocated
            collocated = motion[content.lists[source[0]][source[1]].poc] if source else stored
            context = _motion_context(picture, segment, content)
            derive_motion(context, blocks[: state["blocks"]], first, grid, collocated, stored)
    if state["ctus"] != len(ctus):
        raise DamageError(f"its slices cover {state['ctus']} of {len(ctus)} CTUs")

    costs = (round(parts / PARTS_OF_A_BIT) for parts in state["bits"].tolist())
    bits = dict(zip(units.BIT_KINDS, costs, strict=True))
    bits["other"] += picture.bits - sum(bits.values())
    cus, blocks = cus[: state["cus"]], blocks[: state["blocks"]]
    return Blocks(picture, cus, blocks, bits, transforms[: state["transforms"]], levels), stored


def _picture_state(picture: Picture, keep_levels: bool) -> Record:
    state = np.zeros(1, STATE)[0]
    for source, names in (picture.sps, SPS_FIELDS), (picture.pps, PPS_FIELDS):
        for name in names.split():
            state[name] = getattr(source, name)
    if pcm := picture.sps.pcm:
        state["pcm_log2_min"], state["pcm_log2_max"] = pcm.log2_min, pcm.log2_max
        state["pcm_bits_per_4"] = 4 * pcm.luma_depth + 2 * pcm.chroma_depth
    state["keep_levels"] = keep_levels
    return state


def _enter_segment(state: Record, segment: Segment, data_bytes: int) -> None:
    state["data_bytes"] = data_bytes
    if segment.dependent:
        return
    prediction = segment.prediction
    state["slice_start"], state["slice_qp"] = state["ctus"], segment.qp
    state["sao_luma"], state["sao_chroma"] = segment.sao_luma, segment.sao_chroma
    state["list_lengths"] = prediction.list_lengths
    state["merge_candidates"] = prediction.merge_candidates
    state["zero_mvd_l1"] = prediction.zero_mvd_l1
    state["initial_contexts"] = initial_states(segment.type, prediction.cabac_init, segment.qp)


def _motion_context(picture: Picture, segment: Segment, content: SegmentData) -> Record:
    context = np.zeros(1, SLICE)[0]
    for name in "coded_width", "coded_height", "log2_ctb":
        context[name] = getattr(picture.sps, name)
    context["log2_merge_level"] = picture.pps.log2_merge_level
    context["list_lengths"] = segment.prediction.list_lengths
    if segment.prediction.collocated:
        context["temporal"], context["collocated_list"] = True, segment.prediction.collocated[0]
    for which, references in enumerate(content.lists):
        for index, (poc, long_term) in enumerate(references):
            distance = context["distances"][which, index] = picture.poc - poc
            context["spans"][which, index] = (
                LONG_TERM if long_term else min(max(distance, -128), 127)
            )
    context["all_earlier"] = context["distances"].min() >= 0
    return context
