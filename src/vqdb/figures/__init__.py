"""What every figure shares: its style, and what columns are called on an axis."""
