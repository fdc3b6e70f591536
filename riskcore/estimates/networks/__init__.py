"""Bayesian belief networks: their tables, and exact inference."""
