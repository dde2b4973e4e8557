"""Formulas and workbooks calculated without an office suite."""
