"""Ready-made parts of a model, and copying from one model to another."""
