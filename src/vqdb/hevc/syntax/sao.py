"""The parameters of sample adaptive offset (H.265 7.3.8.3), which are read only to pass them."""

from vqdb.hevc.compiled import Record, routine
from vqdb.hevc.syntax import contexts
from vqdb.hevc.syntax.cabac import Words, bypass, bypass_bits, decision, unary

_OFF, _BAND, _EDGE = range(3)


@routine
def skip_sao(s: Record, words: Words) -> None:
    """sao() of one CTU."""
    for _ in range(s.ctu_left + s.ctu_above):
        if decision(s, words, contexts.SAO_MERGE):
            return
    kind = _OFF
    for plane in range(0 if s.sao_luma else 1, 3 if s.sao_chroma else 1):
        if plane < 2:  # Cr is of the same kind and class as Cb
            kind = _BAND + bypass(s, words) if decision(s, words, contexts.SAO_TYPE) else _OFF
        if kind == _OFF:
            continue
        largest = (1 << (s.chroma_bit_depth if plane else s.bit_depth) - 5) - 1
        signs = 0
        for _ in range(4):
            signs += unary(s, words, largest) > 0
        bypass_bits(s, words, signs + 5 if kind == _BAND else 2 if plane < 2 else 0)
