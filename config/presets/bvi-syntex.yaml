# The encodes of BVI-SynTex (Katsenou, Dimitrov, Ma and Bull, 2020): 5 PVSs of every source.
# It needs HM 16.13 or later. The paper used HM 16.20. See also bvi-syntex-x265.

# Procedural textures in the paper's three classes; the paper's own come from a game engine. To use
# renders of your own, name a sheet in `sources` with the columns texture_class, scene, granularity
# and motion, and remove this key.
textures: {size: 1920x1080, fps: 60, seconds: 5}

statistics: {by: [texture_class]}

# Random Access of the common test conditions: intra frames 3 below the QP, others up to 9 above.
conditions:
  - {encoder: hm, qp: [22, 27, 32, 37, 42], qp_offsets: own, gop: 16, intra_period: 64}

# The paper's. st_mad takes far longer than all the others together.
metrics: [psnr, psnr_hvsm, ssim, ms_ssim, vifp, vqm, st_mad, vmaf]
