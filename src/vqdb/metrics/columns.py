"""What the metrics' columns mean."""

COLUMNS: dict[str, str] = {
    "frame": "The frame's place in display order, from 0.",
    "psnr_y": "PSNR of luma in dB, with peak 2^bit_depth − 1, at most 100; higher is better.",
    "psnr_cb": "PSNR of the Cb plane in dB, at most 100; higher is better.",
    "psnr_cr": "PSNR of the Cr plane in dB, at most 100; higher is better.",
    "ssim": "SSIM of luma (11×11 Gaussian window, no downscaling), at most 1; higher is better.",
    "ms_ssim": "Five-scale MS-SSIM of luma, from 0 to 1; higher is better.",
    "vifp": "Pixel-domain VIF of luma, 1 for no loss, empty for a flat frame; higher is better.",
    "vmaf": "VMAF by libvmaf's model vmaf_v0.6.1, from 0 to 100; higher is better.",
    "psnr_hvs": "PSNR-HVS of luma in dB, at most 100; higher is better.",
    "psnr_hvsm": "PSNR-HVS-M of luma in dB, at most 100; higher is better.",
    "vsnr": "VSNR of luma in dB, 100 where the distortion is invisible; higher is better.",
    "vqm": "NTIA's VQM General Model without calibration, from 0 to about 1; lower is better.",
    "st_mad": "ST-MAD of luma, without unit; lower is better, and the best values are negative.",
    "st_mad_spatial": "The spatial part of ST-MAD, without unit; lower is better.",
    "st_mad_temporal": "The temporal part of ST-MAD, without unit; lower is better.",
    "movie": "The MOVIE index of luma, without unit; lower is better.",
    "movie_spatial": "The spatial MOVIE index, without unit; lower is better.",
    "movie_temporal": "The temporal MOVIE index, without unit; lower is better.",
}
