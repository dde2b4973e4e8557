"""ica-capital.xlsx"""
