"""Mortality as it might turn out: random shocks, and the bases that follow them."""
