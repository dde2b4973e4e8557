"""Capital held against longevity risk."""
