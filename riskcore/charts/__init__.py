"""Plotly figures, defined once for the page and for notebooks."""
