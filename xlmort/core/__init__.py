"""Pure calculation: numpy in, numpy out. No files, no cells, no global state."""
