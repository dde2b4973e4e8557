"""annuity-pricing.xlsx"""
