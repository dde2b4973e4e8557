"""The code that writes workbook-templates/."""
