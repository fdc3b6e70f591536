"""Choosing a plan, and tracking it."""
