# The encodes of BVI-SynTex (Katsenou, Dimitrov, Ma and Bull, 2020): 5 PVSs of every source.
# It needs HM 16.13 or later. The paper used HM 16.20. See also bvi-syntex-x265.

prepare: {size: 1920x1080, pix_fmt: yuv420p}

# Random Access of the common test conditions: intra frames 3 below the QP, others up to 9 above.
conditions:
  - {encoder: hm, qp: [22, 27, 32, 37, 42], qp_offsets: own, gop: 16, intra_period: 64}

# The paper's. st_mad takes far longer than all the others together.
metrics: [psnr, psnr_hvsm, ssim, ms_ssim, vifp, vqm, st_mad, vmaf]
