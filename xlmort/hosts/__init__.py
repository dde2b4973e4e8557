"""Transport between a spreadsheet and the registry. No actuarial code."""
