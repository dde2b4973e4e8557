"""The worksheet functions: their registry, the coercion of cells, and the handle store."""
