"""lee-carter.xlsx: the main tables and charts of De Feo (2005) and Alrefai (2018)."""
