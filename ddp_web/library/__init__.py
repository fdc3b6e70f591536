"""Adds to a model from the starter library, and from a user's other projects."""
