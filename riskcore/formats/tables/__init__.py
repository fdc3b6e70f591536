"""Spreadsheets and delimited text, as plain cells."""
