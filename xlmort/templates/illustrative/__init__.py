"""cmi-illustrative-values.xlsx"""
