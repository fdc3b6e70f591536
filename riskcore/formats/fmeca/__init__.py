"""FMECA worksheets and risk registers: find the table, read its rows, and make a model of them."""
