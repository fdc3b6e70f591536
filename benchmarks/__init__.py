"""Measurements against the project's speed targets. Each module runs with `python -m`."""
