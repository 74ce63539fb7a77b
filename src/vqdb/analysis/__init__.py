"""Analyses of scores and metrics: tables in, tables out."""
