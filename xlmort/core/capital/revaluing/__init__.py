"""A book's value as mortality changes: life by life, or by cohorts."""
