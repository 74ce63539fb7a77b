"""What every floor needs: errors, safe files, settings, progress and compiled kernels."""
