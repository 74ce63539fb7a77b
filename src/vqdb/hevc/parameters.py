"""Sequence and picture parameter sets (H.265 7.3.2), as far as parsing slices needs them."""

from dataclasses import dataclass

from vqdb.core.errors import VqdbError
from vqdb.hevc.bits import Bits, DamageError, within
from vqdb.hevc.references import LongTerm, ShortTermSet, read_short_term_set
from vqdb.hevc.scaling import DEFAULT_LISTS, ScalingLists, read_scaling_lists

MAX_SIDE = 16_888
MAX_LUMA_SAMPLES = 35_651_584
"""The limits of level 6.2, which bound every allocation."""

_CHROMA = ("400", "420", "422", "444")
_PROFILES = {1: "Main", 2: "Main 10", 3: "Main Still Picture", 4: "Range Extensions"}
_RANGE_EXTENSIONS = 4


@dataclass(frozen=True)
class Pcm:
    """Which coding units may hold raw samples, and of how many bits."""

    luma_depth: int
    chroma_depth: int
    log2_min: int
    log2_max: int


@dataclass(frozen=True)
class Sps:
    """A sequence parameter set. Sizes are in luma samples."""

    id: int
    profile: str
    main_tools: bool
    """Whether the profile has no coding tools beyond those of Main 10."""
    chroma: str
    """`400`, `420`, `422` or `444`."""
    separate_planes: bool
    coded_width: int
    coded_height: int
    left: int
    top: int
    width: int
    height: int
    """The conformance window, which is what a decoder shows."""
    bit_depth: int
    chroma_bit_depth: int
    poc_bits: int
    log2_min_cb: int
    log2_ctb: int
    log2_min_tb: int
    log2_max_tb: int
    max_depth_inter: int
    max_depth_intra: int
    scaling_lists: ScalingLists | None
    amp: bool
    sao: bool
    pcm: Pcm | None
    short_term_sets: tuple[ShortTermSet, ...]
    long_term: tuple[LongTerm, ...] | None
    """The candidates, or None if the sequence has no long-term references."""
    temporal_mvp: bool

    @property
    def ctb_columns(self) -> int:
        return -(-self.coded_width >> self.log2_ctb)

    @property
    def ctb_rows(self) -> int:
        return -(-self.coded_height >> self.log2_ctb)

    @property
    def ctus(self) -> int:
        return self.ctb_columns * self.ctb_rows

    @property
    def has_chroma_arrays(self) -> bool:
        return self.chroma != "400" and not self.separate_planes


@dataclass(frozen=True)
class Tiles:
    """A grid of tiles. Without `widths` and `heights`, which omit the last, it is uniform."""

    columns: int = 1
    rows: int = 1
    widths: tuple[int, ...] = ()
    heights: tuple[int, ...] = ()


@dataclass(frozen=True)
class Pps:
    """A picture parameter set."""

    id: int
    sps_id: int
    dependent_slices: bool
    output_flag_present: bool
    extra_header_bits: int
    sign_hiding: bool
    cabac_init_present: bool
    list_lengths: tuple[int, int]
    initial_qp: int
    transform_skip: bool
    cu_qp: bool
    cu_qp_depth: int
    chroma_qp_offsets_present: bool
    weighted_p: bool
    weighted_b: bool
    lossless_cus: bool
    tiles: Tiles | None
    wavefronts: bool
    filter_across_slices: bool
    deblocking_override: bool
    deblocking_disabled: bool
    scaling_lists: ScalingLists | None
    lists_modification: bool
    log2_merge_level: int
    header_extension: bool


def read_sps(bits: Bits) -> Sps:
    """seq_parameter_set_rbsp(), up to the VUI."""
    bits.skip(4)
    sub_layers = within("sps_max_sub_layers", bits.fixed(3) + 1, 1, 7)
    bits.skip(1)
    profile, main_tools = _read_profile(bits, sub_layers)
    sps_id = bits.unsigned("sps_seq_parameter_set_id", 15)
    chroma = _CHROMA[bits.unsigned("chroma_format_idc", 3)]
    separate_planes = chroma == "444" and bits.flag()
    width = bits.unsigned("the width", MAX_SIDE)
    height = bits.unsigned("the height", MAX_SIDE)
    within("the number of luma samples", width * height, 1, MAX_LUMA_SAMPLES)
    left, right, top, bottom = [bits.unsigned() for _ in range(4)] if bits.flag() else [0] * 4
    across, down = 2 if chroma in ("420", "422") else 1, 2 if chroma == "420" else 1
    bit_depth, chroma_bit_depth = (8 + bits.unsigned("bit_depth_minus8", 8) for _ in range(2))
    poc_bits = 4 + bits.unsigned("log2_max_pic_order_cnt_lsb_minus4", 12)
    bits.skip_codes(3 * (sub_layers if bits.flag() else 1))  # sizes of the picture buffer
    log2_min_cb = 3 + bits.unsigned()
    log2_ctb = within("CtbLog2SizeY", log2_min_cb + bits.unsigned(), 4, 6)
    if (width | height) % (1 << log2_min_cb):
        raise DamageError(f"the size {width}x{height} is no multiple of the smallest coding unit")
    log2_min_tb = within("MinTbLog2SizeY", 2 + bits.unsigned(), 2, log2_min_cb - 1)
    log2_max_tb = within("MaxTbLog2SizeY", log2_min_tb + bits.unsigned(), 2, min(log2_ctb, 5))
    inter, intra = (bits.unsigned("max_transform_hierarchy_depth", 4) for _ in range(2))
    scaling_lists = None
    if bits.flag():
        scaling_lists = read_scaling_lists(bits) if bits.flag() else DEFAULT_LISTS
    amp, sao = bits.flag(), bits.flag()
    pcm = _read_pcm(bits) if bits.flag() else None
    sets: list[ShortTermSet] = []
    for _ in range(bits.unsigned("num_short_term_ref_pic_sets", 64)):
        sets.append(read_short_term_set(bits, sets, in_slice=False))
    long_term = None
    if bits.flag():
        count = bits.unsigned("num_long_term_ref_pics_sps", 32)
        long_term = tuple(LongTerm(bits.fixed(poc_bits), bits.flag()) for _ in range(count))
    return Sps(
        id=sps_id,
        profile=profile,
        main_tools=main_tools and chroma == "420" and max(bit_depth, chroma_bit_depth) <= 10,
        chroma=chroma,
        separate_planes=separate_planes,
        coded_width=width,
        coded_height=height,
        left=across * left,
        top=down * top,
        width=within("the cropped width", width - across * (left + right), 1, width),
        height=within("the cropped height", height - down * (top + bottom), 1, height),
        bit_depth=bit_depth,
        chroma_bit_depth=chroma_bit_depth,
        poc_bits=poc_bits,
        log2_min_cb=log2_min_cb,
        log2_ctb=log2_ctb,
        log2_min_tb=log2_min_tb,
        log2_max_tb=log2_max_tb,
        max_depth_inter=inter,
        max_depth_intra=intra,
        scaling_lists=scaling_lists,
        amp=amp,
        sao=sao,
        pcm=pcm,
        short_term_sets=tuple(sets),
        long_term=long_term,
        temporal_mvp=bits.flag(),
    )


def read_pps(bits: Bits) -> Pps:
    """pic_parameter_set_rbsp(), up to the extensions."""
    pps_id = bits.unsigned("pps_pic_parameter_set_id", 63)
    sps_id = bits.unsigned("pps_seq_parameter_set_id", 15)
    dependent_slices, output_flag_present = bits.flag(), bits.flag()
    extra_header_bits = bits.fixed(3)
    sign_hiding, cabac_init_present = bits.flag(), bits.flag()
    length0, length1 = (1 + bits.unsigned("num_ref_idx_default_minus1", 14) for _ in range(2))
    initial_qp = 26 + bits.signed()
    bits.skip(1)  # constrained_intra_pred_flag
    transform_skip, cu_qp = bits.flag(), bits.flag()
    cu_qp_depth = bits.unsigned("diff_cu_qp_delta_depth", 3) if cu_qp else 0
    bits.skip_codes(2)  # chroma QP offsets
    chroma_offsets, weighted_p, weighted_b, lossless_cus = (bits.flag() for _ in range(4))
    tiled, wavefronts = bits.flag(), bits.flag()
    tiles = _read_tiles(bits) if tiled else None
    filter_across_slices = bits.flag()
    deblocking_override = deblocking_disabled = False
    if bits.flag():
        deblocking_override, deblocking_disabled = bits.flag(), bits.flag()
        bits.skip_codes(0 if deblocking_disabled else 2)
    return Pps(
        id=pps_id,
        sps_id=sps_id,
        dependent_slices=dependent_slices,
        output_flag_present=output_flag_present,
        extra_header_bits=extra_header_bits,
        sign_hiding=sign_hiding,
        cabac_init_present=cabac_init_present,
        list_lengths=(length0, length1),
        initial_qp=initial_qp,
        transform_skip=transform_skip,
        cu_qp=cu_qp,
        cu_qp_depth=cu_qp_depth,
        chroma_qp_offsets_present=chroma_offsets,
        weighted_p=weighted_p,
        weighted_b=weighted_b,
        lossless_cus=lossless_cus,
        tiles=tiles,
        wavefronts=wavefronts,
        filter_across_slices=filter_across_slices,
        deblocking_override=deblocking_override,
        deblocking_disabled=deblocking_disabled,
        scaling_lists=read_scaling_lists(bits) if bits.flag() else None,
        lists_modification=bits.flag(),
        log2_merge_level=2 + bits.unsigned("log2_parallel_merge_level_minus2", 4),
        header_extension=bits.flag(),
    )


def _read_profile(bits: Bits, sub_layers: int) -> tuple[str, bool]:
    """profile_tier_level(): the profile's name, and whether it keeps to the tools of Main 10."""
    bits.skip(3)
    idc = bits.fixed(5)
    compatible = [number for number in range(32) if bits.flag()]
    bits.skip(10)  # source flags, and limits on depth and chroma that the SPS repeats
    intra_only = bits.flag()
    bits.skip(37 + 8)
    present = [(bits.flag(), bits.flag()) for _ in range(sub_layers - 1)]
    if present:
        bits.skip(2 * (8 - len(present)) + sum(88 * tools + 8 * level for tools, level in present))
    known = next((number for number in (idc, *compatible) if number in _PROFILES), None)
    if known is None:
        raise VqdbError(f"its HEVC profile (number {idc}) is not supported. Use Main or Main 10.")
    # Main Intra and Main 10 Intra count as range extensions but have none of their tools.
    return _PROFILES[known], known != _RANGE_EXTENSIONS or intra_only


def _read_pcm(bits: Bits) -> Pcm:
    luma_depth, chroma_depth = bits.fixed(4) + 1, bits.fixed(4) + 1
    log2_min = 3 + bits.unsigned()
    log2_max = within("Log2MaxIpcmCbSizeY", log2_min + bits.unsigned(), 3, 5)
    bits.skip(1)
    return Pcm(luma_depth, chroma_depth, log2_min, log2_max)


def _read_tiles(bits: Bits) -> Tiles:
    columns, rows = (1 + bits.unsigned("num_tiles_minus1", MAX_SIDE // 16) for _ in range(2))
    widths = heights = tuple[int, ...]()
    if not bits.flag():
        widths = tuple(1 + bits.unsigned() for _ in range(columns - 1))
        heights = tuple(1 + bits.unsigned() for _ in range(rows - 1))
    bits.skip(1)
    return Tiles(columns, rows, widths, heights)
