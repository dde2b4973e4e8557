"""Experience data, the models fitted to it, and their forecasts."""
