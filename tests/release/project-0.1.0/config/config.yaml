sources: sheet.csv
prepare: {size: 32x32, seconds: 0.2, pix_fmt: yuv420p}
selection: {count: 2, method: greedy}
conditions:
  - {encoder: x265, qp: [27, 37, 47], gop: 4}
metrics: [psnr, ssim]
votes: {files: simulated-votes.csv, scale: [0, 100]}
benchmark: {fit: linear}
agreement: false
reuse: {sheet: simulated-scores.csv, metrics: psnr}
