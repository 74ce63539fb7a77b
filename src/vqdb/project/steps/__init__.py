"""The commands behind the rules, one per module: `vqdb step NAME --option VALUE...`.

A step is a function `run` with keyword arguments. Its record holds what it returns, with its
settings and warnings.
"""
