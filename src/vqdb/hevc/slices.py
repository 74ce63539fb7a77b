"""Slice segment headers (H.265 7.3.6)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from vqdb.hevc.bits import Bits, DamageError, within
from vqdb.hevc.nal import IDR, IRAP, Nal
from vqdb.hevc.parameters import Pps, Sps
from vqdb.hevc.references import MAX_REFERENCES, LongTerm, ShortTermSet, read_short_term_set


@dataclass(frozen=True)
class Prediction:
    """What a P or B slice says about inter prediction."""

    list_lengths: tuple[int, int] = (0, 0)
    list_orders: tuple[tuple[int, ...], ...] = ((), ())
    zero_mvd_l1: bool = False
    cabac_init: bool = False
    collocated: tuple[int, int] | None = None
    """List and index of the picture that gives temporal vectors, if they are on."""
    merge_candidates: int = 0


@dataclass(frozen=True)
class Segment:
    """A slice segment's header. A dependent segment repeats the values of its slice."""

    address: int
    """Its first CTU, in raster order."""
    bytes: int
    """The size of its NAL unit, without start code."""
    dependent: bool
    type: str
    """`I`, `P` or `B`."""
    qp: int
    output: bool
    poc_lsb: int
    short_term: ShortTermSet
    long_term: tuple[LongTerm, ...]
    sao_luma: bool
    sao_chroma: bool
    prediction: Prediction


def read_parameter_choice(
    bits: Bits, nal: Nal, sequence_sets: Mapping[int, Sps], picture_sets: Mapping[int, Pps]
) -> tuple[Sps, Pps]:
    """The header from after `first_slice_segment_in_pic_flag` to the parameter sets it names."""
    bits.skip(nal.type in IRAP)
    pps = picture_sets.get(bits.unsigned("slice_pic_parameter_set_id", 63))
    if pps is None or pps.sps_id not in sequence_sets:
        raise DamageError("its parameter sets are missing")
    sps = sequence_sets[pps.sps_id]
    within("diff_cu_qp_delta_depth", pps.cu_qp_depth, 0, sps.log2_ctb - sps.log2_min_cb)
    return sps, pps


def read_segment(bits: Bits, nal: Nal, sps: Sps, pps: Pps, previous: Segment | None) -> Segment:
    """The rest of the header. With the tools of Main 10, `bits` is left at the slice data."""
    dependent, address = False, 0
    if previous is not None:
        dependent = pps.dependent_slices and bits.flag()
        address = bits.index("slice_segment_address", sps.ctus)
    if previous is not None and dependent:
        segment = replace(previous, address=address, bytes=len(nal.data), dependent=True)
    else:
        segment = _read_slice(bits, nal, sps, pps, address)
    if sps.main_tools:  # extensions add fields after the QP
        if not dependent:
            _skip_filter_controls(bits, pps, segment)
        _skip_to_data(bits, sps, pps)
    return segment


def _read_slice(bits: Bits, nal: Nal, sps: Sps, pps: Pps, address: int) -> Segment:
    bits.skip(pps.extra_header_bits)
    kind = "BPI"[bits.unsigned("slice_type", 2)]
    output = bits.flag() if pps.output_flag_present else True
    bits.skip(2 * sps.separate_planes)
    poc_lsb, temporal_mvp = 0, False
    short_term: ShortTermSet = ()
    long_term: tuple[LongTerm, ...] = ()
    if nal.type not in IDR:
        poc_lsb, sets = bits.fixed(sps.poc_bits), sps.short_term_sets
        if bits.flag():
            short_term = sets[bits.index("short_term_ref_pic_set_idx", len(sets))]
        else:
            short_term = read_short_term_set(bits, sets, in_slice=True)
        long_term = _read_long_term_set(bits, sps)
        temporal_mvp = sps.temporal_mvp and bits.flag()
    sao_luma = sps.sao and bits.flag()
    sao_chroma = sps.sao and sps.has_chroma_arrays and bits.flag()
    prediction = Prediction()
    if kind != "I":
        usable = sum(p.used for p in short_term) + sum(p.used for p in long_term)
        within("the number of reference pictures", usable, 1, MAX_REFERENCES)
        prediction = _read_prediction(bits, sps, pps, kind == "B", usable, temporal_mvp)
    return Segment(
        address=address,
        bytes=len(nal.data),
        dependent=False,
        type=kind,
        qp=within("the slice QP", pps.initial_qp + bits.signed(), -6 * (sps.bit_depth - 8), 51),
        output=output,
        poc_lsb=poc_lsb,
        short_term=short_term,
        long_term=long_term,
        sao_luma=sao_luma,
        sao_chroma=sao_chroma,
        prediction=prediction,
    )


def _read_long_term_set(bits: Bits, sps: Sps) -> tuple[LongTerm, ...]:
    if sps.long_term is None:
        return ()
    from_sps = bits.unsigned("num_long_term_sps", MAX_REFERENCES) if sps.long_term else 0
    pictures, cycles = [], 0
    for i in range(from_sps + bits.unsigned("num_long_term_pics", MAX_REFERENCES)):
        if i < from_sps:
            picture = sps.long_term[bits.index("lt_idx_sps", len(sps.long_term))]
        else:
            picture = LongTerm(bits.fixed(sps.poc_bits), bits.flag())
        if i == from_sps:
            cycles = 0
        if bits.flag():
            cycles += bits.unsigned()
            picture = picture._replace(msb_cycles=cycles)
        pictures.append(picture)
    return tuple(pictures)


def _read_prediction(
    bits: Bits, sps: Sps, pps: Pps, two_lists: bool, usable: int, temporal_mvp: bool
) -> Prediction:
    lengths = [pps.list_lengths[0], pps.list_lengths[1] if two_lists else 0]
    if bits.flag():
        lengths = [n and 1 + bits.unsigned("num_ref_idx_active_minus1", 14) for n in lengths]
    modifiable = pps.lists_modification and usable > 1
    orders = tuple(
        tuple(bits.index("list_entry", usable) for _ in range(length))
        if modifiable and length and bits.flag()
        else ()
        for length in lengths
    )
    zero_mvd_l1 = two_lists and bits.flag()
    cabac_init = pps.cabac_init_present and bits.flag()
    collocated = None
    if temporal_mvp:
        which = int(two_lists and not bits.flag())
        last = lengths[which] - 1
        collocated = which, bits.unsigned("collocated_ref_idx", last) if last else 0
    if pps.weighted_b if two_lists else pps.weighted_p:
        _skip_weights(bits, lengths, sps.has_chroma_arrays)
    candidates = 5 - bits.unsigned("five_minus_max_num_merge_cand", 4)
    return Prediction(
        (lengths[0], lengths[1]), orders, zero_mvd_l1, cabac_init, collocated, candidates
    )


def _skip_weights(bits: Bits, lengths: list[int], chroma: bool) -> None:
    bits.skip_codes(1 + chroma)
    for length in lengths:
        luma_weights = bits.fixed(length).bit_count()
        chroma_weights = bits.fixed(length).bit_count() if chroma else 0
        bits.skip_codes(2 * luma_weights + 4 * chroma_weights)


def _skip_filter_controls(bits: Bits, pps: Pps, segment: Segment) -> None:
    bits.skip_codes(2 * pps.chroma_qp_offsets_present)
    deblocking = not pps.deblocking_disabled
    if pps.deblocking_override and bits.flag():
        deblocking = not bits.flag()
        bits.skip_codes(2 * deblocking)
    bits.skip(pps.filter_across_slices and (segment.sao_luma or segment.sao_chroma or deblocking))


def _skip_to_data(bits: Bits, sps: Sps, pps: Pps) -> None:
    # Substreams follow each other without gaps, so their entry points are not needed.
    if (pps.tiles or pps.wavefronts) and (count := bits.unsigned("num_entry_points", sps.ctus)):
        bits.skip(count * (1 + bits.unsigned("offset_len_minus1", 31)))
    if pps.header_extension:
        bits.skip(8 * bits.unsigned("slice_segment_header_extension_length", 256))
    if not bits.flag() or bits.fixed(-bits.position & 7):
        raise DamageError("a slice header does not end where it should")
