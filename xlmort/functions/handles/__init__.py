"""Handles: text that stands for a table, a projection, a basis, data or a fitted model."""
