"""model-fitting.xlsx"""
