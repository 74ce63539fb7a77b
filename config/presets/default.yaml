# The common form of all clips. Whatever is left out stays as each clip has it.
# prepare: {size: 1920x1080, seconds: 5, pix_fmt: yuv420p, shots: false}

# Choose sources that spread over SI, CF, MV, TP and DTP. Without this, every clip is a source.
# After a look at results/report.html, list the unsuitable ones under `exclude` and run again.
# selection: {count: 32, method: greedy, exclude: [], include: []}

# A list in any key spans a grid. This is BVI-HD's ladder, with the same QP in every frame.
conditions:
  - {encoder: x265, qp: [22, 27, 32, 37, 42, 47], gop: 4}

# Also on offer: psnr_hvs, psnr_hvsm, vsnr, and the slow vqm, st_mad and movie.
metrics: [psnr, ssim, ms_ssim, vifp, vmaf]

# Playlists for a viewing test; and, once it has been held, its votes.
# playlists: {method: acr_hr, subjects: 24}
# votes: {files: votes.csv, scale: [1, 5], screen: bt500}
