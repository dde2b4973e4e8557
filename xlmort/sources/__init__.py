"""Grids, files and named tables, turned into core objects."""
