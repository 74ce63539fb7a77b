"""NTIA's Video Quality Metric, General Model, without calibration."""
