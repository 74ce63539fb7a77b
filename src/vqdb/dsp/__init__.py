"""Filters, wavelets and motion estimation."""
