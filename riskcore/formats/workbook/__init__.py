"""The whole model as a workbook that people can edit. docs/spreadsheets.md describes its sheets."""
