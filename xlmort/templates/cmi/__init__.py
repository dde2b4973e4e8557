"""cmi-worked-examples.xlsx"""
