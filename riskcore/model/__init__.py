"""The immutable model and its validation."""
