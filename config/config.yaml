# The demo: a small database from footage that comes with two Python packages. `make demo` builds it.

sources: demo/sheet.csv

prepare: {size: 384x216, seconds: 1, pix_fmt: yuv420p, shots: true}

selection: {count: 12}

conditions:
  - {encoder: x265, qp: [22, 27, 32, 37, 42, 47], gop: 4}

metrics: [psnr, ssim, ms_ssim, vifp, vmaf]
