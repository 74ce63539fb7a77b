"""The functions behind `vqdb.__all__`: paths or arrays in, DataFrames out."""
