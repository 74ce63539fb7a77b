"""The commands behind the rules, one per module: `vqdb step NAME --option VALUE...`.

A step is a function `run` with keyword arguments. What it returns is its record.
"""
